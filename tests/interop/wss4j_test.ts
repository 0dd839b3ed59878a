import assert from "node:assert/strict";
import { sign as signByNode } from "node:crypto";
import { makeKeys } from "../support/keys.ts";
import { ORDER, ORDER_REPLY } from "../support/orders.ts";
import { addonOf, answering, fixture, folderOf } from "../support/project.ts";
import { saml1, saml2 } from "../support/saml.ts";
import { checkChangedReplies } from "../support/signed_replies.ts";
import { opensslKeys, startWss4j } from "./stacks/mod.ts";

const stub = await fixture("orders", { with: ["verify", "xml"] });
const { addressing, createClient, sign, usernameToken } = stub;
const [{ verifyReply }, { toXml }] = [await addonOf(stub, "verify"), await addonOf(stub, "xml")];

const sent = (plugins, options = {}) => toXml(createClient({ plugins, ...options }).GetOrder, { id: 1n });

Deno.test("WSS4J accepts each key reference of a certificate that it trusts, and of no other", async () => {
  const subject = '/C=DK/DC=example/O=Søn & "Co", <Ltd>/OU=a+OU=b/emailAddress=a@example.com/CN=#1';
  // The second has no subject key identifier of its own.
  const trusted = [await opensslKeys(folderOf(), "client", "-multivalue-rdn", "-subj", subject), makeKeys()];
  const stranger = makeKeys("stranger");
  await using wss4j = await startWss4j(trusted.map(({ certificate }) => certificate));
  for (const keyReference of ["token", "issuerSerial", "subjectKeyIdentifier", "thumbprint", "certificate"]) {
    const check = async (keys) => wss4j.post("check", await sent([sign({ ...keys, keyReference })]));
    for (const keys of trusted) assert.equal(await check(keys), "Body Timestamp", keyReference);
    assert.match(await check(stranger), /^refused/, keyReference);
  }
});

Deno.test("WSS4J finds the named headers signed, and takes a token without nonce or time", async () => {
  const keys = makeKeys();
  await using wss4j = await startWss4j([keys.certificate]);
  const token = (options) => usernameToken({ username: "ada", password: "secret", ...options });
  const headers = ["UsernameToken", "Session", "BinarySecurityToken", "Absent"];
  const xml = await sent([sign({ ...keys, headers }), token({ digest: true }), addressing()], {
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
  await using wss4j = await startWss4j([]);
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
  const keys = makeKeys();
  await using wss4j = await startWss4j([keys.certificate]);
  const check = async (options, version = "1.0") =>
    wss4j.post("check", await sent([sign({ ...keys, ...options }), addressing({ version, mustUnderstand: true })]));
  assert.equal(await check({ parts: ["Timestamp", "To"] }), "Timestamp To");
  assert.equal(await check({ parts: ["Body"], timestamp: false, mustUnderstand: false }), "Body");
  assert.equal(await check({}, "2004/08"), "Action Body MessageID ReplyTo Timestamp To");
  for (const hash of ["SHA-384", "SHA-512"]) assert.equal(await check({ hash, parts: ["id"] }), "id");
  const signer = (bytes) => signByNode("sha256", bytes, keys.privateKey);
  assert.equal(await check({ privateKey: undefined, signer, parts: ["Body"] }), "Body");
});

Deno.test("WSS4J accepts an HMAC by an issued token's key, over the token too", async () => {
  await using wss4j = await startWss4j([]);
  const secret = new TextEncoder().encode("a proof key of thirty-two bytes.");
  for (const token of [saml1(), saml2()]) {
    for (const hash of ["SHA-1", "SHA-256"]) {
      const xml = await sent([sign({ token, secret, hash, parts: ["Timestamp", "Assertion"] })]);
      assert.equal(await wss4j.post("hmac", xml), "true");
      assert.equal(await wss4j.post("hmac", xml.replace("example:issuer", "example:other")), "false");
    }
  }
});
