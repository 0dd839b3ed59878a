import assert from "node:assert/strict";
import { constants, privateDecrypt, sign as signByNode } from "node:crypto";
import { envelopeBy, guarded, secured } from "../support/guarded.ts";
import { makeKeys } from "../support/keys.ts";
import { ORDER, ORDER_REPLY } from "../support/orders.ts";
import { answering, folderOf } from "../support/project.ts";
import { saml1, saml2 } from "../support/saml.ts";
import { checkChangedReplies } from "../support/signed_replies.ts";
import { opensslKeys, startWss4j } from "./stacks/mod.ts";

const { addressing, createClient, decryptReply, encrypt, sign, usernameToken, verifyReply } = secured;
const { decryptRequest, encryptReply, requireUsernameToken, signReply, verifyRequest } = secured;

const sent = (plugins, options = {}) => envelopeBy(plugins, { soapHeaders: {}, ...options });

const ours = await opensslKeys(folderOf(), "ours");
const subject = '/C=DK/DC=example/O=Søn & "Co", <Ltd>/OU=a+OU=b/emailAddress=a@example.com/CN=#1';
// The second has no subject key identifier of its own.
const trusted = [await opensslKeys(folderOf(), "client", "-multivalue-rdn", "-subj", subject), makeKeys()];
const wss4j = await startWss4j([ours, ...trusted].map(({ certificate }) => certificate));
Deno.test.afterAll(() => wss4j[Symbol.asyncDispose]());

Deno.test("WSS4J accepts each key reference of a certificate that it trusts, and of no other", async () => {
  const stranger = makeKeys("stranger");
  for (const keyReference of ["token", "issuerSerial", "subjectKeyIdentifier", "thumbprint", "certificate"]) {
    const check = async (keys) => wss4j.post("check", await sent([sign({ ...keys, keyReference })]));
    for (const keys of trusted) assert.equal(await check(keys), "Body Timestamp", keyReference);
    assert.match(await check(stranger), /^refused/, keyReference);
  }
});

Deno.test("WSS4J finds the named headers signed, and takes a token without nonce or time", async () => {
  const token = (options) => usernameToken({ username: "ada", password: "secret", ...options });
  const headers = ["UsernameToken", "Session", "BinarySecurityToken", "Absent"];
  const xml = await sent([sign({ ...ours, headers }), token({ digest: true }), addressing()], {
    soapHeaders: { session: { token: "abc" } },
  });
  const names = "Action BinarySecurityToken Body MessageID ReplyTo Session Timestamp To UsernameToken";
  assert.equal(await wss4j.post("check", xml), names);
  assert.match(await wss4j.post("check", xml.replace(">abc<", ">abd<")), /^refused/);

  const bare = { nonce: false, created: false };
  assert.equal(await wss4j.post("check", await sent([token(bare)])), "");
  assert.match(await wss4j.post("check", await sent([token({ ...bare, password: "wrong" })])), /^refused/);
});

Deno.test("WSS4J's signed replies are accepted, and each changed or expired one is refused", async () => {
  const read = (reply) => createClient({ fetch: answering(reply), plugins: [verifyReply(wss4j)] }).GetOrder({ id: 1n });
  const references = { token: 1, issuerSerial: 2, subjectKeyIdentifier: 4, thumbprint: 8 };
  const soap12 = ORDER_REPLY.replace(
    "http://schemas.xmlsoap.org/soap/envelope/",
    "http://www.w3.org/2003/05/soap-envelope",
  );
  for (const reference of Object.values(references)) {
    for (const hash of ["sha1", "sha256", "sha512"]) {
      assert.deepEqual(await read(await wss4j.post(`sign/${reference}/${hash}/300`, soap12)), ORDER);
    }
    assert.deepEqual(await read(await wss4j.post(`sign/${reference}/sha256/300/token`, ORDER_REPLY)), ORDER);
    await checkChangedReplies(await wss4j.post(`sign/${reference}/sha256/300`, ORDER_REPLY), read);
  }
  await assert.rejects(read(await wss4j.post("sign/1/sha256/-1", ORDER_REPLY)), /has expired/);
});

