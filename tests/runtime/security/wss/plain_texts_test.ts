import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import { encryptedDataOf, encryptedKeyOf, listOf } from "../../../support/encrypter.ts";
import { envelopeBy, guarded, secured } from "../../../support/guarded.ts";
import { makeKeys } from "../../../support/keys.ts";
import { ORDER_XML } from "../../../support/orders.ts";
import { bodyOf, envelopeOf, securityOf, signatureOf } from "../../../support/signer.ts";

const { decryptRequest, encrypt, requireUsernameToken, sign, usernameToken, verifyRequest } = secured;
const keys = makeKeys();
const key = randomBytes(16);
const orderOf = (content) => `<SaveOrder xmlns="urn:example:orders">${content}</SaveOrder>`;
const ORDER = orderOf(ORDER_XML);
const SIGNATURE = signatureOf(keys, [bodyOf(ORDER)]);

function byCbc(text, id) {
  const count = 16 - Buffer.byteLength(text) % 16;
  return encryptedDataOf(Buffer.concat([Buffer.from(text), Buffer.alloc(count, count)]), key, { id, mode: "cbc" });
}
const byGcm = (text, id) => encryptedDataOf(text, key, { id });

/** What the owner hears of a request, or "passes". In each of its parts, `[[text]]` is encrypted. */
async function outcomeOf(by, { header = "", tokens = "", body = `[[${ORDER}]]`, parts, guards = [] }) {
  const ids = [];
  const xml = envelopeOf(header + securityOf(`KEY${tokens}`), bodyOf(body))
    .replace(/\[\[(.*?)\]\]/g, (_, text) => by(text, `d${ids.push(`d${ids.length + 1}`)}`))
    .replace("KEY", encryptedKeyOf(keys, key, { more: listOf(...ids) }));
  const service = guarded([decryptRequest({ ...keys, parts, cipher: ["aes128-gcm", "aes128-cbc"] }), ...guards]);
  const answer = await service.post(xml);
  if (service.calls.length) return "passes";
  assert.match(answer, /FailedCheck/);
  return service.hears.join();
}

Deno.test("a value in the clear beside a cipher text is not encrypted", async () => {
  const around = (start, end = "") => `<SaveOrder xmlns="urn:example:orders"${start}[[${ORDER_XML}]]${end}</SaveOrder>`;
  assert.equal(await outcomeOf(byGcm, { body: around(">\n") }), "passes");
  for (const body of [around(">text"), around(' note="a">'), around(">", "<scan/>"), orderOf("<id>1[[]]</id>")]) {
    assert.match(await outcomeOf(byGcm, { body }), /Body is not encrypted/, body);
  }
});

Deno.test("a captured cipher text is not opened within an addressing header", async () => {
  for (const local of ["MessageID", "ReplyTo"]) {
    const header = `<${local} xmlns="http://www.w3.org/2005/08/addressing"><a>[[secret]]</a></${local}>`;
    assert.match(await outcomeOf(byGcm, { header }), /cannot be decrypted/);
  }
});

Deno.test("the reference parameters of a decrypted request do not go back in the clear", async () => {
  const parameters = "<ReferenceParameters><Ticket xmlns='urn:t'>secret</Ticket></ReferenceParameters>";
  const block = (local, content) => `<${local} xmlns="http://www.w3.org/2005/08/addressing">${content}</${local}>`;
  const adding = {
    send: (request, next) =>
      next({ ...request, soapHeaders: [block("Action", "urn:a"), block("ReplyTo", parameters)] }),
  };
  const answer = await guarded([decryptRequest(keys)]).post(
    await envelopeBy([adding, encrypt({ ...keys, headers: ["ReplyTo"] })]),
  );
  assert.match(answer, /SaveOrderResponse/);
  assert.doesNotMatch(answer, /secret/);
});

Deno.test("CBC is taken for a whole token, header block, Body or named part", async () => {
  const cases = [
    { header: "[[<a/>]]", tokens: "[[<b/>]]" },
    { body: orderOf(ORDER_XML.replace("Ada", "[[Ada]]")), parts: ["customer"] },
    { body: orderOf(ORDER_XML.replace("<id>1</id>", "[[$&]]")), parts: ["id"] },
    { body: `[[<!-- a -->${ORDER}]]` },
  ];
  for (const request of cases) assert.equal(await outcomeOf(byCbc, request), "passes");
});

Deno.test("CBC is refused for any smaller piece, where GCM is taken", async () => {
  const cases = [
    { header: "[[]]" },
    { header: "[[<a/><b/>]]" },
    { header: "<x>[[<a/>]]</x>" },
    { body: `[[${ORDER}]][[]]` },
    { body: orderOf(`[[${ORDER_XML}]]`) },
    { header: "<x>a[[b]]</x>", parts: ["Body"] },
  ];
  for (const request of cases) {
    assert.match(await outcomeOf(byCbc, request), /by CBC/, JSON.stringify(request));
    assert.equal(await outcomeOf(byGcm, request), "passes");
  }
});

Deno.test("with verifyRequest, only a whole token or header block may be decrypted and unsigned", async () => {
  const outcome = (by, more) => outcomeOf(by, { tokens: SIGNATURE, guards: [verifyRequest(keys)], ...more });
  assert.equal(await outcome(byGcm, { header: "[[<a/>]]", tokens: `[[<b/>]]${SIGNATURE}` }), "passes");
  for (const header of ["<x>[[<a/>]]</x>", "[[text]]"]) assert.match(await outcome(byGcm, { header }), /not signed/);
  for (const more of [{ header: "[[<a/>]]" }, { tokens: `[[<b/>]]${SIGNATURE}` }]) {
    assert.match(await outcome(byCbc, more), /not signed/);
  }
});

Deno.test("by CBC, a UsernameToken and the Signature need not be signed, and a signed header passes", async () => {
  const options = { ...keys, cipher: "aes256-cbc", parts: ["Body", "UsernameToken", "Signature", "Session"] };
  const plugins = [
    usernameToken({ username: "ada", password: "a" }),
    sign({ ...keys, headers: ["Session"] }),
    encrypt(options),
  ];
  const service = guarded([decryptRequest(options), verifyRequest(keys)]);
  assert.match(
    await service.post(await envelopeBy(plugins, { soapHeaders: { session: { token: "a" } } })),
    /GetOrderResponse/,
  );
});

Deno.test("after CBC without a signature, a later refusal is the same FailedCheck", async () => {
  assert.match(
    await outcomeOf(byCbc, { guards: [requireUsernameToken({ passwordOf: () => "a" })] }),
    /no UsernameToken/,
  );
  assert.match(await outcomeOf(byCbc, { body: "[[<Other/>]]" }), /no operation takes/);
});
