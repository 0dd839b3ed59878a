// WSS4J judges the same messages in tests/interop/wss4j_test.ts.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { elementPattern, envelopeBy, guarded, requestBy, secured } from "../../../support/guarded.ts";
import { makeKeys } from "../../../support/keys.ts";
import { ORDER } from "../../../support/orders.ts";
import { find, parseTree } from "../../../support/xml.ts";

const { createClient, decryptReply, decryptRequest, encrypt, encryptReply, mtom, sign, usernameToken } = secured;
const { requireUsernameToken, signReply, verifyReply, verifyRequest } = secured;
const [own, ada] = [makeKeys("service"), makeKeys("ada")];
const token = usernameToken({ username: "ada", password: "plum-tree" });
const session = { soapHeaders: { session: { token: "abc" } } };
const childrenOf = (xml, local) => find(parseTree(xml), local).children.map((child) => child.local);

Deno.test("the key stands after the Timestamp, and before all that needs it", async () => {
  const xml = await envelopeBy([encrypt({ ...own, keyReference: "token" }), sign(ada), token]);
  const [certificate, key] = ["BinarySecurityToken", "EncryptedKey"];
  assert.deepEqual(childrenOf(xml, "Security"), [
    "Timestamp",
    certificate,
    key,
    "UsernameToken",
    certificate,
    "Signature",
  ]);
  assert.deepEqual(childrenOf(await envelopeBy([encrypt(own), token]), "Security"), [key, "UsernameToken"]);
});

