// What a generated entry declares for documents that stand alone.
import { rootAmong, rootsByName } from "../../runtime/documents/roots.ts";
import type { Vocabulary } from "../../runtime/tables.ts";
import type { Tables } from "../lower/mod.ts";
import type { EntryParts } from "./client.ts";
import { block, jsDoc, objectType, propertyKey } from "./syntax.ts";
import type { TypeText } from "./type_text.ts";

const WRITE_OPTIONS = `/** The options of \`writeXml\`. */
export interface $WriteOptions {
  /** Prefixes to write, by namespace. \`""\` makes a namespace the default one, as the root's is. */
  prefixes?: Record<string, string> | undefined;
  /** Start with an XML declaration. Default: false. */
  declaration?: boolean | undefined;
  /** A DOCTYPE to put before the root, such as \`<!DOCTYPE book SYSTEM "book.dtd">\`. Default: none. */
  doctype?: string | undefined;
  /** Put each element on a line of its own, indented by so many spaces or by this text. Default: false. */
  indent?: boolean | number | string | undefined;
  /** The location of the root's schema, or locations by namespace, for \`xsi:schemaLocation\`. */
  schemaLocation?: string | Record<string, string> | undefined;
}`;

/** Each name that `readXml` takes, with its type. Only a local name, the usual way to write it, has documentation. */
function elementMembers(vocabulary: Vocabulary, tables: Tables, text: TypeText): string[] {
  return [...rootsByName(vocabulary)].flatMap(([name, roots]) => {
    const root = rootAmong(roots);
    if (!root || name.startsWith("{}")) return [];
    return `${name[0] === "{" ? "" : jsDoc(tables.docs.get(root))}${propertyKey(name)}: ${text.field(root)};`;
  });
}

/** The declaration of `$Elements`. */
export function elementsType(vocabulary: Vocabulary, tables: Tables, text: TypeText): string {
  const members = block(elementMembers(vocabulary, tables, text));
  return `/** The value of each global element, by its name. */\n${objectType("$Elements", members)}`;
}

/** The declaration of `$ReadOptions`, which are those of `functions`. */
export function readOptionsType(functions: string, text: TypeText): string {
  const type = `Pick<${text.runtime("SoapCodecOptions")}, "strict" | "onWarning" | "limits">`;
  return `/** The options of ${functions}. */\nexport type $ReadOptions = ${type};`;
}

/** The type of a whole document. */
export function wholeDocumentType(text: TypeText): string {
  return `string | Uint8Array | ArrayBuffer | ${text.runtime("XmlElement")}`;
}

/** The declarations for the documents of a vocabulary. */
export function printDocuments(vocabulary: Vocabulary, tables: Tables, text: TypeText): EntryParts {
  const whole = wholeDocumentType(text);
  const named = "$Name extends keyof $Elements";
  const record = `${text.runtime("SoapRecord")}<$Elements[$Name], $Path>`;
  const pathCheck = `${text.runtime("$PathCheck")}<$Elements[$Name], $Path>`;
  return {
    types: [
      elementsType(vocabulary, tables, text),
      readOptionsType("`readXml` and `streamXml`", text),
      WRITE_OPTIONS,
    ],
    functions: [[
      `/** Reads a document whose root is the named element. Throws \`DecodeError\`. */\nexport function readXml<${named}>` +
      `(name: $Name, xml: ${whole}, options?: $ReadOptions): $Elements[$Name]`,
      "return $readXmlWith($vocabulary, name, xml, options);",
    ], [
      `/** Writes a document whose root is the named element. Throws \`EncodeError\`. */\nexport function writeXml<${named}>` +
      "(name: $Name, value: $Elements[$Name], options?: $WriteOptions): string",
      "return $writeXmlWith($vocabulary, name, value, options);",
    ], [
      `/** Yields the repeated element at \`path\` as a document arrives, in constant memory. */\n` +
      `export function streamXml<${named}, const $Path extends readonly string[]>` +
      `(name: $Name, body: ReadableStream<Uint8Array> | AsyncIterable<Uint8Array | string> | ${whole}, ` +
      `path: $Path & ${pathCheck}, options?: $ReadOptions): AsyncIterable<${record}>`,
      "return $streamXmlWith($vocabulary, name, body, path, options);",
    ]],
    called: ["readXmlWith", "streamXmlWith", "writeXmlWith"],
    tables: ["$vocabulary"],
  };
}
