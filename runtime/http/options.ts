// Catches the habits of other SOAP libraries, which would otherwise fail in silence.

/** Options of node-soap, each with ours. Released programs may pass them, so they get a warning and no error. */
const FOREIGN_OPTIONS = /* @__PURE__ */ new Map([["timeout", "timeoutMs"], ["url", "endpoint"], [
  "wsdl_options",
  "fetch",
]]);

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
    throw new TypeError("Options are no URL or callback: await createClient({ endpoint }).Operation(input)");
  }
  for (const key in options as object) {
    const ours = FOREIGN_OPTIONS.get(key);
    if (ours) warnOnce(`\`${key}\` is ignored; use \`${ours}\``);
  }
}
