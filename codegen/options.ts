import type { Addon } from "./addons.ts";

export { type Addon, ADDONS } from "./addons.ts";

/** Bounds on the documents of one service. */
export interface DocumentLimits {
  /** Bytes of one document. Default: 64 MiB. */
  documentBytes: number;
  /** Documents in all. Default: 2,000. */
  documents: number;
  /** Nesting of elements, of groups and of derivations. Default: 256. */
  nesting: number;
}

/** What a patch changes about one property. */
export interface PatchChange {
  /** Whether it may be left out. */
  optional?: boolean;
  /** Whether it is an array. */
  repeated?: boolean;
  /** Whether it may be `null`. */
  nillable?: boolean;
  /** A built-in type, `anyType`, or one of the service's by its generated name. */
  type?: string;
  /** Adds the property, by default as an optional string. */
  add?: "element" | "attribute";
  /** The property that a new element follows. Default: the last. */
  after?: string;
  /** The property that a new element precedes. */
  before?: string;
  /** Its namespace. Default: that of a new element's siblings, and none for a new attribute. */
  namespace?: string;
  /** What it is called on the wire. The property keeps its name. */
  name?: string;
  /** Allows other values than the one that the schema fixes. */
  fixed?: false;
  /** How a number or a boolean is spelled, as a pattern of XML Schema. */
  pattern?: string;
  /** Writes its text in a CDATA section. */
  cdata?: boolean;
}

/** Corrections to a WSDL. A key is a generated type's name, a dot, and a property or `*`; or a message's element. */
export type Patch = Record<string, PatchChange>;

/** Which WSDL to read, and how. */
export interface SourceOptions {
  /** The path or http(s) URL of a WSDL, or of an XML Schema. */
  wsdl: string;
  /** Further schemas, whose documents `readXml` and `writeXml` then know. */
  schemas?: string[];
  /** Paths or URLs to read in place of others. A key is a URL, a prefix of URLs, or a namespace that is imported. */
  catalog?: Record<string, string>;
  /** Never touch the network. */
  offline?: boolean;
  /** HTTP headers for fetching the WSDL. They go to its own origin only. */
  headers?: Record<string, string>;
  /**
   * How to log in where the WSDL's own origin asks for that. The credentials are those in its URL, else the variables
   * WSDL2TS_USERNAME and WSDL2TS_PASSWORD.
   */
  auth?: "basic" | "digest" | "ntlm";
  /** The path of a client certificate, in PEM or PKCS#12. The variable WSDL2TS_PASSPHRASE opens it. */
  cert?: string;
  /** The path of its private key, where that is a file of its own. */
  key?: string;
  /** The path of the certificates of further authorities to trust. */
  ca?: string;
  /** Time for each download. Default: 30,000. */
  timeoutMs?: number;
  /** Bounds to change. */
  limits?: Partial<DocumentLimits>;
  /** Corrects the WSDL where it is wrong about its server: the path of a JSON file, or its content. */
  patch?: string | Patch;
  /** Gives values a place for all that a message holds, so that what is read can be written back whole. */
  lossless?: boolean;
  /** Makes any warning about the WSDL an error, so that nothing is generated. */
  failOnWarnings?: boolean;
}

/** The values of `auth`. */
export const AUTH_SCHEMES: Array<NonNullable<SourceOptions["auth"]>> = ["basic", "digest", "ntlm"];

/** Other TypeScript types for some of XML Schema's. */
export interface TypeMap {
  /** For `long` and `unsignedLong`. Default: `bigint`. */
  long?: "number" | "string";
  /** For `integer` and its unbounded kin. Default: `bigint`. */
  integer?: "number" | "string";
  /** Default: `string`. */
  decimal?: "number";
  /** For a decimal that may have no fraction digits. Default: as for `decimal`. */
  wholeDecimal?: "number" | "bigint";
  /** Default: `string`. */
  dateTime?: "Date";
  /** As base64. Default: `Uint8Array`. */
  base64Binary?: "string";
  /** As hexadecimal digits. Default: `Uint8Array`. */
  hexBinary?: "string";
}

/** The options of `generate`. */
export interface GenerateOptions extends SourceOptions {
  /** Only these operations or global elements, and the types they reach. */
  operations?: string[];
  /** Of the types that are reached only as another type's subtypes, keep these and what they reach. Default: all. */
  subtypes?: string[];
  /** The plugins that mod.ts exports. The copy of the runtime loses the others. Default: all. */
  keepPlugins?: string[] | "none";
  /** Other TypeScript types for some of XML Schema's. `"json"` makes a string of all that JSON cannot hold. */
  map?: TypeMap | "json";
  /** Also check facets: enumeration, pattern, length, range and digits. */
  validate?: boolean;
  /** Also export `createHandler`. */
  server?: boolean;
  /** Also make bundle.js and bundle.d.ts. This starts esbuild's own process. */
  bundle?: boolean;
  /** The add-ons to write, a module each. */
  with?: Addon[];
  /** The extension in generated imports. Default: `ts`; the command goes by the project. */
  importExtension?: "ts" | "js" | "none";
  /** Import the runtime from this specifier instead of copying it. */
  runtime?: string;
  /** Format with dprint. Default: true. */
  format?: boolean;
}

export const DEFAULT_LIMITS: DocumentLimits = { documentBytes: 1 << 26, documents: 2000, nesting: 256 };

export const MAPPINGS: Record<keyof TypeMap, string[]> = {
  long: ["number", "string"],
  integer: ["number", "string"],
  decimal: ["number"],
  wholeDecimal: ["number", "bigint"],
  dateTime: ["Date"],
  base64Binary: ["string"],
  hexBinary: ["string"],
};

/** The mappings that the option `map` stands for. */
export function typeMapOf(map: GenerateOptions["map"]): TypeMap {
  return map === "json"
    ? { long: "string", integer: "string", base64Binary: "string", hexBinary: "string" }
    : map ?? {};
}
