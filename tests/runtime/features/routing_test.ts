import assert from "node:assert/strict";
import { int, routing, xmlElement } from "../../../runtime/mod.ts";
import { decode, struct } from "../../support/layers.ts";

/** Checks the value of some content in each of many rows, so that routes are also taken from memory. */
function assertRouted(properties, content, expected) {
  const rows = struct({ row: { type: struct(properties, { uses: [routing] }), repeated: true } });
  assert.deepEqual(decode(rows, `<row>${content}</row>`.repeat(20)), [{ row: Array(20).fill(expected) }, []]);
}

const numbers = (...values) => values.map((value) => `<n>${value}</n>`).join("");
const kept = (name, text) => ({ name, children: [text] });
const wildcard = { type: xmlElement, any: ["!"], repeated: true };

Deno.test("one name in several places fills them in order, each up to its maximum", () => {
  const properties = { n: int, n$2: { type: int, local: "n", repeated: true, max: 2 }, n$3: { type: int, local: "n" } };
  assertRouted(properties, numbers(1, 2, 3, 4), { n: 1, n$2: [2, 3], n$3: 4 });
});

Deno.test("a wildcard takes other names, and a second copy of a declared one", () => {
  assertRouted({ n: int, $any: wildcard }, `${numbers(1, 2)}<x>3</x>`, {
    n: 1,
    $any: [kept("n", "2"), kept("x", "3")],
  });
});

Deno.test("a wildcard gets its minimum before a declared element gets its own name", () => {
  const $any = [kept("n", "1"), kept("n", "2"), kept("n", "3")];
  assertRouted({ $any: { ...wildcard, min: 3 }, n: int }, numbers(1, 2, 3, 4), { $any, n: 4 });
});

Deno.test("a repetition of a group ends where an element cannot continue it", () => {
  const pair = struct({ n: int, m: { type: int, optional: true } }, { uses: [routing] });
  const properties = { $items: { type: pair, group: true, repeated: true }, end: int };
  const expected = { $items: [{ n: 1 }, { n: 2, m: 3 }, { n: 4 }], end: 5 };
  assertRouted(properties, `${numbers(1, 2)}<m>3</m>${numbers(4)}<end>5</end>`, expected);
});
