/**
 * Generates typed, dependency-free SOAP clients from WSDL.
 *
 * ```ts
 * import { formatDiagnostic, generate } from "@wsdl2ts/wsdl2ts";
 *
 * const { files, diagnostics } = await generate({ wsdl: "fixtures/user_guide.wsdl", offline: true });
 * for (const diagnostic of diagnostics) console.error(formatDiagnostic(diagnostic));
 * console.log(files["types.ts"]);
 * ```
 *
 * @module
 */
export { type Diagnostic, formatDiagnostic, WsdlError } from "./codegen/diagnostics.ts";
export type { Change } from "./codegen/explore/diff.ts";
export type { OperationSample, OperationSummary, PortSummary } from "./codegen/explore/inspect.ts";
export { generate, type GenerateResult } from "./codegen/generate.ts";
export { writeOutput } from "./codegen/io/output.ts";
export { diff, loadService } from "./codegen/library.ts";
export type {
  LoadedCall,
  LoadedClient,
  LoadedClientOptions,
  LoadedHandlerOptions,
  LoadedMethods,
  LoadedRequest,
  LoadedService,
  LoadOptions,
} from "./codegen/load_service.ts";
export type { WithUrls } from "./codegen/locations.ts";
export type {
  Addon,
  DocumentLimits,
  GenerateOptions,
  Patch,
  PatchChange,
  SourceOptions,
  TypeMap,
} from "./codegen/options.ts";
export { watch, type WatchHandle, type WatchOptions, type WatchResult } from "./codegen/watch.ts";
