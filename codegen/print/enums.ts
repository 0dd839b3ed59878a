// What the add-on `enums` declares.
import { byText } from "../../runtime/objects.ts";
import { constraintsOf } from "../lower/literals.ts";
import type { Tables } from "../lower/mod.ts";
import type { AddonParts } from "./addon_parts.ts";
import { jsDoc } from "./syntax.ts";
import { literalOf } from "./type_text.ts";

/** One array for each named enumeration. */
export function printEnums(tables: Tables): AddonParts {
  const named = [...tables.ids].filter(([shape]) => shape.ns !== undefined && !shape.fields);
  const values = named.sort((a, b) => byText(a[1], b[1])).flatMap(([shape, id]) => {
    const literals = [...new Set(constraintsOf(shape).values?.map((text) => literalOf(shape, text)))];
    if (!literals.length || literals.includes(undefined)) return [];
    // A target below ES2020 has no literal for a bigint.
    const items = literals.map((literal) => literal!.replace(/^(-?\d+)n$/, 'BigInt("$1") as $&'));
    return {
      declaration: `${jsDoc(tables.docs.get(shape))}export const ${id}: readonly [${literals.join(", ")}]`,
      definition: ` = /* @__PURE__ */ Object.freeze([${items.join(", ")}] as const);`,
    };
  });
  return { values, unchecked: true };
}
