// The programs of fixtures/releases/ still compile and run.
import { cpSync, globSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { generate, writeOutput } from "../mod.ts";
import { folderOf, output, PEERS, ROOT } from "./support/project.ts";

const RELEASES = join(ROOT, "fixtures/releases");
const RELEASED_ADDONS = ["enums", "xml", "digest", "ntlm", "verify", "xmldsig", "node", "schema", "gateway"];

const programs = globSync("*/*.ts", { cwd: RELEASES }).sort();
const usesPackage = (program) => program.endsWith("library.ts");

const folder = folderOf({ "package.json": '{ "type": "module" }' });
cpSync(RELEASES, folder, { recursive: true });
const { files } = await generate({
  wsdl: join(ROOT, "fixtures/orders.wsdl"),
  schemas: [join(RELEASES, "note.xsd")],
  server: true,
  with: RELEASED_ADDONS,
});
writeOutput(join(folder, "generated"), files);

/** What no release could do: a project that emits declarations exports what it has made, with no annotation. */
const EXPORTS = `import { createClient, createHandler, mtom, sign, type SoapPorts } from "./generated/mod.ts";
import { schemas } from "./generated/schema.ts";
export const client = createClient();
export class Uploads { readonly client = createClient({ plugins: [mtom()] }); }
export const { SaveOrder } = new Uploads().client;
export const onPort = <Port extends keyof SoapPorts>(port: Port) => createClient({ port, plugins: [mtom()] });
export const others = { createClient, createHandler, sign, schema: schemas.GetOrder.input };`;

Deno.test("the programs of each release compile against today's output, with declarations", async () => {
  const compilerOptions = {
    strict: true,
    target: "es2022",
    module: "nodenext",
    types: [],
    skipLibCheck: true,
    allowImportingTsExtensions: true,
    declaration: true,
    emitDeclarationOnly: true,
    outDir: "declarations",
  };
  writeFileSync(join(folder, "exports.ts"), EXPORTS);
  const files = ["exports.ts", ...programs.filter((program) => !usesPackage(program))];
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, files }));
  await output("node", [join(PEERS, "node_modules/typescript/bin/tsc"), "-p", folder]);
});

Deno.test("the programs of each release compile against today's package", async () => {
  await output(Deno.execPath(), ["check", "--quiet", ...programs.filter(usesPackage)], { cwd: RELEASES });
});

for (const program of programs) {
  Deno.test(`${program} still runs`, async () => {
    await import(pathToFileURL(join(usesPackage(program) ? RELEASES : folder, program)).href);
  });
}
