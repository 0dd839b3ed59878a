// Turns tables into codecs, each when it is first needed.
import { readInOtherNamespace } from "./structure_departures.ts";
import { addTo, memo } from "../objects.ts";
import { type Field, flatten, type Shape, xmlElement } from "../tables.ts";
import { isBuiltIn } from "../types/simple.ts";
import type { XmlName } from "../xml/events.ts";
import type { ChildSlot, Codec, Reading, Slot } from "./codec.ts";
import { KeyList } from "./key_list.ts";

/** A slot for a field, with an index where it is a child element. */
export function slotOf(field: Field, owner?: Codec, index?: number): Slot {
  return {
    field,
    key: field.name,
    local: field.local ?? field.name,
    ns: field.ns ?? "",
    index,
    required: !field.optional,
    repeated: !!field.repeated,
    shared: false,
    named: !field.any && !field.group,
    owner,
    codec: undefined,
    written: undefined,
    writtenBy: 0,
  };
}

/** The codec for a table. */
export const link: (shape: Shape) => Codec = /* @__PURE__ */ memo((shape) => {
  // Every codec has every property from the start, which keeps access to them fast.
  const codec: Codec = {
    shape,
    simple: isBuiltIn(shape) ? shape : undefined,
    struct: !!shape.fields,
    kept: shape === xmlElement,
    slots: [],
    byKey: new Map(),
    byLocal: new Map(),
    required: 0,
    writtenKeys: new KeyList(),
    ownAttributes: undefined,
    select: undefined,
    refine: undefined,
    keep: undefined,
    attribute: undefined,
    find: undefined,
    stray: undefined,
    text: undefined,
    finish: undefined,
    choose: undefined,
    mark: undefined,
    advise: undefined,
    attributes: undefined,
    nilAttributes: undefined,
    arrange: undefined,
    content: undefined,
  };
  for (const field of flatten(shape.fields?.() ?? [])) {
    const slot = slotOf(field, codec, codec.slots.length) as ChildSlot;
    codec.slots.push(slot);
    codec.byKey.set(slot.key, slot);
    if (slot.named) addTo(codec.byLocal, slot.local, slot);
    if (slot.required) codec.required++;
  }
  for (const feature of shape.uses ?? []) feature(codec as never);
  return codec;
});

/** The codec of a slot's declared type. */
export function codecOf(slot: Slot): Codec {
  return slot.codec ??= link(slot.field.type);
}

/** The slot for a name, among slots by their local names. */
export function slotByName<Found extends Slot>(
  reading: Reading,
  byLocal: Map<string, Found[]>,
  name: XmlName,
): Found | undefined {
  const alike = byLocal.get(name.local);
  return alike && (alike.find((slot) => slot.ns === name.ns) ?? readInOtherNamespace(reading, alike, name));
}
