// WS-Security on each platform, with node-soap as the caller, and in the forms that real services ask for.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { constants, privateDecrypt, sign as signByNode } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { encryptedDataOf } from "../support/encrypter.ts";
import { elementPattern, envelopeBy, guarded, secured } from "../support/guarded.ts";
import { makeKeys } from "../support/keys.ts";
import { ORDER, ORDER_REPLY } from "../support/orders.ts";
import {
  answering,
  fixture,
  folderOf,
  listen,
  moduleOf,
  output,
  PEERS,
  ROOT,
  run,
  through,
} from "../support/project.ts";
import { heldBy, saml1, saml2 } from "../support/saml.ts";
import {
  attached,
  binarySecret,
  issued,
  proof,
  SAML_ID,
  tokenReply,
  tokenService,
  TRUST,
} from "../support/token_service.ts";
import { startWorker } from "../support/workerd.ts";
import { partsWsdl } from "../support/wsdl.ts";
import { find, parseTree } from "../support/xml.ts";

const { addressing, createClient, decryptReply, encrypt, mtom, requestToken, sign, signWithToken } = secured;
const { decryptRequest, encryptReply, requireUsernameToken, signReply, usernameToken, verifyReply, verifyRequest } =
  secured;
const [keys, service] = [makeKeys("client"), makeKeys("service")];
const secret = new Uint8Array(32).fill(7);

Deno.test("the guards let node-soap in by its password or its signature, and only then", async () => {
  const byPath = {
    "/token": guarded([requireUsernameToken({ passwordOf: () => "secret" })]),
    "/signed": guarded([verifyRequest({ ...keys, requireTimestamp: true }), signReply(service)]),
  };
  await using server = listen((request) => byPath[new URL(request.url).pathname].handler(request));
  const args = [join(PEERS, "secured_calls.mjs"), join(ROOT, "fixtures/orders.wsdl"), server.url, JSON.stringify(keys)];
  assert.deepEqual(JSON.parse(await output("node", args)), {
    text: "Ada",
    digest: "Ada",
    wrong: "FailedAuthentication",
    signed: "Ada",
    changed: "FailedCheck",
    unsigned: "FailedCheck",
  }, Object.values(byPath).flatMap(({ hears }) => hears).join("\n"));
});

const EVERYTHING = `
import { createClient, createHandler, sign, usernameToken } from "./bundle.js";
import { requireUsernameToken, signReply, verifyRequest } from "./guards.bundle.js";
import { requestToken, signWithToken } from "./tokens.bundle.js";
import { verifyReply } from "./verify.bundle.js";
import { decryptReply, decryptRequest, decryptXml, encrypt, encryptReply, encryptXml } from "./xmlenc.bundle.js";

const keys = ${JSON.stringify(keys)};
const tokenReply = ${
  JSON.stringify(tokenReply(
    issued() + proof(`<t:ComputedKey>${TRUST}/CK/PSHA1</t:ComputedKey>`) +
      `<t:Entropy>${binarySecret(secret)}</t:Entropy>`,
  ))
};
const orderReply = ${JSON.stringify(ORDER_REPLY)};

let tokenFetches = 0;
async function tokenService() {
  tokenFetches++;
  await new Promise((resolve) => setTimeout(resolve, 100));
  return new Response(tokenReply);
}
const byToken = createClient({
  plugins: [signWithToken(() => requestToken({ endpoint: "http://127.0.0.1/", fetch: tokenService }))],
  fetch: (_, { body }) => new Response(body.includes("#hmac-sha256") && orderReply),
});

export async function runAll() {
  const guards = [decryptRequest(keys), verifyRequest(keys), requireUsernameToken({ passwordOf: () => "secret" })];
  const handler = createHandler({ SaveOrder: (order) => order }, { plugins: [...guards, signReply(keys), encryptReply()] });
  const token = usernameToken({ username: "ada", password: "secret", digest: true });
  const client = createClient({
    plugins: [token, sign(keys), encrypt(keys), decryptReply(keys), verifyReply(keys)],
    fetch: (url, { headers, body }) => handler(new Request(url, { method: "POST", headers, body })),
  });
  const byCbc = { ...keys, cipher: "aes128-cbc", keyTransport: "rsa-oaep" };
  return {
    call: (await client.SaveOrder({ id: 1n, customer: "Zoë", total: "1" })).customer,
    cbc: await decryptXml(await encryptXml("<a>é</a>", byCbc), byCbc),
    token: (await byToken.GetOrder({ id: 1n })).customer,
    tokenFetches,
    encrypted: await encryptXml("<a>é</a>", keys),
  };
}
export default { fetch: async ({ method }) => Response.json(method === "GET" && await runAll()) };
`;

