import assert from "node:assert/strict";
import { join } from "node:path";
import { ADDON_MANIFEST, ADDONS } from "../../../codegen/addons.ts";
import { compile } from "../../../codegen/compile.ts";
import { RESERVED } from "../../../codegen/lower/reserved.ts";
import { PUBLIC_TYPES, TYPINGS } from "../../../codegen/print/gen/typings.ts";
import { printFiles } from "../../../codegen/print/mod.ts";
import { PUBLIC_VALUES } from "../../../codegen/print/public_names.ts";
import { printExports, surfaceOf } from "../../../codegen/print/surface.ts";
import { folderOf, output, PEERS, ROOT } from "../../support/project.ts";

const entry = surfaceOf([...PUBLIC_TYPES, ...PUBLIC_VALUES]);

Deno.test("each name that stands beside a schema's own in an entry is reserved or has a $", () => {
  const names = [...entry.exported, ...entry.hidden].map((name) => TYPINGS[name].publicName);
  assert.deepEqual(names.filter((name) => !RESERVED.has(name) && !name.includes("$")), []);
});

Deno.test("the package's runtime exports all that an add-on passes on, as --runtime needs", () => {
  const names = Object.values(ADDON_MANIFEST).filter(({ standsAlone }) => !standsAlone)
    .flatMap((
      { exports = [], schemaExports = [], printedTypes = [] },
    ) => [...exports, ...schemaExports, ...printedTypes]);
  assert.deepEqual(names.filter((name) => !TYPINGS[name].isPublic), []);
});

Deno.test("an add-on takes from the entry what that exports, and declares nothing of it again", () => {
  const { exported, fromEntry, hidden } = surfaceOf(["digestAuth"], { entry: entry.exported });
  assert.ok(exported.includes("digestAuth") && fromEntry.includes("SoapPlugin"));
  assert.deepEqual([...exported, ...hidden].filter((name) => entry.exported.includes(name)), []);
});

Deno.test("a module passes on the public types that its exports mention, but no class", () => {
  const { exported, hidden } = surfaceOf(["SoapFault"]);
  assert.deepEqual([exported, hidden], [["SoapFault", "XmlElement"], ["SoapError"]]);
  assert.equal(
    printExports({ exported }, "r"),
    'export { SoapFault } from "r";\nexport type { XmlElement } from "r";\n',
  );
});

Deno.test("every add-on and its typings compile, for a WSDL and for a schema alone", async () => {
  const files = { "package.json": '{ "type": "module" }' };
  for (const [name, input] of Object.entries({ wsdl: "orders.wsdl", schema: "releases/note.xsd" })) {
    const options = { wsdl: join(ROOT, "fixtures", input), server: true, bundle: true, cjsTwins: true, with: ADDONS };
    const printed = printFiles((await compile(options)).tables, options, (declarations) => declarations);
    for (const file in printed) files[`${name}/${file}`] = printed[file];
  }
  const compilerOptions = {
    strict: true,
    target: "es2022",
    module: "nodenext",
    types: [],
    skipDefaultLibCheck: true,
    allowImportingTsExtensions: true,
    noEmit: true,
  };
  const folder = folderOf({ ...files, "tsconfig.json": JSON.stringify({ compilerOptions }) });
  await output("node", [join(PEERS, "node_modules/typescript/bin/tsc"), "-p", folder]);
});
