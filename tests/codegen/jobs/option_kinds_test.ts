import assert from "node:assert/strict";
import * as kinds from "../../../codegen/jobs/option_kinds.ts";

Deno.test("a number is taken up to its bounds, and only as digits", () => {
  const parse = kinds.integerIn(1, 10);
  assert.deepEqual(["1", "10"].map((text) => parse(text)), [1, 10]);
  for (const text of ["0", "11", "1.5", "1e0", ""]) assert.throws(() => parse(text), /from 1 to 10/, text);
});

Deno.test("a flag that is repeated adds to its value", () => {
  const cases = [
    [kinds.NAMES, "A, B", "C", ["A", "B", "C"]],
    [kinds.NAMES_OR_NONE, "log", "retry", ["log", "retry"]],
    [kinds.ADDON_NAMES, "xml", "node", ["xml", "node"]],
    [kinds.LOCATIONS, "a,b.xsd", "c.xsd", ["a,b.xsd", "c.xsd"]],
    [kinds.HEADERS, "A: 1", "B:2", { A: "1", B: "2" }],
    [kinds.CATALOG, "urn:a=b=c", "urn:d=http://h/?xsd=1", { "urn:a=b": "c", "urn:d": "http://h/?xsd=1" }],
    [kinds.TYPE_MAP, "long|integer=number", "long=string", { long: "string", integer: "number" }],
  ];
  for (const [kind, first, second, expected] of cases) {
    assert.deepEqual(kind.parse(second, kind.parse(first)), expected);
  }
});

Deno.test("json in --map can be overridden by a later mapping", () => {
  const { long, hexBinary } = kinds.TYPE_MAP.parse("json,long=number");
  assert.deepEqual([long, hexBinary], ["number", "string"]);
});

Deno.test("a flag's text that is wrong is refused with what was expected", () => {
  const cases = [
    [kinds.NAMES, " , ", /Expected names/],
    [kinds.ADDON_NAMES, "xml,nlm", /did you mean/],
    [kinds.CATALOG, "urn:a", /Expected URL=PATH/],
    [kinds.TYPE_MAP, "long=Date", /long can be mapped to number or string/],
  ];
  for (const [kind, text, message] of cases) assert.throws(() => kind.parse(text), message);
});

Deno.test("a config's value must be of its option's kind", () => {
  const cases = [
    [kinds.NAMES, [["A"]], [[], "A", [""], ["A", 1]]],
    [kinds.NAMES_OR_NONE, ["none", [], ["log"]], ["log", [1]]],
    [kinds.ADDON_NAMES, [[], ["xml"]], ["xml", ["xml", "other"]]],
    [kinds.ONE_OR_MORE_LOCATIONS, ["a", ["a"]], ["", []]],
    [kinds.MILLISECONDS, [1], [0, 1.5, "1"]],
    [kinds.PATCH, ["a", {}], ["", 1]],
  ];
  for (const [{ rule: [isValid] }, valid, invalid] of cases) {
    assert.deepEqual([...valid, ...invalid].filter((value) => isValid(value)), valid);
  }
});