Deno.test("by default the Body's content is encrypted by AES-256-GCM, for an issuer and serial", async () => {
  const xml = await envelopeBy([encrypt(own)]);
  assert.deepEqual(childrenOf(xml, "Body"), ["EncryptedData"]);
  assert.match(xml, /#rsa-oaep-mgf1p".*X509IssuerSerial.*#Content".*#aes256-gcm"/);
});

Deno.test("a token, a header and the Signature can be encrypted, and are read again", async () => {
  const parts = ["Body", "UsernameToken", "Signature", "Session", "id"];
  const xml = await envelopeBy([token, sign({ ...ada, headers: ["Session"] }), encrypt({ ...own, parts })], session);
  assert.doesNotMatch(xml, /plum-tree|Session|SignedInfo|GetOrder/);
  assert.match(xml, /<wsse11:EncryptedHeader [^>]*s:mustUnderstand="1"/);
  const passwordOf = () => "plum-tree";
  const service = guarded([
    decryptRequest({ ...own, parts }),
    verifyRequest(ada),
    requireUsernameToken({ passwordOf }),
  ]);
  await service.post(xml);
  assert.deepEqual([service.calls[0].order, service.calls[0].soapHeaders.session], [ORDER, { token: "abc" }]);
});

Deno.test("`headers` are encrypted where a call has them, and `parts` must be there", async () => {
  const plugins = [encrypt({ ...own, headers: ["Session"] })];
  assert.deepEqual(childrenOf(await envelopeBy(plugins, session), "Header"), ["EncryptedHeader", "Security"]);
  assert.deepEqual(childrenOf(await envelopeBy(plugins), "Header"), ["Security"]);
  await assert.rejects(envelopeBy([encrypt({ ...own, parts: ["Session"] })]), /`parts` names Session/);
});

Deno.test("bytes that MTOM would move out stay inside the encrypted part", async () => {
  const order = { ...ORDER, scan: new TextEncoder().encode("a secret scan") };
  for (const parts of [["Body"], ["scan"]]) {
    const { body, headers } = await requestBy([mtom(), sign(ada), encrypt({ ...own, parts })], {}, {
      ...order,
      scan: new Blob([order.scan]),
    });
    assert.doesNotMatch(Buffer.from(body).toString(), /secret scan|Include/);
    const service = guarded([decryptRequest({ ...own, parts }), verifyRequest(ada)]);
    await service.post(body, headers);
    assert.deepEqual(service.calls[0].order, order);
  }
});

Deno.test("bytes outside the encrypted part stay an attachment", async () => {
  const order = { ...ORDER, scan: new TextEncoder().encode("a public scan") };
  const attachments = [{ id: "note", bytes: new TextEncoder().encode("a public note") }];
  const { body } = await requestBy(
    [mtom(), encrypt({ ...own, parts: ["customer"] })],
    { call: { attachments } },
    order,
  );
  assert.match(Buffer.from(body).toString(), /a public note[^]*a public scan/);
});

Deno.test("an attachment is not sent in the clear beside an encrypted Body", async () => {
  const call = { attachments: [{ id: "a", bytes: Uint8Array.of(1) }] };
  await assert.rejects(requestBy([mtom(), encrypt(own)], { call }), /`attachments` cannot be encrypted/);
});

Deno.test("a wrong option is a TypeError that names it, on either side", () => {
  const wrong = { cipher: "des", keyTransport: "rsa", keyReference: "name", parts: [], certificate: undefined };
  for (const [name, value] of Object.entries(wrong)) {
    assert.throws(() => encrypt({ ...own, [name]: value }), { name: "TypeError", message: RegExp(name) });
    assert.throws(() => encryptReply({ [name]: value }), { name: "TypeError", message: RegExp(name) });
  }
});

/** A client of a handler, which notes the text of each reply. */
function clientOf({ fetch }, plugins) {
  const replies = [];
  const spy = async (...args) => {
    const response = await fetch(...args);
    replies.push(await response.clone().text());
    return response;
  };
  return { ...createClient({ fetch: spy, plugins }), replies };
}

Deno.test("a result and a method's Fault are signed, and encrypted for the caller's certificate", async () => {
  const service = guarded([encryptReply(), signReply(own), verifyRequest(ada), decryptRequest(own)]);
  const client = clientOf(service, [sign(ada), encrypt(own), decryptReply(ada), verifyReply(own)]);
  assert.deepEqual(await client.SaveOrder(ORDER), ORDER);
  await assert.rejects(client.SaveOrder({ ...ORDER, id: 404n }), { name: "SoapFault", reason: "No order for Ada" });
  assert.doesNotMatch(client.replies.join(), />Ada|for Ada/);
});

Deno.test("a guard's refusal is not encrypted", async () => {
  for (const options of [ada, {}]) {
    const client = clientOf(guarded([encryptReply(options), verifyRequest(ada)]), []);
    await assert.rejects(client.SaveOrder(ORDER), { code: "FailedCheck" });
  }
  assert.match(await guarded([encryptReply()]).post("<a/>"), /:Client</);
});

Deno.test("a reply with nobody to encrypt it for is not sent", async () => {
  const service = guarded([encryptReply()]);
  for (const id of [1n, 404n]) {
    await assert.rejects(clientOf(service, []).SaveOrder({ ...ORDER, id }), { reason: "Internal server error" });
  }
  assert.match(service.hears[0], /needs a `certificate`/);
});

Deno.test("a Fault that lacks a named part has its Body encrypted", async () => {
  const client = clientOf(guarded([encryptReply({ ...ada, parts: ["customer"] })]), [decryptReply(ada)]);
  await assert.rejects(client.SaveOrder({ ...ORDER, id: 404n }), { reason: "No order for Ada" });
  assert.doesNotMatch(client.replies[0], /for Ada/);
});

Deno.test("a header block of a name does not leave that element of the Body readable", async () => {
  const soapHeaders = { $any: [{ name: "id", namespace: "urn:other", children: ["a"] }] };
  assert.doesNotMatch(await envelopeBy([encrypt({ ...own, parts: ["id"] })], { soapHeaders }), /[<:]id\b/);
});

Deno.test("a method's Fault is encrypted, also with the reason of a guard's", async () => {
  const reason = "The signature or decryption was invalid";
  const SaveOrder = () => Promise.reject(new secured.SoapFault({ reason }));
  const handler = secured.createHandler({ SaveOrder }, { plugins: [encryptReply(ada)] });
  const client = clientOf({ fetch: (url, init) => handler(new Request(url, init)) }, [decryptReply(ada)]);
  await assert.rejects(client.SaveOrder(ORDER), { reason });
  assert.ok(!client.replies[0].includes(reason));
});

Deno.test("each plain text declares its own prefixes", async () => {
  const xml = await envelopeBy([encrypt({ ...own, headers: ["Session"] })], session);
  const [key] = elementPattern("EncryptedKey").exec(xml);
  const plainNames = [...xml.matchAll(RegExp(elementPattern("EncryptedData"), "g"))].map(async ([data]) => {
    return parseTree(await secured.decryptXml(data.replace("<ds:KeyInfo>", `$&${key}`), own)).ns;
  });
  assert.deepEqual(await Promise.all(plainNames), ["urn:example:orders", "urn:example:orders"]);
});
