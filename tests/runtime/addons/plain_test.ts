import assert from "node:assert/strict";
import { addonOf, fixture } from "../../support/project.ts";
import { readerOf, resultOf } from "../../support/replies.ts";

const stub = await fixture("orders", { with: ["xml"], bundle: true });
const { toPlain } = await addonOf(stub, "xml");
const readAny = await readerOf(
  '<complexType name="Data" mixed="true"><sequence><any maxOccurs="unbounded"/></sequence></complexType>',
);

Deno.test("toPlain makes objects of fields and of rows", async () => {
  const [{ $items }] = await readAny(resultOf(
    '<o:Name>Acme</o:Name><o:Fax xsi:nil="true"/><o:Owner xsi:type="o:User">\n<o:Name>Ada</o:Name></o:Owner>' +
      '<data n="2"><row id="1"/><row id="2">b</row></data><one k="a"><k/><__proto__>x</__proto__></one>',
  ));
  const plain = {
    Name: "Acme",
    Fax: null,
    Owner: { Name: "Ada" },
    data: { n: "2", row: [{ id: "1" }, { id: "2", $value: "b" }] },
    one: JSON.parse('{ "k": "", "@k": "a", "__proto__": "x" }'),
  };
  assert.deepEqual(toPlain($items), plain);
  assert.deepEqual(toPlain($items, { arrays: ["Owner"] }).Owner, [plain.Owner]);
  assert.deepEqual(toPlain(undefined), {});
});

Deno.test("toPlain takes for nil all that a typed element does", async () => {
  const old = 'xmlns:old="http://www.w3.org/1999/XMLSchema-instance" old:null="1"';
  const [{ $items }] = await readAny(resultOf(`<a xsi:nil="True"/><b ${old}/><c xsi:nil="0"/>`));
  assert.deepEqual(toPlain($items), { a: null, b: null, c: "" });
});