Deno.test("WSS4J accepts chosen parts, each hash, a remote signer and the addressing of 2004", async () => {
  const check = async (options, version = "1.0") =>
    wss4j.post("check", await sent([sign({ ...ours, ...options }), addressing({ version, mustUnderstand: true })]));
  assert.equal(await check({ parts: ["Timestamp", "To"] }), "Timestamp To");
  assert.equal(await check({ parts: ["Body"], timestamp: false, mustUnderstand: false }), "Body");
  assert.equal(await check({}, "2004/08"), "Action Body MessageID ReplyTo Timestamp To");
  for (const hash of ["SHA-384", "SHA-512"]) assert.equal(await check({ hash, parts: ["id"] }), "id");
  const signer = (bytes) => signByNode("sha256", bytes, ours.privateKey);
  assert.equal(await check({ privateKey: undefined, signer, parts: ["Body"] }), "Body");
});

Deno.test("WSS4J accepts an HMAC by an issued token's key, over the token too", async () => {
  const secret = new TextEncoder().encode("a proof key of thirty-two bytes.");
  for (const token of [saml1(), saml2()]) {
    for (const hash of ["SHA-1", "SHA-256"]) {
      const xml = await sent([sign({ token, secret, hash, parts: ["Timestamp", "Assertion"] })]);
      assert.equal(await wss4j.post("hmac", xml), "true");
      assert.equal(await wss4j.post("hmac", xml.replace("example:issuer", "example:other")), "false");
    }
  }
});

Deno.test("WSS4J accepts an inclusive signature, and one whose references have another hash", async () => {
  const check = async (options) => wss4j.post("check", await sent([sign({ ...ours, ...options }), addressing()]));
  const names = "Action Body MessageID ReplyTo Timestamp To";
  assert.equal(await check({ hash: "SHA-1", referenceHash: "SHA-256" }), names);
  for (const canonicalization of ["inclusive", "exclusive-with-comments"]) {
    assert.equal(await wss4j.post("lax", await sent([sign({ ...ours, canonicalization }), addressing()])), names);
  }
});

const CIPHERS = ["aes128-gcm", "aes192-gcm", "aes256-gcm", "aes128-cbc", "aes192-cbc", "aes256-cbc", "tripledes-cbc"];
const KEY_REFERENCES = ["token", "issuerSerial", "subjectKeyIdentifier", "thumbprint", "certificate"];
const COMBINATIONS = CIPHERS.flatMap((cipher) =>
  ["rsa-oaep-mgf1p", "rsa-1_5"].flatMap((keyTransport) =>
    KEY_REFERENCES.map((keyReference) => ({ cipher, keyTransport, keyReference }))
  )
);

/** What WSS4J finds encrypted, what it finds signed, and the envelope that it has decrypted. */
async function opened(xml, path = "open") {
  const [encrypted, signed, ...envelope] = (await wss4j.post(path, xml)).split("\n");
  return { encrypted, signed, envelope: envelope.join("\n") };
}
const securedBy = (steps, xml, options = {}) =>
  wss4j.post(`secure?${new URLSearchParams({ do: steps, ...options })}`, xml);

/** Takes PKCS#1 v1.5 off a key by hand, as a library would. */
function unwrapByRsa15(wrapped) {
  const block = privateDecrypt({ key: ours.privateKey, padding: constants.RSA_NO_PADDING }, wrapped);
  return block.subarray(block.indexOf(0, 2) + 1);
}

Deno.test("WSS4J decrypts a signed request by each cipher, key transport and key reference", async () => {
  for (const options of COMBINATIONS) {
    // The Basic Security Profile has no AES with 192 bits.
    const path = options.cipher.includes("192") ? "open/lax" : "open";
    const plugins = [sign(ours), encrypt({ certificate: wss4j.certificate, ...options })];
    const { encrypted, signed, envelope } = await opened(
      await envelopeBy(plugins, {}, { ...ORDER, customer: "Zoë" }),
      path,
    );
    assert.deepEqual([encrypted, signed], ["Body", "Body Timestamp"], JSON.stringify(options));
    assert.match(envelope, />Zoë</);
  }
});