async function checkResults({ encrypted, ...results }) {
  assert.deepEqual(results, { call: "Zoë", cbc: "<a>é</a>", token: "Ada", tokenFetches: 1 });
  assert.equal(await secured.decryptXml(encrypted, keys), "<a>é</a>");
}

Deno.test("guards, encryption and tokens work on each platform", async ({ step }) => {
  const { folder } = await fixture("orders", { with: ["guards", "tokens", "verify", "xmlenc"], bundle: true });
  writeFileSync(join(folder, "all.mjs"), EVERYTHING);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  const script = 'import("./all.mjs").then(({ runAll }) => runAll()).then(JSON.stringify).then(console.log)';
  await step(
    "Deno",
    async () => checkResults(JSON.parse(await output(Deno.execPath(), ["eval", script], { cwd: folder }))),
  );
  await step("Node", async () => checkResults(JSON.parse(await output("node", ["-e", script], { cwd: folder }))));
  await step("workerd, with concurrent requests that share a token", async () => {
    await using worker = await startWorker(folder, "all.mjs");
    await Promise.all([1, 2, 3].map(async () => checkResults(await (await fetch(worker.url)).json())));
  });
  await step("Chromium", async () => {
    await using site = listen(({ url }) => {
      const [name] = /[\w.]+\.m?js$/.exec(url) ?? [];
      const type = name ? "text/javascript" : "text/html";
      return new Response(name ? readFileSync(join(folder, name)) : "<p>", { headers: { "content-type": type } });
    });
    const expression = 'import("/all.mjs").then(({ runAll }) => runAll())';
    await checkResults(JSON.parse(await output("node", [join(PEERS, "browser.mjs"), site.url, expression])));
  });
});

// The forms below are those that each service's open-source SDKs send. The messages and the token services are ours.

/** The local names of what an envelope's signature refers to, once xmlsec1 has accepted that signature. */
async function signedByXmlsec(xml: string, key = ["--pubkey-cert-pem", "certificate.pem"]): Promise<string[]> {
  const cwd = folderOf({ "message.xml": xml, "certificate.pem": keys.certificate, "secret.bin": secret });
  const names = referredIn(xml);
  const ids = names.flatMap((name) => ["--id-attr:Id", name]);
  const { code, stderr } = await run("xmlsec1", [
    "--verify",
    ...key,
    "--enabled-key-data",
    "key-name,hmac,rsa",
    ...ids,
    "message.xml",
  ], { cwd });
  assert.equal(code, 0, stderr);
  return names;
}

function referredIn(xml: string): string[] {
  return [...xml.matchAll(/<ds:Reference URI="#([^"]+)"/g)]
    .map(([, id]) => RegExp(`<(?:\\w+:)?(\\w+)[^<>]*[Ii]d="${id}"`).exec(xml)[1]);
}
const childrenOf = (xml, local) => find(parseTree(xml), local).children.map((child) => child.local);
const blocksOf = (...names) => ({
  $any: names.map((name) => ({ name, namespace: "urn:example:blocks", children: ["1"] })),
});

