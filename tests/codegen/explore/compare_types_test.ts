import assert from "node:assert/strict";
import { compareTypes } from "../../../codegen/explore/compare_types.ts";
import { int, list, restriction, string, subtypes, union } from "../../../runtime/mod.ts";

const struct = (field = {}, more = {}) => ({ fields: () => [{ name: "a", type: int, ...field }], ...more });
const limited = (more) => ({ uses: [restriction], base: () => string, ...more });
const family = (...names) =>
  struct({}, { uses: [subtypes], members: () => names.map((name) => struct({}, { name, ns: "urn:t" })) });
const array = (bounds) => struct({ repeated: true, ...bounds });

// Each case is the old type, the new type, the one finding, and whom that breaks.
const CASES = [
  [family("A", "B"), family("A"), "itself loses subtype {urn:t}B", "writer"],
  [family("A"), family("A", "B"), "itself gains subtype {urn:t}B", ""],
  [struct(), struct({}, { abstract: true }), "itself becomes abstract", "writer"],
  [limited(), limited({ values: ["x"] }), "itself becomes an enumeration", "writer"],
  [limited({ values: ["x"] }), limited(), "itself is no longer an enumeration", ""],
  [limited(), limited({ facets: { minLength: 1 } }), "itself changes minLength from none to 1", "writer"],
  [
    limited({ facets: { minLength: 2 } }),
    limited({ facets: { minLength: 1 } }),
    "itself changes minLength from 2 to 1",
    "",
  ],
  [limited({ facets: { maxLength: 2 } }), limited(), "itself changes maxLength from 2 to none", ""],
  [struct({}, { anyAttribute: true }), struct(), "itself no longer takes other attributes", "writer"],
  [struct(), struct({ ns: "urn:t" }), "`a` changes its XML name from a to {urn:t}a", "writer reader"],
  [
    struct(),
    { fields: () => [], attributes: () => [{ name: "a", type: int }] },
    "`a` changes between element and attribute",
    "writer reader",
  ],
  [array(), struct(), "`a` is no longer an array", "writer reader"],
  [array(), array({ max: 3 }), "`a` now takes 1 to 3 items", "writer"],
  [array(), array({ min: 2 }), "`a` now takes 2 to any number of items", "writer"],
  [array({ max: 2 }), array({ max: 3 }), "`a` now takes 1 to 3 items", ""],
  [struct({ nillable: true }), struct(), "`a` is no longer nillable", "writer"],
  [struct(), struct({ default: "1" }), "`a` changes its default to 1", ""],
  [struct({ any: ["urn:a"] }), struct({ any: ["urn:b"] }), "`a` allows other namespaces than before", "writer"],
  [struct({ any: ["urn:a"] }), struct({ any: ["!"] }), "`a` allows other namespaces than before", ""],
  [
    { uses: [list], base: () => int },
    { uses: [union], members: () => [int, string] },
    "itself changes from a list to a union of 2",
    "writer reader",
  ],
];

for (const [before, after, text, breaks] of CASES) {
  Deno.test(`${text}, which breaks ${breaks.replace(" ", " and ") || "nobody"}`, () => {
    for (const side of ["writer", "reader"]) {
      const { findings } = compareTypes(before, after, side === "writer", false);
      assert.deepEqual(findings.map((finding) => [finding.text(""), finding.breaking]), [[
        text,
        breaks.includes(side),
      ]]);
    }
  });
}

Deno.test("a type's new name breaks a writer only in SOAP encoding", () => {
  const [before, after] = ["A", "B"].map((name) => struct({}, { name, ns: "urn:t" }));
  const breaking = (encoded) => compareTypes(before, after, true, encoded).findings.map((finding) => finding.breaking);
  assert.deepEqual([breaking(true), breaking(false)], [[true], []]);
});
