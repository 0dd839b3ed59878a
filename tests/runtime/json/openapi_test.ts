import assert from "node:assert/strict";
import { join } from "node:path";
import { sequence } from "../../../fixtures/constructs.ts";
import { compile } from "../../../codegen/compile.ts";
import { openApiOf } from "../../../runtime/json/openapi.ts";
import { folderOf, output, PEERS, ROOT } from "../../support/project.ts";
import { echoWsdl } from "../../support/wsdl.ts";

async function operationsOf(wsdl: string) {
  return (await compile({ wsdl })).tables.forJson().service.ports[0].operations;
}

function operationsWithTypes(...names: string[]) {
  const types = names.map((name) => `<complexType name="${name}"/>`).join("");
  const wsdl = echoWsdl(sequence(names.map((name, i) => `of${i}:t:${name}`).join(" ")), types);
  return operationsOf(join(folderOf({ "a.wsdl": wsdl }), "a.wsdl"));
}

Deno.test("a name in another script has a key of its own, whatever other names there are", async () => {
  const keysOf = async (...names) =>
    Object.keys(openApiOf("t", await operationsWithTypes(...names)).components.schemas);
  assert.ok((await keysOf("订单")).includes("_u8ba2_u5355"));
  assert.deepEqual((await keysOf("地址", "订单", "Größe")).filter((key) => key.includes("_u")), [
    "_u5730_u5740",
    "_u8ba2_u5355",
    "Gr_u00f6_u00dfe",
  ]);
});

Deno.test("an operation's summary is its first sentence where that is short, and else its name", async () => {
  const [operation] = await operationsWithTypes("A");
  const summaryOf = (doc) => openApiOf("t", [{ ...operation, doc }]).paths["/Op"].post.summary;
  assert.deepEqual([undefined, "Finds\n one. Or none.", "a".repeat(121)].map(summaryOf), ["Op", "Finds one.", "Op"]);
});

Deno.test("the document has no error by Redocly's recommended rules", async () => {
  const [other] = await operationsWithTypes("Заказ");
  const operations = [...await operationsOf(join(ROOT, "fixtures/orders.wsdl")), { ...other, name: "Найти" }];
  const script = `const { createConfig, lintFromString } = await import("@redocly/openapi-core");
    const config = await createConfig({ extends: ["recommended"] });
    const problems = await lintFromString({ source: process.argv[1], config });
    console.log(JSON.stringify(problems.map(({ severity, ruleId }) => severity + " " + ruleId)));`;
  const document = JSON.stringify(openApiOf("Orders", operations));
  const problems = await output("node", ["--input-type=module", "-e", script, document], { cwd: PEERS });
  // Only the service's owner can name a licence.
  assert.deepEqual(JSON.parse(problems), ["warn info-license"]);
});

Deno.test("a first sentence of up to 120 characters is the summary, and a longer one gives way to the name", async () => {
  const [operation] = await operationsWithTypes("A");
  const summaryFor = (doc) => Object.values(openApiOf("t", [{ ...operation, doc }]).paths)[0].post.summary;
  assert.deepEqual([summaryFor("x".repeat(120)), summaryFor("x".repeat(121))], ["x".repeat(120), "Op"]);
});
