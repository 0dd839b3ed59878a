// The manifest of the add-ons. Help, config, file names, typings and printing all follow from it.

/** A module that can be added to a generated folder. */
export type Addon =
  | "enums"
  | "elements"
  | "xml"
  | "digest"
  | "ntlm"
  | "verify"
  | "xmldsig"
  | "node"
  | "schema"
  | "gateway"
  | "wsdl"
  | "guards"
  | "xmlenc"
  | "tokens";

/** What an add-on is made of. Declarations that depend on the WSDL come from its printer in print/addons.ts. */
export interface AddonManifest {
  /** What the help says of it. */
  summary: string;
  /**
   * The values and types that it passes on from the runtime. A type that their signatures mention need not be listed:
   * it is passed on too, if runtime/mod.ts exports it.
   */
  exports?: string[];
  /** Further exports, which also make sense in a folder from a schema alone. */
  schemaExports?: string[];
  /** The types of the runtime that its printer mentions. Their names start with `$`, unlike any of a schema's. */
  printedTypes?: string[];
  /** It has its own copy of what it needs, so that no other module imports anything of Node's. */
  standsAlone?: boolean;
}

export const ADDON_MANIFEST: Record<Addon, AddonManifest> = {
  enums: { summary: "an array of values for each enumeration" },
  elements: { summary: "typed helpers for any root, wildcards, nested groups and mixed text" },
  xml: {
    summary: "envelopes without a call, and helpers for untyped XML",
    exports: ["fromXml", "toXml"],
    schemaExports: ["parseXml", "readDataSet", "toPlain", "xmlText"],
  },
  digest: { summary: "HTTP Digest login", exports: ["digestAuth"] },
  ntlm: { summary: "NTLM login, on Node and Deno", exports: ["ntlmFetch"], standsAlone: true },
  verify: { summary: "checks the signatures of replies", exports: ["SignatureError", "verifyReply"] },
  xmldsig: {
    summary: "signs and checks documents",
    exports: ["signBody", "verifyBody"],
    schemaExports: ["SignatureError", "signXml", "verifyXml"],
  },
  node: {
    summary: "calls and serves by node:http, with TLS and proxies",
    exports: ["nodeFetch", "createListener"],
    standsAlone: true,
  },
  schema: { summary: "JSON Schema and validation for each operation", printedTypes: ["$Schema"] },
  gateway: { summary: "a JSON API in front of the service", printedTypes: ["$GatewayOptions"] },
  wsdl: { summary: "the WSDL and all that it imports, for a handler to serve" },
  guards: {
    summary: "logins and signatures for a handler",
    exports: ["requireBasicAuth", "requireUsernameToken", "signReply", "verifyRequest"],
  },
  xmlenc: {
    summary: "encrypts and decrypts messages and documents",
    exports: ["decryptReply", "decryptRequest", "encrypt", "encryptReply"],
    schemaExports: ["DecryptionError", "decryptXml", "encryptXml"],
  },
  tokens: { summary: "gets tokens by WS-Trust, and signs with them", exports: ["requestToken", "signWithToken"] },
};

/** The name of each add-on. */
export const ADDONS: Addon[] = Object.keys(ADDON_MANIFEST) as Addon[];
