import assert from "node:assert/strict";
import { XmlReader } from "../../../runtime/xml/reader.ts";
import { envelopeBy, guarded, secured } from "../../support/guarded.ts";
import { makeKeys } from "../../support/keys.ts";
import { ORDER } from "../../support/orders.ts";

const { addressing, createClient, decryptReply, encrypt, mtom, sign, timestamp, usernameToken, verifyReply } = secured;
const { decryptRequest, encryptReply, requireUsernameToken, signReply, verifyRequest } = secured;
const keys = makeKeys();
const token = usernameToken({ username: "ada", password: "secret" });

/** The text that each `XmlReader` has read during `run`. */
async function textsRead(run) {
  const texts = new Map();
  const { write } = XmlReader.prototype;
  XmlReader.prototype.write = function (text, last) {
    texts.set(this, (texts.get(this) ?? "") + text);
    write.call(this, text, last);
  };
  try {
    await run();
  } finally {
    XmlReader.prototype.write = write;
  }
  return [...texts.values()];
}
const countOf = (texts, pattern) => texts.filter((text) => pattern.test(text)).length;

Deno.test("a signed and checked call parses its request once, and its reply once", async () => {
  const reply = await guarded([signReply(keys)]).post(await envelopeBy([]));
  const client = createClient({ fetch: () => new Response(reply), plugins: [sign(keys), verifyReply(keys)] });
  const texts = await textsRead(() => client.SaveOrder(ORDER));
  assert.deepEqual([/SaveOrder>/, /SaveOrderResponse>/, /Envelope>/].map((pattern) => countOf(texts, pattern)), [
    1,
    1,
    2,
  ]);
});

Deno.test("with every step on both sides, each side parses each Body once", async () => {
  const guards = [decryptRequest(keys), verifyRequest(keys), requireUsernameToken({ passwordOf: () => "secret" })];
  const { fetch } = guarded([...guards, signReply(keys), encryptReply()]);
  const plugins = [addressing(), token, timestamp(), sign(keys), encrypt(keys), decryptReply(keys), verifyReply(keys)];
  const texts = await textsRead(() => createClient({ fetch, plugins }).SaveOrder(ORDER));
  assert.deepEqual([/SaveOrder>/, /SaveOrderResponse>/, /Envelope>/].map((pattern) => countOf(texts, pattern)), [
    2,
    2,
    4,
  ]);
});

Deno.test("a token leaves the Body unread", async () => {
  assert.equal(countOf(await textsRead(() => envelopeBy([token, timestamp()])), /SaveOrder>/), 0);
});

async function passesSigned(plugins, options = {}) {
  const { fetch } = guarded([verifyRequest(keys)], { understands: true });
  assert.deepEqual(await createClient({ fetch, plugins, ...options }).SaveOrder(ORDER), ORDER);
}

Deno.test("a user's `envelope` function that rewrites the Body is signed as it writes", async () => {
  const renaming = {
    send: (request, next) =>
      next({
        ...request,
        envelope() {
          return request.envelope.call(this).replace(/\bsoap(?=[:=])/g, "soapenv");
        },
      }),
  };
  await passesSigned([renaming, token, sign(keys)]);
});

Deno.test("a Blob that a header includes is signed as its bytes, after a token too", async () => {
  const include = '<x:Include xmlns:x="http://www.w3.org/2004/08/xop/include" href="cid:a"/>';
  const adding = {
    send: (request, next) =>
      next({
        ...request,
        soapHeaders: [`<Seal>${include}</Seal>`],
        attachments: [{ id: "a", bytes: new Blob(["abc"]) }],
      }),
  };
  await passesSigned([adding, token, sign({ ...keys, headers: ["Seal"] }), mtom()]);
});

Deno.test("blocks that are added after a token stand before it, in their order", async () => {
  assert.match(await envelopeBy([token, addressing()]), /Header><wsa:Action.*<wsa:To.*<wsse:Security/);
});
