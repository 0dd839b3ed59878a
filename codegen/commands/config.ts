// Reads the "wsdl2ts" key of deno.json(c) or package.json, or a file named with --config.
import { readFileSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { getNodeValue, type Node } from "jsonc-parser";
import { lineStarts, positionAt, startOf, WsdlError } from "../diagnostics.ts";
import { entriesOf, parseJson } from "../explore/json.ts";
import { isUrl } from "../io/download.ts";
import { displayPath, statusOf } from "../io/files.ts";
import { decodeDocument } from "../load/text.ts";
import { DEFAULT_LIMITS, type GenerateOptions, MAPPINGS } from "../options.ts";
import { unknownName } from "../suggest.ts";

/** One entry of a config, or the same from flags. */
export interface Settings extends Partial<Omit<GenerateOptions, "wsdl">> {
  wsdl?: string[];
  out?: string;
}

/** A config: its entries, with paths already resolved, and its folder. */
export interface Config {
  entries: Settings[];
  folder: string;
}

/** The files that may hold a config, in the order in which they are tried. */
export const CONFIG_FILES: string[] = ["deno.json", "deno.jsonc", "package.json"];

/** What a value must be: a test with its description, or the rules for an object's keys (`*` for any). */
type Rule = [test: (value: unknown) => boolean, expected: string] | { [key: string]: Rule };

const isText = (value: unknown): boolean => typeof value === "string" && value !== "";
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.length > 0 && value.every(isText);
const oneOf = (values: string[]): Rule => [(value) => values.includes(value as string), `"${values.join('" or "')}"`];
const TEXT: Rule = [isText, "a string"];
const FLAG: Rule = [(value) => typeof value === "boolean", "true or false"];
const COUNT: Rule = [(value) => Number.isInteger(value) && (value as number) > 0, "a positive integer"];

const ENTRY: Record<keyof Settings, Rule> = {
  wsdl: [(value) => isText(value) || isTexts(value), "a path or URL, or an array of them"],
  out: TEXT,
  server: FLAG,
  bundle: FLAG,
  operations: [isTexts, "an array of names"],
  map: Object.fromEntries(Object.entries(MAPPINGS).map(([name, targets]) => [name, oneOf(targets)])),
  validate: FLAG,
  importExtension: oneOf(["ts", "js", "none"]),
  runtime: TEXT,
  catalog: { "*": TEXT },
  offline: FLAG,
  headers: { "*": TEXT },
  timeoutMs: COUNT,
  format: FLAG,
  limits: Object.fromEntries(Object.keys(DEFAULT_LIMITS).map((name) => [name, COUNT])),
};

function check(node: Node, rule: Rule, name: string, fail: (node: Node, message: string) => never): void {
  if (Array.isArray(rule)) return rule[0](getNodeValue(node)) ? undefined : fail(node, `"${name}" must be ${rule[1]}`);
  if (node.type !== "object") fail(node, `"${name}" must be an object`);
  for (const [key, value] of entriesOf(node)) {
    const inner = Object.hasOwn(rule, key.value) ? rule[key.value] : rule["*"];
    check(value, inner ?? fail(key, unknownName("config key", key.value, Object.keys(rule))), key.value, fail);
  }
}

function readConfig(path: string, named: boolean): Config | undefined {
  const file = displayPath(path);
  const text = decodeDocument(readFileSync(path), file, undefined, []);
  const tree = parseJson(text, file);
  const key = entriesOf(tree).find(([name]) => name.value === "wsdl2ts")?.[1];
  if (named && !key && CONFIG_FILES.includes(basename(path))) {
    throw new WsdlError('has no "wsdl2ts" key; add one', startOf(file));
  }
  const root = key ?? (named ? tree : undefined);
  if (!root) return undefined;

  const folder = dirname(resolve(path));
  const locate = (location: string): string => isUrl(location) ? location : displayPath(resolve(folder, location));
  const entries = (root.type === "array" ? root.children! : [root]).map((node): Settings => {
    if (node.type === "string") return { wsdl: [locate(node.value)] };
    check(node, ENTRY, "wsdl2ts", (at, message) => {
      throw new WsdlError(message, positionAt(file, lineStarts(text), at.offset));
    });
    const { wsdl, out, catalog, ...rest } = getNodeValue(node);
    return {
      ...rest,
      ...wsdl && { wsdl: [wsdl].flat().map(locate) },
      ...out && { out: locate(out) },
      ...catalog &&
        { catalog: Object.fromEntries(Object.entries<string>(catalog).map(([url, to]) => [url, resolve(folder, to)])) },
    };
  });
  return { entries, folder };
}

/** The config in `path`, or else that of the current folder, if it has one. */
export function findConfig(path: string | undefined): Config | undefined {
  if (path !== undefined) {
    if (!statusOf(path)?.isFile()) throw new WsdlError("cannot be found; check the path after --config", startOf(path));
    return readConfig(path, true);
  }
  for (const name of CONFIG_FILES) {
    const config = statusOf(name)?.isFile() && readConfig(name, false);
    if (config) return config;
  }
  return undefined;
}
