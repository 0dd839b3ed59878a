// `xsd:anyType`, whose values may be of any type that has a name.
import { isBytes } from "../bytes/bytes.ts";
import type { Codec, Reading } from "../codec/codec.ts";
import { link } from "../codec/link.ts";
import { EncodeError, expected, reject } from "../errors.ts";
import { memo, type Struct } from "../objects.ts";
import { type Shape, xmlElement } from "../tables.ts";
import { base64Binary } from "../types/binary.ts";
import { builtInTypes } from "../types/built_in.ts";
import { dateTime } from "../types/dates.ts";
import { boolean, double, int, integer, long, string } from "../types/primitives.ts";
import type { Simple } from "../types/simple.ts";
import { XSD } from "../xml/names.ts";
import { XmlWriter } from "../xml/writer.ts";
import { namedCodec, suggestionFor, typeNameOf, typesByKey, xmlNameOf } from "./subtypes.ts";

/** The type under which a plain value is written. */
export function builtInFor(value: unknown): Shape | undefined {
  if (typeof value === "string") return string;
  if (typeof value === "boolean") return boolean;
  if (typeof value === "number") return Object.is(value | 0, value) ? int : double;
  if (typeof value === "bigint") return BigInt.asIntN(64, value) === value ? long : integer;
  return isBytes(value) ? base64Binary : value instanceof Date ? dateTime : undefined;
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
export interface KnownTypes {
  all: Shape[];
  byXmlName(type: string): Shape | undefined;
  /** The type that a `$type` names. It refuses any other. */
  byKey(key: unknown): Shape;
}

/** The types that the table of `anyType` knows. */
export const knownTypesOf: (anyType: Shape) => KnownTypes = /* @__PURE__ */ memo(({ members }) => {
  const all = [...builtInTypes, ...members!()];
  const byXmlName = new Map(all.map((shape) => [xmlNameOf(shape), shape]));
  const byKey = typesByKey(all, typeKeyOf);
  return {
    all,
    byXmlName(type): Shape | undefined {
      // SOAP encoding and the drafts of XML Schema have the same simple types under other namespaces.
      const modern = type.replace(/^\{.*\/(XMLSchema|soap\/encoding\/)\}/, `{${XSD}}`).replace(
        /\}base64$/,
        "}base64Binary",
      );
      return byXmlName.get(type) ?? byXmlName.get(modern);
    },
    byKey: (key) => byKey.get(key) ?? reject(`is not a known type${suggestionFor(key, byKey)}`, "$type"),
  };
});

/** The type for an `xsi:type` that has no namespace, or whose prefix is not declared: the only one of that name. */
function typeByLocalName(reading: Reading, known: KnownTypes, type: string): Shape | undefined {
  const [name, other] = new Set(known.all.filter(({ name, local = name }) => local === type).map(xmlNameOf));
  if (!name || other) return undefined;
  reading.warn(`unknown type ${type}, read as ${name}`);
  return known.byXmlName(name);
}

/** `xsd:anyType`, which knows the built-in types and those in `members`. */
export function anyType(codec: Codec): void {
  const known = knownTypesOf(codec.shape);
  const array = known.all.find((shape) => shape.local === "Array" && shape.ns?.endsWith("/soap/encoding/"));
  // A list is read as a plain array, which does not tell its type, so the first that has such a value will do.
  const listFor = (value: unknown[]): Shape | undefined =>
    known.all.find((shape) => !shape.fields && isValueOf(link(shape).simple!, value));

  codec.select = (reading, type) => {
    const shape = type && (known.byXmlName(type) ?? typeByLocalName(reading, known, type));
    return link(shape || xmlElement);
  };
  codec.choose = (value) => {
    const key = typeNameOf(value);
    if (key !== undefined) return namedCodec(known.byKey(key));
    if ((value as Struct | null)?.["children"]) return link(xmlElement);
    const shape = Array.isArray(value) ? array ?? listFor(value) : builtInFor(value);
    return link(shape ?? expected("a simple value, an XmlElement or an object with $type", value));
  };
}
