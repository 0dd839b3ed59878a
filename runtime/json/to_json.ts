// A client's value as JSON, which is the same whatever `--map` says.
import { knownTypesOf } from "../features/any_type.ts";
import { put, type Struct } from "../objects.ts";
import type { Field, Shape } from "../tables.ts";
import { isDate } from "../types/dates.ts";
import { jsonKindOf, lineageOf, objectShapeOf, propertiesOf, standInsOf } from "./layout.ts";
import { plainJson, readText, scalarToJson, writeText } from "./scalars.ts";

function isValueOfMember(member: Shape, value: unknown): boolean {
  try {
    const text = writeText(member, value);
    return text !== undefined && typeof readText(member, text) === typeof value;
  } catch {
    return false;
  }
}

/** The type of an object where `declared` is declared. */
function namedIn(declared: Shape, struct: Struct): Shape {
  const kind = jsonKindOf(declared);
  const family = kind === "exact" ? declared.members!()[0]! : declared;
  const index = jsonKindOf(family) === "any" ? knownTypesOf(family) : standInsOf(family);
  const named = struct["$type"] === undefined ? undefined : index.byKey(struct["$type"]);
  return named ?? (kind === "exact" ? declared.base!() : declared);
}

function objectToJson(declared: Shape, struct: Struct): unknown {
  const shape = namedIn(declared, struct);
  if (jsonKindOf(shape) === "any") return plainJson(struct);
  const properties = propertiesOf(objectShapeOf(shape));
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

/** A field's JSON without the elements and attributes that the schema lacks, which `--lossless` keeps. */
export function declaredJson({ type }: Field, json: unknown): unknown {
  const within = (shape: Shape, item: unknown): unknown => {
    if (Array.isArray(item)) return item.map((each) => within(shape, each));
    if (typeof item !== "object" || !item) return item;
    const named = namedIn(shape, item as Struct);
    if (jsonKindOf(named) === "any" || jsonKindOf(named) === "kept") return item;
    if (jsonKindOf(named) === "array") return within((named.fields!()[0] as Field).type, item);
    const properties = propertiesOf(objectShapeOf(named));
    const entries = Object.entries(item).flatMap(([key, value]) => {
      const field = properties.get(key)?.[0];
      const isLacking = field ? field.extra : key === "$attributes" && !named.anyAttribute;
      return isLacking ? [] : [[key, field ? within(field.type, value) : value]];
    });
    return Object.fromEntries(entries);
  };
  return within(type, json);
}
