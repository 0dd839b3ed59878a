import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import fc from "fast-check";
import { encryptedDataOf, encryptedKeyOf, listOf } from "../../../support/encrypter.ts";
import { edits, mutate, settings } from "../../../support/fuzz.ts";
import { elementPattern, envelopeBy, guarded, secured } from "../../../support/guarded.ts";
import { makeKeys } from "../../../support/keys.ts";
import { ORDER, ORDER_REPLY, ORDER_XML } from "../../../support/orders.ts";
import { answering, fixture } from "../../../support/project.ts";
import { bodyOf, envelopeOf, securityOf, signatureOf, withId } from "../../../support/signer.ts";
import { tamper, tamperings } from "../../../support/tampering.ts";

const { createClient, decryptReply, decryptRequest, DecryptionError, encrypt, sign, verifyReply, verifyRequest } =
  secured;
const [own, other] = [makeKeys("own"), makeKeys("other")];
const key = randomBytes(32);
const resultOf = (content) => `<GetOrderResponse xmlns="urn:example:orders">${content}</GetOrderResponse>`;
const RESULT = resultOf(ORDER_XML);
const FAULT = "<s:Fault><faultcode>s:Client</faultcode><faultstring>No</faultstring></s:Fault>";
const QUOTA = '<Quota xmlns="urn:example:orders">5</Quota>';
const keyFor = (...ids) => encryptedKeyOf(own, key, { more: listOf(...ids) });
const DATA = encryptedDataOf(RESULT, key);
const REPLY = envelopeOf(securityOf(keyFor("data")), bodyOf(DATA));
const CANNOT = { name: "DecryptionError", message: /^The reply cannot be decrypted\./ };
const MULTIPART = { headers: { "content-type": "multipart/related; boundary=b" } };

const clientFor = (reply, init?, plugins = [decryptReply(own)]) =>
  createClient({ fetch: answering(reply, init), plugins });
const read = (...args) => clientFor(...args).GetOrder({ id: 1n });

Deno.test("the data is found by a list in the key, by a list apart, and in the Body by itself", async () => {
  const named = encryptedKeyOf(own, key, { attributes: ' Id="k"' });
  const byReference = encryptedDataOf(RESULT, key, { keyInfo: '<Str><Reference URI="#k"/></Str>' });
  const inline = encryptedDataOf(RESULT, key, { keyInfo: named });
  const twoRecipients = encryptedKeyOf(other, key, { more: listOf("data") }) + keyFor("data");
  const replies = [
    REPLY,
    envelopeOf(securityOf(named + listOf("data")), bodyOf(byReference)),
    envelopeOf("", bodyOf(inline)),
    envelopeOf(securityOf(twoRecipients), bodyOf(DATA)),
  ];
  for (const reply of replies) assert.deepEqual(await read(reply), ORDER);
});

Deno.test("an EncryptedHeader is found by its own id or by that of its data", async () => {
  const ns = "http://docs.oasis-open.org/wss/oasis-wss-wssecurity-secext-1.1.xsd";
  const block = `<EncryptedHeader xmlns="${ns}" ${withId("outer")}>${
    encryptedDataOf(QUOTA, key, { id: "inner" })
  }</EncryptedHeader>`;
  for (const id of ["outer", "inner"]) {
    const client = clientFor(envelopeOf(block + securityOf(keyFor(id, "data")), bodyOf(DATA)));
    assert.equal((await client.GetOrder.withResponse({ id: 1n })).soapHeaders.quota, 5);
  }
});

Deno.test("what was encrypted twice is decrypted in the order of the list", async () => {
  const outer = encryptedDataOf(resultOf(encryptedDataOf(ORDER_XML, key, { id: "inner" })), key);
  assert.deepEqual(await read(envelopeOf(securityOf(keyFor("data", "inner")), bodyOf(outer))), ORDER);
});

