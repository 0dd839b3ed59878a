import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { elements, sequence } from "../../../fixtures/constructs.ts";
import { addonOf, fixture, tsc } from "../../support/project.ts";
import { documentsOf, rootOf, schemaOf } from "../../support/schemas.ts";

const stub = await documentsOf(
  schemaOf(
    '<import namespace="urn:o" schemaLocation="o.xsd"/>' +
      `<complexType name="Film" mixed="true">${
        sequence("b:string* cast:t:Cast* link:t:Link? tags:t:Tags? seal:hexBinary?")
      }
        <attribute name="year" type="int" use="required"/></complexType>
      <complexType name="Cast"><sequence>${
        elements("name:string age:int?")
      }<any namespace="##other" minOccurs="0"/></sequence>
        <attribute name="role" type="string"/></complexType>
      <complexType name="Link"><simpleContent><extension base="string"><attribute name="name" type="string"/></extension></simpleContent></complexType>
      <simpleType name="Tags"><list itemType="string"/></simpleType>` +
      rootOf(
        "shelf",
        `<sequence>${elements("film:t:Film? wall:int?")}<choice minOccurs="0" maxOccurs="unbounded">${
          elements("book:string")
        }
        <choice maxOccurs="unbounded">${elements("film:t:Film song:string")}</choice></choice></sequence>`,
      ) + rootOf("twice", sequence("a:int b:int a:int?")) +
      rootOf("crate", '<sequence><any minOccurs="0" maxOccurs="unbounded"/></sequence>') +
      elements("label:int kind:QName"),
  ),
  { with: ["elements"], bundle: true },
  { "o.xsd": schemaOf(elements("label:string"), "urn:o") },
);
const { allText, children, element, find, readAny, xmlBytes } = await addonOf(stub, "elements");
const shelfOf = (content) => readAny(`<shelf xmlns="urn:t">${content}</shelf>`, { strict: true }).value;

Deno.test("readAny names the root, with its namespace where two have one local name", () => {
  assert.deepEqual(readAny('<!DOCTYPE crate><crate xmlns="urn:t"/>'), { name: "crate", value: {} });
  assert.deepEqual(readAny(xmlBytes('<label xmlns="urn:o">ñ</label>')), { name: "{urn:o}label", value: "ñ" });
  assert.deepEqual(readAny('<label xmlns="urn:t">7</label>'), { name: "{urn:t}label", value: 7 });
});

Deno.test("readAny forgives a namespace only where one element has the name", () => {
  assert.equal(readAny("<crate/>").name, "crate");
  assert.throws(() => readAny("<crate/>", { strict: true }), { kind: "namespace" });
  for (const xml of ["<label/>", "<other/>"]) assert.throws(() => readAny(xml), /no schema has the element/);
});

Deno.test("find gives the values of the elements of one name that element has made", () => {
  const $any = [
    element("{urn:t}label", 1),
    element("{urn:o}label", "a"),
    element("crate", {}),
    element("{urn:t}label", 2),
  ];
  const crate = stub.readXml("crate", stub.writeXml("crate", { $any }));
  assert.deepEqual(find(crate.$any, "{urn:t}label"), [1, 2]);
  assert.deepEqual(find(undefined, "crate"), []);
  assert.throws(() => element("{urn:t}label", "a"), { name: "EncodeError" });
  assert.throws(() => find([{ ...$any[2], children: ["?"] }], "crate", { strict: true }), { name: "DecodeError" });
});

Deno.test("an element's QName in no namespace stays in none under a default namespace", () => {
  const crate = stub.readXml("crate", stub.writeXml("crate", { $any: [element("kind", "bare")] }));
  assert.deepEqual(find(crate.$any, "kind"), ["bare"]);
});

Deno.test("children come in order, from properties and from groups of any depth", () => {
  const shelf = shelfOf('<film year="1"/><book>b</book><song>s</song><film year="2"/><book>c</book><film year="3"/>');
  assert.deepEqual(children(shelf, "film").map(({ year }) => year), [1, 2, 3]);
  assert.deepEqual([children(shelf, "book"), children({ wall: undefined }, "wall"), children(null, "a")], [
    ["b", "c"],
    [],
    [],
  ]);
  assert.deepEqual(children(readAny('<twice xmlns="urn:t"><a>1</a><b>2</b><a>3</a></twice>').value, "a"), [1, 3]);
});

Deno.test("allText has the text of every child, and of no attribute", () => {
  const { film } = shelfOf(
    '<film year="1">A <b>B</b> <cast role="no"><name>C</name><age>4</age><o:x xmlns:o="urn:o" a="no">D<o:y>E</o:y></o:x></cast>' +
      '<link name="no">F</link> <tags>G H</tags><seal>00</seal>.</film>',
  );
  assert.deepEqual([allText(film), allText(film.$items)], ["A B C4DEF G H.", "A B C4DEF G H."]);
  assert.deepEqual([allText(undefined), allText({ year: 1 }), allText(new Date(0))], [
    "",
    "",
    "1970-01-01T00:00:00.000Z",
  ]);
});

Deno.test("with a WSDL, its global elements are known, and mod.ts gains nothing", async () => {
  const orders = await fixture("orders", { with: ["elements"] });
  const { element, find } = await addonOf(orders, "elements");
  assert.deepEqual(find([element("Session", { token: "a" })], "Session"), [{ token: "a" }]);
  assert.equal(orders.readXml, undefined);
});

Deno.test("names type the results, in the add-on and in its bundle", async () => {
  for (const entry of ["elements.ts", "elements.bundle.js"]) {
    writeFileSync(
      join(stub.folder, `use_${entry.replace(/\./g, "_")}.ts`),
      `import { children, element, find, readAny } from "./${entry}";
      const root = readAny("");
      export const years: number[] = root.name === "shelf" ? children(root.value, "film").map(({ year }) => year) : [];
      export const bold: string[] = root.name === "shelf" ? children(root.value.film, "b") : [];
      export const labels: string[] = root.name === "crate" ? find(root.value.$any, "{urn:o}label") : [];
      // @ts-expect-error: a shelf has no such child
      if (root.name === "shelf") children(root.value, "flim");
      // @ts-expect-error: a song is a string
      export const songs: number[] = root.name === "shelf" ? children(root.value, "song") : [];
      // @ts-expect-error: this label is a number
      element("{urn:t}label", "3");`,
    );
  }
  await tsc(stub.folder, { allowImportingTsExtensions: true, noEmit: true });
});
