/**
 * For a WSDL that is known only at run time: `loadService` and the plugins, without the formatter, the bundler and the
 * command.
 *
 * ```ts
 * import { loadService, retry } from "@wsdl2ts/wsdl2ts/load";
 *
 * const service = await loadService("fixtures/orders.wsdl");
 * const client = service.createClient({ endpoint: "http://127.0.0.1:8080/orders", plugins: [retry()] });
 * ```
 *
 * @module
 */
export { type Diagnostic, formatDiagnostic, WsdlError } from "../diagnostics.ts";
export type { OperationSample, OperationSummary, PortSummary } from "../explore/inspect.ts";
export * from "../load_service.ts";
export type { WithUrls } from "../locations.ts";
export type { DocumentLimits, Patch, PatchChange, SourceOptions, TypeMap } from "../options.ts";
export type * from "../../runtime/api.ts";
export {
  addressing,
  basicAuth,
  bearerAuth,
  cookieJar,
  DecodeError,
  DecryptionError,
  digestAuth,
  EncodeError,
  HttpError,
  log,
  type LogOptions,
  mtom,
  requireBasicAuth,
  retry,
  SignatureError,
  SoapError,
  SoapFault,
  type XmlElement,
} from "../../runtime/mod.ts";
export * from "../../runtime/security/trust/mod.ts";
export * from "../../runtime/security/wss/mod.ts";
