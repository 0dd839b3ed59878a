import assert from "node:assert/strict";
import { LIST_END, LIST_START, ORDER, ORDER_XML, reply } from "../../support/orders.ts";
import { answering, bytesOf, fixture, moduleOf } from "../../support/project.ts";
import { echoWsdl, envelope } from "../../support/wsdl.ts";
import { sequence } from "../../../fixtures/constructs.ts";

const { createClient } = await fixture("orders");
const RECORD = `<order>${ORDER_XML}</order>`;
const stream = (body, options = {}, init?) =>
  createClient({ fetch: answering(body, init), ...options }).ListOrders.stream({}, ["orders", "order"]);

async function collect(records, into = []) {
  for await (const record of records) into.push(record);
  return into;
}

Deno.test("records arrive one by one, only as they are asked for, and leaving the loop cancels the download", async () => {
  let pulls = 0;
  let cancelled = false;
  const body = new ReadableStream({
    pull: (controller) => controller.enqueue(bytesOf(pulls++ ? RECORD : LIST_START)),
    cancel: () => void (cancelled = true),
  }, { highWaterMark: 0 });
  let count = 0;
  for await (const order of stream(body)) {
    assert.deepEqual(order, ORDER);
    assert.equal(pulls, ++count + 1);
    if (count === 5) break;
  }
  assert.ok(cancelled);
});

Deno.test("a cut or broken stream gives its whole records and then an error", async () => {
  const start = LIST_START + RECORD + RECORD;
  const failing = ReadableStream.from((function* () {
    yield bytesOf(start);
    throw new TypeError("connection reset");
  })());
  const cases = [[start, { name: "DecodeError" }], [`${start}</orders>`, { name: "DecodeError" }], [
    `${start}<order><id>x</id>`,
    { path: "orders.order[2].id" },
  ], [failing, TypeError]];
  for (const [body, error] of cases) {
    const records = [];
    await assert.rejects(collect(stream(body), records), error);
    assert.deepEqual(records, [ORDER, ORDER]);
  }
});

Deno.test("a stream throws faults and HTTP errors, and refuses a path to no repeated element", async () => {
  const fault = envelope(
    "<e:Fault><faultcode>e:Server</faultcode><faultstring>No</faultstring><detail><a>1</a></detail></e:Fault>",
  );
  await assert.rejects(collect(stream(fault)), { reason: "No", detail: [{ name: "a", children: ["1"] }] });
  const records = [];
  await assert.rejects(collect(stream(LIST_START + RECORD + LIST_END, {}, { status: 500 }), records), {
    name: "HttpError",
  });
  assert.deepEqual(records, []);
  for (const path of [[], ["orders"], ["order"], ["orders", "order", "id"]]) {
    await assert.rejects(
      collect(createClient({ fetch: assert.fail }).ListOrders.stream({}, path)),
      /no repeated element/,
    );
  }
});

Deno.test("a path may pass through repeated elements", async () => {
  const { createClient } = await moduleOf(echoWsdl(sequence("n:int* next:t:Data*")));
  const fetch = answering(
    envelope(
      '<OpResponse xmlns="urn:t"><n>0</n><next><n>1</n><n>2</n></next><next><n>3</n><next><n>9</n></next></next></OpResponse>',
    ),
  );
  assert.deepEqual(await collect(createClient({ fetch }).Op.stream({}, ["next", "n"])), [1, 2, 3]);
  assert.deepEqual(await collect(createClient({ fetch }).Op.stream({}, ["next"])), [{ n: [1, 2] }, {
    n: [3],
    next: [{ n: [9] }],
  }]);
});

Deno.test("a stream is bounded by the size of a record, not of the reply", async () => {
  const limits = { replyBytes: 1000, recordBytes: 1000 };
  assert.equal((await collect(stream(LIST_START + RECORD.repeat(500) + LIST_END, { limits }))).length, 500);
  await assert.rejects(
    collect(stream(LIST_START + RECORD.replace("Ada", "a".repeat(1200)) + LIST_END, { limits })),
    /limits\.recordBytes/,
  );
});

Deno.test("each limit refuses by its name, even on a reply that never ends", async () => {
  const [start] = reply("GetOrder", "|").split("|");
  let count = 0;
  const cases = {
    replyBytes: [`${start}<customer>`, () => "text"],
    depth: [start, () => "<a>"],
    attributes: [`${start}<a`, () => ` a${count++}="1"`],
  };
  for (const [name, [head, piece]] of Object.entries(cases)) {
    const body = new ReadableStream({
      start: (c) => c.enqueue(bytesOf(head)),
      pull: (c) => c.enqueue(bytesOf(Array.from({ length: 99 }, piece).join(""))),
    });
    await assert.rejects(createClient({ fetch: answering(body), limits: { replyBytes: 1e5 } }).GetOrder({ id: 1n }), {
      name: "DecodeError",
      message: RegExp(`limits.${name}`),
    });
  }
  const fetch = answering(reply("GetOrder", ORDER_XML.replace("9.50", "9".repeat(5000))));
  await assert.rejects(createClient({ fetch }).GetOrder({ id: 1n }), {
    path: "total",
    message: /limits\.digits \(4096\)/,
  });
  assert.equal((await createClient({ fetch, limits: { digits: 5000 } }).GetOrder({ id: 1n })).total.length, 5000);
});

Deno.test("a test double of a Response with a null body needs no method", async () => {
  const fetch = () => ({ ok: false, status: 503, statusText: "", headers: new Headers(), body: null });
  await assert.rejects(createClient({ fetch }).ListOrders(), { name: "HttpError", status: 503 });
});

Deno.test("a released plugin that writes the reply anew may set the charset to read it with", async () => {
  const rewrite = {
    send(request) {
      const context = request[Symbol.for("wsdl2ts.call")];
      context.options = { ...context.options, charset: "utf-8" };
      return Promise.resolve(new Response(reply("GetOrder", ORDER_XML.replace("Ada", "Zoë"))));
    },
  };
  const { customer } = await createClient({ charset: "iso-8859-1", plugins: [rewrite] }).GetOrder({ id: 1n });
  assert.equal(customer, "Zoë");
});

Deno.test("a test double of a Response with a null body is read by its arrayBuffer", async () => {
  const arrayBuffer = () => Promise.resolve(bytesOf(reply("GetOrder", ORDER_XML)).buffer);
  const fetch = () => ({ ok: true, status: 200, headers: new Headers(), body: null, arrayBuffer });
  assert.deepEqual(await createClient({ fetch }).GetOrder({ id: 1n }), ORDER);
});
