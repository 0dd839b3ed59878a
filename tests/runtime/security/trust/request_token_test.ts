import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import { computedKey } from "../../../../runtime/security/trust/computed_key.ts";
import { encryptedDataOf, encryptedKeyOf } from "../../../support/encrypter.ts";
import { envelopeBy, secured } from "../../../support/guarded.ts";
import { makeKeys } from "../../../support/keys.ts";
import { answering } from "../../../support/project.ts";
import { saml1, saml2 } from "../../../support/saml.ts";
import {
  attached,
  binarySecret,
  issued,
  lifetime,
  proof,
  SAML_ID,
  tokenReply,
  tokenService,
  TRUST,
  TRUST_2005,
} from "../../../support/token_service.ts";
import { descendants, find, parseTree } from "../../../support/xml.ts";

const { addressing, decryptReply, requestToken, sign, usernameToken, verifyReply } = secured;
const keys = makeKeys();
const secret = new Uint8Array(randomBytes(32));
const ask = (fetch, options = {}) => requestToken({ endpoint: "https://sts.example/", fetch, ...options });
const tokenFrom = (members, options?) => ask(tokenService(members), options);
const textIn = (xml, local) => RegExp(`<\\w+:${local}\\b[^>]*>([^<]*)`).exec(xml)?.[1];
const COMPUTED = proof(`<t:ComputedKey>${TRUST}/CK/PSHA1</t:ComputedKey>`);
const ENTROPY = `<t:Entropy>${binarySecret(secret)}</t:Entropy>`;

async function sent(options, trust = TRUST) {
  const fetch = tokenService(issued(), { trust });
  await ask(fetch, options);
  return fetch.requests[0];
}

Deno.test("the request is an Issue in SOAP 1.2, addressed, and secured by the plugins", async () => {
  const plugins = [usernameToken({ username: "ada", password: "secret" })];
  const { body, headers } = await sent({ appliesTo: "urn:a&b$&", tokenType: "urn:<t>", plugins });
  assert.equal(headers.get("content-type"), `application/soap+xml; charset=utf-8; action="${TRUST}/RST/Issue"`);
  assert.deepEqual(
    ["Action", "To", "Username", "RequestType", "TokenType", "KeyType"].map((local) => textIn(body, local)),
    [`${TRUST}/RST/Issue`, "https://sts.example/", "ada", `${TRUST}/Issue`, "urn:&lt;t&gt;", undefined],
  );
  assert.match(body, /<wsp:AppliesTo[^>]*><wsa:EndpointReference[^>]*><wsa:Address>urn:a&amp;b\$&amp;</);
});

Deno.test("the version of 2005 has its own names, and no collection", async () => {
  const { body, headers } = await sent({ version: "2005/02", keyType: "bearer", soapVersion: "1.1" }, TRUST_2005);
  assert.equal(new Headers(headers).get("soapaction"), `"${TRUST_2005}/RST/Issue"`);
  assert.match(textIn(body, "KeyType"), /identity\/NoProofKey$/);
  await assert.rejects(sent({ version: "2005/02" }), /no RequestSecurityTokenResponse of this `version`/);
});

Deno.test("entropy is sent only where the key may be symmetric", async () => {
  const cases = [[{}, undefined, 32], [{ keyType: "symmetric", keySize: 128 }, "SymmetricKey", 16], [
    { keyType: "bearer" },
    "Bearer",
    0,
  ]];
  for (const [options, keyType, length] of [...cases, [{ certificate: keys.certificate }, "PublicKey", 0]]) {
    const { body } = await sent(options);
    assert.equal(textIn(body, "KeyType"), keyType && `${TRUST}/${keyType}`);
    assert.equal(textIn(body, "KeySize"), options.keySize?.toString());
    assert.equal(atob(textIn(body, "BinarySecret") ?? "").length, length);
    assert.equal(textIn(body, "BinarySecurityToken"), options.certificate?.replace(/-.*-|\s/g, ""));
  }
});

Deno.test("a caller's own addressing is the only one", async () => {
  const { body } = await sent({ plugins: [addressing({ version: "2004/08" })] });
  const actions = descendants(parseTree(body)).filter(({ local }) => local === "Action");
  assert.deepEqual(actions.map(({ ns }) => ns), ["http://schemas.xmlsoap.org/ws/2004/08/addressing"]);
});

Deno.test("`extraXml` is added to the request, and cannot leave it", async () => {
  const { body } = await sent({ extraXml: "<wst:Claims/>" });
  assert.equal(find(parseTree(body), "RequestSecurityToken").children.at(-1).local, "Claims");
  for (const extraXml of ["<p:a/>", "</wst:RequestSecurityToken><a>"]) {
    await assert.rejects(sent({ extraXml }), /extraXml/);
  }
});

