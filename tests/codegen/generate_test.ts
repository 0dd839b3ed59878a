// Inputs whose cost once grew faster than they did. tests/bench measures time; here they only have to end well.
import assert from "node:assert/strict";
import { fixture, generateFrom, moduleOf, through } from "../support/project.ts";
import { echoWsdl, envelope } from "../support/wsdl.ts";

const repeat = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join("");

Deno.test("a long comment or DOCTYPE may come before the root", async () => {
  const long = "x".repeat(10 << 20);
  const { files } = await generateFrom(echoWsdl(""));
  for (const prolog of [`<!--${long}-->`, `<?note ${long}?>`, `<!DOCTYPE d [<!--${long}--><!ENTITY e "]>">]>`]) {
    assert.deepEqual((await generateFrom(prolog + echoWsdl(""))).files, files);
  }
});

Deno.test("choices may nest deeply", async () => {
  const content =
    repeat(60, (i) => `<choice><element name="e${i}" type="int"/><sequence><element name="g${i}" type="int"/>`) +
    "</sequence></choice>".repeat(60);
  const { createClient, createHandler } = await moduleOf(echoWsdl(content));
  const client = createClient({ fetch: through(createHandler({ Op: (value) => value })) });
  assert.deepEqual(await client.Op({ g0: 1, g1: 2, e2: 3 }), { g0: 1, g1: 2, e2: 3 });
});

Deno.test("the ports of one binding share one list of operations", async () => {
  const ports = repeat(3, (i) => `<w:port name="P${i}" binding="t:Binding"/>`);
  const { files, createClient } = await moduleOf(echoWsdl("").replace("</w:service>", `${ports}$&`));
  assert.equal(files["tables.ts"].match(/\[\$\$Op\]/g).length, 1);
  assert.deepEqual(Object.keys(createClient({ port: "P2" })), ["Op"]);
});

Deno.test("XML that is kept has a limit of its own", async () => {
  const { createHandler } = await fixture("orders");
  const body = envelope('<GetOrder xmlns="urn:example:orders"><id>7</id></GetOrder>', "<h/>".repeat(101));
  const handler = createHandler({}, { limits: { keptElements: 100 } });
  const response = await handler(new Request("http://127.0.0.1/", { method: "POST", body }));
  assert.match(await response.text(), /limits\.keptElements \(100\)/);
});

Deno.test("groups that are empty all the way down end at the limit on particles", async () => {
  const twice = (i) => `<sequence>${`<group ref="t:G${i}"/>`.repeat(2)}</sequence>`;
  const groups = `<group name="G0"><sequence/></group>${
    repeat(60, (i) => `<group name="G${i + 1}">${twice(i)}</group>`)
  }`;
  const content = '<complexContent><extension base="anyType"><group ref="t:G60"/></extension></complexContent>';
  const { diagnostics } = await generateFrom(echoWsdl(content, groups));
  assert.match(diagnostics.at(-1).message, /more than 100000 particles/);
});

Deno.test("unions may nest, but not so that a value takes exponential time", async () => {
  const unions = (depth) =>
    '<simpleType name="U0"><restriction base="int"/></simpleType>' +
    repeat(depth, (i) => `<simpleType name="U${i + 1}"><union memberTypes="t:U${i} boolean"/></simpleType>`);
  assert.deepEqual((await generateFrom(echoWsdl("", unions(12)))).diagnostics, []);
  assert.match((await generateFrom(echoWsdl("", unions(60)))).diagnostics.at(-1).message, /unions in type "U\d+" nest/);
});

Deno.test("a DOCTYPE of many unclosed comments is refused", async () => {
  const { diagnostics } = await generateFrom(`<!DOCTYPE d [${"<!--x".repeat(1_000_000)}]>${echoWsdl("")}`);
  assert.match(diagnostics.at(-1).message, /DOCTYPE|malformed/);
});

Deno.test("the endpoints of one WSDL 2.0 binding share one list of operations", async () => {
  const endpoints = repeat(3, (i) => `<endpoint name="P${i}" binding="t:B"/>`);
  const { files } = await generateFrom(
    `<description xmlns="http://www.w3.org/ns/wsdl" xmlns:t="urn:t" targetNamespace="urn:t">
    <interface name="I"><operation name="Op"><input element="#none"/></operation></interface>
    <binding name="B" type="http://www.w3.org/ns/wsdl/soap"/>
    <service name="S" interface="t:I">${endpoints}</service></description>`,
  );
  assert.equal(files["tables.ts"].match(/\[\$\$Op\]/g).length, 1);
});
