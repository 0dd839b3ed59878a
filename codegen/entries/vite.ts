/**
 * A Vite plugin. It generates before a build, watches under the dev server, and shows an error in Vite's overlay.
 *
 * ```ts
 * import wsdl2ts from "@wsdl2ts/wsdl2ts/vite";
 *
 * export default { plugins: [wsdl2ts({ wsdl: "orders.wsdl", out: "src/orders" })] };
 * ```
 *
 * @module
 */
export {
  type ViteBuildContext,
  type ViteDevServer,
  type ViteLogger,
  type VitePlugin,
  wsdl2ts as default,
} from "../vite_plugin.ts";
export type { WithUrls } from "../locations.ts";
export type { WatchOptions } from "../watch.ts";
export type { Addon, DocumentLimits, GenerateOptions, Patch, PatchChange, SourceOptions, TypeMap } from "../options.ts";
