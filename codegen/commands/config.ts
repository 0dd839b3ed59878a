// Reads the "wsdl2ts" key of deno.json(c) or package.json, or a file named with --config.
import { basename, dirname, resolve } from "node:path";
import { getNodeValue } from "jsonc-parser";
import { startOf, WsdlError } from "../diagnostics.ts";
import { bytesAt, displayPath, statusOf } from "../io/files.ts";
import { entriesOf, FLAG, isText, JsonSource, oneOf, type Rule, TEXT } from "../json_source.ts";
import { decodeDocument } from "../load/text.ts";
import { ADDONS, AUTH_SCHEMES, DEFAULT_LIMITS, type GenerateOptions, MAPPINGS } from "../options.ts";
import { patchAt } from "../patch/entries.ts";
import { isUrl } from "../source_name.ts";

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

const isTexts = (value: unknown): boolean => Array.isArray(value) && value.length > 0 && value.every(isText);
const COUNT: Rule = [(value) => Number.isInteger(value) && (value as number) > 0, "a positive integer"];

const ENTRY: Record<keyof Settings, Rule> = {
  wsdl: [(value) => isText(value) || isTexts(value), "a path or URL, or an array of them"],
  schemas: [isTexts, "an array of paths or URLs"],
  out: TEXT,
  server: FLAG,
  bundle: FLAG,
  operations: [isTexts, "an array of names"],
  subtypes: [isTexts, "an array of names"],
  keepPlugins: [
    (value) => value === "none" || (Array.isArray(value) && value.every(isText)),
    'an array of names, or "none"',
  ],
  map: Object.fromEntries(Object.entries(MAPPINGS).map(([name, targets]) => [name, oneOf(targets)])),
  validate: FLAG,
  importExtension: oneOf(["ts", "js", "none"]),
  runtime: TEXT,
  catalog: { "*": TEXT },
  offline: FLAG,
  headers: { "*": TEXT },
  cert: TEXT,
  key: TEXT,
  ca: TEXT,
  auth: oneOf(AUTH_SCHEMES),
  timeoutMs: COUNT,
  with: [
    (value) => Array.isArray(value) && value.every((name) => ADDONS.includes(name)),
    `an array of "${ADDONS.join('", "')}"`,
  ],
  format: FLAG,
  lossless: FLAG,
  failOnWarnings: FLAG,
  patch: [(value) => isText(value) || typeof value === "object", "a path, or the patch itself"],
  limits: Object.fromEntries(Object.keys(DEFAULT_LIMITS).map((name) => [name, COUNT])),
};

function readConfig(path: string, named: boolean): Config | undefined {
  const file = displayPath(path);
  const text = decodeDocument(bytesAt(path), file, undefined, []);
  const source = new JsonSource(text, file);
  const tree = source.root;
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
    // `map` is one word or a table.
    source.check(node, getNodeValue(node)?.map === "json" ? { ...ENTRY, map: TEXT } : ENTRY, "wsdl2ts", "config key");
    const { wsdl, schemas, catalog, ...rest } = getNodeValue(node);
    const patch = entriesOf(node).find(([name]) => name.value === "patch")?.[1];
    return {
      ...rest,
      ...patch && { patch: patch.type === "string" ? locate(patch.value) : patchAt(source, patch) },
      ...wsdl && { wsdl: [wsdl].flat().map(locate) },
      ...schemas && { schemas: schemas.map(locate) },
      ...Object.fromEntries(
        ["out", "cert", "key", "ca"].filter((name) => rest[name]).map((name) => [name, locate(rest[name])]),
      ),
      ...catalog &&
        {
          catalog: Object.fromEntries(
            Object.entries<string>(catalog).map(([url, to]) => [url, isUrl(to) ? to : resolve(folder, to)]),
          ),
        },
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
    const config = statusOf(name)?.isFile() ? readConfig(name, false) : undefined;
    if (config) return config;
  }
  return undefined;
}
