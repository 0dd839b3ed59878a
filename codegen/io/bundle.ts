import { createHash } from "node:crypto";
import { addonsOf } from "../print/addons.ts";
import { headerOf } from "../print/file.ts";
import type { PrintOptions } from "../print/mod.ts";

/** The line of a bundle that tells its code, by which a copy that a formatter has gone over is known. */
export const FINGERPRINT = /^\/\/ Fingerprint: \w+$/m;

async function build(
  files: Record<string, string>,
  entry: string,
  name: string,
  { origin, tools, commonJs, runtimeAbove }: PrintOptions & { origin: string },
): Promise<string> {
  const esbuild = await import("esbuild");
  const { outputFiles } = await esbuild.build({
    entryPoints: [`./${entry}`],
    bundle: true,
    minify: true,
    format: commonJs ? "cjs" : "esm",
    // This lets an ES module import the names of a CommonJS one.
    ...commonJs && { platform: "node" },
    target: "es2022",
    write: false,
    logLevel: "silent",
    tsconfigRaw: {},
    plugins: [{
      name: "generated files",
      setup(build): void {
        build.onResolve({ filter: /./ }, ({ path }) => {
          const own = runtimeAbove ? path.replace("../runtime", "./runtime") : path;
          const name = `${/^\.\/(\w+)(\.[jt]s)?$/.exec(own)?.[1]}.ts`;
          return name in files ? { path: name, namespace: "generated" } : { path, external: true };
        });
        build.onLoad({ filter: /./, namespace: "generated" }, ({ path }) => ({ contents: files[path]!, loader: "ts" }));
      },
    }],
  });
  const code = outputFiles[0]!.text;
  const fingerprint = createHash("sha256").update(code).digest("hex").slice(0, 16);
  const types = `// @ts-self-types="./${name.replace(/(c?)js$/, "d.$1ts")}"`;
  return `${headerOf(name, { origin, tools })}${types}\n// Fingerprint: ${fingerprint}\n${code}`;
}

/**
 * Bundles the entry and each add-on into one minified module, by file name. A runtime that they import from a package
 * stays an import.
 */
export async function bundles(
  files: Record<string, string>,
  options: PrintOptions & { origin: string },
): Promise<Record<string, string>> {
  const bundled: Record<string, string> = {};
  try {
    for (const entry of ["mod", ...addonsOf(options)]) {
      const name = entry === "mod" ? "bundle.js" : `${entry}.bundle.js`;
      bundled[name] = await build(files, entry, name, options);
      if (!options.cjsTwins) continue;
      const twin = name.replace(/js$/, "cjs");
      bundled[twin] = await build(files, entry, twin, { ...options, commonJs: true });
    }
  } catch (error) {
    if ((error as Error).name !== "NotCapable") throw error;
    throw new Error("--bundle starts esbuild, which needs --allow-env and --allow-run");
  }
  return bundled;
}
