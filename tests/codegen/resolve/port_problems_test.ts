import assert from "node:assert/strict";
import { generateFrom } from "../../support/project.ts";
import { echoWsdl, wsdlOf } from "../../support/wsdl.ts";

Deno.test("what keeps a service from being called is named for what it is", async () => {
  const wsdl = echoWsdl("");
  const twins = wsdlOf('<element name="A"/><element name="AResponse"/><element name="BResponse"/>', {
    operations: ["A", "B"],
  });
  const cases = [
    [wsdl.replace(/<s:binding [^>]*>/, ""), /only others such as plain HTTP/],
    [wsdl.replace(/<w:portType.*<\/w:portType>/, ""), /no port type for its SOAP binding "Binding"/],
    ["<definitions/>", /in no namespace; add xmlns=/],
    [wsdl.replace(' message="t:OpIn"', ""), /this input has no "message" attribute/],
    [wsdlOf("", { operations: [] }), /the service has no operations/],
    [twins.replace('"t:B"', '"t:A"').replace("urn:B", "urn:A"), /"A", "B" have the same request and action/],
  ];
  for (const [text, expected] of cases) {
    assert.match((await generateFrom(text)).diagnostics.map(({ message }) => message).join("\n"), expected);
  }
});
