import { byText } from "../../runtime/objects.ts";
import { hasService, type Tables } from "../lower/mod.ts";
import type { Addon, GenerateOptions } from "../options.ts";
import { addonsOf, printEnums } from "./addons.ts";
import { printClient } from "./client.ts";
import { printDocuments } from "./documents.ts";
import { fileOf, originOf, type Tool } from "./file.ts";
import { PUBLIC_TYPES, TYPINGS } from "./gen/typings.ts";
import { jsonExportOf } from "./json.ts";
import { ADDON_VALUES, exportedOf, INNER_TYPES, JSON_TYPES, PUBLIC_VALUES, STANDING_ALONE } from "./public_names.ts";
import { printRuntime, RUNTIME_EXPORTS } from "./runtime.ts";
import { quote } from "./syntax.ts";
import { printTables } from "./tables.ts";
import { TypeText } from "./type_text.ts";
import { losslessTypes, printTypes } from "./types.ts";

/** Formats a list of declarations. */
export type Format = (declarations: string[]) => string[];

/** The options of `generate`, with what the command has found out about the project. */
export interface PrintOptions extends GenerateOptions {
  /** bundle.js is CommonJS rather than an ES module. */
  commonJs?: boolean;
  /** Another folder imports this one's runtime, which must then have all that tables can name. */
  sharesRuntime?: boolean;
  /** runtime.ts goes into the folder above, where those beside this one find it too. */
  runtimeAbove?: boolean;
  /** The project's linters and formatters. */
  tools?: Tool[];
}

/**
 * The runtime is written for the newest compiler, under this project's settings, and its own tests check it so. In
 * another project it only has to compile. Its exports keep their types, so a wrong call still fails there. So it is
 * with the tables, whose check would take time by the square of their number.
 */
const UNCHECKED = "// @ts-nocheck\n";

/** The second line of a runtime.ts that is shared. Such a one stays whole. */
export const SHARED_ORIGIN = "The whole runtime, since other folders import it.";

/** A runtime.ts that serves any tables. */
export function sharedRuntime(tools: Tool[] | undefined): string {
  const whole = printRuntime([...RUNTIME_EXPORTS, ...PUBLIC_TYPES, ...INNER_TYPES, ...JSON_TYPES]);
  return fileOf("runtime.ts", { origin: SHARED_ORIGIN, tools }, [whole], UNCHECKED);
}

/** The second line of a runtime.ts that stands in for the one above. */
export const FORWARDED_ORIGIN = "The runtime of the folder above, since other folders import it from here.";

/** A runtime.ts that passes on another. */
export function forwardedRuntime(specifier: string, tools: Tool[] | undefined): string {
  return fileOf("runtime.ts", { origin: FORWARDED_ORIGIN, tools }, [`export * from ${quote(specifier)};`]);
}

/** What ends the specifier of a generated module. */
export function extensionOf(importExtension: GenerateOptions["importExtension"] = "ts"): string {
  return importExtension === "none" ? "" : `.${importExtension}`;
}

function importOf(names: Iterable<string>, from: string, keywords = "import type"): string {
  const sorted = [...names].sort((a, b) => byText(a.toLowerCase(), b.toLowerCase()) || byText(a, b));
  return sorted.length ? `${keywords} { ${sorted.join(", ")} } from ${quote(from)};\n` : "";
}

function typingsOf(names: string[]): string {
  return Object.entries(TYPINGS).filter(([name]) => names.includes(name)).map(([, text]) => text).join("\n");
}

/** What a .d.ts file says of an add-on. It takes the entry's types from bundle.js. */
function addonTypings(names: string[]): string[] {
  const typings = typingsOf(names);
  const isMentioned = (name: string): boolean => RegExp(`\\b${name}\\b`).test(typings);
  const imported = [
    ...PUBLIC_TYPES.filter(isMentioned).map((name) => `type ${name}`),
    ...["SoapError"].filter(isMentioned),
  ];
  return [importOf(imported, "./bundle.js", "import"), typings];
}

