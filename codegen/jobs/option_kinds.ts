// The kinds of value that options have: how each is read from a flag, checked in a config, and resolved as a path.
import { UsageError } from "../diagnostics.ts";
import { statusOf } from "../io/files.ts";
import { FLAG, isText, oneOf, type Rule, TEXT } from "../json_source.ts";
import { type Addon, ADDONS, MAPPINGS, type Patch, type TypeMap, typeMapOf } from "../options.ts";
import { unknownName } from "../suggest.ts";

/** How the values of one kind are read. */
export interface Kind<Value> {
  /** What the value must be in a config. */
  rule: Rule;
  /** The only texts that its flag takes. */
  choices?: string[];
  /** Reads a flag's text. `previous` is the value so far, where the flag is repeated. Throws `InvalidValue`. */
  parse?(text: string, previous?: Value): Value;
  /** Gives the value with `resolve` applied to each path or URL in it. */
  locate?(value: Value, resolve: (location: string) => string): Value;
  /** Joins a config's value with a flag's. Without this, the flag's value replaces the config's. */
  merge?(configured: Value, given: Value): Value;
}

/** A flag's text cannot be read. The command adds the flag and its text to the message. */
export class InvalidValue extends Error {}

type Table = Record<string, string>;

/** The longest delay that a timer takes. */
export const MAX_MS: number = 2 ** 31 - 1;

function isTexts(value: unknown): boolean {
  return Array.isArray(value) && value.length > 0 && value.every(isText);
}

/** The reader of a whole number within bounds. */
export function integerIn(min: number, max: number): (text: string) => number {
  return (text) => {
    const number = Number(text);
    if (/^\d+$/.test(text) && number >= min && number <= max) return number;
    throw new InvalidValue(`Expected a number from ${min} to ${max}.`);
  };
}

/**
 * Splits `KEY=TARGET`. Either side may be a URL with a query, so `A?b=http://C=D` has two readings. `D` is the target
 * where that file exists, unless the text reads better as a whole key and a URL with a query.
 */
function splitCatalogEntry(text: string): [key: string, target: string] {
  const [, key, path] = /^(.+)=([^=]+)$/.exec(text) ?? [];
  const [, keyOfUrl, url] = /^(.+)=(https?:\/\/.+)$/i.exec(text) ?? [];
  if (!url && !path) throw new InvalidValue("Expected URL=PATH.");
  if (!url) return [key!, path!];
  const endsInParameter = /[?&][^=&]+$/.test(keyOfUrl!);
  const mayBePath = path !== undefined && path !== url && (endsInParameter || !url.includes("?"));
  return mayBePath && statusOf(path) ? [key!, path] : [keyOfUrl!, url];
}

/** Reads `Name: value`. */
export function parseHeader(text: string, previous: Table = {}): Table {
  const [, name, value] = /^([-!#$%&'*+.^`|~\w]+):[ \t]*([ -~]*)$/.exec(text) ?? [];
  // The message for an `InvalidValue` would quote the value, which may be a secret.
  if (!name) throw new UsageError("a header must read 'Name: value', in printable ASCII");
  return { ...previous, [name]: value! };
}

/** Reads `json` or `long|integer=number`. */
function parseMapping(mapping: string): string[][] {
  if (mapping.trim() === "json") return Object.entries(typeMapOf("json"));
  const [names = "", target = ""] = mapping.split("=").map((piece) => piece.trim());
  return names.split("|").map((name) => {
    if (!Object.hasOwn(MAPPINGS, name)) {
      throw new InvalidValue(unknownName("type", name, [...Object.keys(MAPPINGS), "json"]));
    }
    const targets = MAPPINGS[name as keyof TypeMap];
    if (!targets.includes(target)) throw new InvalidValue(`${name} can be mapped to ${targets.join(" or ")}.`);
    return [name, target];
  });
}

/** Reads names that commas separate. */
export function parseNames(text: string, previous: string[] = []): string[] {
  const names = text.split(",").map((name) => name.trim()).filter(Boolean);
  if (!names.length) throw new InvalidValue("Expected names, separated by commas.");
  return [...previous, ...names];
}

/** One of some words. */
export function choiceOf<Word extends string>(choices: Word[]): Kind<Word> {
  return { rule: oneOf(choices), choices };
}

export const POSITIVE_INTEGER: Rule = [
  (value) => Number.isInteger(value) && (value as number) > 0,
  "a positive integer",
];

export const SWITCH: Kind<boolean> = { rule: FLAG };

export const STRING: Kind<string> = { rule: TEXT };

export const MILLISECONDS: Kind<number> = { rule: POSITIVE_INTEGER, parse: integerIn(1, MAX_MS) };

export const PATH: Kind<string> = { rule: TEXT, locate: (path, resolve) => resolve(path) };

export const FOLDER: Kind<string> = {
  ...PATH,
  parse(text: string): string {
    if (!text) throw new InvalidValue("Expected a folder.");
    return text;
  },
};

export const LOCATIONS: Kind<string[]> = {
  rule: [isTexts, "an array of paths or URLs"],
  parse: (location, previous = []) => [...previous, location],
  locate: (locations, resolve) => locations.map((location) => resolve(location)),
};

export const ONE_OR_MORE_LOCATIONS: Kind<string[]> = {
  rule: [(value) => isText(value) || isTexts(value), "a path or URL, or an array of them"],
  locate: (locations, resolve) => [locations].flat().map((location) => resolve(location)),
};

export const NAMES: Kind<string[]> = { rule: [isTexts, "an array of names"], parse: parseNames };

export const NAMES_OR_NONE: Kind<string[] | "none"> = {
  rule: [(value) => value === "none" || (Array.isArray(value) && value.every(isText)), 'an array of names, or "none"'],
  parse: (text, previous) => parseNames(text, previous as string[] | undefined),
};

export const ADDON_NAMES: Kind<Addon[]> = {
  rule: [
    (value) => Array.isArray(value) && value.every((name) => ADDONS.includes(name)),
    `an array of "${ADDONS.join('", "')}"`,
  ],
  parse(text: string, previous?: Addon[]): Addon[] {
    const names = parseNames(text, previous) as Addon[];
    const unknown = names.find((name) => !ADDONS.includes(name));
    if (unknown !== undefined) throw new InvalidValue(unknownName("add-on", unknown, ADDONS));
    return names;
  },
};

export const TYPE_MAP: Kind<TypeMap | "json"> = {
  rule: Object.fromEntries(Object.entries(MAPPINGS).map(([name, targets]) => [name, oneOf(targets)])),
  parse: (text, previous) => ({ ...typeMapOf(previous), ...Object.fromEntries(text.split(",").flatMap(parseMapping)) }),
  merge: (configured, given) => ({ ...typeMapOf(configured), ...typeMapOf(given) }),
};

export const HEADERS: Kind<Table> = {
  rule: { "*": TEXT },
  parse: parseHeader,
  merge: (configured, given) => ({ ...configured, ...given }),
};

export const CATALOG: Kind<Table> = {
  rule: { "*": TEXT },
  parse(text: string, previous?: Table): Table {
    const [key, target] = splitCatalogEntry(text);
    return { ...previous, [key]: target };
  },
  locate: (catalog, resolve) =>
    Object.fromEntries(Object.entries(catalog).map(([key, target]) => [key, resolve(target)])),
  merge: (configured, given) => ({ ...configured, ...given }),
};

export const PATCH: Kind<string | Patch> = {
  rule: [(value) => isText(value) || typeof value === "object", "a path, or the patch itself"],
  locate: (patch, resolve) => typeof patch === "string" ? resolve(patch) : patch,
};
