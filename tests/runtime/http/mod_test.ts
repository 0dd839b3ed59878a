import assert from "node:assert/strict";
import { join } from "node:path";
import { cli, folderOf, output, PEERS, REFERENCE } from "../../support/project.ts";

Deno.test("10,000 calls to a failing server each settle on their own, and leave no timer or connection", async () => {
  const folder = folderOf({ "package.json": '{ "type": "module" }' });
  await cli(folder, [REFERENCE, "-o", ".", "--bundle"], ["-A"]);
  for (const [program, ...args] of [["node"], [Deno.execPath(), "run", "-A", "--no-config"]]) {
    const counts = JSON.parse(await output(program, [...args, join(PEERS, "load.mjs"), join(folder, "bundle.js")]));
    assert.deepEqual(counts, { "own result": 9600, TypeError: 200, AbortError: 100, TimeoutError: 100 });
  }
});
