// Values whose type is named in the message (`xsi:type`) and in the value (`$type`).
import type { Codec } from "../codec/codec.ts";
import { link, slotOf } from "../codec/link.ts";
import { reject } from "../errors.ts";
import { entryOf, memo, type Struct } from "../objects.ts";
import type { Shape } from "../tables.ts";
import { xop } from "../types/binary.ts";
import { expandedName, splitName, XSD } from "../xml/names.ts";
import { attributes } from "./attributes.ts";
import { closest, someOf } from "./suggest.ts";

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

/** Types by what `$type` may call them: `keyOf` each, and its name in the schema where only one type has that. */
export function typesByKey(types: Shape[], keyOf: (shape: Shape) => string): Map<unknown, Shape> {
  const byLocal = new Map<string | undefined, Shape[]>();
  for (const type of types) entryOf(byLocal, type.local ?? keyOf(type), () => []).push(type);
  const unambiguous = [...byLocal].filter(([, alike]) => alike.length === 1).map(([local, [type]]) =>
    [local, type!] as const
  );
  return new Map([...unambiguous, ...types.map((type) => [keyOf(type), type] as const)]);
}

/** The end of a message about a `$type` that is none of `byKey`. */
export function suggestionFor(key: unknown, byKey: Map<unknown, Shape>): string {
  const guess = typeof key === "string" && closest(key.slice(0, 200), [...byKey.keys()] as string[]);
  return guess ? `; did you mean "${guess}"?` : "";
}

/** A type with types derived from it, listed in `members`. */
export function subtypes(codec: Codec): void {
  const { shape } = codec;
  const family = [shape, ...shape.members!()];
  const byXmlName = new Map(family.map((member) => [xmlNameOf(member), member]));
  const concrete = family.filter((member) => !member.abstract);
  const byKey = typesByKey(concrete, ({ name }) => name!);
  const namesHaving = (keys: string[]): string[] =>
    concrete.filter((member) => keys.every((key) => link(member).byKey.has(key))).map(({ name }) => name!);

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
    const key = typeNameOf(value);
    const found = byKey.get(key ?? shape.name);
    if (found) return found === shape ? codec : namedCodec(found);
    const fitting = key === undefined ? namesHaving(Object.keys(value ?? {})) : [];
    const names = fitting.length ? fitting : namesHaving([]);
    return reject(`must be one of ${someOf(names)}${suggestionFor(key, byKey)}`, "$type");
  };
  codec.advise = (key) => {
    const names = namesHaving([key]);
    return names.length ? `; set $type to a subtype that has it: ${someOf(names)}` : "";
  };
}
