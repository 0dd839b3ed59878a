import assert from "node:assert/strict";
import { sequence } from "../../../fixtures/constructs.ts";
import { addonOf, fixture } from "../../support/project.ts";
import { readerOf, resultOf } from "../../support/replies.ts";

const stub = await fixture("orders", { with: ["xml"], bundle: true });
const { readDataSet } = await addonOf(stub, "xml");
const readAny = await readerOf(
  '<complexType name="Data" mixed="true"><sequence><any maxOccurs="unbounded"/></sequence></complexType>',
);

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
