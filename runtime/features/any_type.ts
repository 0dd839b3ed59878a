// `xsd:anyType`, whose values may be of any type that has a name.
import { isBytes } from "../bytes/bytes.ts";
import type { Codec } from "../codec/codec.ts";
import { link } from "../codec/link.ts";
import { modernTypeName, readUnqualifiedType } from "../codec/type_departures.ts";
import { EncodeError } from "../errors.ts";
import { memo, type Struct } from "../objects.ts";
import { expected, reject } from "../refusals.ts";
import { type Shape, xmlElement } from "../tables.ts";
import { base64Binary } from "./binary.ts";
import { builtInTypes } from "./built_in.ts";
import { dateTime, isDate } from "../types/dates.ts";
import { boolean, double, int, integer, long, string } from "../types/primitives.ts";
import type { Simple } from "../types/simple.ts";
import { XmlWriter } from "../xml/writer.ts";
import { namedCodec, typeNameOf } from "./subtypes.ts";
import { OWN_ATTRIBUTES } from "./own_attributes.ts";
import { markType } from "./type_attribute.ts";
import { TypeIndex, xmlNameOf } from "./type_index.ts";
import { selectType } from "./type_selection.ts";

/** The type under which a plain value is written. */
export function builtInFor(value: unknown): Shape | undefined {
  if (typeof value === "string") return string;
  if (typeof value === "boolean") return boolean;
  if (typeof value === "number") return Object.is(value | 0, value) ? int : double;
  if (typeof value === "bigint") return BigInt.asIntN(64, value) === value ? long : integer;
  if (isBytes(value)) return base64Binary;
  return isDate(value) ? dateTime : undefined;
}

function isValueOf(simple: Simple, value: unknown): boolean {
  try {
    const text = simple.write(value, new XmlWriter({}, Infinity));
    return text !== undefined && !simple.check?.(text);
  } catch (error) {
    if (error instanceof EncodeError) return false;
    throw error;
  }
}

/** What `$type` calls a type. */
export function typeKeyOf({ name, ns }: Shape): string {
  return ns === undefined ? `xsd:${name}` : name!;
}

/** The built-in types and a service's named ones. */
class KnownTypes extends TypeIndex {
  constructor({ members }: Shape) {
    super((builtInTypes as Shape[]).concat(members!()), typeKeyOf);
  }

  override byXmlName(type: string): Shape | undefined {
    return super.byXmlName(type) ?? super.byXmlName(modernTypeName(type));
  }

  /** The type that a `$type` names. It refuses any other. */
  required(key: unknown): Shape {
    return this.byKey(key) ?? reject(`is not a known type${this.suggestionFor(key)}`, "$type");
  }
}

/** The types that the table of `anyType` knows. */
export const knownTypesOf: (anyType: Shape) => KnownTypes = /* @__PURE__ */ memo((anyType) => new KnownTypes(anyType));

/** `xsd:anyType`, which knows the built-in types and those in `members`. */
export function anyType(codec: Codec): void {
  const known = knownTypesOf(codec.shape);
  const arrayType = (): Shape | undefined =>
    known.withLocalName("Array").find((shape) => shape.ns?.endsWith("/soap/encoding/"));
  // A list is read as a plain array, which does not tell its type, so the first that has such a value will do.
  const listFor = (value: unknown[]): Shape | undefined =>
    known.all.find((shape) => !shape.fields && isValueOf(link(shape).simple!, value));

  codec.ownAttributes = OWN_ATTRIBUTES;
  codec.mark = markType;
  codec.refine = selectType;
  codec.select = (reading, type) => {
    if (!type) return link(xmlElement);
    const exact = known.byXmlName(type);
    if (exact) return link(exact);
    const name = readUnqualifiedType(reading, type, known.withLocalName(type).map(xmlNameOf));
    return link(name ? known.byXmlName(name)! : xmlElement);
  };
  codec.choose = (value) => {
    const key = typeNameOf(value);
    if (key !== undefined) return namedCodec(known.required(key));
    if ((value as Struct | null)?.["children"]) return link(xmlElement);
    const shape = Array.isArray(value) ? arrayType() ?? listFor(value) : builtInFor(value);
    return link(shape ?? expected("a simple value, an XmlElement or an object with $type", value));
  };
}
