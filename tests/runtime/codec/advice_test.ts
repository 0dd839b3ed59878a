import assert from "node:assert/strict";
import { Encoder } from "../../../runtime/codec/encoder.ts";
import { link } from "../../../runtime/codec/link.ts";
import { attributes, int, positiveInteger, string } from "../../../runtime/mod.ts";
import { withoutAdvice } from "../../../runtime/refusals.ts";
import { decode, decoderFor, feed, struct, withinRoot } from "../../support/layers.ts";

const optional = (type, more = {}) => ({ type, optional: true, ...more });
const coded = (...fields) => struct({}, { uses: [attributes], attributes: () => fields });
const box = struct({
  name: optional(string),
  size: optional(int),
  count: optional(positiveInteger),
  owner: optional(struct({})),
  label: optional(coded({ name: "code", type: string })),
  link: optional(
    coded({ name: "rel", type: string, optional: true, default: "x" }, { name: "kind", type: string, default: "UP" }),
    { nillable: true },
  ),
}, { name: "Box" });
const encode = (value) => new Encoder({}).children(link(box), value);
const refuses = (value, message) => assert.throws(() => encode(value), { name: "EncodeError", message });
const TYPED_FORM = '; write attributes and children as plain values: { id: 1, name: "a" }';

function errorOf(content) {
  try {
    decode(box, content, { strict: true });
  } catch (error) {
    return error;
  }
  assert.fail("nothing was refused");
}

Deno.test("each of node-soap's special keys is refused with the typed form", () => {
  for (const key of ["attributes", "$attributes", "$value", "$xml"]) {
    refuses({ owner: { [key]: {} } }, `owner.${key}: is not in the schema${TYPED_FORM}`);
  }
  refuses({ owner: { myattributes: {} } }, "owner.myattributes: is not in the schema");
});

Deno.test("a $value in place of a simple value is refused with the typed form", () => {
  refuses({ name: { $value: "a" } }, `name: expected a valid string, got object${TYPED_FORM}`);
  refuses({ name: { first: "a" } }, "name: expected a valid string, got object");
});

Deno.test("an unknown key is blamed before the required attribute that it holds", () => {
  refuses({ label: { attributes: { code: "a" } } }, /^label\.attributes: is not in the schema; write/);
  refuses({ label: { attributes: undefined } }, /^label\.code: is required/);
});

Deno.test("a number for a string is refused with the way to convert it", () => {
  refuses({ name: 7 }, "name: expected a valid string, got number; use String(value)");
});

Deno.test("a number outside its type's range is blamed, and not its type", () => {
  refuses({ count: 0n }, "count: expected a valid positiveInteger, which this bigint is not");
  refuses({ size: 2 ** 40 }, "size: expected a valid int, which this number is not");
});

Deno.test("a Promise is refused with the missing await", () => {
  refuses({ owner: Promise.resolve({}) }, "owner: expected an object, got Promise; await it");
});

Deno.test("a value that is no plain object is named by its class", () => {
  for (const [owner, kind] of [[new Map(), "Map"], [new Date(), "Date"], [[], "array"], [true, "boolean"]]) {
    refuses({ owner }, `owner: expected an object, got ${kind}`);
  }
});

Deno.test("a nil element has the required attributes whose values the schema gives", () => {
  assert.equal(encode({ link: null }), '<link xsi:nil="true" kind="UP"></link>');
});

Deno.test("a departure's advice can be taken from its message", () => {
  const cases = [
    ["<size>big</size>", 'size: "big" is not a valid int', '"Box.size": {"type": "string"}'],
    ["<size>1</size><size>2</size>", "size: occurs twice", '"Box.size": {"repeated": true}'],
  ];
  for (const [content, plain, patch] of cases) {
    const error = errorOf(content);
    assert.equal(error.message, `${plain}; if the schema is wrong, use --patch with {${patch}}`);
    assert.equal(withoutAdvice(error), plain);
  }
  assert.equal(withoutAdvice(errorOf("<other/>")), "other: unknown element other");
});

Deno.test("a departure carries its kind and its path", () => {
  const found = [];
  const { decoder } = decoderFor(box, { onWarning: ({ kind, path }) => found.push(`${kind} ${path}`) });
  feed(withinRoot(decoder), '<r><size>1.0</size><name a="">x</name><count/>?<label/><other/></r>');
  assert.deepEqual(found, [
    "value size",
    "order name",
    "attribute name",
    "empty count",
    "text ",
    "missing label.code",
    "element other",
  ]);
});