/** The files of a generated folder by name, all but the bundled ones. */
export function printFiles(tables: Tables, options: PrintOptions, format: Format): Record<string, string> {
  const isWsdl = hasService(tables);
  const files: Record<string, string> = {};
  const add = (name: string, parts: string[], pragma?: string): void => {
    files[name] = fileOf(name, { origin: originOf(options.wsdl, isWsdl), tools: options.tools }, parts, pragma);
  };
  const extension = extensionOf(options.importExtension);
  const runtime = options.runtime ?? `${options.runtimeAbove ? ".." : "."}/runtime${extension}`;
  const addons = addonsOf(options);
  const valuesOf = (addon: Addon): string[] => exportedOf(ADDON_VALUES[addon], isWsdl);
  const [publicValues, publicTypes] = [exportedOf(PUBLIC_VALUES, isWsdl), exportedOf(PUBLIC_TYPES, isWsdl)];
  const [inTypes, inEntry] = [new TypeText(tables), new TypeText(tables)];
  const types = format([...options.lossless ? losslessTypes(inTypes) : [], ...printTypes(tables, inTypes)]);
  const entry = [
    ...isWsdl ? [printClient(tables, inEntry, !!options.server)] : [],
    ...tables.vocabulary ? [printDocuments(tables.vocabulary, tables, inEntry)] : [],
  ];
  const entryTypes = format(entry.flatMap((each) => each.types));
  const functions = entry.flatMap((each) => each.functions);
  const called = entry.flatMap((each) => each.called);
  const printed = printTables(tables);
  const forJson = (isWsdl ? addons : []).flatMap((name) => {
    const text = new TypeText(tables);
    const made = jsonExportOf(name, tables, text);
    return made ? { name, text, ...made } : [];
  });
  const jsonTables = forJson.length ? printTables(tables.forJson()) : undefined;

  if (options.sharesRuntime || options.runtimeAbove) files["runtime.ts"] = sharedRuntime(options.tools);
  else if (!options.runtime) {
    const forAddons = addons.filter((name) => !STANDING_ALONE.includes(name)).flatMap(valuesOf);
    const forTables = [
      ...called,
      // A project that emits declarations must be able to name each type that it infers.
      ...exportedOf(INNER_TYPES, isWsdl),
      ...inEntry.imported,
      ...printed.imported,
      ...forAddons,
      ...jsonTables?.imported ?? [],
      ...forJson.flatMap(({ called, type, text }) => [called, type, ...text.imported]),
    ];
    add("runtime.ts", [printRuntime([...publicTypes, ...publicValues, ...forTables])], UNCHECKED);
  }
  add("types.ts", [importOf(inTypes.imported, runtime), ...types.length ? types : ["export {};"]]);
  add("tables.ts", [`import * as $ from ${quote(runtime)};`, printed.text], UNCHECKED);
  add("mod.ts", [
    ...format([
      importOf(called.map((name) => `${name} as $${name}`), runtime, "import") +
      importOf(inEntry.imported, runtime) +
      importOf(entry.flatMap((each) => each.tables), `./tables${extension}`, "import") +
      importOf(inEntry.declared, `./types${extension}`),
      importOf(publicValues, runtime, "export") + importOf(publicTypes, runtime, "export type") +
      `export type * from "./types${extension}";`,
    ]),
    ...entryTypes,
    ...format(functions.map(([signature, body]) => `${signature} {\n  ${body}\n}`)),
  ]);
  for (const name of addons) {
    if (name === "enums") add("enums.ts", format(printEnums(tables)), UNCHECKED);
    else if (STANDING_ALONE.includes(name)) add(`${name}.ts`, [printRuntime(valuesOf(name))], UNCHECKED);
    else add(`${name}.ts`, [importOf(valuesOf(name), runtime, "export")]);
  }
  if (options.bundle) {
    const declared = functions.map(([signature]) =>
      `${signature.replace("export function", "export declare function")};`
    );
    add("bundle.d.ts", [
      typingsOf([...publicTypes, ...exportedOf(INNER_TYPES, isWsdl), ...publicValues]),
      ...types,
      ...entryTypes,
      ...format(declared),
      "export {};",
    ]);
    for (const name of addons) {
      add(`${name}.bundle.d.ts`, name === "enums" ? format(printEnums(tables, true)) : addonTypings(valuesOf(name)));
    }
  }
  if (jsonTables) add("json_tables.ts", [`import * as $ from ${quote(runtime)};`, jsonTables.text], UNCHECKED);
  for (const { name, text, declaration, definition, called, type } of forJson) {
    add(
      `${name}.ts`,
      format([
        importOf([`${called} as $${called}`], runtime, "import") + importOf([type, ...text.imported], runtime) +
        importOf(["$service"], `./json_tables${extension}`, "import") + importOf(text.declared, `./types${extension}`),
        declaration + definition,
      ]),
    );
    if (!options.bundle) continue;
    const declared = `${declaration.replace(/^export /m, "export declare ")};`;
    add(`${name}.bundle.d.ts`, [
      importOf([...text.declared, ...text.imported], "./bundle.js"),
      typingsOf([type]),
      ...format([declared]),
    ]);
  }
  return files;
}
