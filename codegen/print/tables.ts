// Prints the tables exactly as they are in memory, already formatted.
import * as runtime from "../../runtime/mod.ts";
import { byText, entryOf } from "../../runtime/objects.ts";
import type { Operation } from "../../runtime/tables.ts";
import { hasService, operationsOf, type Tables } from "../lower/mod.ts";
import { firstFree, identifier } from "../lower/names.ts";
import { type Folder, UNCHECKED } from "./folder.ts";
import { indent, quote } from "./syntax.ts";

const WIDTH = 110;
/** The properties of a table that are functions which give a list. */
const LISTS = ["fields", "attributes", "members", "model"];

function enclose(open: string, items: string[], close: string): string {
  const line = items.join(", ");
  if (line.length <= WIDTH && !line.includes("\n")) return open === "{" ? `{ ${line} }` : `[${line}]`;
  return `${open}\n  ${indent(items.join(",\n"))},\n${close}`;
}

const RUNTIME_NAMES = new Map<unknown, string>(Object.entries(runtime).map(([name, value]) => [value, name]));

/** The body of tables.ts, and the names that it takes from the runtime. That is `$` in it, and the service `$service`. */
function printTables(tables: Tables): { text: string; imported: Set<string> } {
  const names = new Map<unknown, string>(tables.ids);
  const imported = new Set(["Shape"]);

  function reference(value: unknown): string {
    const name = RUNTIME_NAMES.get(value);
    if (!name) return names.get(value) ?? literal(value);
    imported.add(name);
    return `$.${name}`;
  }

  function literal(value: unknown): string {
    if (typeof value === "string") return quote(value);
    if (typeof value === "function") return `() => ${reference(value()).replace(/^\{[^]*/, "($&)")}`;
    if (Array.isArray(value)) return enclose("[", value.map(reference), "]");
    if (typeof value !== "object") return String(value);
    const entries = Object.entries(value!).filter(([key, item]) => key !== "uses" || item.length);
    return enclose(
      "{",
      entries.map(([key, item]) => member(key, item)),
      "}",
    );
  }

  function member(key: string, item: unknown): string {
    if (key === "ns" && item) return `ns: ${namespace(item as string)}`;
    // At start-up an engine only skims the body of a method, but parses that of an arrow function in full.
    if (LISTS.includes(key)) return `${key}() {\n  return ${indent(reference((item as () => unknown)()))};\n}`;
    return `${key}: ${reference(item)}`;
  }

  const namespaces = new Map<string, string>();
  function namespace(uri: string): string {
    return entryOf(namespaces, uri, () => `$ns${namespaces.size + 1}`);
  }

  const declarations = [...tables.ids].sort((a, b) => byText(a[1], b[1]))
    .map(([shape, id]) => `export const ${id}: $.Shape = ${literal(shape)};`);
  // Ports for SOAP 1.1 and 1.2 usually have the very same operations.
  const operations = new Map<string, string>();
  const taken = new Set<string>();
  const tried = new Map<string, number>();
  for (const operation of operationsOf(tables.service)) {
    const text = literal(operation);
    if (!operations.has(text)) {
      const name = firstFree(`$$${identifier(operation.name)}`, (each) => taken.has(each), tried);
      taken.add(name);
      operations.set(text, name);
      declarations.push(`const ${name}: $.Operation = ${text};`);
    }
    names.set(operation, operations.get(text)!);
  }
  // Many ports may have one binding, whose list is then printed once.
  const seen = new Set<Operation[]>();
  for (const { operations: list } of tables.service.ports) {
    if (seen.has(list) && !names.has(list)) {
      const name = firstFree("$operations", (each) => taken.has(each), tried);
      taken.add(name);
      declarations.push(`const ${name}: $.Operation[] = ${literal(list)};`);
      names.set(list, name);
    }
    seen.add(list);
  }
  if (hasService(tables)) {
    imported.add("Operation").add("Service");
    declarations.push(`export const $service: $.Service = ${literal(tables.service)};`);
  }
  for (const [name, vocabulary] of Object.entries({ $vocabulary: tables.vocabulary, $elements: tables.allElements })) {
    if (!vocabulary) continue;
    imported.add("Vocabulary");
    const pairs = Object.entries(vocabulary.prefixes).map(([ns, prefix]) => `[${quote(ns)}]: ${quote(prefix)}`);
    const members = [`elements: ${literal(vocabulary.elements)}`, `prefixes: ${enclose("{", pairs, "}")}`];
    declarations.push(`export const ${name}: $.Vocabulary = ${enclose("{", members, "}")};`);
  }
  const constants = [...namespaces].map(([uri, name]) => `const ${name} = ${quote(uri)};`).join("\n");
  return { text: [constants, ...declarations].filter(Boolean).join("\n\n"), imported };
}

/** Adds a module of tables to a folder. */
export function addTables(folder: Folder, name: string, tables: Tables): void {
  const { text, imported } = printTables(tables);
  folder.need(imported);
  folder.add(name, [`import * as $ from ${quote(folder.runtime)};`, text], UNCHECKED);
}
