// The modules that `--with` adds to a folder, as the manifest describes them.
import { type Addon, ADDON_MANIFEST, ADDONS } from "../addons.ts";
import { startOf, WsdlError } from "../diagnostics.ts";
import { hasService, type Tables } from "../lower/mod.ts";
import type { GenerateOptions } from "../options.ts";
import { unknownName } from "../suggest.ts";
import type { AddonParts } from "./addon_parts.ts";
import { printElements } from "./elements.ts";
import { printEnums } from "./enums.ts";
import { type Folder, UNCHECKED } from "./folder.ts";
import { jsonExportOf } from "./json.ts";
import { printRuntime } from "./runtime.ts";
import { hiddenTypesOf, printExports, printTypings, surfaceOf } from "./surface.ts";
import { declared, exportedNameOf, importOf, quote } from "./syntax.ts";
import { addTables } from "./tables.ts";
import { TypeText } from "./type_text.ts";
import { printWsdl } from "./wsdl.ts";

/** Gives an add-on's declarations; nothing where it has none for this input. */
type Printer = (tables: Tables, text: TypeText) => AddonParts | undefined;

function printerForJson(addon: Addon): Printer {
  return (tables, text) => {
    if (!hasService(tables)) return undefined;
    const { declaration, definition, called, type } = jsonExportOf(addon, tables, text)!;
    text.runtime(type);
    return { values: [{ declaration, definition }], called: [called], jsonTables: ["$service"] };
  };
}

const PRINTERS: Partial<Record<Addon, Printer>> = {
  enums: printEnums,
  elements: printElements,
  wsdl: printWsdl,
  schema: printerForJson("schema"),
  gateway: printerForJson("gateway"),
};

/** The add-ons that the options name, each once. */
export function addonsOf(options: GenerateOptions): Addon[] {
  const unknown = options.with?.find((name) => !ADDONS.includes(name));
  if (unknown !== undefined) throw new WsdlError(unknownName("add-on", unknown, ADDONS), startOf(options.wsdl));
  return ADDONS.filter((name) => options.with?.includes(name));
}

/**
 * Brings the schema's types into an add-on. TypeScript refuses to import a name that the module also exports as a
 * value, so such a type gets an exported alias.
 */
function schemaTypesOf({ values }: AddonParts, text: TypeText, from: string): string {
  const valueNames = new Set(values.map(({ declaration }) => exportedNameOf(declaration)));
  const imported = [...text.declared].filter((name) => !valueNames.has(name));
  const aliased = [...text.declared].filter((name) => valueNames.has(name));
  const aliases = aliased.map((name) => `export type ${name} = import(${quote(from)}).${name};\n`);
  return importOf(imported, from) + aliases.join("");
}

/** The imports of the code that a printer has given. */
function importsOf(folder: Folder, parts: AddonParts, text: TypeText): string {
  const { called = [], tables = [], jsonTables = [] } = parts;
  return importOf(called.map((name) => `${name} as $${name}`), folder.runtime, "import") +
    importOf(text.imported, folder.runtime) +
    importOf(tables, folder.specifierOf("tables"), "import") +
    importOf(jsonTables, folder.specifierOf("json_tables"), "import") +
    schemaTypesOf(parts, text, folder.specifierOf("types"));
}

/** Adds an add-on's module, and its typings for a bundle. `entry` is what the entry exports from the runtime. */
export function addAddon(folder: Folder, addon: Addon, entry: string[]): void {
  const { exports = [], schemaExports = [], standsAlone = false } = ADDON_MANIFEST[addon];
  const text = new TypeText(folder.tables);
  const parts = PRINTERS[addon]?.(folder.tables, text) ?? { values: [] };
  const { types = [], values } = parts;
  const ownTypes = [...text.imported].filter((name) => !entry.includes(name));
  const names = [...hasService(folder.tables) ? exports : [], ...schemaExports, ...ownTypes];
  const surface = surfaceOf(names, { inner: text.imported, entry, standsAlone });

  if (standsAlone) {
    folder.add(`${addon}.ts`, [printRuntime([...surface.exported, ...hiddenTypesOf(surface)])], UNCHECKED);
  } else {
    folder.need(surface.exported, hiddenTypesOf(surface), text.imported, parts.called ?? []);
    const links = [importsOf(folder, parts, text), printExports(surface, folder.runtime)].filter(Boolean);
    const code = values.map(({ declaration, definition }) => declaration + definition);
    const all = [...links, ...types, ...code];
    folder.add(`${addon}.ts`, parts.formatted ? all : folder.format(all), parts.unchecked ? UNCHECKED : "");
  }
  if (parts.jsonTables && !("json_tables.ts" in folder.files)) {
    addTables(folder, "json_tables.ts", folder.tables.forJson());
  }
  folder.addTypings(`${addon}.bundle`, (bundle) => [
    schemaTypesOf(parts, text, bundle) + printTypings(surface, bundle),
    ...folder.format([...types, ...values.map(({ declaration }) => declared(declaration))]),
    "export {};",
  ]);
}
