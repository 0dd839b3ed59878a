import assert from "node:assert/strict";
import { cliArguments, output, REFERENCE, ROOT, start } from "../support/project.ts";

Deno.test("zeep can call the mock", async () => {
  await using mock = start(Deno.execPath(), cliArguments(["mock", REFERENCE, "--port", "0"], ["-A"]));
  const [url] = await mock.expect(/http:\S+\?wsdl/);
  const input = JSON.stringify({ itemId: 7, itemName: "salt", price: 0.5, description: "fine" });
  const result = await output("/usr/bin/python3", [
    `${ROOT}tests/interop/call_with_zeep.py`,
    url,
    "MultipleParametersAddItem",
    input,
  ]);
  assert.deepEqual(JSON.parse(result), { itemId: 1, successfulAdd: true });
});
