// A client's value as JSON, which is the same whatever `--map` says.
import { knownTypesOf } from "../features/any_type.ts";
import { put, type Struct } from "../objects.ts";
import type { Field, Shape } from "../tables.ts";
import { isDate } from "../types/dates.ts";
import { boxedShapeOf, jsonKindOf, lineageOf, propertiesOf, standInsOf } from "./layout.ts";
import { plainJson, readText, scalarToJson, writeText } from "./scalars.ts";

function isValueOfMember(member: Shape, value: unknown): boolean {
  try {
    const text = writeText(member, value);
    return text !== undefined && typeof readText(member, text) === typeof value;
  } catch {
    return false;
  }
}

function objectToJson(declared: Shape, struct: Struct): unknown {
  const kind = jsonKindOf(declared);
  const family = kind === "exact" ? declared.members!()[0]! : declared;
  const index = jsonKindOf(family) === "any" ? knownTypesOf(family) : standInsOf(family);
  const named = struct["$type"] === undefined ? undefined : index.byKey(struct["$type"]);
  const shape = named ?? (kind === "exact" ? declared.base!() : declared);
  if (jsonKindOf(shape) === "any") return plainJson(struct);
  const properties = propertiesOf(shape.fields ? shape : boxedShapeOf(shape));
  const json: Struct = {};
  for (const [key, item] of Object.entries(struct)) {
    const field = properties.get(key)?.[0];
    if (item !== undefined) put(json, key, field ? toJson(field, item) : plainJson(item));
  }
  return json;
}

function valueToJson(shape: Shape, value: unknown): unknown {
  const kind = jsonKindOf(shape);
  if (value === null || kind === "kept") return plainJson(value);
  if (Array.isArray(value) && (kind === "array" || kind === "list")) {
    const item = kind === "list" ? lineageOf(shape).at(-1)!.base!() : (shape.fields!()[0] as Field).type;
    return value.map((each) => valueToJson(shape.rank && Array.isArray(each) ? shape : item, each));
  }
  const isStruct = typeof value === "object" && !Array.isArray(value) && !ArrayBuffer.isView(value) && !isDate(value);
  if (isStruct) return objectToJson(shape, value as Struct);
  if (kind === "exact") return valueToJson(shape.base!(), value);
  if (kind === "scalar") return scalarToJson(shape, value);
  const members = kind === "union" ? lineageOf(shape).at(-1)!.members!() : [];
  const member = members.find((each) => isValueOfMember(each, value));
  return member ? valueToJson(member, value) : plainJson(value);
}

/** The JSON of a field's value. What does not fit the field is kept, as far as JSON can hold it. */
export function toJson({ type, repeated }: Field, value: unknown): unknown {
  return repeated && Array.isArray(value) ? value.map((item) => valueToJson(type, item)) : valueToJson(type, value);
}