Deno.test("`actor` chooses the Security header", async () => {
  const reply = envelopeOf(securityOf(keyFor("data")), bodyOf(resultOf(encryptedDataOf(ORDER_XML, key))))
    .replace("<w:Security", '$& s:actor="urn:a"');
  assert.deepEqual(await read(reply, {}, [decryptReply({ ...own, actor: "urn:a" })]), ORDER);
  await assert.rejects(read(reply), /not encrypted/);
});

Deno.test("a result in the clear is refused, also beside an encrypted part", async () => {
  const partly = resultOf(ORDER_XML.replace("Ada", encryptedDataOf("Ada", key)));
  const beside = REPLY.replace(DATA, RESULT + DATA);
  for (const reply of [ORDER_REPLY, envelopeOf(securityOf(keyFor("data")), bodyOf(partly)), beside]) {
    await assert.rejects(
      read(reply),
      (error) => error instanceof DecryptionError && /Body is not enc/.test(error.message),
    );
  }
});

Deno.test("`parts` says what must have been encrypted", async () => {
  const reply = envelopeOf(
    securityOf(keyFor("data")),
    bodyOf(resultOf(ORDER_XML.replace("Ada", encryptedDataOf("Ada", key)))),
  );
  const readParts = (xml, ...parts) => read(xml, {}, [decryptReply({ ...own, parts })]);
  assert.deepEqual(await readParts(reply, "customer"), ORDER);
  assert.deepEqual(await readParts(REPLY, "total"), ORDER);
  for (const name of ["total", "Quota"]) {
    await assert.rejects(readParts(reply, name), RegExp(`${name} is not encrypted`));
  }
  assert.throws(() => decryptReply({ ...own, parts: [] }), TypeError);
});

Deno.test("a result that only the forgiving decoder can read is refused", async () => {
  await assert.rejects(read(`${ORDER_REPLY}trailer`), { name: "DecryptionError", message: /cannot be read/ });
});

Deno.test("a Fault and an HTTP error need not be encrypted", async () => {
  for (const status of [200, 500]) {
    await assert.rejects(read(envelopeOf("", bodyOf(FAULT)), { status }), { name: "SoapFault", reason: "No" });
    await assert.rejects(read(`${envelopeOf("", bodyOf(FAULT))}trailer`, { status }), { name: "SoapFault" });
    await assert.rejects(read("<html>Down</html>", { status }), { name: "HttpError", status });
  }
  await assert.rejects(read(ORDER_REPLY, { status: 503 }), { name: "HttpError", status: 503 });
  await assert.rejects(read(envelopeOf("", bodyOf(FAULT + RESULT))), /not encrypted/);
});

Deno.test("a one-way call needs no encrypted confirmation", async () => {
  const { createClient } = await fixture("user_guide");
  for (const reply of [null, envelopeOf("", bodyOf("<Accepted/>"))]) {
    const client = createClient({ fetch: answering(reply), plugins: [decryptReply(own)] });
    assert.equal(await client.DoInOnly({ messageString: "" }), undefined);
  }
});

Deno.test("each failure to decrypt a reply is the same error", async () => {
  await assert.rejects(read(REPLY, {}, [decryptReply(other)]), CANNOT);
  await assert.rejects(read(REPLY, {}, [decryptReply({ ...own, cipher: "aes256-cbc" })]), CANNOT);
  await assert.rejects(read(REPLY.replace(DATA, encryptedDataOf("<secret", key))), CANNOT);
  await assert.rejects(read(REPLY.replace(DATA, DATA + DATA)), CANNOT);
  await assert.rejects(read(REPLY.replace('"#data"', '"#absent"')), CANNOT);
  await assert.rejects(read(REPLY.replace("<e:EncryptedKey", '$& Id="k"').replace('"#data"', '"#k"')), CANNOT);
});

Deno.test("a cipher text cannot add a Body beside the signed one", async () => {
  const forged = encryptedDataOf(bodyOf(RESULT.replace("Ada", "Eve"), "x"), key, { id: "more" });
  const security = securityOf(keyFor("data", "more") + signatureOf(other, [bodyOf(RESULT)]));
  const reply = envelopeOf(security, forged + bodyOf(DATA));
  await assert.rejects(read(reply, {}, [decryptReply(own), verifyReply(other)]), CANNOT);
});

