import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { restriction, sequence } from "../../../fixtures/constructs.ts";
import { ORDER, ORDER_REPLY } from "../../support/orders.ts";
import { addonOf, answering, bytesOf, fixture, moduleOf, tsc } from "../../support/project.ts";
import { readerOf, resultOf } from "../../support/replies.ts";
import { echoWsdl, envelope } from "../../support/wsdl.ts";

const stub = await fixture("orders", { with: ["xml"], bundle: true });
const { fromXml, readDataSet, toPlain, toXml } = await addonOf(stub, "xml");
const readAny = await readerOf(
  '<complexType name="Data" mixed="true"><sequence><any maxOccurs="unbounded"/></sequence></complexType>',
);

Deno.test("toXml gives the envelope as it would be sent, and sends nothing", async () => {
  const header = { send: (request, next) => next({ ...request, soapHeaders: [...request.soapHeaders, "<added/>"] }) };
  const fetch = answering(ORDER_REPLY);
  const client = stub.createClient({ fetch, timeoutMs: 1e6, plugins: [header, stub.retry({ idempotent: true })] });
  const options = { soapHeaders: { session: { token: "a" } } };
  const xml = await toXml(client.GetOrder, { id: 1n }, options);
  assert.equal(fetch.requests.length, 0);
  await client.GetOrder({ id: 1n }, options);
  assert.equal(xml, fetch.requests[0].body);
  await assert.rejects(toXml(client.GetOrder, {}), { name: "EncodeError" });
  await assert.rejects(toXml(() => {}, {}), /a method of a generated client/);
});

Deno.test("fromXml reads a saved reply, as text or bytes, also across bundles", async () => {
  const { GetOrder } = (await import(join(stub.folder, "bundle.js"))).createClient();
  const bundled = await import(join(stub.folder, "xml.bundle.js"));
  const saved = `<?xml version="1.0" encoding="ISO-8859-1"?>${ORDER_REPLY.replace("Ada", "Zoë")}`;
  for (const reply of [saved, Uint8Array.from(saved, (character) => character.charCodeAt(0))]) {
    assert.deepEqual(await bundled.fromXml(GetOrder, reply), { ...ORDER, customer: "Zoë" });
  }
  await assert.rejects(
    fromXml(GetOrder, bytesOf(envelope("<e:Fault><faultstring>No</faultstring></e:Fault>"))),
    (error) => error instanceof stub.SoapFault,
  );
});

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

Deno.test("readDataSet types columns by the inline schema, and decodes their names", async () => {
  const table = (name, content) => `<element name="${name}"><complexType>${content}</complexType></element>`;
  const schema = `<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:m="urn:schemas-microsoft-com:xml-msdata">
    <element name="Set" m:IsDataSet="true"><complexType><choice maxOccurs="unbounded">${
    table(
      "Order_x0020_Lines",
      `<sequence><element name="Unit_x0020_Price" type="decimal"/><element name="n" type="long"/>
      <element name="code"><simpleType><restriction base="int"/></simpleType></element>${
        table("Note", sequence("ok:boolean"))
      }
      </sequence><attribute name="id" type="int"/>`,
    )
  }${table("Empty", sequence("a:int"))}</choice></complexType></element></schema>`;
  const diffgram = (rows) =>
    `<d:diffgram xmlns:d="urn:schemas-microsoft-com:xml-diffgram-v1"><Set xmlns="">${rows}</Set>` +
    "<d:before><Empty><a>1</a></Empty></d:before></d:diffgram>";
  const row = (content) => `<Order_x0020_Lines d:id="x" id="7">${content}</Order_x0020_Lines>`;
  const [result] = await readAny(resultOf(
    schema +
      diffgram(
        row("<Unit_x0020_Price>9.50</Unit_x0020_Price><code>3</code><Note><ok>true</ok></Note>") + row("<n>5</n>"),
      ),
  ));
  assert.deepEqual(readDataSet(result), {
    "Order Lines": [{ "Unit Price": "9.50", n: null, code: 3, id: 7 }, {
      "Unit Price": null,
      n: 5n,
      code: null,
      id: 7,
    }],
    Note: [{ ok: true }],
    Empty: [],
  });
  const odd =
    '<Note xmlns:m="urn:schemas-microsoft-com:xml-msdata" m:hiddenkey="4" _x001FFFFF_="">text<ok>True</ok></Note>';
  const [oddResult] = await readAny(resultOf(schema + diffgram(odd)));
  assert.deepEqual(readDataSet(oddResult).Note, [{ ok: true, key: "4", _x001FFFFF_: "", $value: "text" }]);
  const [wrong] = await readAny(resultOf(schema + diffgram(row("<n>x</n>"))));
  assert.throws(() => readDataSet(wrong), { name: "DecodeError", path: "Order Lines[0].n" });
  assert.throws(() => readDataSet({}), /no DataSet/);
});

Deno.test("enums has a read-only array for each named enumeration, and the add-ons are typed", async () => {
  const globals = restriction("Size", "string", { enumeration: ["S", "&quot;M"] }) +
    restriction("Big", "long", { enumeration: "1" }) +
    restriction("Plain", "string", {});
  const module = await moduleOf(echoWsdl(sequence("size:t:Size"), globals), { with: ["enums", "xml"], bundle: true });
  const enums = await addonOf(module, "enums");
  assert.deepEqual([{ ...enums }, Object.isFrozen(enums.Size)], [{ Big: [1n], Size: ["S", '"M'] }, true]);
  writeFileSync(join(module.folder, "package.json"), '{ "type": "module" }');
  for (const [entry, suffix] of [["mod", ""], ["bundle", ".bundle"]]) {
    writeFileSync(
      join(module.folder, `use_${entry}.ts`),
      `import { createClient } from "./${entry}.js";
      import { Size } from "./enums${suffix}.js";
      import { fromXml, toXml } from "./xml${suffix}.js";
      const { Op } = createClient();
      (await fromXml(Op, await toXml(Op, { size: Size[0] }))).size satisfies (typeof Size)[number];
      // @ts-expect-error: not a size
      await toXml(Op, { size: "L" });
      // @ts-expect-error: read-only
      Size.push("S");`,
    );
  }
  await tsc(module.folder, { noEmit: true, allowImportingTsExtensions: true });
});
