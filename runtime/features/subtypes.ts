// Values whose type is named in the message (`xsi:type`) and in the value (`$type`).
import type { Codec } from "../codec/codec.ts";
import { link, slotOf } from "../codec/link.ts";
import { reject } from "../errors.ts";
import { memo, type Struct } from "../objects.ts";
import type { Shape } from "../tables.ts";
import { xop } from "../types/binary.ts";
import { expandedName, splitName, XSD } from "../xml/names.ts";
import { attributes } from "./attributes.ts";

/** The expanded name of a type. */
export function xmlNameOf({ ns = XSD, name = "", local = name }: Shape): string {
  return expandedName(ns, local);
}

/** The `$type` of a value. */
export function typeNameOf(value: unknown): unknown {
  return (value as Struct | null | undefined)?.["$type"];
}

/** The codec of a type that is named in `$type`. Only an object can hold that, so a simple value goes in `$value`. */
export const namedCodec = /* @__PURE__ */ memo((shape: Shape): Codec => {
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
  const byXmlName = new Map(family.map((member) => [xmlNameOf(member), member]));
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
