// A .NET DataSet, which travels as an inline schema and a DiffGram.
import { invalidTextMessage } from "../codec/value_departures.ts";
import { DecodeError } from "../errors.ts";
import { limitsOf } from "../limits.ts";
import { entryOf, put, type Struct } from "../objects.ts";
import { builtInTypes } from "../features/built_in.ts";
import type { Simple } from "../types/simple.ts";
import type { XmlElement } from "../element.ts";
import { XSD, XSI } from "../xml/names.ts";
import { isBlank } from "../xml/text.ts";
import { childElements, ownText } from "../xml/tree.ts";
import { isNilElement, xmlElementsIn } from "./plain.ts";

const DIFFGRAM = "urn:schemas-microsoft-com:xml-diffgram-v1";

/** What the name of an attribute starts with that holds a hidden column. */
const HIDDEN_COLUMN = "{urn:schemas-microsoft-com:xml-msdata}hidden";

/** For each table, the type of each column. A type that is not one of XML Schema's own is absent. */
type Columns = Map<string, Map<string, Simple | undefined>>;

/** A name with .NET's escapes undone, such as `_x0020_` for a space. */
function decodedName(name: string): string {
  return name.replace(
    /_x([\da-f]{4}|000[\da-f]{5}|0010[\da-f]{4})_/gi,
    (_, hex) => String.fromCodePoint(parseInt(hex, 16)),
  );
}

function builtInNamed(qname: string | undefined): Simple | undefined {
  const local = qname?.replace(/^.*[:}]/, "");
  return builtInTypes.find(({ name }) => name === local);
}

/** The nearest declarations of elements and attributes below a part of a schema. */
function declarationsBelow(parent: XmlElement): XmlElement[] {
  return childElements(parent).flatMap((child) =>
    /^(element|attribute)$/.test(child.name) ? child : declarationsBelow(child)
  );
}

/** The type of a column. One with a maximum length restricts its type. */
function columnType(declaration: XmlElement): Simple | undefined {
  const { type, base } = declaration.attributes ?? {};
  return builtInNamed(type ?? base) ?? childElements(declaration).map(columnType).find(Boolean);
}

function isTable(declaration: XmlElement): boolean {
  return childElements(declaration).some(({ name }) => name === "complexType");
}

/** Adds the tables that are declared below a part of a schema. A related table may be declared inside its parent. */
function addTables(parent: XmlElement, tables: Columns): Columns {
  for (const table of declarationsBelow(parent).filter(isTable)) {
    const attributes = table.attributes ?? {};
    const isDataSet = Object.keys(attributes).some((name) => name.endsWith("}IsDataSet"));
    const columns = declarationsBelow(table).filter((column) => column.attributes?.["name"] && !isTable(column));
    if (!isDataSet) {
      tables.set(
        attributes["name"]!,
        new Map(columns.map((column) => [column.attributes!["name"]!, columnType(column)])),
      );
    }
    addTables(table, tables);
  }
  return tables;
}

function cellOf(text: string, type: Simple | undefined, path: string): unknown {
  const context = { limits: limitsOf() };
  const value = type ? type.read(text, context) ?? type.salvage?.(text.trim(), context) : text;
  if (value !== undefined) return value;
  throw new DecodeError(invalidTextMessage(text, type!), path);
}

function addRow(element: XmlElement, tables: Columns, result: Map<string, Struct[]>): void {
  const columns = tables.get(element.name) ?? new Map();
  const rows = entryOf(result, decodedName(element.name), () => []);
  const path = `${decodedName(element.name)}[${rows.length}]`;
  const row: Struct = Object.fromEntries([...columns.keys()].map((name) => [decodedName(name), null]));
  const set = (name: string, text: string, type = columns.get(name)): void =>
    put(row, decodedName(name), cellOf(text, type, `${path}.${decodedName(name)}`));
  rows.push(row);
  for (const [name, text] of Object.entries(element.attributes ?? {})) {
    // The DiffGram's own attributes have namespaces.
    if (name[0] !== "{" || name.startsWith(HIDDEN_COLUMN)) set(name.replace(HIDDEN_COLUMN, ""), text);
  }
  if (!isBlank(ownText(element))) row["$value"] = ownText(element);
  for (const cell of childElements(element)) {
    if (tables.has(cell.name) && !columns.has(cell.name)) addRow(cell, tables, result);
    else if (childElements(cell).length) put(row, decodedName(cell.name), cell);
    else if (!isNilElement(cell)) set(cell.name, ownText(cell), builtInNamed(cell.attributes?.[`{${XSI}}type`]));
  }
}

/**
 * The rows of each table of a .NET DataSet or DataTable. It takes any value that holds the schema and the DiffGram, such
 * as a whole result. Columns have the types that the schema gives them, and one that a row lacks is `null`.
 */
export function readDataSet<Tables = Record<string, Array<Record<string, unknown>>>>(value: unknown): Tables {
  const parts = xmlElementsIn(value).flatMap((element) => [element, ...childElements(element)]);
  const schema = parts.find(({ name, namespace }) => name === "schema" && namespace === XSD);
  const [diffgram, other] = parts.filter(({ name, namespace }) => name === "diffgram" && namespace === DIFFGRAM);
  if (!diffgram || other) {
    throw new DecodeError(other ? "the value holds several DataSets; pass one" : "the value holds no DataSet");
  }

  const tables = schema ? addTables(schema, new Map()) : new Map();
  const result = new Map([...tables.keys()].map((name): [string, Struct[]] => [decodedName(name), []]));
  // Beside the current rows stand the earlier ones and the errors, in the DiffGram's namespace.
  const current = childElements(diffgram).find(({ namespace }) => namespace !== DIFFGRAM);
  for (const row of childElements(current)) addRow(row, tables, result);
  return Object.fromEntries(result) as Tables;
}
