// Values whose type is named in the message (`xsi:type`) and in the value (`$type`).
import type { Codec } from "../codec/codec.ts";
import { link, slotOf } from "../codec/link.ts";
import { readUnknownSubtype, reportAbstract } from "../codec/type_departures.ts";
import { memo, type Struct } from "../objects.ts";
import { reject } from "../refusals.ts";
import type { Feature, Shape } from "../tables.ts";
import { xop } from "./binary.ts";
import { splitName, XSD } from "../xml/names.ts";
import { attributes } from "./attributes.ts";
import { someOf } from "./suggest.ts";
import { OWN_ATTRIBUTES } from "./own_attributes.ts";
import { markType } from "./type_attribute.ts";
import { TypeIndex } from "./type_index.ts";
import { selectType } from "./type_selection.ts";

/** The `$type` of a value. */
export function typeNameOf(value: unknown): unknown {
  return (value as Struct | null | undefined)?.["$type"];
}

/** The table, without names, of an object that has a simple type's value as its `$value`. */
export function boxTableOf(shape: Shape): Shape & { uses: Feature[] } {
  return { uses: [attributes, ...shape.uses?.filter((use) => use === xop) ?? []], fields: () => [], base: () => shape };
}

/** The codec of a type that is named in `$type`. Only an object can hold that, so a simple value goes in `$value`. */
export const namedCodec = /* @__PURE__ */ memo((shape: Shape): Codec => {
  if (shape.fields) return link(shape);
  const { name = "", local = name, ns = XSD } = shape;
  const codec = link({ name, local, ns, ...boxTableOf(shape) });
  codec.byKey.set("$type", slotOf({ name: "$type", type: shape }));
  return codec;
});

/** A type with types derived from it, listed in `members`. */
export function subtypes(codec: Codec): void {
  const { shape } = codec;
  const family = new TypeIndex([shape].concat(shape.members!()));
  const concrete = new TypeIndex(family.all.filter((member) => !member.abstract));
  const namesHaving = (keys: string[]): string[] =>
    concrete.all.filter((member) => keys.every((key) => link(member).byKey.has(key))).map(({ name }) => name!);

  codec.ownAttributes = OWN_ATTRIBUTES;
  codec.mark = markType;
  codec.refine = selectType;
  codec.select = (reading, type) => {
    const named = type ? family.byXmlName(type) : shape;
    if (named?.abstract) reportAbstract(reading, named);
    const found = named ?? readUnknownSubtype(reading, type!, family.withLocalName(splitName(type!)[1]), shape);
    return found === shape ? codec : namedCodec(found);
  };
  codec.choose = (value) => {
    const key = typeNameOf(value);
    // The usual value, of the declared type itself, needs no index.
    const found = key === undefined && !shape.abstract ? shape : concrete.byKey(key ?? shape.name);
    if (found) return found === shape ? codec : namedCodec(found);
    const fitting = key === undefined ? namesHaving(Object.keys(value ?? {})) : [];
    const names = fitting.length ? fitting : namesHaving([]);
    return reject(`must be one of ${someOf(names)}${concrete.suggestionFor(key)}`, "$type");
  };
  codec.advise = (key) => {
    const names = namesHaving([key]);
    return names.length ? `; set $type to a subtype that has it: ${someOf(names)}` : "";
  };
}
