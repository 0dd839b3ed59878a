import assert from "node:assert/strict";
import { Encoder } from "../../../runtime/codec/encoder.ts";
import { link } from "../../../runtime/codec/link.ts";
import { int, string } from "../../../runtime/mod.ts";
import { struct } from "../../support/layers.ts";

const line = struct({ sku: string, count: { type: int, optional: true, nillable: true } }, { name: "Line" });
const order = struct({
  id: { type: int, local: "order-id", ns: "urn:o" },
  line: { type: line, optional: true, repeated: true, max: 5000 },
});
const encode = (value, options = {}) => new Encoder(options).children(link(order), value);

Deno.test("a value is written in the table's order, whatever that of its keys", () => {
  assert.equal(
    encode({ line: [{ count: 2, sku: "<a>" }, { sku: "", count: null }, { sku: "c", count: undefined }], id: 1 }),
    "<ns1:order-id>1</ns1:order-id><line><sku>&lt;a&gt;</sku><count>2</count></line>" +
      '<line><sku></sku><count xsi:nil="true"></count></line><line><sku>c</sku></line>',
  );
});

Deno.test("each encoder has its own prefixes for one table", () => {
  assert.equal(encode({ id: 1 }, { prefixes: { "urn:o": "o" } }), "<o:order-id>1</o:order-id>");
  assert.equal(encode({ id: 1 }, { prefixes: { "urn:o": "" } }), '<order-id xmlns="urn:o">1</order-id>');
  assert.equal(encode({ id: 1 }), "<ns1:order-id>1</ns1:order-id>");
});

Deno.test("a long array is written whole and in order", () => {
  const lines = Array.from({ length: 5000 }, (_, i) => ({ sku: `${i}` }));
  const expected = lines.map(({ sku }) => `<line><sku>${sku}</sku></line>`).join("");
  assert.equal(encode({ id: 1, line: lines }), `<ns1:order-id>1</ns1:order-id>${expected}`);
});

Deno.test("a value that does not fit is refused with its path, also after others that did", () => {
  const cases = [
    [{}, "line[1].sku", /is required/],
    [{ sku: null }, "line[1].sku", /expected a valid string, got null/],
    [{ sku: "a", count: 1.5 }, "line[1].count", /expected a valid int/],
    [{ sku: "\0" }, "line[1].sku", /XML cannot carry/],
    [{ sku: "a", colour: "red" }, "line[1].colour", /is not in the schema/],
    [Object.create({ sku: "inherited" }), "line[1].sku", /is required/],
    [[], "line[1]", /expected an object, got array/],
  ];
  for (const [item, path, message] of cases) {
    assert.throws(() => encode({ id: 1, line: [{ sku: "a", count: 1 }, item] }), {
      name: "EncodeError",
      path,
      message,
    });
  }
  assert.throws(() => encode({ id: 1, line: Array(5001) }), { path: "line", message: /at most 5000/ });
});
