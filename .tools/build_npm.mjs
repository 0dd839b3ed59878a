// Builds dist/ for npm: Node 20 runs no TypeScript. It is JavaScript for the same reason.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { build } from "esbuild";
import ts from "typescript";

const ENTRIES = Object.values(JSON.parse(readFileSync("deno.json", "utf8")).exports).map((path) => path.slice(2));
/** Jest, and Node before 20.19, cannot require an ES module, so the entries that programs run with have twins. */
const COMMONJS_ENTRIES = ["runtime/mod.ts", "codegen/entries/load.ts", "codegen/entries/node.ts"];
const FOR_NODE = { bundle: true, platform: "node", target: "node20", outbase: "." };
const BIN = `#!/usr/bin/env node
import process from "node:process";
import { main } from "./cli.js";

process.exitCode = await main(process.argv.slice(2));
`;

/** The text of each source's .d.ts file. */
const typings = new Map();

/** Writes the typings of some entries, and of all that those import. */
function writeTypings(entries, folder) {
  const sources = new Set(entries);
  for (const source of sources) {
    if (!typings.has(source)) {
      const options = { fileName: source, compilerOptions: { stripInternal: true } };
      typings.set(source, ts.transpileDeclaration(readFileSync(source, "utf8"), options).outputText);
    }
    const text = typings.get(source).replace(/(?<=from ")(\.[^"]*)\.ts(?=";)/g, (path, stem) => {
      sources.add(new URL(path, `file:///${source}`).pathname.slice(1));
      return `${stem}.js`;
    });
    mkdirSync(dirname(`${folder}/${source}`), { recursive: true });
    // An older compiler does not know every type that these mention.
    writeFileSync(`${folder}/${source.replace(/ts$/, "d.ts")}`, `// @ts-nocheck\n${text}`);
  }
}

rmSync("dist", { recursive: true, force: true });
await build({
  ...FOR_NODE,
  entryPoints: ENTRIES,
  outdir: "dist",
  splitting: true,
  format: "esm",
  packages: "external",
  define: { "import.meta.main": "false" },
});
writeFileSync("dist/bin.js", BIN, { mode: 0o755 });
writeTypings(ENTRIES, "dist");

// @libs/xml is an ES module only, so its code goes into the twin.
await build({ ...FOR_NODE, entryPoints: COMMONJS_ENTRIES, outdir: "dist/commonjs", external: ["jsonc-parser"] });
writeFileSync("dist/commonjs/package.json", '{ "type": "commonjs" }\n');
writeTypings(COMMONJS_ENTRIES, "dist/commonjs");
