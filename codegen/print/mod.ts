import { byText } from "../../runtime/objects.ts";
import type { Tables } from "../lower/mod.ts";
import type { GenerateOptions } from "../options.ts";
import { printClient } from "./client.ts";
import { PUBLIC_TYPES, PUBLIC_TYPINGS } from "./gen/runtime.ts";
import { PUBLIC_VALUES } from "./public_names.ts";
import { printRuntime } from "./runtime.ts";
import { stampOf } from "./stamp.ts";
import { quote } from "./syntax.ts";
import { printTables } from "./tables.ts";
import { TypeText } from "./type_text.ts";
import { losslessTypes, printTypes } from "./types.ts";

/** Formats a list of declarations. */
export type Format = (declarations: string[]) => string[];

function importOf(names: Iterable<string>, from: string, keywords = "import type"): string {
  const sorted = [...names].sort((a, b) => byText(a.toLowerCase(), b.toLowerCase()) || byText(a, b));
  return sorted.length ? `${keywords} { ${sorted.join(", ")} } from ${quote(from)};\n` : "";
}

/** A file: its stamp, then its parts with a blank line between them. A project's own formatter leaves it alone. */
function fileOf(name: string, parts: string[]): [string, string] {
  return [
    name,
    `${stampOf(name)}// deno-fmt-ignore-file\n${parts.filter(Boolean).map((part) => part.trimEnd()).join("\n\n")}\n`,
  ];
}

/** The files of a generated folder by name, all but bundle.js. */
export function printFiles(tables: Tables, options: GenerateOptions, format: Format): Record<string, string> {
  const extension = { ts: ".ts", js: ".js", none: "" }[options.importExtension ?? "ts"];
  const runtime = options.runtime ?? `./runtime${extension}`;
  const [inTypes, inEntry] = [new TypeText(tables), new TypeText(tables)];
  const types = format([...options.lossless ? losslessTypes(inTypes) : [], ...printTypes(tables, inTypes)]);
  const client = printClient(tables, inEntry, !!options.server);
  const clientTypes = format(client.types);
  const printed = printTables(tables);
  const factories = ["clientFor", ...options.server ? ["handlerFor"] : []];

  const files = [
    fileOf("types.ts", [importOf(inTypes.imported, runtime), ...types.length ? types : ["export {};"]]),
    fileOf("tables.ts", [`import * as $ from ${quote(runtime)};`, printed.text]),
    fileOf("mod.ts", [
      ...format([
        importOf(
          factories.map((name) => `${name} as $${name}`),
          runtime,
          "import",
        ) +
        importOf(inEntry.imported, runtime) +
        importOf(["$service"], `./tables${extension}`, "import") +
        importOf(inEntry.declared, `./types${extension}`),
        importOf(PUBLIC_VALUES, runtime, "export") + importOf(PUBLIC_TYPES, runtime, "export type") +
        `export type * from "./types${extension}";`,
      ]),
      ...clientTypes,
      ...format(client.functions.map(([signature, body]) => `${signature} {\n  ${body}\n}`)),
    ]),
  ];
  if (!options.runtime) {
    const source = printRuntime([...PUBLIC_TYPES, ...PUBLIC_VALUES, ...factories, ...printed.imported]);
    files.unshift(fileOf("runtime.ts", [`// deno-lint-ignore-file\n${source}`]));
  }
  if (options.bundle) {
    const functions = client.functions.map(([signature]) =>
      `${signature.replace("export function", "export declare function")};`
    );
    files.push(
      fileOf("bundle.d.ts", [PUBLIC_TYPINGS, ...types, ...clientTypes, ...format(functions), "export {};"]),
    );
  }
  return Object.fromEntries(files);
}
