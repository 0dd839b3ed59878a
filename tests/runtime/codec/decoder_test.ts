import assert from "node:assert/strict";
import { boolean, int, string, xmlElement } from "../../../runtime/mod.ts";
import { decode, decoderFor, feed, struct, withinRoot } from "../../support/layers.ts";

const line = struct({
  sku: string,
  count: { type: int, optional: true, nillable: true },
  tag: { type: string, optional: true, repeated: true },
});
const order = struct({ paid: { type: boolean, local: "is-paid", ns: "urn:o" }, line: { type: line, repeated: true } });
const PAID = '<is-paid xmlns="urn:o">1</is-paid>';
const USUAL = "<line><sku>a</sku><count>1</count></line>";

Deno.test("events become a value by its table", () => {
  const lines = '<line><sku/><count xsi:nil="true"/><tag>x</tag></line> <line><sku>b</sku><tag>y</tag><tag/></line>';
  assert.deepEqual(decode(order, PAID + lines), [
    { paid: true, line: [{ sku: "", count: null, tag: ["x"] }, { sku: "b", tag: ["y", ""] }] },
    [],
  ]);
});

Deno.test("an array that is interrupted goes on, also where its first item was absent", () => {
  const shape = struct({ n: { type: int, repeated: true }, s: string });
  assert.deepEqual(decode(shape, "<n>1</n><s>x</s><n>2</n>")[0], { n: [1, 2], s: "x" });
  assert.deepEqual(decode(shape, "<n/><s>x</s><n>2</n><n>3</n>")[0], { n: [2, 3], s: "x" });
});

Deno.test("a departure is reported with its path, in the first record as after many", () => {
  const cases = [
    ["<count>2</count><sku>b</sku>", { count: 2, sku: "b" }, "sku: is out of order"],
    ["<count>2</count>", { count: 2 }, "sku: is missing"],
    ["<sku>b</sku><count>2.0</count>", { sku: "b", count: 2 }, 'count: "2.0" is not a valid int'],
    ["<sku>b</sku><more><sku/></more>", { sku: "b" }, "more: unknown element more"],
  ];
  for (const [content, expected, message] of cases) {
    for (const count of [0, 40]) {
      const [value, warnings] = decode(order, `${PAID}${USUAL.repeat(count)}<line>${content}</line>`);
      assert.deepEqual([value.line.at(-1), warnings], [expected, [`line[${count}].${message}`]]);
    }
  }
});

Deno.test("what has no one meaning is refused, and with strict any departure", () => {
  const refusal = (content, options?) => () => decode(order, `${PAID}${USUAL.repeat(40)}${content}`, options);
  assert.throws(refusal("<line><sku>a</sku><sku>b</sku></line>"), { path: "line[40].sku", message: /occurs twice/ });
  assert.throws(refusal("<line><sku/><count>1,5</count></line>"), { path: "line[40].count", message: /valid int/ });
  assert.throws(refusal("<line/>", { strict: true }), { path: "line[40].sku", message: /is missing/ });
});

Deno.test("an element without a type is kept as XML, within its limit", () => {
  const shape = struct({ any: xmlElement });
  const any = { name: "any", attributes: { a: "1" }, children: [{ name: "b", children: ["2"] }] };
  assert.deepEqual(decode(shape, '<any a="1"><b>2</b></any>'), [{ any }, []]);
  assert.throws(() => decode(shape, "<any><b/><b/></any>", { limits: { keptElements: 2 } }), /limits\.keptElements/);
});

Deno.test("streamed items go to the records, whole, and not into the value", () => {
  const { decoder } = decoderFor(order, { streamed: "line" });
  feed(withinRoot(decoder), `<r>${PAID}<line><sku>a</sku><tag>x</tag></line>${USUAL}</r>`);
  assert.deepEqual(decoder.stream.records, [{ sku: "a", tag: ["x"] }, { sku: "a", count: 1 }]);
  assert.deepEqual(decoder.complete(), { paid: true, line: [] });
});
