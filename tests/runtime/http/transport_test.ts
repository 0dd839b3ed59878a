import assert from "node:assert/strict";
import { getEventListeners } from "node:events";
import { runInNewContext } from "node:vm";
import { checkNetworkFaults, faultsFolder } from "../../support/network_faults.ts";
import { ORDER_REPLY } from "../../support/orders.ts";
import { PLATFORMS } from "../../support/platforms.ts";
import { answering, fixture, freePort, listen } from "../../support/project.ts";

const folder = await faultsFolder();
const { cookieJar, createClient, log, retry } = await fixture("orders");

for (const [name, evaluate] of Object.entries(PLATFORMS)) {
  Deno.test(`${name} meets the table of network faults`, () =>
    checkNetworkFaults(folder, (origin, cases) =>
      evaluate(
        folder,
        'import { outcomesOf } from "./faults.mjs"',
        `await outcomesOf(stub, "${origin}", ${JSON.stringify(cases)})`,
      )));
}

Deno.test("on Deno a request has its length and type, is not chunked, and keeps its connection", async () => {
  let seen;
  await using server = listen(async (request) => {
    const { length } = await request.bytes();
    const [stated, ...others] = ["content-length", "transfer-encoding", "connection", "content-type"].map((name) =>
      request.headers.get(name)
    );
    seen = [stated - length, ...others];
    return new Response(ORDER_REPLY);
  });
  await createClient({ endpoint: server.url }).GetOrder({ id: 1n });
  assert.deepEqual(seen, [0, null, null, "text/xml; charset=utf-8"]);
});

Deno.test("a user's own fetch gets text, also in the global one's place, and its errors stay its own", async () => {
  const [given, replacing, original] = [answering(ORDER_REPLY), answering(ORDER_REPLY), globalThis.fetch];
  await createClient({ fetch: given }).GetOrder({ id: 1n });
  globalThis.fetch = replacing;
  await createClient().GetOrder({ id: 1n }).finally(() => globalThis.fetch = original);
  assert.deepEqual([given, replacing].map(({ requests }) => typeof requests[0].body), ["string", "string"]);

  const failure = new Error("no route");
  const fetch = answering(() => Promise.reject(failure));
  const plugins = [retry({ delayMs: 1, idempotent: true })];
  await assert.rejects(createClient({ fetch, plugins }).ListOrders(), (error) => error === failure);
  assert.equal(fetch.requests.length, 3);
});

Deno.test("an error of a plugin is not taken for the network's", async () => {
  let attempts = 0;
  const failing = { send: () => Promise.reject(new Error(`attempt ${++attempts}`)) };
  const plugins = [retry({ delayMs: 1, idempotent: true }), failing];
  await assert.rejects(createClient({ plugins }).ListOrders(), /attempt 1/);
});

Deno.test("a wrapper around Deno's fetch sends a call once too", async () => {
  const wrapped = "globalThis.fetch = ((own) => (url, init) => own(url, init))(fetch)";
  await checkNetworkFaults(
    folder,
    (origin, cases) =>
      PLATFORMS.Deno(
        folder,
        `import { outcomesOf } from "./faults.mjs"; ${wrapped}`,
        `await outcomesOf(stub, "${origin}", ${JSON.stringify(cases)})`,
      ),
  );
});

Deno.test("a key that a plugin has put in the URL is not in the error", async () => {
  const keyed = { send: (request, next) => next({ ...request, url: `${request.url}?key=hunter2` }) };
  const error = await createClient({ endpoint: `http://127.0.0.1:${freePort()}/`, plugins: [keyed] }).ListOrders()
    .catch((error) => error);
  assert.match(Deno.inspect(error), /^(?![^]*hunter2)[^]*\?\*\*\*/);
});

Deno.test("a call leaves no listener on its signal", async () => {
  const { signal } = new AbortController();
  const client = createClient({ fetch: answering(ORDER_REPLY) });
  await Promise.all([1n, 2n].map((id) => client.GetOrder({ id }, { signal })));
  assert.deepEqual(getEventListeners(signal, "abort"), []);
});

Deno.test("a response with no web stream is read, also through plugins, and so is a signal with no methods", async () => {
  const plugins = [retry({ idempotent: true }), log({ write() {} }), cookieJar()];
  for (const body of [undefined, { pipe() {} }]) {
    const arrayBuffer = () => Promise.resolve(new TextEncoder().encode(ORDER_REPLY).buffer);
    const fetch = () => ({ ok: true, status: 200, headers: new Headers(), body, arrayBuffer });
    const signal = { aborted: false, addEventListener() {}, removeEventListener() {} };
    for (const more of [{}, { plugins }]) {
      assert.equal((await createClient({ fetch, ...more }).GetOrder({ id: 1n }, { signal })).customer, "Ada");
    }
  }
});

Deno.test("an error of another realm is the network's too", async () => {
  const fetch = answering(() => Promise.reject(runInNewContext('new TypeError("at http://a/?key=hunter2")')));
  const plugins = [retry({ delayMs: 1, idempotent: true })];
  await assert.rejects(createClient({ fetch, plugins }).ListOrders(), { message: "at http://a/?***" });
  assert.equal(fetch.requests.length, 3);
});

const saveAs = (charset, options) =>
  createClient({
    endpoint: "http://127.0.0.1:1/",
    headers: { "Content-Type": `text/xml; charset=${charset}` },
    ...options,
  })
    .SaveOrder({ id: 1n, customer: "Zoë😀", total: "1" });
const ACCENTED_NAME = { $any: [{ name: "é", children: [] }] };
const customersSentTo = (fetch) => fetch.requests.map(({ body }) => /customer>([^<]*)/.exec(body)[1]);

Deno.test("under another charset's label, the request is ASCII", async () => {
  const fetch = answering(ORDER_REPLY.replaceAll("GetOrder", "SaveOrder"));
  for (const charset of ["ISO-8859-1", '"UTF-8"']) await saveAs(charset, { fetch });
  assert.deepEqual(customersSentTo(fetch), ["Zo&#235;&#128512;", "Zoë😀"]);
});

Deno.test("a request that ASCII cannot carry is refused where the platform's fetch would mislabel it", async () => {
  await assert.rejects(saveAs("utf-16", {}), /cannot be sent in the charset utf-16/);
  await assert.rejects(saveAs("latin1", { soapHeaders: ACCENTED_NAME }), /charset latin1/);
});

Deno.test("a request that ASCII cannot carry reaches a user's own fetch as text, to be encoded there", async () => {
  const fetch = answering(ORDER_REPLY.replaceAll("GetOrder", "SaveOrder"));
  await saveAs("utf-16", { fetch });
  await saveAs("latin1", { fetch, soapHeaders: ACCENTED_NAME });
  assert.deepEqual(customersSentTo(fetch), ["Zoë😀", "Zoë😀"]);
});
