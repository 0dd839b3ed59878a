// A schema goes through each command as a WSDL does.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sequence } from "../../../fixtures/constructs.ts";
import { cli, folderOf, listen } from "../../support/project.ts";
import { rootOf, schemaOf } from "../../support/schemas.ts";

const SCHEMA = schemaOf(rootOf("Bill", sequence("to:string sum:long")) + rootOf("Memo", sequence("text:string")));

Deno.test("a schema is generated from a config, checked, cut down and patched", async () => {
  const config = { schemas: ["bill.xsd"], operations: ["Bill"], map: "json", patch: { "Bill.to": { optional: true } } };
  const cwd = folderOf({ "bill.xsd": SCHEMA, "deno.json": JSON.stringify({ wsdl2ts: config }) });
  assert.match((await cli(cwd, [])).stdout, /Generated generated \(1 element\)/);
  assert.match(
    readFileSync(join(cwd, "generated/types.ts"), "utf8"),
    /schema "bill.xsd"[^]*to\?: string;[^]*sum: string;\n\}\n$/,
  );
  assert.equal((await cli(cwd, ["--check"])).code, 0);
  assert.match((await cli(cwd, ["call", "bill.xsd", "Bill"])).stderr, /is a schema, which has no operations/);
});

Deno.test("inspect, diff and learn take a schema", async () => {
  const saved = '<Bill xmlns="urn:t"><to>Ada</to><vat>1</vat></Bill>';
  const cwd = folderOf({
    "a.xsd": SCHEMA,
    "b.xsd": SCHEMA.replace("long", "int").replace("Memo", "Note"),
    "saved.xml": saved,
  });
  const commands = ["inspect a.xsd", "inspect a.xsd Bill --json", "diff a.xsd b.xsd", "learn a.xsd saved.xml"];
  const [list, sample, diff, learned] = await Promise.all(commands.map((line) => cli(cwd, line.split(" "))));
  assert.equal(list.stdout, "Elements\n  Bill: Bill\n  Memo: Memo\n");
  assert.match(JSON.parse(sample.stdout).xml, /^<Bill xmlns="urn:t">\n {2}<to>/);
  assert.match(
    diff.stdout,
    /element Bill: `sum` changes from long to int \(breaking\)\n.*Memo: is removed.*\n.*Note: is added/,
  );
  assert.deepEqual(JSON.parse(learned.stdout), {
    "Bill.sum": { optional: true },
    "Bill.vat": { add: "element", after: "to" },
  });
});

Deno.test("pull saves a schema, and an import that the catalog gives by its namespace", async () => {
  const importing = schemaOf(
    `<import namespace="urn:o"/>${rootOf("Box", '<sequence><element ref="o:Memo"/></sequence>')}`,
  );
  await using server = listen(() => new Response(importing));
  const cwd = folderOf();
  writeFileSync(join(cwd, "memo.xsd"), schemaOf(rootOf("Memo", sequence("text:string")), "urn:o"));
  const { stdout } = await cli(cwd, ["pull", `${server.url}box.xsd`, "saved", "--catalog", "urn:o=memo.xsd"], ["-RWN"]);
  assert.match(stdout, /wsdl2ts saved\/box.xsd --offline/);
  const generated = await cli(cwd, ["saved/box.xsd", "--offline"]);
  assert.deepEqual([generated.stderr, /\(2 elements\)/.test(generated.stdout)], ["", true]);
});
