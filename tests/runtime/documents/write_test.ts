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

Deno.test("a QName is a member of a union through a list or another union too", async () => {
  const { readXml, writeXml } = await documentsOf(
    schemaOf(
      '<simpleType name="Name"><union memberTypes="int QName"/></simpleType>' +
        '<simpleType name="Names"><list itemType="t:Name"/></simpleType>' +
        unionOf("nested", "boolean t:Name") + unionOf("listed", "boolean t:Names"),
    ),
    { validate: true },
  );
  for (const [name, text, of] of [["nested", "q:a", "{urn:q}a"], ["listed", "q:a b 1", ["{urn:q}a", "b", 1]]]) {
    assert.deepEqual(readXml(name, `<t:${name} xmlns:t="urn:t" xmlns:q="urn:q" of="${text}"/>`, { strict: true }), {
      of,
    });
    assert.deepEqual(readXml(name, writeXml(name, { of }), { strict: true }), { of });
  }
});

Deno.test("a bare word is taken for a prefix only in an attribute that lists nothing else", async () => {
  const { writeXml } = await documentsOf(
    schemaOf(`<element name="p" type="string"/>${rootOf("r", '<attribute name="skip" type="string"/>')}`),
  );
  const options = { prefixes: { "urn:a": "a", "urn:b": "b" } };
  assert.doesNotMatch(writeXml("p", "a b: c", options) + writeXml("r", { skip: "a cat" }, options), /urn:[ab]/);
  assert.match(writeXml("r", { skip: "a b" }, options), /xmlns:a="urn:a" xmlns:b="urn:b"/);
  assert.equal(writeXml("p", "", { prefixes: null }), '<p xmlns="urn:t"></p>');
});
