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