Deno.test("a cipher text may come as an MTOM attachment", async () => {
  const value = /CipherValue>([^<]+)/.exec(DATA)[1];
  const include = '<x:Include xmlns:x="http://www.w3.org/2004/08/xop/include" href="cid:a"/>';
  const signed = REPLY.replace("</w:Security>", `${signatureOf(other, [bodyOf(RESULT)])}$&`);
  const withPart = (xml) =>
    Buffer.concat(
      [`--b\r\n\r\n${xml}\r\n--b\r\nContent-ID: <a>\r\n\r\n`, Buffer.from(value, "base64"), "\r\n--b--"].map((piece) =>
        Buffer.from(piece)
      ),
    );
  assert.deepEqual(
    await read(withPart(signed.replace(value, include)), MULTIPART, [decryptReply(own), verifyReply(other)]),
    ORDER,
  );
  await assert.rejects(read(withPart(REPLY), MULTIPART), /attachment that is not encrypted/);
});

Deno.test("a plugin further out reads the decrypted envelope", async () => {
  const copying = { order: -2000, send: async (request, next) => new Response(await (await next(request)).text()) };
  assert.deepEqual(await read(REPLY, {}, [copying, decryptReply(own)]), ORDER);
});

Deno.test("a handler answers bad padding, bad XML, a bad signature and plain text with one Fault", async () => {
  const service = guarded([decryptRequest({ ...own, cipher: "aes256-cbc" }), verifyRequest(other)]);
  const requestOf = (text, count) => {
    const padded = Buffer.concat([Buffer.from(text.padEnd(15)), Uint8Array.of(count)]);
    return envelopeOf(securityOf(keyFor("data")), bodyOf(encryptedDataOf(padded, key, { mode: "cbc" })));
  };
  const requests = [requestOf("<a/>", 99), requestOf("<a", 1), requestOf("<a/>", 1), await envelopeBy([sign(other)])];
  const answers = await Promise.all(requests.map((xml) => service.post(xml)));
  assert.equal(new Set(answers).size, 1);
  assert.match(answers[0], /FailedCheck/);
  assert.deepEqual(service.calls, []);
});

Deno.test("decryptRequest alone understands the Security header, in either version of SOAP", async () => {
  const { fetch } = guarded([decryptRequest(own)]);
  assert.deepEqual(await createClient({ fetch, plugins: [encrypt(own)] }).SaveOrder(ORDER), ORDER);
  await assert.rejects(createClient({ fetch, soapVersion: "1.2" }).SaveOrder(ORDER), { subcodes: ["FailedCheck"] });
});

Deno.test("no change to a signed and encrypted request reaches the method, or shows its content", async () => {
  const genuine = await envelopeBy([sign(other), encrypt({ ...own, parts: ["Body", "Signature"] })]);
  const forgery = await envelopeBy([encrypt(own)], {}, { ...ORDER, customer: "Eve" });
  const [forgedKey, forgedData] = ["EncryptedKey", "EncryptedData"].map((local) =>
    elementPattern(local).exec(forgery)[0]
  );
  const forge = (xml) =>
    xml.replace(elementPattern("EncryptedKey"), forgedKey).replace(
      /<xenc:EncryptedData[^>]*#Content[^]*Data>/,
      forgedData,
    );
  const service = guarded([decryptRequest(own), verifyRequest(other)]);
  await fc.assert(
    fc.asyncProperty(tamperings, fc.option(edits, { freq: 2 }), async (steps, changes) => {
      const before = service.calls.length;
      const answer = await service.post(mutate(tamper(genuine, steps, forge), changes ?? []));
      if (service.calls.length > before) assert.deepEqual(service.calls.at(-1).order, ORDER);
      else assert.doesNotMatch(answer + service.hears.at(-1), /\bAda\b|9\.50/);
    }),
    settings(0.1),
  );
  assert.ok(service.calls.length > 10 && service.hears.length > 10);
});
