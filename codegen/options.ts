/** Bounds on the documents of one service. */
export interface DocumentLimits {
  /** Bytes of one document. Default: 64 MiB. */
  documentBytes: number;
  /** Documents in all. Default: 2,000. */
  documents: number;
  /** Nesting of elements, of groups and of derivations. Default: 256. */
  nesting: number;
}

/** Which WSDL to read, and how. */
export interface SourceOptions {
  /** A path or an http(s) URL. */
  wsdl: string;
  /** Paths to read in place of URLs. A key is a URL or a prefix of URLs. */
  catalog?: Record<string, string>;
  /** Never touch the network. */
  offline?: boolean;
  /** HTTP headers for fetching the WSDL. They go to its own origin only. */
  headers?: Record<string, string>;
  /** Time for each download. Default: 30,000. */
  timeoutMs?: number;
  /** Bounds to change. */
  limits?: Partial<DocumentLimits>;
}

/** Other TypeScript types for some of XML Schema's. */
export interface TypeMap {
  /** For `long` and `unsignedLong`. Default: `bigint`. */
  long?: "number" | "string";
  /** For `integer` and its unbounded kin. Default: `bigint`. */
  integer?: "number" | "string";
  /** Default: `string`. */
  decimal?: "number";
  /** Default: `string`. */
  dateTime?: "Date";
}

/** The options of `generate`. */
export interface GenerateOptions extends SourceOptions {
  /** Only these operations, and the types they reach. */
  operations?: string[];
  /** Other TypeScript types for some of XML Schema's. */
  map?: TypeMap;
  /** Also check facets: enumeration, pattern, length, range and digits. */
  validate?: boolean;
  /** Also export `createHandler`. */
  server?: boolean;
  /** Also make bundle.js and bundle.d.ts. This starts esbuild's own process. */
  bundle?: boolean;
  /** The extension in generated imports. Default: `ts`. */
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
  dateTime: ["Date"],
};
