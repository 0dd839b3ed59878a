import assert from "node:assert/strict";
import { ORDER_REPLY } from "../../support/orders.ts";
import { stub } from "../../support/plugins.ts";
import { answering, listen } from "../../support/project.ts";

const { createClient } = stub;
const OUR_FORM = /TypeError: .*await createClient\(\{ endpoint \}\)/;

async function warningsOf(work) {
  const { warn } = console;
  const warnings = [];
  console.warn = (message) => warnings.push(message);
  try {
    await work();
  } finally {
    console.warn = warn;
  }
  return warnings;
}

Deno.test("an address or a callback in place of a client's options is refused", () => {
  for (const given of ["http://127.0.0.1/?wsdl", new URL("http://127.0.0.1/"), () => {}]) {
    assert.throws(() => createClient(given), OUR_FORM);
  }
});

Deno.test("a callback given to a call is refused before anything is sent", async () => {
  const fetch = answering(ORDER_REPLY);
  const { GetOrder } = createClient({ fetch });
  for (const method of [GetOrder, GetOrder.withResponse]) {
    await assert.rejects(method({ id: 1n }, () => {}), OUR_FORM);
    await assert.rejects(method({ id: 1n }, {}, () => {}), OUR_FORM);
  }
  assert.equal(fetch.requests.length, 0);
});

Deno.test("a method can still be given to an array's map", async () => {
  const { GetOrder } = createClient({ fetch: answering(ORDER_REPLY) });
  assert.equal((await Promise.all([{ id: 1n }, { id: 1n }].map(GetOrder))).length, 2);
});

Deno.test("an option of node-soap's gets one warning, and any other unknown key none", async () => {
  const warnings = await warningsOf(async () => {
    const client = createClient({ url: "a", wsdl_options: {}, other: 1, fetch: answering(ORDER_REPLY) });
    for (let i = 0; i < 2; i++) await client.GetOrder({ id: 1n }, { timeout: 5 });
  });
  assert.deepEqual(warnings.map((text) => text.match(/`\w+`/g).join()), [
    "`url`,`endpoint`",
    "`wsdl_options`,`fetch`",
    "`timeout`,`timeoutMs`",
  ]);
});

Deno.test("a Host header gets a warning where the platform's fetch would drop it", async () => {
  await using server = listen(() => new Response(ORDER_REPLY));
  const callWith = (options) =>
    warningsOf(() => createClient({ endpoint: server.url, ...options }).GetOrder({ id: 1n }));
  const headers = { Host: "inner.test" };
  assert.deepEqual([await callWith({}), await callWith({ headers, fetch: answering(ORDER_REPLY) })], [[], []]);
  assert.match((await callWith({ headers }))[0], /Host header needs nodeFetch/);
});
