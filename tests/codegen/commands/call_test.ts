import assert from "node:assert/strict";
import { join } from "node:path";
import { ORDER_REPLY, shop } from "../../support/orders.ts";
import { cli, fixture, folderOf, listen, ROOT } from "../../support/project.ts";
import { envelope } from "../../support/wsdl.ts";

const ORDERS = join(ROOT, "fixtures/orders.wsdl");
const NET = ["-RE", "--allow-net=127.0.0.1"];

Deno.test("call takes and gives JSON without loss, with credentials from the environment", async () => {
  const { createHandler, SoapFault } = await fixture("orders");
  const handler = createHandler(shop(SoapFault));
  const seen = [];
  await using server = listen((request) => (seen.push(request.headers.get("authorization")), handler(request)));
  const folder = folderOf({
    "order.json": '{ "id": 9007199254740993, "customer": "7", "total": 0.10, "scan": "AP8=" }',
  });
  const call = (args, env?) => cli(folder, ["call", ORDERS, ...args, "--endpoint", server.url], env && NET, env);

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

/** Replays a saved request to GetOrder, and gives the command's result with the request that the server got. */
async function replay(saved, flags = []) {
  let request;
  await using server = listen(async (incoming) => {
    request = { type: incoming.headers.get("content-type"), body: await incoming.text() };
    return new Response(ORDER_REPLY, { headers: { "content-type": "text/xml" } });
  });
  const args = ["call", ORDERS, "GetOrder", "--xml", "saved.xml", "--endpoint", server.url, ...flags];
  return { ...await cli(folderOf({ "saved.xml": saved }), args), request };
}

Deno.test("call --xml sends an envelope as it is, even one that the schema does not allow", async () => {
  const saved = `<?xml version="1.0" encoding="utf-8"?>\n<!-- saved -->${envelope("<Unknown  a='1'/>")}\n`;
  const { request, stdout } = await replay(saved);
  assert.deepEqual([request.body, JSON.parse(stdout).customer], [saved, "Ada"]);
});

Deno.test("call --xml sends a SOAP 1.2 envelope as SOAP 1.2, to whichever port", async () => {
  const saved = '<Envelope xmlns="http://www.w3.org/2003/05/soap-envelope"><Body/></Envelope>';
  for (const flags of [[], ["--port", "Orders"]]) {
    assert.match((await replay(saved, flags)).request.type, /^application\/soap\+xml/);
  }
  const { stdout } = await cli(folderOf({ "a.xml": saved }), [
    "call",
    ORDERS,
    "GetOrder",
    "--xml",
    "a.xml",
    "--dry-run",
  ]);
  assert.match(stdout, /^POST \S+orders12\n/);
});

Deno.test("call --xml sends a file of another encoding as UTF-8, and declares that", async () => {
  const saved = `<?xml version="1.0" encoding="ISO-8859-1"?>${envelope("<a>Zoë</a>")}`;
  const { request } = await replay(Uint8Array.from(saved, (character) => character.charCodeAt(0)));
  assert.equal(request.body, saved.replace("ISO-8859-1", "UTF-8"));
});

Deno.test("call --xml puts a Body's content into an envelope, with the SOAP headers", async () => {
  const { request } = await replay('<?xml version="1.0"?><a>$&</a>', ["--soap-headers", '{"session":{"token":"s"}}']);
  assert.match(request.body, /token>s<.*<soap:Body><a>\$&<\/a><\/soap:Body>/);
});

Deno.test("call --xml refuses what it could not add to an envelope, and sends nothing", async () => {
  for (const flags of [["--soap-headers", "{}"], ["--auth", "wsse"], ["--data", "{}"]]) {
    const { code, stderr, request } = await replay(envelope("<a/>"), flags);
    assert.deepEqual([code, request], [2, undefined]);
    assert.match(stderr, /sent as it is|cannot be used with/);
  }
});
