import { gzipSync } from "node:zlib";
import { build, stop } from "esbuild";

/** What CI lets the reference client weigh, minified and gzipped. */
export const BUNDLE_BUDGET = 25_000;

/** What an application that imports only `createClient` from a generated folder ships. */
export async function clientBundle(folder: string) {
  const stdin = { contents: 'export { createClient } from "./mod.ts";', resolveDir: folder };
  const { outputFiles: [file] } = await build({
    stdin,
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    write: false,
  });
  await stop();
  return { code: file.text, gzipped: gzipSync(file.contents, { level: 9 }).length };
}
