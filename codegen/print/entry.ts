// A folder's entry: mod.ts with types.ts, and their typings for a bundle.
import { startOf, WsdlError } from "../diagnostics.ts";
import { hasService } from "../lower/mod.ts";
import type { GenerateOptions } from "../options.ts";
import { unknownName } from "../suggest.ts";
import { printClient } from "./client.ts";
import { printDocuments } from "./documents.ts";
import type { Folder } from "./folder.ts";
import { PUBLIC_TYPES } from "./gen/typings.ts";
import { FOR_SCHEMAS, PLUGINS, PUBLIC_VALUES } from "./public_names.ts";
import { hiddenTypesOf, printExports, printTypings, surfaceOf } from "./surface.ts";
import { declared, importOf, quote } from "./syntax.ts";
import { TypeText } from "./type_text.ts";
import { losslessTypes, printTypes } from "./types.ts";

/** The plugins that `keepPlugins` leaves out. */
function droppedPluginsOf(
  { keepPlugins = PLUGINS, wsdl }: GenerateOptions,
): string[] {
  const kept = [keepPlugins].flat().filter((name) => name !== "none");
  const unknown = kept.find((name) => !PLUGINS.includes(name));
  if (unknown !== undefined) throw new WsdlError(unknownName("plugin", unknown, PLUGINS), startOf(wsdl));
  return PLUGINS.filter((name) => !kept.includes(name));
}

/** Adds types.ts, and returns its declarations. */
function addTypes(folder: Folder): string[] {
  const text = new TypeText(folder.tables);
  const helpers = folder.options.lossless ? losslessTypes(text) : [];
  const types = folder.format([...helpers, ...printTypes(folder.tables, text)]);
  folder.add("types.ts", [importOf(text.imported, folder.runtime), ...types.length ? types : ["export {};"]]);
  return types;
}

/** Adds the entry, and returns the names that it exports from the runtime. */
export function addEntry(folder: Folder): string[] {
  const { tables, options, runtime } = folder;
  const schemaTypes = addTypes(folder);
  const text = new TypeText(tables);
  const parts = [
    ...hasService(tables) ? [printClient(tables, text, !!options.server)] : [],
    ...tables.vocabulary ? [printDocuments(tables.vocabulary, tables, text)] : [],
  ];
  const types = folder.format(parts.flatMap((part) => part.types));
  const functions = parts.flatMap((part) => part.functions);
  const called = parts.flatMap((part) => part.called);
  const dropped = droppedPluginsOf(options);
  const forService = [...PUBLIC_TYPES, ...PUBLIC_VALUES].filter((name) => !dropped.includes(name));
  const surface = surfaceOf(hasService(tables) ? forService : FOR_SCHEMAS, { inner: text.imported });
  folder.need(surface.exported, hiddenTypesOf(surface), called);

  const imports = importOf(called.map((name) => `${name} as $${name}`), runtime, "import") +
    importOf(text.imported, runtime) +
    importOf(parts.flatMap((part) => part.tables), folder.specifierOf("tables"), "import") +
    importOf(text.declared, folder.specifierOf("types"));
  const exports = `${printExports(surface, runtime)}export type * from ${quote(folder.specifierOf("types"))};`;
  folder.add("mod.ts", [
    ...folder.format([imports, exports]),
    ...types,
    ...folder.format(functions.map(([signature, body]) => `${signature} {\n  ${body}\n}`)),
  ]);
  folder.addTypings("bundle", (bundle) => [
    printTypings(surface, bundle),
    ...schemaTypes,
    ...types,
    ...folder.format(functions.map(([signature]) => declared(signature))),
    "export {};",
  ]);
  return surface.exported;
}
