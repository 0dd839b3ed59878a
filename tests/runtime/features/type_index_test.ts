import assert from "node:assert/strict";
import { TypeIndex } from "../../../runtime/features/type_index.ts";

const cat = { name: "Cat", ns: "urn:a" };
const otherCat = { name: "Cat2", local: "Cat", ns: "urn:b" };
const seaLion = { name: "sea_lion", local: "sea-lion", ns: "urn:a" };
const [foxA, foxB] = ["a", "b"].map((id) => ({ name: `red_fox_${id}`, local: "red-fox", ns: `urn:${id}` }));
const bare = { name: "Bare", ns: "" };
const index = new TypeIndex([cat, otherCat, seaLion, foxA, foxB, bare]);

Deno.test("an xsi:type is matched by its namespace and its name in the schema", () => {
  assert.equal(index.byXmlName("{urn:a}Cat"), cat);
  assert.equal(index.byXmlName("{urn:b}Cat"), otherCat);
  assert.equal(index.byXmlName("Bare"), bare);
  for (const name of ["Cat", "{}Bare", "{urn:b}Cat2", "{urn:a}sea_lion"]) {
    assert.equal(index.byXmlName(name), undefined, name);
  }
  assert.deepEqual(index.withLocalName("Cat"), [cat, otherCat]);
});

Deno.test("a $type is a generated name, or the schema's where only one type has that", () => {
  assert.equal(index.byKey("Cat"), cat);
  assert.equal(index.byKey("Cat2"), otherCat);
  assert.equal(index.byKey("sea-lion"), seaLion);
  for (const key of ["red-fox", "constructor", 7, undefined]) assert.equal(index.byKey(key), undefined, `${key}`);
});

Deno.test("only a name that would be accepted is suggested", () => {
  assert.equal(index.suggestionFor("sea-lino"), '; did you mean "sea-lion"?');
  assert.equal(index.suggestionFor("red-fox_a"), '; did you mean "red_fox_a"?');
  assert.equal(index.suggestionFor("Elephant"), "");
});

Deno.test("no type is looked at before one is asked for", () => {
  const asked = [];
  const lazy = new TypeIndex([cat, bare], ({ name }) => (asked.push(name), name));
  assert.deepEqual(asked, []);
  assert.equal(lazy.byKey("Bare"), bare);
});
