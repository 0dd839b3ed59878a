import assert from "node:assert/strict";
import { LIST_END, LIST_START, ORDER_XML, reply } from "../support/orders.ts";
import { answering, bytesOf, fixture } from "../support/project.ts";
import { envelope } from "../support/wsdl.ts";

const { createClient } = await fixture("orders");
const PATH = ["orders", "order"];
const RECORD = `<order>${ORDER_XML}</order>`;
const FAULT = envelope("<s:Fault><faultcode>s:Client</faultcode><faultstring>Over</faultstring></s:Fault>");
const stream = (fetch, options = {}, callOptions?) =>
  createClient({ fetch, ...options }).ListOrders.stream({}, PATH, callOptions);

/** A reply that has given one record, and goes on only with `finish`. */
function openReply() {
  const open = { isCancelled: false };
  open.response = new Response(
    new ReadableStream({
      start(controller) {
        controller.enqueue(bytesOf(LIST_START + RECORD));
        open.finish = () => (controller.enqueue(bytesOf(RECORD + LIST_END)), controller.close());
      },
      cancel: () => void (open.isCancelled = true),
    }),
  );
  return open;
}

Deno.test("onEnd gets the rest of a streamed reply after the last record", async () => {
  const events = [];
  const header = '<Quota xmlns="urn:example:orders">3</Quota>';
  const fetch = answering(reply("ListOrders", `<orders>${RECORD}${RECORD}</orders><more/>`, header));
  for await (const _ of stream(fetch, {}, { onEnd: (rest) => events.push(rest) })) events.push("record");
  const [first, second, { body, soapHeaders, response, warnings }] = events;
  assert.deepEqual([first, second, body, response.status], ["record", "record", { orders: { order: [] } }, 200]);
  assert.equal(Object.keys(soapHeaders).length, 1);
  assert.match(warnings[0].message, /unknown element/);
});

Deno.test("for a stream, `next` settles with the first record", async () => {
  const open = openReply();
  const interceptors = [async (call, next) => {
    const result = await next(call);
    assert.equal(call.stream, true);
    open.finish();
    return result;
  }];
  assert.equal((await Array.fromAsync(stream(() => open.response, { interceptors }))).length, 2);
});

Deno.test("for a stream, `next` rejects with the Fault, and may be called again", async () => {
  const replies = [FAULT, LIST_START + RECORD + LIST_END];
  const interceptors = [(call, next) => next(call).catch((error) => error.reason === "Over" && next(call))];
  assert.equal((await Array.fromAsync(stream(answering(() => replies.shift()), { interceptors }))).length, 1);
});

Deno.test("a stream's result must be passed on as it is, and its download is given up if not", async () => {
  const open = openReply();
  const interceptors = [async (call, next) => ({ ...await next(call) })];
  await assert.rejects(Array.fromAsync(stream(() => open.response, { interceptors })), /TypeError: For a stream/);
  assert.ok(open.isCancelled);
});

Deno.test("an error after the first record names its operation", async () => {
  const records = stream(answering(LIST_START + RECORD));
  await assert.rejects(Array.fromAsync(records), { name: "DecodeError", operation: "ListOrders" });
});

Deno.test("a stream refuses a callback before anything is sent", async () => {
  const fetch = answering("");
  await assert.rejects(Array.fromAsync(stream(fetch, {}, () => {})), /TypeError: Options are no URL or callback/);
  assert.equal(fetch.requests.length, 0);
});

Deno.test("a service with no repeated element refuses every stream", async () => {
  const guide = (await fixture("user_guide")).createClient({ fetch: answering("") });
  await assert.rejects(Array.fromAsync(guide.NoParameters.stream({}, ["a"])), /has no repeated element at "a"/);
});
