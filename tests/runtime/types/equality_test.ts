import assert from "node:assert/strict";
import { decimalParts, keyOfValue } from "../../../runtime/types/equality.ts";

Deno.test("decimals are equal whatever their zeros and their plus sign", () => {
  const keysOf = (...texts) => new Set(texts.map((text) => keyOfValue(text, "decimal"))).size;
  assert.equal(keysOf("1.5", "+01.50"), 1);
  assert.equal(keysOf("0", "-0.0", ".0", "0."), 1);
  assert.equal(keysOf("1.5", "-1.5", "15", "150", "1.05", ".", "0"), 7);
});

// With a cost that grew as the square of their length, these would take hours.
Deno.test("a long text that is nearly a decimal or a date stands for itself", () => {
  const digits = "1".repeat(4_000_000);
  assert.equal(decimalParts(`${digits}e0`), undefined);
  for (const text of [`${digits}x`, `1${"Z".repeat(digits.length)}\nx`, `2001-01-01T${digits}\nx`]) {
    assert.ok(keyOfValue(text, "decimal or date or string") === text);
  }
});