Deno.test("Denmark's EMCS: signed by SHA-1 with the token, and encrypted by Triple DES and RSA 1.5 both ways", async () => {
  const old = { cipher: "tripledes-cbc", keyTransport: "rsa-1_5" };
  const signing = { hash: "SHA-1", parts: ["Body", "Timestamp", "BinarySecurityToken"] };
  const unwrapperOf = ({ privateKey }) => (wrapped) =>
    privateDecrypt({ key: privateKey, padding: constants.RSA_NO_PADDING }, wrapped).subarray(-24);
  const { handler } = guarded([
    decryptRequest({ unwrapKey: unwrapperOf(service), ...old }),
    verifyRequest(keys),
    signReply({ ...service, ...signing }),
    encryptReply(old),
  ]);
  const fetch = through(handler);

  const plugins = [
    sign({ ...keys, ...signing }),
    encrypt({ certificate: service.certificate, ...old }),
    decryptReply({ unwrapKey: unwrapperOf(keys), ...old }),
    verifyReply({ certificate: service.certificate }),
  ];
  assert.deepEqual(await createClient({ fetch, plugins }).SaveOrder(ORDER), ORDER);

  const { body } = fetch.requests[0];
  assert.deepEqual(referredIn(body), signing.parts);
  assert.match(body, /#rsa-1_5".*#rsa-sha1".*#tripledes-cbc"/);
});

Deno.test("Denmark's Serviceplatformen: a SAML 2.0 token for our certificate, signed through the STR-Transform", async () => {
  const token = saml2(heldBy(keys.certificate));
  const fetch = tokenService(issued(token));

  const asking = { appliesTo: "urn:example:service", tokenType: "urn:oasis:names:tc:SAML:2.0:assertion" };
  const extraXml = '<wst:Claims Dialect="urn:example:claims"/>';
  const { certificate } = keys;
  const getToken = () =>
    requestToken({ endpoint: "https://sts.example/", ...asking, certificate, extraXml, plugins: [sign(keys)], fetch });
  const xml = await envelopeBy([addressing(), signWithToken(getToken, { ...keys, headers: ["Assertion"] })]);

  const addressed = ["Action", "MessageID", "ReplyTo", "To", "Timestamp"];
  assert.deepEqual(await signedByXmlsec(fetch.requests[0].body), [...addressed, "Body"]);
  assert.match(fetch.requests[0].body, /\/PublicKey<.*<wst:UseKey>.*<wst:Claims/);
  assert.deepEqual(referredIn(xml), [...addressed, "SecurityTokenReference", "Body"]);
  assert.ok(xml.includes(token) && xml.includes("#STR-Transform") && xml.includes(`${SAML_ID}">_two<`));
});

Deno.test("Dynamics CRM: an encrypted token, and the Timestamp signed by HMAC-SHA1 with its proof key", async () => {
  const token = encryptedDataOf(saml1(), new Uint8Array(32));
  const valueType = "http://docs.oasis-open.org/wss/oasis-wss-saml-token-profile-1.0#SAMLAssertionID";
  const reference = `<o:KeyIdentifier ValueType="${valueType}">_one</o:KeyIdentifier>`;
  const fetch = tokenService(issued(token) + attached(reference) + proof(binarySecret(secret)));

  const plugins = [usernameToken({ username: "ada", password: "secret" }), secured.timestamp()];
  const getToken = () =>
    requestToken({ endpoint: "https://sts.example/", appliesTo: "urn:example:crm", plugins, fetch });
  const xml = await envelopeBy([addressing(), signWithToken(getToken, { hash: "SHA-1", parts: ["Timestamp"] })]);

  assert.deepEqual(childrenOf(xml, "Security"), ["Timestamp", "EncryptedData", "Signature"]);
  assert.ok(xml.includes(token) && xml.includes(reference) && xml.includes("#hmac-sha1"));
  assert.deepEqual(await signedByXmlsec(xml, ["--hmackey", "secret.bin"]), ["Timestamp"]);
});

Deno.test("the IRS's ACA: two headers and the Timestamp by SHA-1, with comments, beside an MTOM file", async () => {
  const parts = ["Timestamp", "ACATransmitterManifestReqDtl", "ACABusinessHeader"];
  const fetch = answering(ORDER_REPLY);

  const form = { hash: "SHA-1", keyReference: "certificate", canonicalization: "exclusive-with-comments" };
  const client = createClient({ fetch, plugins: [sign({ ...keys, ...form, parts }), mtom()] });
  await client.SaveOrder({ ...ORDER, scan: Buffer.from("a form") }, { soapHeaders: blocksOf(...parts.slice(1)) }).catch(
    () => {},
  );

  const text = Buffer.from(fetch.requests[0].body).toString();
  const [xml] = elementPattern("Envelope").exec(text);
  assert.deepEqual(await signedByXmlsec(xml), parts);
  assert.match(text, /xml-exc-c14n#WithComments.*#rsa-sha1.*<wsse:KeyIdentifier[^>]*#X509v3".*<xop:Include[^]*a form/);
});

for (const [name, block] of [["My Health Record", "PCEHRHeader"], ["Healthcare Identifiers", "user"]]) {
  Deno.test(`Australia's ${name}: one signature by xml:id in a declared header, both ways`, async () => {
    const names = ["timestamp", block, "signature"];
    const schema = `${["timestamp", block, "Op"].map((each) => `<element name="${each}" type="string"/>`).join("")}
      <element name="signature"><complexType><sequence><any processContents="skip"/></sequence></complexType></element>`;
    const parts = ["Op", ...names].map((each) => `<w:part name="${each}" element="t:${each}"/>`).join("");
    const headers = names.map((each) => `<s:header message="t:M" part="${each}" use="literal"/>`).join("");
    const stub = await moduleOf(partsWsdl(schema, parts, "document", `<s:body use="literal" parts="Op"/>${headers}`));
    const soapHeaders = { timestamp: "now", [block]: "Ada" };

    const form = { holder: "signature", idAttribute: "xml:id", hash: "SHA-1", parts: ["Body", "timestamp", block] };
    const plugins = [
      sign({ ...keys, ...form }),
      verifyReply({ certificate: service.certificate, holder: "signature" }),
    ];

    const Op = (text, { replyHeaders }) => (Object.assign(replyHeaders, soapHeaders), text);
    const guards = [verifyRequest({ ...keys, holder: "signature" }), signReply({ ...service, ...form })];
    const fetch = through(stub.createHandler({ Op }, { plugins: guards }));
    assert.equal(await stub.createClient({ endpoint: "http://127.0.0.1/", fetch, plugins, soapHeaders }).Op("a"), "a");
    const { body } = fetch.requests[0];
    assert.deepEqual([childrenOf(body, "Header"), await signedByXmlsec(body)], [names, form.parts]);
    assert.doesNotMatch(body, /wsu:Id/);
  });
}

Deno.test("Germany's ePA: a challenge whose answer a card signs by ECDSA or RSA-PSS, and a bearer token", async () => {
  const challenge = tokenReply("<t:SignChallenge><t:Challenge>abc</t:Challenge></t:SignChallenge>", {
    header: `<Action xmlns="http://www.w3.org/2005/08/addressing">${TRUST}/RSTR/Challenge</Action>`,
  });
  const curved = makeKeys("card", { curve: "P-256" });
  const cards = [
    [curved, { dsaEncoding: "ieee-p1363" }, {}, "#ecdsa-sha256"],
    [keys, { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: 32 }, { padding: "pss" }, "#sha256-rsa-MGF1"],
  ];
  for (const [{ privateKey, certificate }, cardOptions, padding, algorithm] of cards) {
    const signer = (bytes) => signByNode("sha256", bytes, { key: privateKey, ...cardOptions });
    const fetch = answering(({ body }) => body.includes("SignChallengeResponse") ? tokenReply(issued()) : challenge);

    const plugins = [sign({ signer, certificate, ...padding, parts: ["Body"], timestamp: false })];
    const getToken = () => requestToken({ endpoint: "https://sts.example/", keyType: "bearer", plugins, fetch });
    const xml = await envelopeBy([signWithToken(getToken, { timestamp: false })]);

    const { body } = fetch.requests[1];
    assert.ok(body.includes(algorithm) && body.includes("/RSTR/ChallengeFinal<"));
    const checker = guarded([verifyRequest({ certificate })]);
    assert.match(await checker.post(body), /no operation takes .*RequestSecurityTokenResponse/);
    assert.deepEqual(childrenOf(xml, "Security"), ["Assertion"]);
  }
});
