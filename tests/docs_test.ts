// Holds the manual to the product. Its examples run in interop/docs_test.ts.
import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { loadService } from "../mod.ts";
import { ORDER_XML, reply } from "./support/orders.ts";
import { PAGES, read } from "./support/pages.ts";
import { addonOf, answering, cli, fixture, folderOf, ROOT } from "./support/project.ts";

Deno.test("every link in the docs leads somewhere", () => {
  for (const page of PAGES) {
    for (const [link, path, anchor] of read(page).matchAll(/\]\(([^)#]*)#?([^)]*)\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      assert.ok(existsSync(join(ROOT, target)), `${page}: ${link}`);
      if (anchor) {
        assert.match(read(target), RegExp(`^#+ ${anchor.replaceAll("-", "[- ]")}$`, "im"), `${page}: ${link}`);
      }
    }
  }
});

Deno.test("each symptom in the docs is a real message, which its patch lifts", async () => {
  const rows = read("docs/wrong-servers.md").split("\n");
  const symptoms = {
    'id: "A-7" is not a valid long': ORDER_XML.replace(">1<", ">A-7<"),
    'total: "9,50" is not a valid decimal': ORDER_XML.replace("9.50", "9,50"),
    "total: occurs twice": `${ORDER_XML}<total>1</total>`,
    "note: unknown element": `${ORDER_XML}<note/>`,
    "total: is missing": ORDER_XML.replace(/<total.*/, ""),
    "customer: is nil but not nillable": ORDER_XML.replace(">Ada", ' xsi:nil="true">'),
  };
  for (const [message, content] of Object.entries(symptoms)) {
    const [, entry] = /`("Order.*?})`/.exec(rows.find((row) => row.startsWith(`| \`${message}\``)));
    const call = async (patch) =>
      (await loadService({ wsdl: join(ROOT, "fixtures/orders.wsdl"), patch }))
        .createClient({ strict: true, fetch: answering(reply("GetOrder", content)) }).GetOrder({ id: 1n });
    await assert.rejects(call({}), (error) => error.message.startsWith(message));
    assert.ok(await call(JSON.parse(`{${entry}}`)));
  }
});

Deno.test("the recipes for self-closing tags and an empty Header have their effect", async () => {
  const { folder } = await fixture("orders");
  const [recipe] = /import [^`]*emptyHeader[^`]*?(?=await createClient)/.exec(read("docs/wrong-servers.md"));
  writeFileSync(
    join(folder, "recipe.ts"),
    `${recipe.replace("/generated", "")} export { createClient, emptyHeader, selfClosing };`,
  );
  const { createClient, ...plugins } = await addonOf({ folder }, "recipe");
  const fetch = answering(reply("SaveOrder", ORDER_XML));
  await createClient({ fetch, plugins: Object.values(plugins) }).SaveOrder({ id: 1n, customer: "", total: "1" });
  assert.match(fetch.requests[0].body, /<soap:Header\/><soap:Body>.*:customer\/>/);
});

Deno.test("the page on documents shows the example that the tests run", () => {
  assert.ok(read("docs/documents.md").includes(read("fixtures/tax/submit.ts")));
});

Deno.test("the README shows a real line of watch mode", async () => {
  const wsdl = read("fixtures/payments.wsdl");
  const changed = wsdl.replace('<xs:element name="method"', '<xs:element name="currency" type="xs:string"/>$&');
  const { stdout } = await cli(folderOf({ "a.wsdl": wsdl, "b.wsdl": changed }), ["diff", "a.wsdl", "b.wsdl"]);
  assert.ok(stdout.includes(/^ {2}(type Payment: .*)/m.exec(read("README.md"))[1]), stdout);
});
