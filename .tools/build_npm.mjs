// Builds dist/ for npm: Node 20 runs no TypeScript. It is JavaScript for the same reason.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { build } from "esbuild";
import ts from "typescript";

rmSync("dist", { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ["mod.ts", "cli.ts", "runtime/mod.ts"],
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  define: { "import.meta.main": "false" },
  metafile: true,
});
// Jest, and Node before 20.19, cannot require an ES module.
await build({
  entryPoints: ["runtime/mod.ts"],
  outdir: "dist/commonjs/runtime",
  bundle: true,
  platform: "node",
  target: "node20",
});
writeFileSync("dist/commonjs/package.json", '{ "type": "commonjs" }\n');
const bin =
  'import process from "node:process";\nimport { main } from "./cli.js";\n\nprocess.exitCode = await main(process.argv.slice(2));';
writeFileSync("dist/bin.js", `#!/usr/bin/env node\n${bin}\n`, { mode: 0o755 });

// The bundler never sees a module that holds only types.
const sources = new Set(Object.keys(metafile.inputs));
for (const source of sources) {
  const { outputText } = ts.transpileDeclaration(readFileSync(source, "utf8"), {
    fileName: source,
    compilerOptions: { stripInternal: true },
  });
  const text = outputText.replace(/(?<=from ")(\.[^"]*)\.ts(?=";)/g, (path, stem) => {
    sources.add(new URL(path, `file:///${source}`).pathname.slice(1));
    return `${stem}.js`;
  });
  for (const folder of source.startsWith("runtime/") ? ["dist", "dist/commonjs"] : ["dist"]) {
    mkdirSync(dirname(`${folder}/${source}`), { recursive: true });
    // An older compiler does not know every type that these mention.
    writeFileSync(`${folder}/${source.replace(/ts$/, "d.ts")}`, `// @ts-nocheck\n${text}`);
  }
}
