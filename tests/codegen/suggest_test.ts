import assert from "node:assert/strict";
import { suggestion } from "../../codegen/suggest.ts";
import { generateFrom } from "../support/project.ts";
import { echoWsdl } from "../support/wsdl.ts";

Deno.test("a misspelt name gets the closest name, before the other advice", () => {
  assert.equal(
    suggestion("Adress", [undefined, "Order", "Address"], "define it"),
    'did you mean "Address"? If not, define it',
  );
});

Deno.test("no name is suggested that is the same, far longer, or too long to compare", () => {
  const long = "a".repeat(101);
  for (
    const [typed, name] of [["Order", "Order"], ["Order", "OrderStatusList"], [long, `${long}b`], [undefined, "a"]]
  ) {
    assert.equal(suggestion(typed, [name], "define it"), "define it");
  }
});

Deno.test("a warning about a name that the WSDL does not define offers the name that was meant", async () => {
  const wsdl = echoWsdl('<sequence><element name="a" type="string"/></sequence>');
  const typos = [
    ['type="t:Data"', 'type="t:Dtaa"', "Data"],
    ['type="string"', 'type="strnig"', "string"],
    ['element="t:OpResponse"', 'element="t:OpRespons"', "OpResponse"],
    ['message="t:OpOut"', 'message="t:OpOutt"', "OpOut"],
    ['binding="t:Binding"', 'binding="t:Bindnig"', "Binding"],
    ['"Op"><s:operation', '"Opp"><s:operation', "Op"],
    ['<s:body use="literal"', '<s:body parts="pp" use="literal"', "p"],
    ["</w:input><w:output><s:body", '<s:header message="t:OpOut" part="pp"/>$&', "p"],
  ];
  for (const [right, wrong, meant] of typos) {
    const { diagnostics } = await generateFrom(wsdl.replace(right, wrong), { format: false, runtime: "r" });
    assert.match(diagnostics.map(({ message }) => message).join("\n"), RegExp(`did you mean "${meant}"`), wrong);
  }
});

Deno.test("only the first twenty unknown names get a suggestion", async () => {
  const fields = Array.from({ length: 30 }, (_, i) => `<element name="e${i}" type="t:Data${i}"/>`).join("");
  const { diagnostics } = await generateFrom(echoWsdl(`<sequence>${fields}</sequence>`), {
    format: false,
    runtime: "r",
  });
  assert.deepEqual([diagnostics.length, diagnostics.filter(({ message }) => message.includes("did you mean")).length], [
    30,
    20,
  ]);
});
