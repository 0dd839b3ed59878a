// Reads the "wsdl2ts" key of deno.json(c) or package.json, or a file named with --config.
import { basename, dirname, join, resolve } from "node:path";
import { getNodeValue, type Node } from "jsonc-parser";
import { startOf, WsdlError } from "../diagnostics.ts";
import { bytesAt, displayPath, statusOf } from "../io/files.ts";
import { entriesOf, JsonSource, type Rule, TEXT } from "../json_source.ts";
import { decodeDocument } from "../load/text.ts";
import { patchAt } from "../patch/entries.ts";
import { locateSettings, OPTION_ROWS, type Settings } from "./option_table.ts";

/** A config: its entries, with paths already resolved, and its folder. */
export interface Config {
  entries: Settings[];
  folder: string;
}

/** The files that may hold a config, in the order in which they are tried. */
export const CONFIG_FILES: string[] = ["deno.json", "deno.jsonc", "package.json"];

const ENTRY_RULES: Record<string, Rule> = Object.fromEntries(OPTION_ROWS.map(([key, { kind }]) => [key, kind.rule]));

function propertyOf(node: Node, key: string): Node | undefined {
  return entriesOf(node).find(([name]) => name.value === key)?.[1];
}

function readEntry(source: JsonSource, node: Node): Settings {
  if (node.type === "string") return { wsdl: [node.value] };
  const entry = getNodeValue(node);
  // `map` is one word or a table.
  source.check(node, entry?.map === "json" ? { ...ENTRY_RULES, map: TEXT } : ENTRY_RULES, "wsdl2ts", "config key");
  const patch = propertyOf(node, "patch");
  const hasInlinePatch = patch !== undefined && patch.type !== "string";
  return hasInlinePatch ? { ...entry, patch: patchAt(source, patch) } : entry;
}

/** `isNamed` says that the user named the file, which may then hold the key's value alone. */
function readConfig(path: string, isNamed: boolean): Config | undefined {
  const file = displayPath(path);
  const source = new JsonSource(decodeDocument(bytesAt(path), file, undefined, []), file);
  const underKey = propertyOf(source.root, "wsdl2ts");
  if (!underKey && !isNamed) return undefined;
  if (!underKey && CONFIG_FILES.includes(basename(path))) {
    throw new WsdlError('has no "wsdl2ts" key; add one', startOf(file));
  }
  const root = underKey ?? source.root;
  const nodes = root.type === "array" ? root.children! : [root];
  const folder = dirname(resolve(path));
  return { entries: nodes.map((node) => locateSettings(readEntry(source, node), folder)), folder };
}

/** The config in `path`, or else that of `folder`, if it has one. */
export function findConfig(path: string | undefined, folder: string): Config | undefined {
  if (path !== undefined) {
    if (!statusOf(path)?.isFile()) throw new WsdlError("cannot be found; check the path after --config", startOf(path));
    return readConfig(path, true);
  }
  for (const candidate of CONFIG_FILES.map((name) => join(folder, name))) {
    const config = statusOf(candidate)?.isFile() ? readConfig(candidate, false) : undefined;
    if (config) return config;
  }
  return undefined;
}
