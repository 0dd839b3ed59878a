import assert from "node:assert/strict";
import { join } from "node:path";
import { sequence } from "../../../fixtures/constructs.ts";
import { ORDER_REPLY, shop } from "../../support/orders.ts";
import { addonOf, answering, cli, fixture, moduleOf, ROOT, through } from "../../support/project.ts";
import { echoWsdl, envelope } from "../../support/wsdl.ts";

const stub = await fixture("orders", { with: ["gateway"] });
const { createGateway } = await addonOf(stub, "gateway");
const operations = ["GetOrder", "ListOrders"];

function gatewayTo(fetch = through(stub.createHandler(shop(stub.SoapFault))), options = {}) {
  const errors = [];
  const client = stub.createClient({
    fetch,
    endpoint: "http://inner.test/orders",
    timeoutMs: options.timeoutMs,
    ...options.client,
  });
  const gateway = createGateway(client, { operations, onError: (error) => errors.push(error), ...options });
  const send = (path, body, init = {}) =>
    gateway(
      new Request(`http://localhost/api/${path}`, {
        method: "POST",
        headers: { "content-type": "application/json" },
        body,
        ...init,
      }),
    );
  return { send, errors, requests: fetch.requests };
}

Deno.test("a listed operation is called with the JSON alone, and no digit is lost", async () => {
  const { send, requests } = gatewayTo();
  const headers = { "content-type": "application/json; charset=utf-8", authorization: "secret", soapaction: "Drop" };
  const response = await send("GetOrder?endpoint=http://other.test/", '{"id":9007199254740993}', { headers });
  assert.deepEqual(await response.json(), { id: "9007199254740993", customer: "Ada", total: "9.50" });
  assert.equal(requests[0].url, "http://inner.test/orders");
  assert.doesNotMatch(`${[...requests[0].headers]}`, /secret|Drop/);
  assert.equal((await send("ListOrders")).status, 200);
});

Deno.test("a bad request is a problem, and sends nothing", async () => {
  const { send, requests } = gatewayTo(undefined, { maxBytes: 500 });
  const cases = [
    [404, "SaveOrder", "{}"],
    [404, "constructor", "{}"],
    [404, "%zz", "{}"],
    [405, "GetOrder", undefined, { method: "GET" }],
    [405, "openapi.json", "{}"],
    [415, "GetOrder", '{"id":1}', { headers: { "content-type": "text/plain" } }],
    [415, "ListOrders", undefined, { headers: {} }],
    [413, "GetOrder", `{"id":1}${" ".repeat(500)}`],
    [400, "GetOrder", "[".repeat(100) + "]".repeat(100)],
    [400, "GetOrder", '{"id":'],
    [400, "GetOrder", Uint8Array.of(0x22, 0xff, 0x22)],
    [400, "GetOrder", '{"id":1,"__proto__":{}}'],
    [400, "GetOrder", '{"id":1,"soapHeaders":{}}'],
    [400, "ListOrders", "null"],
  ];
  for (const [status, ...request] of cases) {
    const response = await send(...request);
    assert.equal(response.headers.get("content-type"), "application/problem+json");
    assert.deepEqual([response.status, (await response.json()).status], [status, status], `${request}`);
  }
  assert.deepEqual((await (await send("GetOrder", "{}")).json()).issues, [{ message: "is required", path: ["id"] }]);
  assert.equal(requests.length, 0);
  for (const options of [undefined, {}, { operations: ["Drop"] }, { operations, maxBytes: NaN }]) {
    assert.throws(() => createGateway(stub.createClient(), options), TypeError);
  }
});

const fault = (code) =>
  envelope(
    `<e:Fault><faultcode>e:${code}</faultcode><faultstring>No, says postgresql://inner/x inner.test:1521\n secret</faultstring><detail><trace>secret</trace></detail></e:Fault>`,
  );

Deno.test("a Fault is the caller's only where it is declared or says so, and no error tells of the service", async () => {
  assert.deepEqual(await (await gatewayTo().send("GetOrder", '{"id":404}')).json(), {
    title: "Unprocessable Content",
    status: 422,
    detail: "No such order",
    code: "Client",
    faultName: "NotFound",
    fault: { id: "404" },
  });
  const cases = [
    [422, answering(fault("Client"), { status: 500 })],
    [422, answering(fault("Client.InvalidAuthor"), { status: 500 })],
    [502, answering(fault("Client").replace("No,", "Wrong password,"), { status: 500 })],
    [502, answering(fault("Server"), { status: 500 })],
    [502, answering(fault("Client.Authentication"), { status: 500 })],
    [502, answering(fault("Client"), { status: 401 })],
    [502, answering("secret", { status: 302, headers: { location: "http://inner.test/" } })],
    [502, answering(ORDER_REPLY.replace("9.50", "secret"))],
    [502, answering(() => Promise.reject(new TypeError("inner.test refused")))],
    [504, answering(() => new Promise(() => {})), { timeoutMs: 1 }],
  ];
  for (const [status, fetch, options] of cases) {
    const { send, errors } = gatewayTo(fetch, options);
    const response = await send("GetOrder", '{"id":1}');
    assert.deepEqual([response.status, errors.length], [status, status === 422 ? 0 : 1]);
    assert.doesNotMatch(await response.text(), /secret|inner/);
  }
});

