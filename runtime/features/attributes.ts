// Declared attributes, `$attributes`, and the `$value` of simple content.
import { checkKey, rejectMissing } from "../codec/advice.ts";
import type { Codec, Slot, Writing } from "../codec/codec.ts";
import { codecOf, slotByName, slotOf } from "../codec/link.ts";
import { readMissing } from "../codec/structure_departures.ts";
import { addTo, own, put, type Struct } from "../objects.ts";
import { asStruct, reject, within } from "../refusals.ts";
import type { Simple } from "../types/simple.ts";
import { expandedName, isNcName, splitName, XMLNS } from "../xml/names.ts";
import { escapeXml } from "../xml/text.ts";
import { attributeText, type WrittenName } from "../xml/writer.ts";
import { OWN_ATTRIBUTES } from "./own_attributes.ts";

function converterOf(slot: Slot): Simple {
  return codecOf(slot).simple!;
}

function readAttributesWith(codec: Codec, slots: Slot[], text: Slot | undefined): void {
  const { shape, finish } = codec;
  const byName = new Map(slots.map((slot) => [expandedName(slot.ns, slot.local), slot]));
  const byLocal = new Map<string, Slot[]>();
  for (const slot of slots) addTo(byLocal, slot.local, slot);
  const filled = slots.filter((slot) => slot.required || slot.field.default !== undefined);

  codec.attribute = (reading, name, written) => {
    const struct = reading.frame.value as Struct;
    const exact = byName.get(name.expanded);
    // A name in the wrong namespace must not take the place of the right one.
    const slot = exact ?? (shape.anyAttribute ? undefined : slotByName(reading, byLocal, name));
    if (slot && (exact || !Object.hasOwn(struct, slot.key))) {
      const value = reading.parse(converterOf(slot), written, slot);
      if (value !== undefined) put(struct, slot.key, value);
    } else if (shape.anyAttribute) put((struct["$attributes"] ??= {}) as Struct, name.expanded, written);
    else return false;
    return true;
  };

  codec.finish = (reading, frame) => {
    const struct = frame.value as Struct;
    finish?.(reading, frame);
    for (let i = 0; i < filled.length; i++) {
      const slot = filled[i]!;
      if (Object.hasOwn(struct, slot.key)) continue;
      if (slot.required) readMissing(reading, slot);
      const fallback = reading.options.omitsDefaults && !slot.required ? undefined : slot.field.default;
      const value = fallback === undefined ? fallback : converterOf(slot).read(fallback, reading);
      if (value !== undefined) put(struct, slot.key, value);
    }
    if (text && struct["$value"] === undefined) {
      const value = reading.parse(codec.simple!, frame.text || (frame.slot.field.default ?? ""));
      if (value !== undefined) struct["$value"] = value;
      else if (frame.slot.field.nillable && !Object.keys(struct).length) frame.value = null;
    }
  };
}

function writeDeclared(writing: Writing, slot: Slot, name: WrittenName, value: unknown): string {
  const simple = converterOf(slot);
  // A default goes out as the schema spells it, except a QName, which needs a prefix.
  if (value === undefined && simple.name === "QName") value = slot.field.default;
  const text = value === undefined
    ? escapeXml(slot.field.default ?? rejectMissing(slot.owner?.shape, slot.key, ""), true)
    : writing.text(simple, value, true);
  return name.attribute + text + '"';
}

/** The attributes in `$attributes`, none of which may have one of the `declared` names. */
export function writeExtraAttributes(writing: Writing, attributes: unknown, declared: string[]): string {
  let xml = "";
  for (const [name, value] of Object.entries(asStruct(attributes))) {
    const [ns, local] = splitName(name);
    const isName = isNcName(local) && local !== "xmlns" && name === expandedName(ns, local);
    if (!isName || declared.includes(name)) reject("is no name for an extra attribute", name);
    const text = attributeText(value);
    if (ns !== XMLNS) xml += `${writing.attributeName(name).attribute}${text}"`;
    else if (text && local !== "xml") xml += writing.declare?.(local, value as string) ?? "";
  }
  return xml;
}

function writeAttributesWith(codec: Codec, slots: Slot[], text: Slot | undefined): void {
  const names = slots.map((slot) => expandedName(slot.ns, slot.local));
  if (text) codec.content = (writing, value) => writing.text(codec.simple!, (value as Struct)["$value"]);
  codec.attributes = (writing, value) => {
    const struct = asStruct(value);
    if (text) {
      // There are no children, but this refuses unknown keys.
      writing.slotsFor(codec, struct);
      if (struct["$value"] === undefined) reject("is required", "$value");
    }
    let xml = "";
    let key = "";
    try {
      for (let i = 0; i < slots.length; i++) {
        const slot = slots[i]!;
        key = slot.key;
        const item = own(struct, key);
        if (item !== undefined || slot.required) {
          xml += writeDeclared(writing, slot, writing.attributeName(names[i]!), item);
        }
      }
      key = "$attributes";
      const extra = codec.shape.anyAttribute ? struct[key] : undefined;
      return extra === undefined ? xml : xml + writeExtraAttributes(writing, extra, names);
    } catch (error) {
      // An attribute seems to be missing where it stands under an unknown key, as in node-soap's `attributes`.
      for (const given of Object.keys(struct)) if (struct[given] !== undefined) checkKey(codec, given);
      throw within(key, error);
    }
  };
  // XML Schema part 1, section 3.4.4. Null can only stand for the values that the schema gives.
  const implied = slots.filter((slot) => slot.required && slot.field.default !== undefined);
  codec.nilAttributes = (writing) =>
    implied.map((slot) => writeDeclared(writing, slot, writing.attributeName(names[slots.indexOf(slot)]!), undefined))
      .join("");
}

/** A type with attributes. */
export function attributes(codec: Codec): void {
  const { shape } = codec;
  const slots = shape.attributes?.().map((field) => slotOf(field, codec)) ?? [];
  const text = shape.base && slotOf({ name: "$value", type: shape.base() }, codec);
  const extra = shape.anyAttribute && slotOf({ name: "$attributes", type: shape }, codec);
  for (const slot of [...slots, text, extra]) if (slot) codec.byKey.set(slot.key, slot);
  if (text) codec.simple = converterOf(text);
  codec.ownAttributes = OWN_ATTRIBUTES;
  readAttributesWith(codec, slots, text);
  writeAttributesWith(codec, slots, text);
}
