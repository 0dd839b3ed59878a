import assert from "node:assert/strict";
import { ORDER, shop } from "../support/orders.ts";
import { fixture, through } from "../support/project.ts";

const { createClient, createHandler, SoapFault } = await fixture("orders");

function clientWith(interceptors, options = {}) {
  const fetch = through(createHandler(shop(SoapFault)));
  return Object.assign(createClient({ fetch, interceptors, ...options }), { requests: fetch.requests });
}

Deno.test("interceptors run with the first outermost, and all outside the plugins", async () => {
  const order = [];
  const noting = (name) => async (given, next) => {
    order.push(`>${name}`);
    const result = await next(given);
    order.push(`<${name}`);
    return result;
  };
  await clientWith([noting("a"), noting("b")], { plugins: [{ order: -5000, send: noting("plugin") }] })
    .GetOrder({ id: 1n });
  assert.equal(order.join(" "), ">a >b >plugin <plugin <b <a");
});

Deno.test("an interceptor gets the call, and from `next` what withResponse gives", async () => {
  let seen;
  const spy = async (call, next) => (seen = { call, reply: await next(call) }).reply;
  assert.deepEqual(await clientWith([spy]).GetOrder({ id: 1n }), ORDER);
  assert.deepEqual(seen.call, { operation: "GetOrder", input: { id: 1n }, options: {}, stream: false });
  const { body, soapHeaders, response, warnings } = seen.reply;
  assert.deepEqual([body, soapHeaders, response.status, warnings], [ORDER, { quota: 7 }, 200, []]);
});

Deno.test("`next` heeds a changed input and changed options", async () => {
  const change = (call, next) =>
    next({ ...call, input: { id: 5n }, options: { soapHeaders: { session: { token: "t" } } } });
  assert.deepEqual(await clientWith([change]).GetOrder({ id: 1n }), { ...ORDER, id: 5n, customer: "t" });
});

Deno.test("`next` may be called again after a typed fault", async () => {
  const client = clientWith([(call, next) =>
    next(call).catch((error) => {
      assert.ok(client.GetOrder.isFault(error, "NotFound"));
      return next({ ...call, input: { id: 2n } });
    })]);
  assert.equal((await client.GetOrder({ id: 404n })).id, 2n);
  assert.equal(client.requests.length, 2);
});

Deno.test("an interceptor that answers for itself needs only a body", async () => {
  const client = clientWith([() => ({ body: ORDER })]);
  assert.equal(await client.GetOrder({ id: 1n }), ORDER);
  const { body, soapHeaders, attachments, warnings, response } = await client.GetOrder.withResponse({ id: 1n });
  assert.deepEqual([body, soapHeaders, attachments, warnings, response.ok], [ORDER, {}, [], [], true]);
  assert.equal(client.requests.length, 0);
});

Deno.test("an interceptor that returns no body is an error", async () => {
  const forgetful = async (call, next) => void await next(call);
  await assert.rejects(clientWith([forgetful]).GetOrder({ id: 1n }), /TypeError: An interceptor must return/);
});

Deno.test("`next` refuses another operation, or no call", async () => {
  for (const change of [(call) => ({ ...call, operation: "SaveOrder" }), () => undefined]) {
    const client = clientWith([(call, next) => next(change(call))]);
    await assert.rejects(client.GetOrder({ id: 1n }), /TypeError: An interceptor must keep/);
  }
});

Deno.test("a handler's interceptor gets the typed input, the context and the method's result", async () => {
  const interceptors = [async (call, next) => {
    const result = await next({ ...call, input: { id: call.input.id + 1n } });
    return { ...result, customer: `${call.operation} ${call.context.operation}` };
  }];
  const client = createClient({ fetch: through(createHandler(shop(SoapFault), { interceptors })) });
  assert.deepEqual(await client.GetOrder({ id: 1n }), { ...ORDER, id: 2n, customer: "GetOrder GetOrder" });
});

Deno.test("a handler's interceptor may turn a method's error into a Fault", async () => {
  const methods = { GetOrder: () => Promise.reject(new RangeError("inner")) };
  const interceptors = [(call, next) => next(call).catch(() => Promise.reject(new SoapFault({ reason: "Later" })))];
  const client = createClient({ fetch: through(createHandler(methods, { interceptors })) });
  await assert.rejects(client.GetOrder({ id: 1n }), { reason: "Later" });
});