Deno.test("the caller's abort is passed on", async () => {
  const controller = new AbortController();
  const { send, requests, errors } = gatewayTo(answering(() => new Promise(() => controller.abort())));
  await send("GetOrder", '{"id":1}', { signal: controller.signal });
  assert.deepEqual([requests[0].signal.aborted, errors], [true, []]);
});

Deno.test("the command prints the document that the gateway serves", async () => {
  const served = await (await gatewayTo().send("openapi.json", undefined, { method: "GET" })).json();
  assert.deepEqual(Object.keys(served.paths).sort(), ["/GetOrder", "/ListOrders"]);
  const { stdout } = await cli(ROOT, [
    "openapi",
    join("fixtures", "orders.wsdl"),
    "--operations",
    "ListOrders,GetOrder",
  ]);
  assert.deepEqual(JSON.parse(stdout), served);
});

Deno.test("nothing gets past the checks as open XML, and no number is rounded", async () => {
  const open = '<any namespace="##other" processContents="lax" minOccurs="0"/></sequence><anyAttribute/>';
  const content = sequence("n:int? d:decimal? inner:t:Inner?").replace("</sequence>", open);
  const made = await moduleOf(echoWsdl(content, '<complexType name="Inner"/>'), { with: ["gateway"], lossless: true });
  const gateway = (await addonOf(made, "gateway")).createGateway({ Op: (input) => input }, { operations: ["Op"] });
  const statusOf = async (body) =>
    (await gateway(
      new Request("http://localhost/Op", { method: "POST", headers: { "content-type": "application/json" }, body }),
    )).status;
  const element = (more) => ({ name: "n", namespace: "urn:o", children: [], ...more });
  const refused = [
    { $any: [element({ namespace: "urn:t" })] },
    { $any: [element({ attributes: { a: "1", "{}a": "2" } })] },
    { $any: [element({ prefixes: { xml: "urn:y" } })] },
    { $any: [element({ prefixes: Object.fromEntries(Array.from({ length: 2000 }, (_, i) => [`p${i}`, "urn:p"])) })] },
    { $attributes: { "{http://www.w3.org/2001/XMLSchema-instance}nil": "true" } },
    { inner: { $any: [element()] } },
    { inner: { $attributes: { a: "1" } } },
    { inner: { $value: null } },
    { n: { $type: "xsd:string", $value: "x" } },
  ].map((json) => JSON.stringify(json));
  for (const body of [...refused, '{"n":1.00000000000000000001}', '{"d":1.2345678901234567890123e3}', '{"d":1e-400}']) {
    assert.equal(await statusOf(body), 400, body.slice(0, 80));
  }
  assert.equal(await statusOf(`{"n":1e2,"d":1.5e-3,"$any":[${JSON.stringify(element())}]}`), 200);
});

Deno.test("with --lossless, a declared fault still tells only what is declared", async () => {
  const made = await fixture("orders", { with: ["gateway"], lossless: true });
  const entry =
    '<MissingOrder xmlns="urn:example:orders" host="secret"><id at="secret">7</id><stack>secret</stack></MissingOrder>';
  const client = made.createClient({ fetch: answering(envelope(`<e:Fault><detail>${entry}</detail></e:Fault>`)) });
  const gateway = (await addonOf(made, "gateway")).createGateway(client, { operations });
  const init = { method: "POST", headers: { "content-type": "application/json" }, body: '{"id":7}' };
  assert.deepEqual((await (await gateway(new Request("http://localhost/GetOrder", init))).json()).fault, {
    id: { $value: "7" },
  });
});

const refusing = (code = "Client", status = 500) => answering(fault(code), { status });

async function outcomeOf({ send, errors }) {
  const response = await send("GetOrder", '{"id":404}');
  return { ...await response.json(), heard: errors.length };
}

const HIDDEN = { title: "Bad Gateway", status: 502, detail: "The service has failed", heard: 1 };

Deno.test("a Fault of the client's own login is hidden, even from describeFault", async () => {
  const login = stub.createClient({ fetch: refusing() });
  for (const logIn of [() => login.ListOrders({}, { keepXml: true }), () => login.GetOrder({ id: 1n })]) {
    const options = { client: { soapHeaders: logIn }, describeFault: () => "shown" };
    assert.deepEqual(await outcomeOf(gatewayTo(undefined, options)), HIDDEN);
  }
  assert.deepEqual(await outcomeOf(gatewayTo(refusing("Client", 401), { describeFault: () => "shown" })), HIDDEN);
});

