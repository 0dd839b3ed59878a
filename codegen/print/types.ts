import { subtypes } from "../../runtime/mod.ts";
import { byText } from "../../runtime/objects.ts";
import type { Tables } from "../lower/mod.ts";
import { jsDoc } from "./syntax.ts";
import type { TypeText } from "./type_text.ts";

const TAGGED = `/** A subtype with its \`$type\` required, as it must be where its base is declared. */
export type $Tagged<T extends { $type?: string | undefined }> = T & { $type: NonNullable<T["$type"]> };`;

/** The types that `--lossless` makes others of. */
export function losslessTypes(text: TypeText): string[] {
  return [
    `/** A simple value: plain, or with the attributes or the \`xsi:type\` that its element has. */
export type $Text<T> =
  | T
  | { $type?: undefined; $value: T; $attributes?: Record<string, string> }
  | { $type: string; $value: ${text.runtime("XmlValue")}; [attribute: string]: unknown };`,
    `/** A nil element of an object type, with its attributes. */
export type $Nil<T> = T extends unknown ? { $value: null } & Partial<Omit<T, "$value">> : never;`,
    `/** A nil element of a simple type, with its attributes. */
export type $NilText = { $type?: string; $value: null; [attribute: string]: unknown };`,
  ];
}

/** The declarations of types.ts, by name. */
export function printTypes(tables: Tables, text: TypeText): string[] {
  const declarations = [...tables.ids].filter(([, id]) => id[0] !== "$").sort((a, b) => byText(a[1], b[1])).flatMap(
    ([shape, id]) => {
      const definition = text.definition(shape);
      // Members are indented, so only a lone object type has no closing brace at the start of an earlier line.
      const isInterface = definition[0] === "{" && definition.indexOf("\n}") === definition.length - 2;
      const declaration = isInterface ? `export interface ${id} ${definition}` : alias(id, definition);
      const family = shape.uses?.includes(subtypes)
        ? [jsDoc(`${id} or a type derived from it, told apart by \`$type\`.`) + alias(`${id}$Any`, text.family(shape))]
        : [];
      return [jsDoc(tables.docs.get(shape)) + declaration, ...family];
    },
  );
  return tables.related.size ? [TAGGED, ...declarations] : declarations;
}

function alias(name: string, definition: string): string {
  return `export type ${name} =${definition[0] === "\n" ? "" : " "}${definition};`;
}
