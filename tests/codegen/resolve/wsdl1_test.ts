import assert from "node:assert/strict";
import { join } from "node:path";
import { compile } from "../../../codegen/compile.ts";
import { folderOf } from "../../support/project.ts";
import { definitions } from "../../support/wsdl.ts";

async function returnPartOf(outputs, { order, use = "encoded", style = "rpc", server = true } = {}) {
  const parts = (names) => names.map((name) => `<w:part name="${name}" type="int"/>`).join("");
  const body = `<s:body use="${use}" namespace="urn:t"/>`;
  const wsdl = definitions(
    "",
    `<w:message name="In">${parts(["both"])}</w:message><w:message name="Out">${parts(outputs)}</w:message>
    <w:portType name="T"><w:operation name="Op" ${order ? `parameterOrder="${order}"` : ""}>
      <w:input message="t:In"/><w:output message="t:Out"/></w:operation></w:portType>
    <w:binding name="B" type="t:T"><s:binding style="${style}"/>
      <w:operation name="Op"><w:input>${body}</w:input><w:output>${body}</w:output></w:operation></w:binding>`,
    true,
  );
  const { tables } = await compile({ wsdl: join(folderOf({ "a.wsdl": wsdl }), "a.wsdl"), server });
  return tables.service.ports[0].operations[0].returnPart;
}

Deno.test("the return value is the part that parameterOrder does not list", async () => {
  assert.equal(await returnPartOf(["out", "value"], { order: "both out" }), "value");
  assert.equal(await returnPartOf(["out"], { order: "both out" }), undefined);
});

Deno.test("without parameterOrder, the return value is the first part that is not also input", async () => {
  assert.equal(await returnPartOf(["both", "value", "out"]), "value");
  assert.equal(await returnPartOf(["both"]), undefined);
});

Deno.test("only a handler's tables of an rpc/encoded operation name a return value", async () => {
  for (const options of [{ use: "literal" }, { style: "document" }, { server: false }]) {
    assert.equal(await returnPartOf(["value"], options), undefined);
  }
});
