import assert from "node:assert/strict";
import { ORDER, shop } from "../support/orders.ts";
import { AS_SHIPPED, fixture, ROOT, through } from "../support/project.ts";
import { envelope } from "../support/wsdl.ts";
import { find, parseTree } from "../support/xml.ts";

const { createClient, createHandler, SoapFault } = await fixture("orders");
const getOrder = (content, header = "") =>
  envelope(`<GetOrder xmlns="urn:example:orders">${content}</GetOrder>`, header);

async function post(body, options = {}) {
  const response = await createHandler(shop(SoapFault), options)(
    new Request("http://127.0.0.1/", { method: "POST", body }),
  );
  const tree = parseTree(await response.text());
  return [response.status, find(tree, "faultcode")?.text, find(tree, "faultstring")?.text];
}

Deno.test("a bad request is a Client fault that says what is wrong", async () => {
  const cases = [
    [getOrder("<id>x</id>"), /^id: "x"/],
    [getOrder(""), /^id: is missing/],
    [envelope("<o:Other/>"), /no operation takes \{urn:o\}Other/],
    [envelope(""), /empty Body/],
    [getOrder("<id>1</id>").slice(0, -3), /cut off/],
    [`<!DOCTYPE a>${getOrder("<id>1</id>")}`, /DOCTYPE/],
    ["hello", /malformed/],
    [null, /body is empty, or a body parser/],
  ];
  for (const [body, reason] of cases) {
    const [status, code, text] = await post(body);
    assert.deepEqual([status, code], [500, "soap:Client"]);
    assert.match(text, reason);
  }
  assert.equal((await post(getOrder("<id>1</id><extra/>"), { strict: false }))[0], 200);
  assert.equal((await post('<Envelope xmlns="urn:o"/>'))[1], "soap:VersionMismatch");
  assert.deepEqual(await post(getOrder("<id>1</id>"), { limits: { requestBytes: 99 } }), [
    413,
    "soap:Client",
    "limits.requestBytes (99) is exceeded",
  ]);
});

Deno.test("an undeclared header that must be understood is refused, unless the implementation takes it on", async () => {
  const request = (attributes) => getOrder("<id>1</id>", `<o:Lock ${attributes}/>`);
  assert.equal((await post(request('e:mustUnderstand="1"')))[1], "soap:MustUnderstand");
  assert.equal((await post(request('e:mustUnderstand="1"'), { understands: ["urn:o"] }))[0], 200);
  assert.equal((await post(request('e:mustUnderstand="1" e:actor="urn:someone"')))[0], 200);
});

Deno.test("any other error is a Server fault that leaks nothing", async () => {
  const failures = [
    () => Promise.reject(new Error("password=hunter2")),
    () => ({ ...ORDER, hunter2: 1 }),
    () => Promise.reject(new SoapFault({ reason: "hunter2", faultName: "NotFound", detail: {} })),
    () => Promise.reject(new SoapFault({ reason: "hunter2", code: "a><b" })),
  ];
  for (const GetOrder of failures) {
    const heard = [];
    const client = createClient({
      fetch: through(createHandler({ GetOrder }, { onError: (error) => heard.push(error) })),
    });
    await assert.rejects(client.GetOrder({ id: 1n }), { code: "Server", reason: "Internal server error", detail: [] });
    assert.equal(heard.length, 1);
  }
});

Deno.test("a handler serves its WSDL with its own address, and takes only POST otherwise", async () => {
  const handler = createHandler({}, { wsdl: Deno.readTextFileSync(`${ROOT}fixtures/orders.wsdl`) });
  const served = await handler(new Request("http://127.0.0.1:5/shop?WSDL"));
  assert.equal(find(parseTree(await served.text()), "address").attributes.location, "http://127.0.0.1:5/shop");
  assert.equal((await handler(new Request("http://127.0.0.1/"))).status, 405);
});

Deno.test("a handler may have some of the operations, and answers the others with a fault", async () => {
  const client = createClient({ fetch: through(createHandler({ SaveOrder: (order) => order })) });
  assert.deepEqual(await client.SaveOrder(ORDER), ORDER);
  await assert.rejects(client.ListOrders(), {
    name: "SoapFault",
    code: "Server",
    reason: "ListOrders is not implemented",
  });
});

Deno.test("instanceof holds across generated folders, and still tells classes apart", async () => {
  const other = await fixture("user_guide", AS_SHIPPED);
  class Own extends SoapFault {}
  const [fault, own] = [new other.SoapFault({ reason: "" }), new Own({ reason: "" })];
  assert.notEqual(other.SoapFault, SoapFault);
  assert.ok(
    fault instanceof SoapFault && own instanceof other.SoapFault && own instanceof other.SoapError &&
      own instanceof Own,
  );
  for (
    const value of [
      new other.HttpError("", 500, ""),
      new Error(),
      { name: "SoapFault" },
      Object.create(null),
      null,
      "text",
    ]
  ) {
    assert.ok(!(value instanceof SoapFault));
  }
  assert.ok(!(fault instanceof Own));
});

Deno.test("node-soap's tree of services and ports is refused, and an object that only holds one is not", () => {
  const tree = { Shop: { Orders: { GetOrder() {} } } };
  assert.throws(() => createHandler(tree), /TypeError: .*createHandler\(\{ GetOrder\(input\)/);
  createHandler({ ...tree, SaveOrder() {} });
});

Deno.test("an implementation may be lazy, or be filled later", () => {
  createHandler(new Proxy({}, { get: () => assert.fail("not ready") }));
  createHandler({
    get database() {
      return assert.fail("not ready");
    },
    uses: { upstream: { GetOrder() {} } },
  });
});
