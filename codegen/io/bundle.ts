import { stampOf } from "../print/stamp.ts";

async function build(files: Record<string, string>): Promise<string> {
  const esbuild = await import("esbuild");
  const { outputFiles } = await esbuild.build({
    entryPoints: ["./mod"],
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    write: false,
    logLevel: "silent",
    tsconfigRaw: {},
    plugins: [{
      name: "generated files",
      setup(build): void {
        build.onResolve({ filter: /./ }, ({ path }) => {
          const name = `${/^\.\/(\w+)(\.[jt]s)?$/.exec(path)?.[1]}.ts`;
          return name in files ? { path: name, namespace: "generated" } : { path, external: true };
        });
        build.onLoad({ filter: /./, namespace: "generated" }, ({ path }) => ({ contents: files[path]!, loader: "ts" }));
      },
    }],
  });
  return `${
    stampOf("bundle.js")
  }// @ts-self-types="./bundle.d.ts"\n// deno-fmt-ignore-file\n// deno-lint-ignore-file\n${outputFiles[0]!.text}`;
}

/** Bundles generated files into one minified ES module. A runtime that they import from a package stays an import. */
export function bundle(files: Record<string, string>): Promise<string> {
  return build(files).catch((error) => {
    throw error.name === "NotCapable"
      ? new Error("--bundle starts esbuild, which needs --allow-env and --allow-run")
      : error;
  });
}
