import assert from "node:assert/strict";
import { documentsOf, rootOf, schemaOf } from "../../support/schemas.ts";

const unionOf = (name, members) =>
  rootOf(name, `<attribute name="of"><simpleType><union memberTypes="${members}"/></simpleType></attribute>`);
const { readXml, writeXml } = await documentsOf(
  schemaOf(`<element name="path" type="string"/>${unionOf("late", "int QName")}${unionOf("early", "QName string")}`),
);

Deno.test("a QName of a union that is in no namespace is written under no default namespace", () => {
  for (const name of ["late", "early"]) {
    assert.deepEqual(readXml(name, writeXml(name, { of: "Bridge" }), { strict: true }), { of: "Bridge" });
  }
  assert.equal(writeXml("late", { of: 7 }), '<late xmlns="urn:t" of="7"></late>');
});

Deno.test("a prefix of the caller's is declared where only text uses it", () => {
  const prefixes = { "urn:query": "q", "urn:unused": "item" };
  assert.equal(writeXml("path", "q:items", { prefixes }), '<path xmlns="urn:t" xmlns:q="urn:query">q:items</path>');
  assert.equal(writeXml("path", "p:a", { prefixes: { "urn:t": "p" } }), '<p:path xmlns:p="urn:t">p:a</p:path>');
});
