import { byText } from "../../runtime/objects.ts";
import type { Tables } from "../lower/mod.ts";
import type { GenerateOptions } from "../options.ts";
import { sourceName } from "../source_name.ts";
import { addonsOf, printEnums } from "./addons.ts";
import { printClient } from "./client.ts";
import { fileOf } from "./file.ts";
import { ADDON_TYPINGS, PUBLIC_TYPES, PUBLIC_TYPINGS } from "./gen/runtime.ts";
import { ADDON_VALUES, PUBLIC_VALUES } from "./public_names.ts";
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
}

/**
 * The runtime is written for the newest compiler, under this project's settings, and its own tests check it so. In
 * another project it only has to compile. Its exports keep their types, so a wrong call still fails there.
 */
const UNCHECKED = "// @ts-nocheck\n";

function importOf(names: Iterable<string>, from: string, keywords = "import type"): string {
  const sorted = [...names].sort((a, b) => byText(a.toLowerCase(), b.toLowerCase()) || byText(a, b));
  return sorted.length ? `${keywords} { ${sorted.join(", ")} } from ${quote(from)};\n` : "";
}

/** The files of a generated folder by name, all but the bundled ones. */
export function printFiles(tables: Tables, options: PrintOptions, format: Format): Record<string, string> {
  const files: Record<string, string> = {};
  const add = (name: string, parts: string[], pragma?: string): void => {
    files[name] = fileOf(name, sourceName(options.wsdl), parts, pragma);
  };
  const extension = { ts: ".ts", js: ".js", none: "" }[options.importExtension ?? "ts"];
  const runtime = options.runtime ?? `./runtime${extension}`;
  const addons = addonsOf(options);
  const [inTypes, inEntry] = [new TypeText(tables), new TypeText(tables)];
  const types = format([...options.lossless ? losslessTypes(inTypes) : [], ...printTypes(tables, inTypes)]);
  const client = printClient(tables, inEntry, !!options.server);
  const clientTypes = format(client.types);
  const printed = printTables(tables);
  const factories = ["clientFor", ...options.server ? ["handlerFor"] : []];

  if (!options.runtime) {
    const forAddons = addons.filter((name) => name !== "ntlm").flatMap((name) => ADDON_VALUES[name]);
    const forTables = options.sharesRuntime ? RUNTIME_EXPORTS : [...factories, ...printed.imported, ...forAddons];
    add("runtime.ts", [printRuntime([...PUBLIC_TYPES, ...PUBLIC_VALUES, ...forTables])], UNCHECKED);
  }
  add("types.ts", [importOf(inTypes.imported, runtime), ...types.length ? types : ["export {};"]]);
  add("tables.ts", [`import * as $ from ${quote(runtime)};`, printed.text]);
  add("mod.ts", [
    ...format([
      importOf(factories.map((name) => `${name} as $${name}`), runtime, "import") +
      importOf(inEntry.imported, runtime) +
      importOf(["$service"], `./tables${extension}`, "import") +
      importOf(inEntry.declared, `./types${extension}`),
      importOf(PUBLIC_VALUES, runtime, "export") + importOf(PUBLIC_TYPES, runtime, "export type") +
      `export type * from "./types${extension}";`,
    ]),
    ...clientTypes,
    ...format(client.functions.map(([signature, body]) => `${signature} {\n  ${body}\n}`)),
  ]);
  for (const name of addons) {
    if (name === "enums") add("enums.ts", format(printEnums(tables)), UNCHECKED);
    // It stands alone, so that no other module imports anything of Node's.
    else if (name === "ntlm") add("ntlm.ts", [printRuntime(ADDON_VALUES.ntlm)], UNCHECKED);
    else add(`${name}.ts`, [importOf(ADDON_VALUES[name], runtime, "export")]);
  }
  if (options.bundle) {
    const declare = (signature: string): string =>
      `${signature.replace("export function", "export declare function")};`;
    const functions = format(client.functions.map(([signature]) => declare(signature)));
    add("bundle.d.ts", [PUBLIC_TYPINGS, ...types, ...clientTypes, ...functions, "export {};"]);
    for (const name of addons) {
      const typings = name === "enums" ? format(printEnums(tables, true)) : [ADDON_TYPINGS[name]!];
      add(`${name}.bundle.d.ts`, typings);
    }
  }
  return files;
}
