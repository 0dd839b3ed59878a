import assert from "node:assert/strict";
import { fromJson } from "../../../codegen/explore/json.ts";
import { boolean, date, int, union } from "../../../runtime/mod.ts";
import { cli, folderOf, REFERENCE } from "../../support/project.ts";

Deno.test("the text of a union is read as its member's value, also where that is zero or false", () => {
  const type = { uses: [union], members: () => [int, boolean, date] };
  const json = '{ "u": ["1", "0", "false", "2001-02-03", 0] }';
  assert.deepEqual(fromJson(json, "input", [{ name: "u", type, repeated: true }]), {
    u: [1, 0, false, "2001-02-03", 0],
  });
});

Deno.test("call refuses --data that nests too deep, at its place", async () => {
  const cwd = folderOf({ "deep.json": "[".repeat(100_000) });
  const { code, stderr } = await cli(cwd, ["call", REFERENCE, "DoInOnly", "--data", "@deep.json", "--dry-run"]);
  assert.deepEqual([code, stderr], [1, "deep.json:1:1025: nests deeper than 1024 levels, which is the limit\n"]);
});
