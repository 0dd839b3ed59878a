// Values whose type is named in the message (`xsi:type`) and in the value (`$type`).
import type { Codec } from "../codec/codec.ts";
import { link, slotOf } from "../codec/link.ts";
import { EncodeError, expected, reject } from "../errors.ts";
import { memo, type Struct } from "../objects.ts";
import { type Shape, xmlElement } from "../tables.ts";
import { base64Binary, xop } from "../types/binary.ts";
import { builtInTypes } from "../types/built_in.ts";
import { dateTime } from "../types/dates.ts";
import { boolean, double, int, integer, long, string } from "../types/primitives.ts";
import type { Simple } from "../types/simple.ts";
import { expandedName, splitName, XSD } from "../xml/names.ts";
import { XmlWriter } from "../xml/writer.ts";
import { attributes } from "./attributes.ts";

function xmlName({ ns = XSD, name = "", local = name }: Shape): string {
  return expandedName(ns, local);
}

function typeNameOf(value: unknown): unknown {
  return (value as Struct | null | undefined)?.["$type"];
}

/** The codec of a type that is named in `$type`. Only an object can hold that, so a simple value goes in `$value`. */
const namedCodec = /* @__PURE__ */ memo((shape: Shape): Codec => {
  if (shape.fields) return link(shape);
  const { name = "", local = name, ns = XSD } = shape;
  const uses = [attributes, ...shape.uses?.filter((use) => use === xop) ?? []];
  const codec = link({ name, local, ns, uses, fields: () => [], base: () => shape });
  codec.byKey.set("$type", slotOf({ name: "$type", type: shape }));
  return codec;
});

/** A type with types derived from it, listed in `members`. */
export function subtypes(codec: Codec): void {
  const { shape } = codec;
  const family = [shape, ...shape.members!()];
  const byXmlName = new Map(family.map((member) => [xmlName(member), member]));
  const byName = new Map<unknown, Shape>(family.map((member) => [member.name, member]));
  const concrete = family.filter((member) => !member.abstract).map((member) => member.name);
  const listed = concrete.slice(0, 12).join(", ") + (concrete[12] ? ", ..." : "");

  codec.select = (reading, type) => {
    let found = type ? byXmlName.get(type) : shape;
    if (!found) {
      const alike = family.filter((member) => (member.local ?? member.name) === splitName(type!)[1]);
      found = alike.length === 1 ? alike[0]! : shape;
      reading.warn(`unknown type ${type}, read as ${found.name}`);
    } else if (found.abstract) reading.warn(`${found.name} is abstract`);
    return found === shape ? codec : namedCodec(found);
  };
  codec.choose = (value) => {
    const found = byName.get(typeNameOf(value) ?? shape.name);
    if (!found || found.abstract) reject(`must be one of ${listed}`, "$type");
    return found === shape ? codec : namedCodec(found);
  };
}

function builtInFor(value: unknown): Shape | undefined {
  if (typeof value === "string") return string;
  if (typeof value === "boolean") return boolean;
  if (typeof value === "number") return Object.is(value | 0, value) ? int : double;
  if (typeof value === "bigint") return BigInt.asIntN(64, value) === value ? long : integer;
  return value instanceof Uint8Array ? base64Binary : value instanceof Date ? dateTime : undefined;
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

/** `xsd:anyType`, which knows the built-in types and those in `members`. */
export function anyType(codec: Codec): void {
  const members = codec.shape.members!();
  const known = [...builtInTypes, ...members];
  const byXmlName = new Map(known.map((shape) => [xmlName(shape), shape]));
  const byName = new Map<unknown, Shape>(
    known.map((shape) => [shape.ns === undefined ? `xsd:${shape.name}` : shape.name, shape]),
  );
  const array = members.find((shape) => shape.local === "Array" && shape.ns?.endsWith("/soap/encoding/"));

  /** The first list type that has such a value. A list is read as a plain array, which does not tell its type. */
  const listFor = (value: unknown[]): Shape | undefined =>
    members.find((shape) => !shape.fields && isValueOf(link(shape).simple!, value));

  codec.select = (reading, type = "") => {
    // SOAP encoding and the drafts of XML Schema have the same simple types under other namespaces.
    const modern = type.replace(/^\{.*\/(XMLSchema|soap\/encoding\/)\}/, `{${XSD}}`).replace(
      /\}base64$/,
      "}base64Binary",
    );
    const found = byXmlName.get(type) ?? byXmlName.get(modern);
    if (found || !type || type[0] === "{") return link(found ?? xmlElement);
    // The name has no namespace, or its prefix is not declared.
    const alike = new Set(known.filter(({ name, local = name }) => local === type).map(xmlName));
    if (alike.size !== 1) return link(xmlElement);
    const [name] = alike;
    reading.warn(`unknown type ${type}, read as ${name}`);
    return link(byXmlName.get(name!)!);
  };
  codec.choose = (value) => {
    const name = typeNameOf(value);
    if (name !== undefined) {
      const shape = byName.get(name) ?? reject("is not a known type", "$type");
      return namedCodec(shape);
    }
    const shape = builtInFor(value) ??
      (Array.isArray(value) ? array ?? listFor(value) : (value as Struct)?.["children"] && xmlElement);
    return link(shape as Shape ?? expected("a simple value, an XmlElement or an object with $type", value));
  };
}