Deno.test("WSS4J's signed replies are decrypted by each cipher, key transport and key reference", async () => {
  for (const options of COMBINATIONS) {
    const reply = await securedBy("timestamp,sign,encrypt", ORDER_REPLY, options);
    assert.ok(reply.includes(`#${options.cipher}"`) && !reply.includes(">Ada<"), reply);
    const key = options.keyTransport === "rsa-1_5" ? { unwrapKey: unwrapByRsa15 } : { privateKey: ours.privateKey };
    const plugins = [decryptReply({ ...key, ...options }), verifyReply(wss4j)];
    assert.deepEqual(await createClient({ fetch: answering(reply), plugins }).GetOrder({ id: 1n }), ORDER);
  }
});

const HIDDEN = ["Body", "Session", "Signature", "UsernameToken"];
const SESSION = { soapHeaders: { session: { token: "abc" } } };
const passwordOf = (username) => username === "ada" ? "secret" : undefined;

Deno.test("WSS4J decrypts a token, a header and the Signature", async () => {
  const xml = await envelopeBy([
    usernameToken({ username: "ada", password: "secret" }),
    sign({ ...ours, headers: ["Session", "UsernameToken"] }),
    encrypt({ certificate: wss4j.certificate, parts: HIDDEN }),
  ], SESSION);
  const { encrypted, signed } = await opened(xml);
  assert.deepEqual([encrypted, signed], [HIDDEN.join(" "), "Body Session Timestamp UsernameToken"]);
});

Deno.test("a handler decrypts WSS4J's token, header and Signature, and WSS4J opens its reply", async () => {
  const service = guarded([
    decryptRequest({ ...ours, parts: HIDDEN }),
    verifyRequest(wss4j),
    requireUsernameToken({ passwordOf }),
    signReply(ours),
    encryptReply({ headers: ["Quota", "Signature"] }),
  ]);
  for (const list of [{}, { list: "apart" }]) {
    const request = await securedBy("digest,timestamp,sign,encrypt", await envelopeBy([], SESSION), {
      parts: HIDDEN,
      ...list,
    });
    assert.doesNotMatch(request, /abc<|ada<|SignedInfo|GetOrder/);
    const { encrypted, signed, envelope } = await opened(await service.post(request));
    assert.deepEqual([encrypted, signed], ["Body Quota Signature", "Body Timestamp"], service.hears.join());
    assert.match(envelope, />Ada</);
    const { caller, soapHeaders } = service.calls.at(-1);
    assert.deepEqual([caller, soapHeaders.session], [{ username: "ada", certificate: wss4j.certificate }, {
      token: "abc",
    }]);
  }
});

Deno.test("a handler takes WSS4J's password as text or digest, and a digest only once", async () => {
  const service = guarded([requireUsernameToken({ passwordOf })]);
  const request = await envelopeBy([]);
  for (const kind of ["text", "digest"]) {
    const xml = await securedBy(`${kind},timestamp`, request);
    assert.match(await service.post(xml), /SaveOrderResponse/);
    assert.match(await service.post(xml), kind === "text" ? /SaveOrderResponse/ : /FailedAuthentication/);
    assert.match(await service.post(await securedBy(kind, request, { password: "wrong" })), /FailedAuthentication/);
  }
});

Deno.test("a handler takes WSS4J's signature by each key reference, and WSS4J accepts its signed Fault", async () => {
  const service = guarded([verifyRequest(wss4j), signReply(ours)]);
  const request = await envelopeBy([]);
  for (const keyReference of KEY_REFERENCES) {
    const xml = await securedBy("timestamp,sign", request, { keyReference });
    assert.match((await opened(await service.post(xml))).envelope, /SaveOrderResponse/);
    const { signed, envelope } = await opened(await service.post(xml.replace(">Ada<", ">Eve<")));
    assert.deepEqual([signed, /FailedCheck/.test(envelope)], ["Body Timestamp", true]);
  }
  assert.match(await service.post(await securedBy("timestamp,sign", request, { seconds: -1 })), /FailedCheck/);
  assert.equal(service.calls.length, KEY_REFERENCES.length);
});
