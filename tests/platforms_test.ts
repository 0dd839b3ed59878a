// The same generated stub on each runtime, against node-soap's server.
import assert from "node:assert/strict";
import { copyFileSync, cpSync } from "node:fs";
import { join } from "node:path";
import { GUIDE_RESULTS } from "./peers/guide_calls.mjs";
import { shop } from "./support/orders.ts";
import { PLATFORMS } from "./support/platforms.ts";
import { cli, fixture, folderOf, freePort, listen, output, PEERS, REFERENCE, ROOT, start } from "./support/project.ts";
import { reachable, startWorker } from "./support/workerd.ts";

const folder = folderOf({ "package.json": '{ "type": "module" }' });
await cli(folder, [REFERENCE, "-o", ".", "--bundle"], ["-A"]);
copyFileSync(join(PEERS, "guide_calls.mjs"), join(folder, "calls.mjs"));

for (const [name, evaluate] of Object.entries(PLATFORMS)) {
  Deno.test(`${name} makes the four calls to node-soap's server`, async () => {
    await using server = start("node", [join(PEERS, "guide_server.mjs"), REFERENCE]);
    const [, url] = await server.expect(/at (\S+)\n/);
    const imports = 'import { guideCalls } from "./calls.mjs"';
    assert.deepEqual(await evaluate(folder, imports, `await guideCalls(stub.createClient, "${url}")`), GUIDE_RESULTS);
    await server.expect(/notice hello/);
  });
}

Deno.test("the edge example serves JSON in workerd and under deno serve", async () => {
  const { createHandler, SoapFault } = await fixture("orders");
  await using service = listen(createHandler(shop(SoapFault)));
  const copy = folderOf();
  cpSync(join(ROOT, "fixtures"), copy, { recursive: true });
  const cwd = join(copy, "edge");
  assert.equal((await cli(copy, ["--config", "edge/wsdl2ts.json"])).code, 0);
  await output(Deno.execPath(), ["check", "--no-config", "main.ts"], { cwd });

  const env = { SOAP_ENDPOINT: service.url };
  const port = freePort();
  await using worker = await startWorker(cwd, "main.ts", env);
  await using _deno = start(Deno.execPath(), [
    "serve",
    "--allow-net=127.0.0.1",
    "--allow-env=SOAP_ENDPOINT",
    "--host=127.0.0.1",
    `--port=${port}`,
    "main.ts",
  ], { cwd, env });
  await reachable(`http://127.0.0.1:${port}/`);
  for (const url of [worker.url, `http://127.0.0.1:${port}/`]) {
    const get = (path) => fetch(url + path).then(async (response) => [response.status, await response.text()]);
    assert.deepEqual(await get("orders/9007199254740993"), [
      200,
      '{"id":"9007199254740993","customer":"Ada","total":"9.50"}',
    ]);
    assert.deepEqual(await get("orders/404"), [404, '{"error":"no order 404"}']);
    assert.equal((await get("orders?count=x"))[0], 400);
    const lines = (await get("orders?count=3000"))[1].trim().split("\n");
    assert.deepEqual([lines.length, JSON.parse(lines[2999]).id], [3000, "2999"]);
  }
});

Deno.test("the demo makes the four calls", async () => {
  assert.match(
    await output(Deno.execPath(), ["task", "demo"], { cwd: ROOT }),
    /received "hello"[^]*anyone there[^]*NoParameters: \{\}[^]*successfulAdd: true/,
  );
});
