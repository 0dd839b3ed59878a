import assert from "node:assert/strict";
import { join } from "node:path";
import { restriction } from "../../../fixtures/constructs.ts";
import { loadService } from "../../../mod.ts";
import { folderOf } from "../../support/project.ts";
import { wsdlOf } from "../../support/wsdl.ts";

Deno.test("samples vary the values that a key or a unique constraint is about", async () => {
  const unique = (kind, field) =>
    `<${kind} name="${kind}${field.length}"><selector xpath="t:row"/><field xpath="${field}"/></${kind}>`;
  const wsdl = wsdlOf(
    `${restriction("Code", "string", { pattern: "[A-Z]{2}" })}<element name="OpResponse" type="int"/>
    <element name="Op"><complexType><sequence><element name="row" minOccurs="3" maxOccurs="9"><complexType>
      <sequence><element name="code" type="t:Code"/><element name="day" type="date"/><element name="same" type="int"/></sequence>
      <attribute name="id" type="int"/>
    </complexType></element></sequence></complexType>
    ${unique("key", "@id") + unique("unique", "t:code") + unique("unique", "./t:day")}</element>`,
  );
  const { row } = (await loadService({ wsdl: join(folderOf({ "a.wsdl": wsdl }), "a.wsdl") })).sample("Op").input;
  const distinct = (key) => new Set(row.map((each) => each[key]).filter(Boolean)).size;
  assert.deepEqual(["id", "code", "day", "same"].map(distinct), [3, 3, 3, 1]);
});
