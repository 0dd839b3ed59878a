// One row for each option. Its flag, its help, its config key and the check of its value all follow from the row.
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { displayPath } from "../io/files.ts";
import { AUTH_SCHEMES, DEFAULT_LIMITS, type GenerateOptions } from "../options.ts";
import { isUrl } from "../source_name.ts";
import * as kinds from "./option_kinds.ts";

/** One entry of a config, or the same from flags. */
export interface Settings extends Partial<Omit<GenerateOptions, "wsdl">> {
  wsdl?: string[];
  out?: string;
  /** The folder of saved replies for `mock`. */
  replies?: string;
}

/** Which commands have a flag. Every command has those for `reading` a WSDL. */
export type FlagGroup = "generating" | "reading" | "mock";

/** An option. One without `flag` is only a config key. */
export interface OptionRow<Value = unknown> {
  kind: kinds.Kind<Value>;
  flag?: [group: FlagGroup, syntax: string, help: string];
}

/** The compiler demands a row for each member of `Settings`, with a kind that gives the member's type. */
type OptionTable = { [Key in keyof Settings]-?: OptionRow<NonNullable<Settings[Key]>> };

const OPTIONS: OptionTable = {
  wsdl: { kind: kinds.ONE_OR_MORE_LOCATIONS },
  out: {
    kind: kinds.FOLDER,
    flag: [
      "generating",
      "-o, --out <dir>",
      "where to write (default: ./generated; with several WSDLs, DIR/<name>/ each)",
    ],
  },
  server: { kind: kinds.SWITCH, flag: ["generating", "--server", "also export createHandler"] },
  bundle: {
    kind: kinds.SWITCH,
    flag: ["generating", "--bundle", "also write bundle.js (one minified module) and bundle.d.ts"],
  },
  operations: {
    kind: kinds.NAMES,
    flag: ["generating", "--operations <A,B>", "only these operations or global elements, and the types they reach"],
  },
  subtypes: {
    kind: kinds.NAMES,
    flag: ["generating", "--subtypes <A,B>", "of the types that are reached only as subtypes, keep only these"],
  },
  keepPlugins: {
    kind: kinds.NAMES_OR_NONE,
    flag: ["generating", "--keep-plugins <A,B>", "export only these plugins, or none (default: all)"],
  },
  map: {
    kind: kinds.TYPE_MAP,
    flag: [
      "generating",
      "--map <XSD=TS>",
      "json, long|integer=number|string, decimal=number, wholeDecimal=number|bigint, dateTime=Date, base64Binary|hexBinary=string",
    ],
  },
  with: {
    kind: kinds.ADDON_NAMES,
    flag: ["generating", "--with <A,B>", "also write these add-ons, which are listed below"],
  },
  validate: {
    kind: kinds.SWITCH,
    flag: ["generating", "--validate", "also check facets (enumeration, pattern, length, range, digits)"],
  },
  failOnWarnings: {
    kind: kinds.SWITCH,
    flag: ["generating", "--fail-on-warnings", "on any warning, write nothing and exit 1"],
  },
  importExtension: {
    kind: kinds.choiceOf(["ts", "js", "none"]),
    flag: ["generating", "--import-extension <E>", "the extension in imports (default: as the project needs)"],
  },
  runtime: {
    kind: kinds.STRING,
    flag: ["generating", "--runtime <specifier>", "import the runtime from a package instead of copying it"],
  },
  format: { kind: kinds.SWITCH, flag: ["generating", "--no-format", "skip dprint"] },
  replies: {
    kind: kinds.FOLDER,
    flag: ["mock", "--replies <dir>", "answer with this folder's OPERATION.xml or OPERATION.json, where there is one"],
  },
  auth: {
    kind: kinds.choiceOf(AUTH_SCHEMES),
    flag: ["reading", "--auth <kind>", "log in for a WSDL, as WSDL2TS_USERNAME with WSDL2TS_PASSWORD"],
  },
  schemas: {
    kind: kinds.LOCATIONS,
    flag: ["reading", "--schema <file>", "add a schema, or a glob of schemas, for readXml and writeXml (repeatable)"],
  },
  catalog: {
    kind: kinds.CATALOG,
    flag: [
      "reading",
      "--catalog <URL=PATH>",
      "read a URL, all URLs with this prefix, or a namespace from a path or URL (repeatable)",
    ],
  },
  cert: {
    kind: kinds.PATH,
    flag: ["reading", "--cert <file>", "a client certificate, PEM or PKCS#12, which WSDL2TS_PASSPHRASE opens"],
  },
  key: { kind: kinds.PATH, flag: ["reading", "--key <file>", "its private key, where that is a file of its own"] },
  ca: { kind: kinds.PATH, flag: ["reading", "--ca <file>", "also trust this authority"] },
  offline: { kind: kinds.SWITCH, flag: ["reading", "--offline", "never download a WSDL or schema"] },
  headers: {
    kind: kinds.HEADERS,
    flag: ["reading", "--header <'K: V'>", "sent when fetching a WSDL, to its own origin only (repeatable)"],
  },
  timeoutMs: {
    kind: kinds.MILLISECONDS,
    flag: ["reading", "--timeout <ms>", "time for each request (default for a download: 30000)"],
  },
  patch: {
    kind: kinds.PATCH,
    flag: ["reading", "--patch <file>", "correct the WSDL where it is wrong about its server"],
  },
  lossless: {
    kind: kinds.SWITCH,
    flag: ["reading", "--lossless", "give types a place for all that a message holds, to be written back whole"],
  },
  limits: {
    kind: { rule: Object.fromEntries(Object.keys(DEFAULT_LIMITS).map((name) => [name, kinds.POSITIVE_INTEGER])) },
  },
};

/** Each option's key and row, in the order of the help. */
export const OPTION_ROWS = Object.entries(OPTIONS) as Array<[key: keyof Settings, row: OptionRow]>;

/** The settings with each relative path taken as relative to `folder`. Keys that are no option are left out. */
export function locateSettings(settings: Settings, folder: string): Settings {
  function locate(location: string): string {
    if (isUrl(location)) return location;
    return displayPath(location.startsWith("file:///") ? fileURLToPath(location) : resolve(folder, location));
  }
  const located: Record<string, unknown> = {};
  for (const [key, { kind }] of OPTION_ROWS) {
    const value = settings[key];
    if (value !== undefined) located[key] = kind.locate?.(value, locate) ?? value;
  }
  return located;
}

/** A config's entry with the flags on top. Tables such as `catalog` are joined. */
export function mergeSettings(entry: Settings, flags: Settings): Settings {
  const merged: Record<string, unknown> = { ...entry, ...flags };
  for (const [key, { kind }] of OPTION_ROWS) {
    if (kind.merge && entry[key] && flags[key]) merged[key] = kind.merge(entry[key], flags[key]);
  }
  return merged;
}
