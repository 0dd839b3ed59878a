import assert from "node:assert/strict";
import { PLUGINS } from "../../../codegen/print/public_names.ts";
import { fixture, generateFrom } from "../../support/project.ts";
import { echoWsdl } from "../../support/wsdl.ts";

const pluginsOf = (module) => PLUGINS.filter((name) => name in module);

Deno.test("--keep-plugins exports only the named plugins, also from the bundle's typings", async () => {
  const module = await fixture("orders", { keepPlugins: ["retry", "log"], bundle: true });
  assert.deepEqual(pluginsOf(module), ["log", "retry"]);
  assert.deepEqual(PLUGINS.filter((name) => module.files["bundle.d.ts"].includes(`function ${name}(`)), [
    "log",
    "retry",
  ]);
});

Deno.test("--keep-plugins none leaves no plugin, and no code for signing", async () => {
  const module = await fixture("orders", { keepPlugins: "none", server: false });
  assert.deepEqual(pluginsOf(module), []);
  assert.equal(/SignedInfo|wss-wssecurity/.exec(module.files["runtime.ts"])?.[0], undefined);
});

Deno.test("a misspelt plugin is an error with a suggestion", async () => {
  const { diagnostics } = await generateFrom(echoWsdl(""), { keepPlugins: ["retri"] });
  assert.match(diagnostics[0].message, /unknown plugin "retri"; did you mean "retry"\?/);
});

Deno.test("only a service none of whose results can hold a repeated element gets a client without streams", async () => {
  const list = '<sequence><element name="item" type="int" maxOccurs="2"/></sequence>';
  const types = `<complexType name="List">${list}</complexType><complexType name="Base"/>
    <complexType name="Sub"><complexContent><extension base="t:Base">${list}</extension></complexContent></complexType>`;
  const streams = async (content) => {
    const { files } = await generateFrom(echoWsdl(content, types), { format: false, runtime: "runtime" });
    return !files["mod.ts"].includes("streamlessClientFor");
  };
  const holding = (type) => `<choice><element name="a" type="int"/><element name="b" type="${type}"/></choice>`;
  for (
    const content of [list, holding("t:List"), holding("t:Base"), holding("anyType"), "<sequence><any/></sequence>"]
  ) {
    assert.equal(await streams(content), true, content);
  }
  assert.equal(await streams(holding("t:Data")), false);
});