Deno.test("a Fault that a double or a wrapper of the client throws is the caller's", async () => {
  const real = stub.createClient({ fetch: refusing() });
  const double = () => Promise.reject(new stub.SoapFault({ code: "Client", reason: "No" }));
  for (const GetOrder of [double, (input) => real.GetOrder(input)]) {
    const init = { method: "POST", headers: { "content-type": "application/json" }, body: '{"id":7}' };
    const gateway = createGateway({ GetOrder }, { operations: ["GetOrder"] });
    assert.equal((await gateway(new Request("http://localhost/GetOrder", init))).status, 422);
  }
});

Deno.test("a declared fault about a login is hidden", async () => {
  const detail = '<detail><MissingOrder xmlns="urn:example:orders"><id>7</id></MissingOrder></detail>';
  const reply = envelope(`<e:Fault><faultcode>e:INVALID_SESSION_ID</faultcode>${detail}</e:Fault>`);
  assert.deepEqual(await outcomeOf(gatewayTo(answering(reply, { status: 500 }))), HIDDEN);
});

Deno.test("the caller learns of a Fault only what describeFault gives", async () => {
  const described = (describeFault, fetch) => outcomeOf(gatewayTo(fetch, { describeFault }));
  assert.deepEqual(await described(({ code }) => code, refusing("Server")), {
    title: "Unprocessable Content",
    status: 422,
    detail: "Server",
    heard: 0,
  });
  assert.deepEqual(await described(({ detail }) => Promise.resolve({ status: 404, detail: "Gone", id: detail.id })), {
    title: "Not Found",
    status: 404,
    detail: "Gone",
    id: "404",
    heard: 0,
  });
});

Deno.test("where describeFault gives nothing, fails or gives a wrong value, the Fault is hidden", async () => {
  const wrong = [
    () => {},
    () => assert.fail(),
    (fault) => fault,
    () => true,
    () => ({ status: 399 }),
    () => ({ status: 600 }),
  ];
  for (const describeFault of wrong) assert.deepEqual(await outcomeOf(gatewayTo(undefined, { describeFault })), HIDDEN);
  assert.throws(() => gatewayTo(undefined, { describeFault: "reason" }), /must be a function/);
});

Deno.test("a body that is announced and missing is not taken for {}", async () => {
  for (const announced of [{ "content-length": "9" }, { "transfer-encoding": "chunked" }]) {
    const { send, requests, errors } = gatewayTo();
    const response = await send("ListOrders", "", { headers: { "content-type": "application/json", ...announced } });
    assert.deepEqual([response.status, requests.length, errors.length], [400, 0, 1]);
  }
});

Deno.test("a request's issues end at 100", async () => {
  const body = JSON.stringify(Object.fromEntries(Array.from({ length: 101 }, (_, i) => [`key${i}`, 1])));
  assert.equal((await (await gatewayTo().send("GetOrder", body)).json()).issues.length, 100);
});

Deno.test("a preflight is answered only with `cors`", async () => {
  const init = { method: "OPTIONS", headers: { "origin": "http://a.test", "access-control-request-method": "POST" } };
  assert.equal((await gatewayTo().send("GetOrder", undefined, init)).status, 405);
  assert.equal((await gatewayTo(undefined, { cors: ["http://a.test"] }).send("GetOrder", undefined, init)).status, 204);
});

Deno.test("a body whose tags would take more than eight times maxBytes is refused", async () => {
  const name = "n".repeat(504);
  const made = await moduleOf(echoWsdl(sequence(`${name}:int*`)), { with: ["gateway"] });
  const { createGateway } = await addonOf(made, "gateway");
  const answerTo = async (count, maxBytes) => {
    const body = JSON.stringify({ [name]: Array(count).fill(0) });
    const init = { method: "POST", headers: { "content-type": "application/json" }, body };
    const gateway = createGateway({ Op: () => ({}) }, { operations: ["Op"], maxBytes });
    return (await (await gateway(new Request("http://localhost/Op", init))).json()).issues?.[0].message;
  };
  // Each value counts 1,024 bytes.
  assert.equal(await answerTo(8191, 20_000), undefined);
  assert.match(await answerTo(8193), /too many values/);
  assert.equal(await answerTo(8193, 2 << 20), undefined);
});

Deno.test("a Fault that a plugin throws is the caller's", async () => {
  const plugin = { send: () => Promise.reject(new stub.SoapFault({ code: "Client", reason: "No" })) };
  assert.equal((await outcomeOf(gatewayTo(undefined, { client: { plugins: [plugin] } }))).status, 422);
});
