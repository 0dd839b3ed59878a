// The modules that `--with` adds to a folder.
import { byText } from "../../runtime/objects.ts";
import { startOf, WsdlError } from "../diagnostics.ts";
import { constraintsOf } from "../lower/literals.ts";
import type { Tables } from "../lower/mod.ts";
import { type Addon, ADDONS, type GenerateOptions } from "../options.ts";
import { unknownName } from "../suggest.ts";
import { jsDoc } from "./syntax.ts";
import { literalOf } from "./type_text.ts";

/** The add-ons that the options name, each once. */
export function addonsOf(options: GenerateOptions): Addon[] {
  const unknown = options.with?.find((name) => !ADDONS.includes(name));
  if (unknown !== undefined) throw new WsdlError(unknownName("add-on", unknown, ADDONS), startOf(options.wsdl));
  return ADDONS.filter((name) => options.with?.includes(name));
}

/** One array for each named enumeration, or with `declared` only its type. */
export function printEnums(tables: Tables, declared = false): string[] {
  const named = [...tables.ids].filter(([shape]) => shape.ns !== undefined && !shape.fields);
  const arrays = named.sort((a, b) => byText(a[1], b[1])).flatMap(([shape, id]) => {
    const literals = [...new Set(constraintsOf(shape).values?.map((text) => literalOf(shape, text)))];
    if (!literals.length || literals.includes(undefined)) return [];
    // A target below ES2020 has no literal for a bigint.
    const values = literals.map((literal) => literal!.replace(/^(-?\d+)n$/, 'BigInt("$1") as $&'));
    const value = declared ? "" : ` = /* @__PURE__ */ Object.freeze([${values.join(", ")}] as const)`;
    const keywords = declared ? "export declare const" : "export const";
    return `${jsDoc(tables.docs.get(shape))}${keywords} ${id}: readonly [${literals.join(", ")}]${value};`;
  });
  return arrays.length ? arrays : ["export {};"];
}
