import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { compile } from "../../../codegen/compile.ts";
import { mockHandler } from "../../../codegen/explore/mock.ts";
import { checkReplies, readReply } from "../../../codegen/io/saved_replies.ts";
import { ORDER, ORDER_REPLY, ORDER_XML } from "../../support/orders.ts";
import { fixture, folderOf, ROOT, through } from "../../support/project.ts";
import { envelope } from "../../support/wsdl.ts";

const { tables, documents } = await compile({ wsdl: join(ROOT, "fixtures/orders.wsdl"), server: true, validate: true });
const { createClient } = await fixture("orders");

function mockOf(files, port = "Orders") {
  const folder = folderOf(files);
  const responses = [];
  const handler = mockHandler(tables, documents, (operation) => readReply(folder, operation));
  const fetch = through(async (request) => {
    responses.push(await handler(request));
    return responses.at(-1).clone();
  });
  return { folder, responses, client: createClient({ fetch, port }) };
}

Deno.test("a saved envelope is sent as it is", async () => {
  const { client, responses } = mockOf({ "GetOrder.xml": `<!-- saved -->${ORDER_REPLY}` });
  assert.deepEqual(await client.GetOrder({ id: 9n }), ORDER);
  assert.deepEqual([responses[0].status, await responses[0].text()], [200, `<!-- saved -->${ORDER_REPLY}`]);
});

Deno.test("a saved Fault is sent with status 500", async () => {
  const fault = envelope("<e:Fault><faultcode>e:Server</faultcode><faultstring>Closed</faultstring></e:Fault>");
  await assert.rejects(mockOf({ "GetOrder.xml": fault }).client.GetOrder({ id: 9n }), {
    status: 500,
    message: /Closed/,
  });
});

Deno.test("a Body's content gets an envelope of the request's SOAP version", async () => {
  const content = `<?xml version="1.0"?><GetOrderResponse xmlns="urn:example:orders">${ORDER_XML}</GetOrderResponse>`;
  for (
    const [port, type, ns] of [["Orders", /^text\/xml/, /xmlsoap/], ["Orders12", /^application\/soap/, /2003\/05/]]
  ) {
    const { client, responses } = mockOf({ "GetOrder.xml": content }, port);
    assert.deepEqual(await client.GetOrder({ id: 9n }), ORDER);
    assert.match(responses[0].headers.get("content-type"), type);
    assert.match(await responses[0].text(), ns);
  }
});

Deno.test("a saved result is read anew for each request, and other operations get samples", async () => {
  const { client, folder } = mockOf({});
  for (const customer of ["Grace", "Edsger"]) {
    writeFileSync(join(folder, "GetOrder.json"), JSON.stringify({ id: 1, customer, total: "9.50" }));
    assert.deepEqual(await client.GetOrder({ id: 9n }), { ...ORDER, customer });
  }
  assert.equal((await client.SaveOrder(ORDER)).id, 1n);
});

Deno.test("a saved result that does not fit becomes a Fault that names the file and the property", async () => {
  await assert.rejects(
    mockOf({ "GetOrder.json": '{ "id": "x" }' }).client.GetOrder({ id: 9n }),
    /GetOrder.json:1:1: .*\b(id|customer)\b/,
  );
});

Deno.test("each file that cannot be sent gets one warning", () => {
  const names = ["GetOrdr.xml", "ListOrders.json", "ListOrders.xml", "SaveOrder.xml", "README.md", ".hidden.xml"];
  const warnings = checkReplies(folderOf(Object.fromEntries(names.map((name) => [name, "{}"]))), tables);
  assert.deepEqual(warnings.map(({ severity, file, message }) => `${severity} ${basename(file)} ${message}`), [
    'warning GetOrdr.xml unknown operation "GetOrdr"; did you mean "GetOrder"?',
    "warning ListOrders.json has ListOrders.xml beside it; keep one of the two",
    "warning SaveOrder.xml is not XML; save an envelope, or the content of a Body",
  ]);
});

Deno.test("a folder of replies that does not exist is an error", () => {
  assert.throws(
    () => checkReplies(join(folderOf(), "gone"), tables),
    /is not a folder; check the path after --replies/,
  );
});

Deno.test("a one-way operation takes no saved result", () => {
  assert.throws(() => readReply(folderOf({ "Tell.json": "{}" }), { name: "Tell" }), /Tell is one-way/);
});
