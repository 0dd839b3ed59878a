import assert from "node:assert/strict";
import { suggestion } from "../../codegen/suggest.ts";

Deno.test("a misspelt name gets the closest name, before the other advice", () => {
  assert.equal(
    suggestion("Adress", [undefined, "Order", "Address"], "define it"),
    'did you mean "Address"? If not, define it',
  );
});

Deno.test("no name is suggested that is the same, far longer, or too long to compare", () => {
  const long = "a".repeat(101);
  for (
    const [typed, name] of [["Order", "Order"], ["Order", "OrderStatusList"], [long, `${long}b`], [undefined, "a"]]
  ) {
    assert.equal(suggestion(typed, [name], "define it"), "define it");
  }
});
