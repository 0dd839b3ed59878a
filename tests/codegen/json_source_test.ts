import assert from "node:assert/strict";
import { JsonSource } from "../../codegen/json_source.ts";

const nested = (depth) => '{"a":['.repeat(depth / 2) + "]}".repeat(depth / 2);

Deno.test("JSON may nest 1,024 deep, and deeper JSON is refused at its position", () => {
  assert.equal(new JsonSource(nested(1024), "a.json").root.type, "object");
  for (const text of [`[${nested(1024)}]`, "[".repeat(100_000)]) {
    assert.throws(() => new JsonSource(text, "a.json"), { name: "WsdlError", message: /nests deeper than 1024/ });
  }
});

Deno.test("brackets in strings, in comments and side by side are no nesting", () => {
  const brackets = "[".repeat(2000);
  assert.equal(
    new JsonSource(`["${brackets}" /* ${brackets} */${",[],{}".repeat(2000)}]`, "a.json").root.type,
    "array",
  );
});
