// What the add-on `elements` declares.
import { shortestNameOf } from "../../runtime/documents/elements.ts";
import type { Vocabulary } from "../../runtime/tables.ts";
import type { Tables } from "../lower/mod.ts";
import type { AddonParts } from "./addon_parts.ts";
import { elementsType, readOptionsType, wholeDocumentType } from "./documents.ts";
import { jsDoc, quote } from "./syntax.ts";
import type { TypeText } from "./type_text.ts";

/** Each distributes over a union, so that it sees the keys of every branch of a choice. */
const CHILD_TYPES = [
  `/** The repetitions of the repeated groups that a value has. */
type $Repetition<$Value> = $Value extends object
  ? { [$Key in keyof $Value & \`$items\${string}\`]: $Item<$Value[$Key]> }[keyof $Value & \`$items\${string}\`]
  : never;`,
  `/** What a property holds once. */
type $Item<$Value> = $Value extends ReadonlyArray<infer $Each> ? $Each : Exclude<$Value, undefined>;`,
  `/** The names of a value's children, through its repeated groups. */
export type $ChildName<$Value> = $Value extends object
  ? Exclude<keyof $Value & string, \`\${string}$\${string}\`> | $ChildName<$Repetition<$Value>>
  : never;`,
  `/** The type of a value's children of one name, through its repeated groups. */
export type $Child<$Value, $Name extends string> = $Value extends object
  ? $Item<$Value[keyof $Value & ($Name | \`\${$Name}$\${number}\`)]> | $Child<$Repetition<$Value>, $Name>
  : never;`,
];

function rootType(vocabulary: Vocabulary): string {
  const names = [...new Set(vocabulary.elements.map((root) => quote(shortestNameOf(vocabulary, root))))];
  const members = names.map((name) => `\n  | { name: ${name}; value: $Elements[${name}] }`);
  return `/** A document: its root's name, and its value. */\nexport type $AnyElement = ${
    members.join("") || "never"
  };`;
}

function exported(doc: string, signature: string, result: string): AddonParts["values"][number] {
  return { declaration: `${jsDoc(doc)}export function ${signature}`, definition: ` {\n  return ${result};\n}` };
}

/** The helpers for any of a schema's or a WSDL's global elements. */
export function printElements(tables: Tables, text: TypeText): AddonParts {
  const vocabulary = tables.allElements!;
  const element = text.runtime("XmlElement");
  const named = "<$Name extends keyof $Elements>";
  return {
    types: [
      elementsType(vocabulary, tables, text),
      rootType(vocabulary),
      readOptionsType("`readAny` and `find`", text),
      ...CHILD_TYPES,
    ],
    values: [
      exported(
        "Reads a document whose root is any global element. Test `name` to narrow `value`. Throws `DecodeError`.",
        `readAny(xml: ${wholeDocumentType(text)}, options?: $ReadOptions): $AnyElement`,
        "$readAnyWith($elements, xml, options)",
      ),
      exported(
        "Turns a global element's value into an `XmlElement`, for a `$any`. Throws `EncodeError`.",
        `element${named}(name: $Name, value: $Elements[$Name]): ${element}`,
        "$elementWith($elements, name, value)",
      ),
      exported(
        "The values of the global elements of one name in a `$any`. Throws `DecodeError`.",
        `find${named}(elements: readonly ${element}[] | undefined, name: $Name, options?: $ReadOptions): Array<$Elements[$Name]>`,
        "$findWith($elements, elements, name, options)",
      ),
      exported(
        "A value's children of one name, in order, through `$items` of any depth.",
        "children<$Value, $Name extends string & $ChildName<$Value>>(value: $Value, name: $Name): Array<$Child<$Value, $Name>>",
        "$childrenNamed(value, name)",
      ),
      exported(
        "All the text in a value and in its child elements, without that of attributes.",
        "allText(value: unknown): string",
        "$allTextWith($elements, value)",
      ),
      exported(
        "A document's bytes in a charset, with a declaration, and a reference for each character that the charset lacks.",
        "xmlBytes(xml: string, charset?: string): Uint8Array",
        '$xmlBytesIn(xml, charset ?? "UTF-8")',
      ),
    ],
    called: ["allTextWith", "childrenNamed", "elementWith", "findWith", "readAnyWith", "xmlBytesIn"],
    tables: ["$elements"],
  };
}
