// Catches the habits of other SOAP libraries, which would otherwise fail in silence.
import type { SoapClientOptions } from "../api.ts";

/** Options of node-soap, each with ours. Released programs may pass them, so they get a warning and no error. */
const FOREIGN_OPTIONS = { timeout: "timeoutMs", url: "endpoint", wsdl_options: "fetch" };

const givenWarnings = /* @__PURE__ */ new Set<string>();

/** Writes a warning to the console, the first time that it is given. */
export function warnOnce(message: string): void {
  if (!givenWarnings.has(message)) console.warn(`wsdl2ts: ${message}`);
  givenWarnings.add(message);
}

/** Checks the options of a client or a call, and the argument that follows them. */
export function checkOptions(options: unknown, extra?: unknown): void {
  const isAddress = typeof options === "string" || options instanceof URL;
  if (isAddress || typeof options === "function" || typeof extra === "function") {
    throw new TypeError(
      "Options are an object, and there is no callback: await createClient({ endpoint }).Operation(input)",
    );
  }
  if (!options) return;
  for (const [foreign, ours] of Object.entries(FOREIGN_OPTIONS)) {
    if (foreign in Object(options)) warnOnce(`the option \`${foreign}\` is ignored; see \`${ours}\``);
  }
}

/** Checks the options of a client. */
export function checkClientOptions(options: SoapClientOptions): void {
  checkOptions(options);
  if (!["1.1", "1.2"].includes(options.soapVersion ?? "1.1")) {
    throw new TypeError('`soapVersion` must be "1.1" or "1.2"');
  }
}
