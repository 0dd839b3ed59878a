import assert from "node:assert/strict";
import { ORDER, ORDER_REPLY } from "../../support/orders.ts";
import { call, status, stub } from "../../support/plugins.ts";

const { addressing, basicAuth, cookieJar, log, retry } = stub;
/** A user's wrapper around a built-in plugin, which makes the client go through its `send` as an older client does. */
const wrapped = (plugin) => ({ ...plugin, send: (request, next) => plugin.send(request, next) });
const spy = (seen, order = 0) => ({ order, send: (request, next) => (seen.push(request), next(request)) });

Deno.test("a user's plugin gets the released members and no others, with the platform's own classes", async () => {
  const seen = [];
  await call([spy(seen)], [], { timeoutMs: 60_000 });
  const members = "action attachments envelope headers operation signal soapBody soapHeaders url version";
  assert.equal(Object.keys(seen[0]).sort().join(" "), members);
  assert.ok(seen[0].headers instanceof Headers && seen[0].signal instanceof AbortSignal);
});

Deno.test("what a user's plugin adds to a request reaches the next one past a built-in plugin", async () => {
  const seen = [];
  const mark = { send: (request, next) => next({ ...request, traceId: 7 }) };
  await call([mark, addressing(), spy(seen)]);
  assert.equal(seen[0].traceId, 7);
  assert.match(seen[0].envelope(), /wsa:MessageID/);
});

Deno.test("a plugin's own envelope() is what is sent, also past a built-in plugin", async () => {
  const comment = {
    send: (request, next) =>
      next({
        ...request,
        envelope() {
          return `${request.envelope.call(this)}<!-- mine -->`;
        },
      }),
  };
  assert.match((await call([comment, addressing()])).requests[0].body, /wsa:MessageID.*<!-- mine -->$/);
});

Deno.test("a plugin's own signal reaches fetch", async () => {
  const { signal } = new AbortController();
  const { requests } = await call([{ send: (request, next) => next({ ...request, signal }) }, cookieJar()]);
  assert.equal(requests[0].signal, signal);
});

Deno.test("a user's plugin gets fetch's own Response where no step has read it", async () => {
  const response = new Response(ORDER_REPLY);
  let got;
  await call([{ send: async (request, next) => got = await next(request) }, cookieJar()], [response]);
  assert.equal(got, response);
});

Deno.test("a user's plugin can read a reply that a step has read before", async () => {
  const texts = [];
  const reading = {
    order: -200,
    async send(request, next) {
      const response = await next(request);
      texts.push(await response.text(), response.status);
      return new Response(texts[0]);
    },
  };
  const { result } = await call([reading, retry({ idempotent: true }), log({ write() {} })]);
  assert.deepEqual([result, texts], [ORDER, [ORDER_REPLY, 200]]);
});

Deno.test("the built-in plugins work through their `send` too", async () => {
  const entries = [];
  const plugins = [
    retry({ delayMs: 1 }),
    basicAuth({ username: "a", password: "b" }),
    addressing(),
    log({
      write: (entry) => entries.push(entry),
    }),
  ];
  const { result, header, requests } = await call(plugins.map(wrapped), [status(503)]);
  assert.deepEqual([result, header("authorization"), entries.length], [ORDER, "Basic YTpi", 4]);
  assert.equal(requests[1].body.match(/<wsa:MessageID/g).length, 1);
});

Deno.test("a built-in plugin takes a request that a program has made itself", async () => {
  const request = { operation: "A", headers: new Headers(), signal: null, soapHeaders: [], envelope: () => "" };
  const response = new Response("as it is");
  assert.equal(await retry({ idempotent: true }).send(request, () => Promise.resolve(response)), response);
});

Deno.test("a built-in plugin in an older client reads the limits from that client's context", async () => {
  const context = { operation: {}, options: { limits: { replyBytes: 3 } }, isStream: false, read() {} };
  const request = { operation: "A", headers: new Headers(), soapHeaders: [], [Symbol.for("wsdl2ts.call")]: context };
  const sending = retry({ idempotent: true }).send(request, () => Promise.resolve(new Response("four")));
  await assert.rejects(sending, /limits.replyBytes \(3\)/);
});

Deno.test("one user's plugin gets the very request that another has passed on", async () => {
  const seen = [];
  await call([spy(seen), spy(seen)]);
  assert.equal(seen[1], seen[0]);
});

Deno.test("a plugin's request may inherit its members, and have properties of any name", async () => {
  const seen = [];
  const inherit = { send: (request, next) => next(Object.create(request, { url: { value: "http://127.0.0.1/b" } })) };
  assert.equal((await call([inherit])).requests[0].url, "http://127.0.0.1/b");
  await call([{ send: (request, next) => next({ ...request, call: 1, xml: 2 }) }, addressing(), spy(seen)]);
  assert.deepEqual([seen[0].call, seen[0].xml], [1, 2]);
});

Deno.test("a Proxy around a built-in plugin's `send` is called", async () => {
  const plugin = cookieJar();
  let calls = 0;
  plugin.send = new Proxy(plugin.send, { apply: (send, self, given) => (calls++, send.apply(self, given)) });
  await call([plugin]);
  assert.equal(calls, 1);
});

Deno.test("a 204 that a step has passed on has no body, and is logged", async () => {
  const entries = [];
  const rewrap = { send: (request, next) => next(request).then((response) => new Response(response.body, response)) };
  const { result } = await call([rewrap, log({ write: (entry) => entries.push(entry) })], [
    new Response(null, { status: 204 }),
  ]);
  assert.deepEqual([result.status, entries.length], [204, 2]);
});

Deno.test("a header that bearerAuth's function sets is sent", async () => {
  const { header } = await call([stub.bearerAuth((request) => (request.headers.set("x-tenant", "1"), "t"))]);
  assert.equal(header("x-tenant"), "1");
});

Deno.test("withResponse gives a used body, also where a step has read the reply", async () => {
  for (const plugin of [log({ write() {} }), retry({ idempotent: true })]) {
    const client = stub.createClient({ fetch: () => new Response(ORDER_REPLY), plugins: [plugin] });
    assert.equal((await client.GetOrder.withResponse({ id: 1n })).response.bodyUsed, true);
  }
});
