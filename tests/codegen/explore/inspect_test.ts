import assert from "node:assert/strict";
import { join } from "node:path";
import { cli, ROOT } from "../../support/project.ts";

const ORDERS = join(ROOT, "fixtures/orders.wsdl");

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