Deno.test("the token comes back as it was written, with its id, key and expiry", async () => {
  for (const [token, tokenId] of [[saml1(), "_one"], [saml2(), "_two"]]) {
    const result = await tokenFrom(lifetime("2031-01-01T00:00:00") + issued(token) + proof(binarySecret(secret)));
    assert.deepEqual(result, { token, tokenId, tokenReference: undefined, secret, expires: new Date("2031-01-01Z") });
  }
});

Deno.test("the token expires with its Conditions at the latest", async () => {
  const token = saml2().replace("</a:Assertion>", '<a:Conditions NotOnOrAfter="2032-01-01T00:00:00Z"/>$&');
  assert.deepEqual((await tokenFrom(issued(token))).expires, new Date("2032-01-01Z"));
  assert.deepEqual(
    (await tokenFrom(issued(token) + lifetime("2033-01-01T00:00:00Z"))).expires,
    new Date("2032-01-01Z"),
  );
  assert.equal((await tokenFrom(issued())).expires, undefined);
  await assert.rejects(tokenFrom(issued() + lifetime("soon")), /not a time/);
});

Deno.test("the token gets the declarations of the envelope that it uses, and no others", async () => {
  const uses = ["<u:b/>", '<b u:c=""/>', '<b type="u:c"/>', "<b>u:c</b>", '<b PrefixList="x u"/>'];
  for (const use of uses) assert.match((await tokenFrom(issued(`<a>${use}</a>`))).token, /^<a xmlns:u="[^"]*">/, use);
  const own = '<a><u:b xmlns:u="urn:other"/></a>';
  assert.equal((await tokenFrom(issued(own))).token, own);
});

Deno.test("`sign` names the token as the RequestedAttachedReference does", async () => {
  const encrypted = encryptedDataOf(saml2(), secret);
  for (
    const reference of [`<o:KeyIdentifier ValueType="${SAML_ID}">_x</o:KeyIdentifier>`, '<o:Reference URI="#_x"/>']
  ) {
    const result = await tokenFrom(issued(encrypted) + attached(reference) + proof(binarySecret(secret)));
    assert.equal(result.tokenId, "_x");
    const xml = await envelopeBy([sign(result)]);
    assert.ok(xml.includes(encrypted) && xml.includes(`${reference}</o:SecurityTokenReference></ds:KeyInfo>`));
    assert.doesNotMatch(xml, /u:Id="r"/);
  }
});

Deno.test("the key is computed from both sides' entropy, at the size that is stated", async () => {
  for (
    const [stated, keySize, length] of [["", undefined, 32], ["", 192, 24], ["<t:KeySize>512</t:KeySize>", 192, 64]]
  ) {
    const fetch = tokenService(issued() + COMPUTED + ENTROPY + stated);
    const result = await ask(fetch, { keySize });
    const ours = Buffer.from(textIn(fetch.requests[0].body, "BinarySecret"), "base64");
    assert.deepEqual(result.secret, await computedKey(ours, secret, length));
  }
});

Deno.test("our entropy alone is the key of a symmetric token that comes without one", async () => {
  const stating = (name) => `<t:KeyType>${TRUST}/${name}</t:KeyType>`;
  const cases = [["", "symmetric", true], [stating("SymmetricKey"), undefined, true], ["", undefined, false]];
  for (const [stated, keyType, isOurs] of [...cases, [stating("Bearer"), undefined, false]]) {
    const fetch = tokenService(issued() + stated);
    const { secret } = await ask(fetch, { keyType });
    const ours = textIn(fetch.requests[0].body, "BinarySecret");
    assert.equal(secret && Buffer.from(secret).toString("base64"), isOurs ? ours : undefined);
  }
});

Deno.test("an encrypted key needs the private key that it is for", async () => {
  const members = issued() + proof(encryptedKeyOf(keys, secret));
  assert.deepEqual((await tokenFrom(members, { privateKey: keys.privateKey })).secret, secret);
  await assert.rejects(tokenFrom(members), /give the `privateKey`/);
  await assert.rejects(tokenFrom(members, { privateKey: makeKeys().privateKey }), { name: "DecryptionError" });
});

