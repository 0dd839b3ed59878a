// inspect, call, mock and diff.
import assert from "node:assert/strict";
import { join } from "node:path";
import { elements, restriction, sequence } from "../../../fixtures/constructs.ts";
import { diff, loadService } from "../../../mod.ts";
import { shop } from "../../support/orders.ts";
import {
  cli,
  cliArguments,
  fixture,
  folderOf,
  listen,
  output,
  PEERS,
  REFERENCE,
  ROOT,
  start,
  through,
} from "../../support/project.ts";
import { echoWsdl, PREFIXES, wsdlOf } from "../../support/wsdl.ts";

const ORDERS = join(ROOT, "fixtures/orders.wsdl");
const NET = ["-RE", "--allow-net=127.0.0.1"];

Deno.test("inspect lists ports and signatures, and shows a sample with its envelope", async () => {
  const { stdout } = await cli(ROOT, ["inspect", ORDERS]);
  assert.match(
    stdout,
    /Service OrderService\n {2}Port Orders \(SOAP 1.1\) http:.*\n {4}GetOrder\(input: \{ id: bigint \}\): Promise<\{ id: bigint; .*\n +headers: session\n +faults: NotFound/,
  );
  assert.match((await cli(ROOT, ["inspect", ORDERS, "GetOrder"])).stdout, /"id": "1"[^]*\n {6}<ns2:id>1<\/ns2:id>\n/);
  assert.deepEqual(JSON.parse((await cli(ROOT, ["inspect", ORDERS, "--json"])).stdout).ports.map(({ name }) => name), [
    "Orders",
    "Orders12",
  ]);
  assert.deepEqual(JSON.parse((await cli(ROOT, ["inspect", ORDERS, "ListOrders", "--json"])).stdout).input, {
    count: 1,
  });
});

Deno.test("call takes and gives JSON without loss, with credentials from the environment", async () => {
  const { createHandler, SoapFault } = await fixture("orders");
  const handler = createHandler(shop(SoapFault));
  const seen = [];
  await using server = listen((request) => (seen.push(request.headers.get("authorization")), handler(request)));
  const folder = folderOf({
    "order.json": '{ "id": 9007199254740993, "customer": "7", "total": 0.10, "scan": "AP8=" }',
  });
  const call = (args, env = {}) => cli(folder, ["call", ORDERS, ...args, "--endpoint", server.url], NET, env);

  const saved = await call(["SaveOrder", "--data", "@order.json"], { WSDL2TS_USERNAME: "me", WSDL2TS_PASSWORD: "pw" });
  assert.deepEqual(JSON.parse(saved.stdout), { id: "9007199254740993", customer: "7", total: "0.10", scan: "AP8=" });
  assert.equal((await call(["SaveOrder", "--data", saved.stdout], { WSDL2TS_TOKEN: "t" })).stdout, saved.stdout);
  assert.deepEqual(seen, [`Basic ${btoa("me:pw")}`, "Bearer t"]);
  assert.deepEqual(await call(["GetOrder", "--data", '{"id":404}']), {
    code: 1,
    stdout: "",
    stderr: 'Fault Client (HTTP 500): No such order\nNotFound: {\n  "id": "404"\n}\n',
  });
  assert.match((await call(["GetOrder", "--data", '{"id":"x"}'])).stderr, /id: expected a valid long/);

  const dry = await call([
    "GetOrder",
    "--data",
    '{"id":1}',
    "--soap-headers",
    '{"session":{"token":"s"}}',
    "--auth",
    "wsse",
    "--dry-run",
  ], { WSDL2TS_USERNAME: "me", WSDL2TS_PASSWORD: "hunter2" });
  assert.match(
    dry.stdout,
    /^POST http:[^]*soapaction: "urn:example:orders:get"[^]*token>s<[^]*>\*\*\*<\/wsse:Password>/,
  );
  assert.deepEqual([dry.code, seen.length], [0, 3]);
});

Deno.test("the mock checks requests and answers with the same valid sample each time", async () => {
  const folder = folderOf({
    "a.wsdl": echoWsdl(
      sequence("code:t:Code n:t:N"),
      restriction("Code", "string", { pattern: "[A-Z]{2}-\\d{3}" }) + restriction("N", "int", { minExclusive: "40" }),
    ),
  });
  const service = await loadService({ wsdl: join(folder, "a.wsdl") });
  const mock = service.createMock();
  const { input, envelope } = service.sample("Op");
  const client = service.createClient({ fetch: through(mock), strict: true });
  assert.deepEqual([input, await client.Op(input), await client.Op(input)], Array(3).fill({ code: "AA-111", n: 41 }));
  const refused = await mock(
    new Request("http://127.0.0.1/", { method: "POST", body: envelope.replace(">41<", ">40<") }),
  );
  assert.match(await refused.text(), /soap:Client.*n: is not above 40/);
  const preflight = await mock(
    new Request("http://127.0.0.1/", {
      method: "OPTIONS",
      headers: { "access-control-request-headers": "soapaction" },
    }),
  );
  assert.deepEqual([preflight, refused].map(({ headers }) => headers.get("access-control-allow-origin")), ["*", "*"]);
  assert.equal(preflight.headers.get("access-control-allow-headers"), "soapaction");
});

Deno.test("node-soap can call the mock, which serves the WSDL and its imports at its own address", async () => {
  const folder = folderOf({
    "a.wsdl": echoWsdl(sequence("a:o:A"), '<import namespace="urn:o" schemaLocation="xsd\\A.xsd"/>'),
    "xsd/a.xsd": `<schema ${PREFIXES} targetNamespace="urn:o" elementFormDefault="qualified"><complexType name="A">${
      sequence("n:int")
    }</complexType></schema>`,
  });
  for (
    const [wsdl, operation, value] of [["a.wsdl", "Op", { a: { n: 1 } }], [REFERENCE, "TwoWayOneParameterEcho", {
      echoString: "echoString",
    }]]
  ) {
    await using mock = start(
      Deno.execPath(),
      cliArguments(["mock", wsdl, "--port", "0"], ["-R", "--allow-net=127.0.0.1"]),
      { cwd: folder },
    );
    const [url] = await mock.expect(/http:\S+\?wsdl/);
    assert.deepEqual(
      JSON.parse(await output("node", [join(PEERS, "call_mock.mjs"), url, operation, JSON.stringify(value)])),
      value,
    );
  }
});

/** The changes from one `Data` to another, with `!` before those that break a client. */
async function changes(before: string, after: string, globals = ["", ""]) {
  const folder = folderOf({ a: echoWsdl(before, globals[0]), b: echoWsdl(after, globals[1]) });
  return (await diff({ wsdl: join(folder, "a") }, { wsdl: join(folder, "b") })).map(({ message, breaking }) =>
    (breaking ? "!" : "") + message
  );
}

Deno.test("diff tells what breaks a writer from what breaks a reader", async () => {
  const cases = {
    "a:int? next:t:Data?": [],
    "a:int? next:t:Data? sku:string": ["!input gains required `sku`", "output gains required `sku`"],
    "a:int? next:t:Data? sku:string?": ["input gains optional `sku`", "output gains optional `sku`"],
    "next:t:Data?": ["!input loses `a`", "!output loses `a`"],
    "a:int next:t:Data?": ["!input `a` becomes required", "output `a` becomes required"],
    "a:int?! next:t:Data?": ["input `a` becomes nillable", "!output `a` becomes nillable"],
    "a:int* next:t:Data?": ["!input `a` becomes an array", "!output `a` becomes an array"],
    "a:short? next:t:Data?": ["!input `a` changes from int to short", "output `a` changes from int to short"],
    "next:t:Data? a:int?": ["!input has its elements in a new order", "output has its elements in a new order"],
  };
  for (const [list, expected] of Object.entries(cases)) {
    assert.deepEqual(await changes(sequence("a:int? next:t:Data?"), sequence(list)), expected);
  }
  assert.deepEqual(await changes(sequence("a:int"), sequence("a:int?")), [
    "input `a` becomes optional",
    "!output `a` becomes optional",
  ]);
  assert.deepEqual(await changes(sequence("a:int"), `<choice>${elements("a:int b:int")}</choice>`), [
    "input `a` becomes optional",
    "input gains optional `b`",
    "!output `a` becomes optional",
    "output gains optional `b`",
  ]);
  const sizes = [
    restriction("S", "string", { enumeration: ["x", "y"], maxLength: "5" }),
    restriction("S", "string", { enumeration: ["x", "z"], maxLength: "9" }),
  ];
  assert.deepEqual((await changes(sequence("s:t:S"), sequence("s:t:S"), sizes)).slice(0, 3), [
    '!input `s` loses the value "y"',
    'input `s` gains the value "z"',
    "input `s` changes maxLength from 5 to 9",
  ]);
});

Deno.test("diff exits 1 only for a breaking change", async () => {
  const types = elements("A:int AResponse:int B:int BResponse:int");
  const folder = folderOf({
    one: wsdlOf(types, { operations: ["A"] }),
    two: wsdlOf(types, { operations: ["A", "B"] }),
  });
  assert.deepEqual(await cli(folder, ["diff", "one", "two"]), {
    code: 0,
    stdout: "B: is added\n1 change; compatible with existing clients\n",
    stderr: "",
  });
  const { code, stdout } = await cli(folder, ["diff", "two", "one", "--json"]);
  assert.deepEqual([code, JSON.parse(stdout)], [1, {
    breaking: true,
    changes: [{ subject: "B", message: "is removed", breaking: true }],
  }]);
});

Deno.test("diff follows choices, wider numbers and facets of any kind", async () => {
  const choice = (content, more = "") => `<sequence>${elements("x:int")}<choice ${more}>${content}</choice></sequence>`;
  const [ab, ba] = [elements("a:int b:int"), elements("b:int a:int")];
  assert.deepEqual(await changes(choice(ab), choice(ba)), []);
  assert.deepEqual(await changes(choice(ab, 'minOccurs="0"'), choice(ab)), ["!input can no longer have just `x`"]);
  assert.deepEqual(await changes(choice(ab), choice(ab, 'minOccurs="0"')), ["!output can now have just `x`"]);
  assert.equal(
    (await changes(choice(ab + elements("c:int")), choice(sequence("a:int b:int") + elements("c:int"))))[0],
    "!input can no longer have just `x`, `a`",
  );
  assert.equal((await changes(sequence("a:int"), sequence("a:long")))[0], "input `a` changes from int to long");
  assert.equal(
    (await changes(sequence("a:unsignedInt"), sequence("a:double")))[0],
    "input `a` changes from unsignedInt to double",
  );
  const facet = async (base, name, ...values) =>
    (await changes(
      sequence("s:t:S"),
      sequence("s:t:S"),
      values.map((value) => restriction("S", base, { [name]: value })),
    ))[0][0];
  assert.deepEqual([
    await facet("date", "maxInclusive", "2020-01-01", "2030-01-01"),
    await facet("string", "pattern", "1", "2"),
  ], ["i", "!"]);
});
