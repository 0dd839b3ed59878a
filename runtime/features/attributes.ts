import { findByName } from "../codec/decoder.ts";
import { asStruct, expected, within } from "../codec/encoder.ts";
import { type Codec, link, own, put, type Slot, slotOf, type Struct } from "../codec/link.ts";
import { reject } from "../errors.ts";
import type { Shape, Simple } from "../tables.ts";
import { expandedName, isXsi, NCNAME, splitName } from "../xml/names.ts";
import { escapeXml } from "../xml/text.ts";

function simpleOf(slot: Slot): Simple {
  return (slot.codec ??= link(slot.field.type)).simple!;
}

/** Declared attributes, `$attributes`, and the `$value` of simple content. */
export function attributes(codec: Codec): void {
  const { shape, finish } = codec;
  const slots = shape.attributes?.().map((field) => slotOf(field)) ?? [];
  const unqualified = new Map(slots.filter((slot) => !slot.ns).map((slot) => [slot.local, slot]));
  const expectedSlots = slots.filter((slot) => slot.required || slot.field.default !== undefined);
  const text = shape.base && slotOf({ name: "$value", type: shape.base() });
  for (const slot of slots) codec.byKey.set(slot.key, slot);
  if (shape.anyAttribute) codec.byKey.set("$attributes", slotOf({ name: "$attributes", type: shape }));
  if (text) {
    codec.byKey.set(text.key, text);
    codec.simple = simpleOf(text);
    codec.content = (encoder, value) => encoder.text(codec.simple!, (value as Struct)[text.key]);
  }

  codec.attribute = (decoder, name, raw) => {
    const struct = decoder.frame.value as Struct;
    if (name.ns && isXsi(name.ns)) return false;
    const exact = name.ns
      ? slots.find((slot) => slot.local === name.local && slot.ns === name.ns)
      : unqualified.get(name.local);
    // A name in the wrong namespace must not take the place of the right one.
    const slot = exact ?? (shape.anyAttribute ? undefined : findByName(decoder, slots, name));
    if (slot && (exact || !Object.hasOwn(struct, slot.key))) {
      const value = decoder.parse(simpleOf(slot), raw, slot.key);
      if (value !== undefined) put(struct, slot.key, value);
    } else if (shape.anyAttribute) {
      put((struct["$attributes"] ??= {}) as Struct, expandedName(name.ns, name.local), raw);
    } else return false;
    return true;
  };

  codec.finish = (decoder, frame) => {
    const struct = frame.value as Struct;
    finish?.(decoder, frame);
    for (const slot of expectedSlots) {
      if (Object.hasOwn(struct, slot.key)) continue;
      if (slot.required) decoder.warn("is missing", slot.key);
      const fallback = slot.field.default;
      const value = fallback === undefined ? fallback : simpleOf(slot).read(fallback, decoder);
      if (value !== undefined) put(struct, slot.key, value);
    }
    if (text && struct[text.key] === undefined) {
      const value = decoder.parse(codec.simple!, frame.text || (frame.slot.field.default ?? ""));
      if (value !== undefined) struct[text.key] = value;
      else if (frame.slot.field.nillable && !Object.keys(struct).length) frame.value = null;
    }
  };

  codec.attributes = (encoder, value) => {
    const struct = asStruct(value);
    let xml = "";
    let key = "";
    if (text) {
      // There are no children, but this refuses unknown keys.
      encoder.children(codec, struct);
      if (struct[text.key] === undefined) reject("is required", text.key);
    }
    try {
      for (const slot of slots) {
        let item = own(struct, key = slot.key);
        if (item === undefined && !slot.required) continue;
        // A default goes out as the schema spells it, except a QName, which needs a prefix.
        if (item === undefined && (simpleOf(slot) as Shape).name === "QName") item = slot.field.default;
        const written = item === undefined
          ? escapeXml(slot.field.default ?? reject("is required"), true)
          : encoder.text(simpleOf(slot), item, true);
        xml += (slot.ns ? ` ${encoder.qname(slot.ns, slot.local)}="` : slot.open ||= ` ${slot.local}="`) + written +
          '"';
      }
      const others = shape.anyAttribute ? struct[key = "$attributes"] : undefined;
      for (const [name, item] of others === undefined ? [] : Object.entries(asStruct(others))) {
        const [ns, local] = splitName(name);
        const taken = name === "xmlns" || slots.some((slot) => slot.ns === ns && slot.local === local);
        if (taken || !NCNAME.test(local) || name !== expandedName(ns, local)) {
          reject("is no name for an extra attribute", name);
        }
        const written = escapeXml(typeof item === "string" ? item : expected("a string", item), true);
        xml += ` ${encoder.qname(ns, local)}="${written}"`;
      }
    } catch (error) {
      throw within(key, error);
    }
    return xml;
  };
}
