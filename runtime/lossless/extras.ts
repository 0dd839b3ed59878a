// With `--lossless`: the elements and attributes that an object's type does not declare.
import type { ChildSlot, Codec } from "../codec/codec.ts";
import { codecOf, slotOf } from "../codec/link.ts";
import { isProtocolAttribute } from "../codec/structure_departures.ts";
import { writeExtraAttributes } from "../features/attributes.ts";
import { itemsOfMixed } from "../features/mixed.ts";
import { put, type Struct } from "../objects.ts";
import { asStruct, within } from "../refusals.ts";
import { pointsToPart } from "../features/binary.ts";
import type { XmlElement } from "../element.ts";
import type { XmlName } from "../xml/events.ts";
import { expandedName, isEncoding } from "../xml/names.ts";
import { TreeBuilder } from "../xml/tree.ts";

/** Whether an attribute only says how a value is sent: SOAP's own, WCF's ids and sizes, and a pointer to a MIME part. */
export function isTransport(name: XmlName, value: string): boolean {
  return isProtocolAttribute(name) || isEncoding(name.ns) || name.ns.endsWith("/Serialization/") ||
    pointsToPart(name, value);
}

function keepElements(codec: Codec, slot: ChildSlot): void {
  const { content } = codec;
  // The type's own wildcard may have the same array, and must then add to it.
  slot.shared = true;
  codec.keep = (reading) =>
    new TreeBuilder(reading.countKept, ((reading.frame.value as Struct)[slot.key] ??= []) as XmlElement[]);
  if (content) codec.content = (writing, value) => content(writing, value) + writing.children(codec, value);
}

/** In mixed content, such an element is an item like any other. */
function keepItems(codec: Codec): void {
  codec.keep = (reading) => {
    const elements: XmlElement[] = [];
    itemsOfMixed(reading.frame).push({ $any: elements });
    return new TreeBuilder(reading.countKept, elements);
  };
  codecOf(codec.slots[0]!).keep = (reading) => {
    reading.leave();
    return codec.keep!(reading);
  };
}

function keepAttributes(codec: Codec): void {
  const { shape, attribute, attributes: writeDeclared } = codec;
  const declared = shape.attributes?.().map(({ name, local = name, ns }) => expandedName(ns, local)) ?? [];
  codec.byKey.set("$attributes", slotOf({ name: "$attributes", type: shape }, codec));
  codec.attribute = (reading, name, value) => {
    if (attribute?.(reading, name, value)) return true;
    if (!isTransport(name, value)) {
      put(((reading.frame.value as Struct)["$attributes"] ??= {}) as Struct, name.expanded, value);
    }
    // It is still a departure.
    return false;
  };
  codec.attributes = (writing, value) => {
    const xml = writeDeclared?.(writing, value) ?? "";
    const extra = asStruct(value)["$attributes"];
    try {
      return extra === undefined ? xml : xml + writeExtraAttributes(writing, extra, declared);
    } catch (error) {
      throw within("$attributes", error);
    }
  };
}

/** Keeps undeclared elements in the type's last wildcard, and with `extraAttributes` attributes in `$attributes`. */
export function extras(codec: Codec): void {
  const last = codec.slots.at(-1);
  if (codec.shape.model) keepItems(codec);
  else if (last?.field.any) keepElements(codec, last);
  if (codec.shape.extraAttributes) keepAttributes(codec);
}
