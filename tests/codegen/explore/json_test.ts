import assert from "node:assert/strict";
import { fromJson } from "../../../codegen/explore/json.ts";
import { boolean, date, int, union } from "../../../runtime/mod.ts";

Deno.test("the text of a union is read as its member's value, also where that is zero or false", () => {
  const type = { uses: [union], members: () => [int, boolean, date] };
  const json = '{ "u": ["1", "0", "false", "2001-02-03", 0] }';
  assert.deepEqual(fromJson(json, "input", [{ name: "u", type, repeated: true }]), {
    u: [1, 0, false, "2001-02-03", 0],
  });
});
