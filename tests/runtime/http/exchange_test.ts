import assert from "node:assert/strict";
import { inspect } from "node:util";
import { LIST_END, LIST_START, ORDER_REPLY, ORDER_XML, reply } from "../../support/orders.ts";
import { call, stub } from "../../support/plugins.ts";
import { answering, bytesOf } from "../../support/project.ts";

const { createClient, retry, SoapFault, usernameToken } = stub;
const kept = (fetch, options = {}) => createClient({ fetch, keepXml: true, ...options });

Deno.test("a SoapError names the operation that failed", async () => {
  assert.equal((await call([], [new Response("no", { status: 500 })])).result.operation, "GetOrder");
  await assert.rejects(createClient().SaveOrder({}), { name: "EncodeError", operation: "SaveOrder" });
});

Deno.test("the error of a call that a plugin has made keeps its own operation", async () => {
  const login = { send: () => Promise.reject(Object.assign(new SoapFault({ reason: "No" }), { operation: "Login" })) };
  assert.equal((await call([login])).result.operation, "Login");
});

Deno.test("an error that is not ours is left alone", async () => {
  const { result } = await call([{ send: () => Promise.reject(new RangeError("mine")) }], [], { keepXml: true });
  assert.deepEqual(Object.getOwnPropertyNames(result).filter((name) => /operation|Xml/.test(name)), []);
});

Deno.test("keepXml gives the request as the plugins left it, and the reply", async () => {
  const fetch = answering(ORDER_REPLY);
  const plugins = [usernameToken({ username: "ada", password: "plum-tree" })];
  const result = await kept(fetch, { plugins }).GetOrder.withResponse({ id: 1n });
  assert.deepEqual([result.requestXml, result.replyXml], [fetch.requests[0].body, ORDER_REPLY]);
  assert.doesNotMatch(inspect(result) + Object.keys(result), /plum-tree|Xml/);
});

Deno.test("a call's keepXml wins over the client's", async () => {
  const replyXmlOf = async (ofClient, keepXml) =>
    (await kept(answering(ORDER_REPLY), { keepXml: ofClient }).GetOrder.withResponse({ id: 1n }, { keepXml })).replyXml;
  assert.deepEqual([await replyXmlOf(true, false), await replyXmlOf(undefined, true)], [undefined, ORDER_REPLY]);
});

Deno.test("keepXml has all of a reply that failed early, in its own charset", async () => {
  const xml = reply("GetOrder", `<id>x</id>${"<customer>Zoë</customer>".repeat(9000)}`);
  const fetch = answering(Uint8Array.from(xml, (character) => character.charCodeAt(0)), {
    headers: { "content-type": "text/xml; charset=iso-8859-1" },
  });
  const error = await kept(fetch).GetOrder({ id: 1n }).catch((error) => error);
  assert.deepEqual([error.name, error.replyXml === xml], ["DecodeError", true]);
  assert.doesNotMatch(inspect(error), /Envelope/);
});

Deno.test("keepXml has a reply that is no text as far as it can be read", async () => {
  const fetch = answering(new Uint8Array([0x61, 0xff]), { status: 502 });
  assert.equal((await kept(fetch).GetOrder({ id: 1n }).catch((error) => error)).replyXml, "a\ufffd");
});

Deno.test("keepXml reads no further than limits.replyBytes, in a stream too", async () => {
  const endless = (start) => () =>
    new Response(
      new ReadableStream({
        start: (controller) => controller.enqueue(bytesOf(start)),
        pull: (controller) => controller.enqueue(bytesOf(`<order>${ORDER_XML}</order>`)),
      }),
    );
  const limits = { replyBytes: 5000 };
  const error = await kept(endless("<a><b></a>"), { limits }).ListOrders().catch((error) => error);
  assert.ok(error.replyXml.length > 5000 && error.replyXml.length < 5200);
  const records = kept(endless(LIST_START), { limits }).ListOrders.stream({}, ["orders", "order"]);
  await assert.rejects(Array.fromAsync(records), /limits.replyBytes/);
});

Deno.test("keepXml gives onEnd the whole of a streamed reply", async () => {
  const xml = `${LIST_START}<order>${ORDER_XML}</order>${LIST_END}`;
  let replyXml;
  const onEnd = (rest) => replyXml = rest.replyXml;
  await Array.fromAsync(kept(answering(xml)).ListOrders.stream({}, ["orders", "order"], { onEnd }));
  assert.equal(replyXml, xml);
});

Deno.test("keepXml gives no earlier attempt's reply to a later attempt that has none", async () => {
  const readThenFail = {
    order: -200,
    async send(request, next) {
      await next(request);
      return await next({ ...request, url: "http://127.0.0.1/fail" });
    },
  };
  const fetch = (url) => url.endsWith("fail") ? Promise.reject(new SoapFault({ reason: "No" })) : new Response("one");
  const plugins = [readThenFail, retry({ idempotent: true })];
  const error = await kept(fetch, { plugins }).GetOrder({ id: 1n }).catch((error) => error);
  assert.deepEqual([typeof error.requestXml, error.replyXml], ["string", undefined]);
});

Deno.test("the response of withResponse can be copied and replaced like any property", async () => {
  const result = await createClient({ fetch: answering(ORDER_REPLY) }).GetOrder.withResponse({ id: 1n });
  assert.equal({ ...result }.response.status, 200);
  result.response = new Response(null, { status: 201 });
  assert.equal(result.response.status, 201);
});
