import assert from "node:assert/strict";
import { elements } from "../../../fixtures/constructs.ts";
import { XSI } from "../../support/layers.ts";
import { documentsOf, rootOf, schemaOf } from "../../support/schemas.ts";

const schema = schemaOf(
  rootOf("book", `<sequence>${elements("title:string? page:string* kind:QName? part:t:Part*")}</sequence>`) +
    rootOf("open", `<sequence>${elements("a:string b:string")}<any minOccurs="0" maxOccurs="unbounded"/></sequence>`) +
    `<complexType name="Part"><sequence>${
      elements("path:string?")
    }</sequence><attribute name="at" type="string"/></complexType>`,
);
const { readXml, writeXml } = await documentsOf(schema, { lossless: true });
const book = (content, attributes = "") => `<book xmlns="urn:t"${attributes}>${content}</book>`;
const saved = (xml, options) => writeXml("book", structuredClone(readXml("book", xml)), options);
const namesIn = (xml) => xml.match(/(?<=<)\w+/g).slice(1).join(" ");
const MIXED = book("<u/><title>a</title><v/><w>x</w><page>1</page><x/><page>2</page><y/>");

Deno.test("an unknown element stays between the elements that it stood between", () => {
  const value = { ...readXml("book", MIXED), title: "b" };
  assert.equal(namesIn(writeXml("book", value)), "u title v w page x page y");
  assert.match(writeXml("book", value, { indent: 1 }), /^<book [^>]*>(\n <\w+>\w?<\/\w+>){8}\n<\/book>$/);
});

Deno.test("an unknown element keeps its place among the rest when its neighbour is removed", () => {
  const value = readXml("book", MIXED);
  assert.equal(namesIn(writeXml("book", { ...value, title: undefined })), "u v w page x page y");
  assert.equal(namesIn(writeXml("book", { ...value, page: ["1"], kind: "{urn:k}k" })), "u title v w page x kind y");
});

Deno.test("an element that was added to $any goes last", () => {
  const value = readXml("book", MIXED);
  value.$any.unshift({ name: "added", children: [] });
  assert.equal(namesIn(writeXml("book", value)), "u title v w page x page added y");
});

Deno.test("an element that a later wildcard has taken stays where it was", () => {
  const value = readXml("open", '<open xmlns="urn:t"><a>1</a><u/><b>2</b><v/></open>');
  assert.equal(namesIn(writeXml("open", value)), "a u b v");
});

Deno.test("a declaration that only text or an attribute uses is kept, and no other", () => {
  const declarations = [..."pqrstuv"].map((prefix) => ` xmlns:${prefix}="urn:${prefix}${prefix}"`).join("");
  const content = '<title>p:a/q:* v: b</title><part at="r:a" more="s:a"/><later needs="t"/>';
  const xml = saved(book(content, `${declarations} skip="u p"`));
  assert.deepEqual(xml.match(/(?<=xmlns:)\w+="[^"]+"/g).sort(), [..."pqrstu"].map((p) => `${p}="urn:${p}${p}"`));
});

Deno.test("a typed QName keeps no declaration", () => {
  assert.deepEqual(readXml("book", book("<kind>q:a</kind>", ' xmlns:q="urn:q"')), { kind: "{urn:q}a" });
});

Deno.test("a prefix that stands for two namespaces is declared in each place", () => {
  const parts = ["urn:a", "urn:b"].map((uri) => `<part xmlns:q="${uri}"><path>q:x</path></part>`).join("");
  assert.equal(saved(book(parts)), book(parts));
});

Deno.test("names keep clear of a prefix that the text uses, or share it", () => {
  const xml = saved(book("<title>ns1:a</title><kind>k:a</kind>", ' xmlns:ns1="urn:text" xmlns:k="urn:k"'));
  assert.equal(xml, book("<title>ns1:a</title><kind>ns1_:a</kind>", ' xmlns:ns1_="urn:k" xmlns:ns1="urn:text"'));
  const shared = book("<title>k:a</title><kind>k:a</kind>", ' xmlns:k="urn:k"');
  assert.equal(saved(shared), shared);
  const own = book("<title>own:a</title>", ' xmlns:own="urn:t"');
  assert.equal(saved(own), own);
});

Deno.test("a caller's prefix wins over a declaration that the text seems to use", () => {
  const xml = book("<title>q:a</title>", ' xmlns:q="urn:q"');
  const parts = ["urn:a", "urn:b"].map((uri) => `<part xmlns:q="${uri}"><path>q:x</path></part>`).join("");
  for (const each of [xml, book(parts)]) {
    assert.deepEqual(saved(each, { prefixes: { "urn:t": "q" } }).match(/xmlns[^ >]*/g), ['xmlns:q="urn:t"']);
  }
  assert.equal(saved(xml, { prefixes: { "urn:q": "q" } }), xml);
});

Deno.test("xsi:schemaLocation is kept, unless the option gives another", () => {
  const xml = book("", ` ${XSI} xsi:schemaLocation="urn:t old.xsd"`);
  assert.match(saved(xml), / xsi:schemaLocation="urn:t old.xsd"/);
  assert.deepEqual(saved(xml, { schemaLocation: "new.xsd" }).match(/\w+\.xsd/g), ["new.xsd"]);
});

Deno.test("without --lossless a value has neither declarations nor a location", async () => {
  const plain = await documentsOf(schema);
  const xml = book("<title>q:a</title>", ` xmlns:q="urn:q" ${XSI} xsi:schemaLocation="urn:t a.xsd"`);
  assert.deepEqual(plain.readXml("book", xml), { title: "q:a" });
});
