import type { Tables } from "../lower/mod.ts";
import { addAddon, addonsOf } from "./addons.ts";
import { addEntry } from "./entry.ts";
import { fileOf, type Tool } from "./file.ts";
import { Folder, type Format, type PrintOptions, UNCHECKED } from "./folder.ts";
import { SHARED_EXPORTS } from "./gen/typings.ts";
import { printRuntime } from "./runtime.ts";
import { FILE_NAMES } from "./stamp.ts";
import { quote } from "./syntax.ts";
import { addTables } from "./tables.ts";

export { extensionOf, type Format, type PrintOptions } from "./folder.ts";

/** The second line of a runtime.ts that is shared. Such a one stays whole. */
export const SHARED_ORIGIN = "The whole runtime, since other folders import it.";

/** The second line of a runtime.ts that stands in for the one above. */
export const FORWARDED_ORIGIN = "The runtime of the folder above, since other folders import it from here.";

/** A runtime.ts that serves any tables. */
export function sharedRuntime(tools: Tool[] | undefined): string {
  return fileOf("runtime.ts", { origin: SHARED_ORIGIN, tools }, [printRuntime(SHARED_EXPORTS)], UNCHECKED);
}

/** A runtime.ts that passes on another. */
export function forwardedRuntime(specifier: string, tools: Tool[] | undefined): string {
  return fileOf("runtime.ts", { origin: FORWARDED_ORIGIN, tools }, [`export * from ${quote(specifier)};`]);
}

/** The files of a generated folder by name, all but the bundled ones. */
export function printFiles(tables: Tables, options: PrintOptions, format: Format): Record<string, string> {
  const folder = new Folder(tables, options, format);
  const entry = addEntry(folder);
  addTables(folder, "tables.ts", tables);
  for (const addon of addonsOf(options)) addAddon(folder, addon, entry);
  if (options.sharesRuntime || options.runtimeAbove) folder.files["runtime.ts"] = sharedRuntime(options.tools);
  else if (!options.runtime) folder.add("runtime.ts", [printRuntime(folder.needed)], UNCHECKED);
  const names = FILE_NAMES.filter((name) => name in folder.files);
  return Object.fromEntries(names.map((name) => [name, folder.files[name]!]));
}
