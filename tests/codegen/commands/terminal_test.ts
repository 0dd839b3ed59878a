import assert from "node:assert/strict";
import { cli, cliArguments, folderOf, ROOT, run } from "../../support/project.ts";

const ORDERS = `${ROOT}fixtures/orders.wsdl`;

Deno.test("a closed pipe ends quietly", async () => {
  for (const args of [["--help"], ["inspect", ORDERS, "GetOrder"]]) {
    const { stderr } = await run("bash", ["-c", '"$@" | true', "bash", Deno.execPath(), ...cliArguments(args)]);
    assert.equal(stderr, "");
  }
});

Deno.test("call warns of a data file that is not UTF-8", async () => {
  const data = Uint8Array.from('{"id":7,"total":"1","customer":"\xc8"}', (character) => character.charCodeAt(0));
  const { stderr } = await cli(folderOf({ "a.json": data }), [
    "call",
    ORDERS,
    "SaveOrder",
    "--dry-run",
    "--data",
    "@a.json",
  ], ["-A"]);
  assert.match(stderr, /^a.json:1:1: warning: is not valid UTF-8/);
});
