import assert from "node:assert/strict";
import { join } from "node:path";
import { shop } from "../../support/orders.ts";
import { cli, fixture, folderOf, listen, ROOT } from "../../support/project.ts";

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
