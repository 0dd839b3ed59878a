// What the tables say of a value's JSON, for those that read it, write it and describe it.
import { anyType } from "../features/any_type.ts";
import { list, union } from "../features/simple_types.ts";
import { soapArray } from "../features/soap_array.ts";
import { TypeIndex } from "../features/type_index.ts";
import { exactText } from "../lossless/variants.ts";
import { addTo, memo } from "../objects.ts";
import { type Field, flatten, type Message, type Shape, WHOLE_VALUE, xmlElement } from "../tables.ts";

/** A type and all that it restricts, down to a built-in type, a list or a union. */
export function lineageOf(shape: Shape): Shape[] {
  return shape.base && !shape.uses?.includes(list) ? [shape, ...lineageOf(shape.base())] : [shape];
}

/** The kinds of value that JSON tells apart. `exact` is a simple value that `--lossless` may put into an object. */
export type JsonKind = "kept" | "any" | "exact" | "array" | "object" | "list" | "union" | "scalar";

/** The kind of a type's values. */
export const jsonKindOf: (shape: Shape) => JsonKind = /* @__PURE__ */ memo((shape): JsonKind => {
  const { uses = [] } = shape;
  if (shape === xmlElement) return "kept";
  if (uses.includes(anyType)) return "any";
  if (uses.includes(exactText)) return "exact";
  if (shape.fields) return uses.includes(soapArray) ? "array" : "object";
  const root = lineageOf(shape).at(-1)!.uses ?? [];
  if (root.includes(list)) return "list";
  return root.includes(union) ? "union" : "scalar";
});

/** The fields of each property of an object. The branches of a choice may each have one of the same name. */
export const propertiesOf: (shape: Shape) => Map<string, Field[]> = /* @__PURE__ */ memo((shape) => {
  const properties = new Map<string, Field[]>();
  if (shape.base) addTo(properties, "$value", { name: "$value", type: shape.base() });
  for (const field of [...flatten(shape.fields?.() ?? []), ...shape.attributes?.() ?? []]) {
    addTo(properties, field.name, field);
  }
  return properties;
});

/** The properties that an object must have, whatever its choices. */
export const requiredKeysOf: (shape: Shape) => string[] = /* @__PURE__ */ memo((shape) => {
  const elements = (shape.fields?.() ?? []).filter((particle): particle is Field => !("choice" in particle));
  return [
    ...new Set([
      ...shape.base ? ["$value"] : [],
      ...elements.filter(({ optional, any, min }) => !optional && !(any && min === 0)).map(({ name }) => name),
      ...(shape.attributes?.() ?? []).filter((field) => !field.optional && field.default === undefined)
        .map(({ name }) => name),
    ]),
  ];
});

/** The types that may be named in `$type` where this one is declared. */
export const standInsOf: (shape: Shape) => TypeIndex = /* @__PURE__ */ memo((shape) =>
  new TypeIndex([shape, ...shape.members?.() ?? []].filter(({ abstract }) => !abstract))
);

/** The table of an object that names a type in `$type`: the type's own, or for a simple one that of `{ $value }`. */
export const objectShapeOf: (shape: Shape) => Shape = /* @__PURE__ */ memo((shape) =>
  shape.fields ? shape : { fields: () => [], base: () => shape }
);

/** A message's value as one field. */
export const wholeFieldOf: (message: Message) => Field = /* @__PURE__ */ memo(({ parts }) =>
  parts[0]?.name === WHOLE_VALUE ? parts[0] : { name: WHOLE_VALUE, type: { fields: () => parts } }
);
