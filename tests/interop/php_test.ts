import assert from "node:assert/strict";
import { fixture, freePort, ROOT, start } from "../support/project.ts";

Deno.test("PHP's SoapServer: rpc/encoded arrays, references, headers and faults", async () => {
  const address = `127.0.0.1:${freePort()}`;
  await using server = start("php", ["-S", address, `${ROOT}tests/interop/stock.php`]);
  await server.expect(/started/);
  const { createClient, log } = await fixture("stock_encoded");
  let seen = "";
  const client = createClient({
    endpoint: `http://${address}/`,
    strict: true,
    soapHeaders: { caller: "Bo" },
    plugins: [log({ write: (entry) => seen += entry })],
  });

  const parts = [{ sku: "é<", count: 2 }, { sku: "b", count: 1 }];
  const { body, soapHeaders } = await client.reserve.withResponse({ parts, times: 3 });
  assert.deepEqual([body.reserved, soapHeaders.depot], [[{ sku: "é<", count: 6 }, { sku: "b", count: 3 }, {
    sku: "é<",
    count: 6,
  }], "for Bo"]);
  assert.match(seen, /href="#ref1"/);
  assert.deepEqual(await client.reserve({ parts: [], times: 1 }), { reserved: [] });
  await assert.rejects(client.reserve({ parts, times: 10 }), {
    code: "Server",
    reason: "Not that many",
    faultName: "OutOfStock",
    detail: parts[0],
  });
  assert.equal(await client.reset(), undefined);
});