Deno.test("a key that cannot be had is a DecodeError", async () => {
  const sized = (bits) => `${COMPUTED}${ENTROPY}<t:KeySize>${bits}</t:KeySize>`;
  const wrong = [proof(""), proof(binarySecret([])), COMPUTED, COMPUTED.replace("PSHA1", "X") + ENTROPY];
  for (const members of [...wrong, sized(120), sized(129), sized(4104)]) {
    await assert.rejects(tokenFrom(issued() + members), { name: "DecodeError" }, members);
  }
  for (const bits of [128, 4096]) assert.equal((await tokenFrom(issued() + sized(bits))).secret.length, bits / 8);
  await assert.rejects(tokenFrom(issued() + COMPUTED + ENTROPY, { keyType: "bearer" }), /both sides' Entropy/);
  await assert.rejects(tokenFrom(""), /no RequestedSecurityToken/);
});

Deno.test("no secret is sent or taken over plain http, but on loopback", async () => {
  const members = issued() + proof(binarySecret(secret));
  for (const host of ["localhost", "127.0.0.9:8", "[::1]"]) {
    assert.deepEqual((await tokenFrom(members, { endpoint: `http://${host}/` })).secret, secret);
  }
  for (const endpoint of ["http://sts.example/", "http://127.0.0.1.example/", "http://notlocalhost/"]) {
    await assert.rejects(tokenFrom(members, { endpoint }), /plain http/);
    await assert.rejects(sent({ endpoint, keyType: "symmetric" }), { name: "TypeError", message: /plain http/ });
    assert.doesNotMatch((await sent({ endpoint })).body, /Entropy/);
  }
});

Deno.test("a SignChallenge is answered once, through the plugins", async () => {
  const challenge = "<t:SignChallenge><t:Challenge>a&amp;b</t:Challenge></t:SignChallenge>";
  const header = `<Action xmlns="http://www.w3.org/2005/08/addressing">${TRUST}/RSTR/Challenge</Action>`;
  for (const [options, action] of [[{ header }, "ChallengeFinal"], [{}, "Issue"]]) {
    const replies = [tokenReply(challenge, { ...options, attributes: ' Context="c"' }), tokenReply(issued())];
    const fetch = answering(() => replies.shift());
    assert.equal((await ask(fetch, { plugins: [sign(keys)] })).token, saml2());
    const { body } = fetch.requests[1];
    assert.equal(textIn(body, "Action"), `${TRUST}/RSTR/${action}`);
    assert.match(body, /<ds:Signature.*Context="c"><wst:SignChallengeResponse><wst:Challenge>a&amp;b</);
  }
  await assert.rejects(tokenFrom(challenge), /no RequestedSecurityToken/);
});

Deno.test("a Fault, an HTTP error and an abort are thrown as in any call", async () => {
  const fault =
    "<s:Fault><s:Code><s:Value>s:Sender</s:Value></s:Code><s:Reason><s:Text>No</s:Text></s:Reason></s:Fault>";
  const reply = tokenReply("").replace(/<t:Request.*Collection>/, fault);
  await assert.rejects(ask(answering(reply, { status: 500 })), { name: "SoapFault", reason: "No" });
  await assert.rejects(ask(answering("Down", { status: 503 })), { name: "HttpError", status: 503 });
  await assert.rejects(tokenFrom(issued(), { signal: AbortSignal.abort() }), { name: "AbortError" });
});

Deno.test("the plugins decrypt and check the reply before a token is taken from it", async () => {
  await assert.rejects(tokenFrom(issued(), { plugins: [verifyReply(keys)] }), { name: "SignatureError" });
  const [response] = /<t:Request[^]*Collection>/.exec(tokenReply(issued()));
  const data = encryptedDataOf(response, secret, { keyInfo: encryptedKeyOf(keys, secret) });
  const fetch = answering(tokenReply(issued()).replace(response, data));
  assert.equal((await ask(fetch, { plugins: [decryptReply(keys)] })).token, saml2());
});

Deno.test("a user's plugin may pass on the reply, or answer in its place", async () => {
  const passing = { order: -2000, send: (request, next) => next(request) };
  assert.equal((await tokenFrom(issued(), { plugins: [passing] })).token, saml2());
  const answeringItself = { order: -2000, send: () => new Response(tokenReply(issued(saml1()))) };
  assert.equal((await tokenFrom(issued(), { plugins: [answeringItself] })).token, saml1());
});

Deno.test("a wrong option is a TypeError that names it", async () => {
  const wrong = [{ version: "1.4" }, { keyType: "shared" }, { keySize: 7 }, { endpoint: undefined }];
  for (const options of [...wrong, { certificate: keys.certificate, keyType: "bearer" }]) {
    await assert.rejects(sent(options), { name: "TypeError", message: RegExp(Object.keys(options)[0]) });
  }
});

Deno.test("a token that is weaker than the one asked for is refused", async () => {
  const stating = (name) => `${issued()}<t:KeyType>${TRUST}/${name}</t:KeyType>`;
  for (const keyType of ["symmetric", "public"]) {
    await assert.rejects(tokenFrom(stating("Bearer"), { keyType }), /`keyType`/);
  }
  assert.ok(await tokenFrom(stating("NoProofKey"), { keyType: "bearer" }));
  await assert.rejects(tokenFrom(stating("SymmetricKey"), { endpoint: "http://sts.example/" }), /has no key/);
  await assert.rejects(tokenFrom(issued() + proof(binarySecret(secret.subarray(17)))), /too short/);
  await assert.rejects(tokenFrom(issued() + proof(binarySecret(secret)), { keySize: 264 }), /too short/);
});
