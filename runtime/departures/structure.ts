// What is made of elements and attributes that are not where the schema has them.
import type { Codec, Reading, Slot } from "../codec/codec.ts";
import { memo, put, type Struct } from "../objects.ts";
import type { Shape } from "../tables.ts";
import { IGNORE, type Tag, type XmlHandler, type XmlName } from "../xml/events.ts";
import { expandedName, SOAP11, SOAP12 } from "../xml/names.ts";
import { adviceFor } from "./advice.ts";

/** The slot for a name: the exact one, else the only one with that local name. */
export function slotByName<Found extends Slot>(
  reading: Reading,
  byLocal: Map<string, Found[]>,
  name: XmlName,
): Found | undefined {
  const alike = byLocal.get(name.local);
  if (!alike) return undefined;
  const exact = alike.find((slot) => slot.ns === name.ns);
  if (exact || alike.some((slot) => slot.ns !== alike[0]!.ns)) return exact;
  reportNamespace(reading, name, alike[0]!);
  return alike[0];
}

/** Reports a name that is read as the slot's, though its namespace is another. */
export function reportNamespace(reading: Reading, name: XmlName, slot: Slot): void {
  reading.warn(`${name.local} is in namespace "${name.ns}", not "${slot.ns}"`, slot.key);
}

/** Gives the handler for an element that has no slot. */
export function readUnknownElement(reading: Reading, tag: Tag): XmlHandler {
  reading.warn(`unknown element ${tag.expanded}`, tag.local, { kind: "element", name: tag });
  return IGNORE;
}

/** An attribute that has no slot is skipped. */
export function readUnknownAttribute(reading: Reading, name: XmlName): void {
  const { ns, local, qname } = name;
  // SOAP's own attributes, and the id that signing adds, belong to no schema.
  const isProtocol = ns === SOAP11 || ns === SOAP12 || !!ns && local === "Id";
  if (!isProtocol) reading.warn(`unknown attribute ${qname}`, "", { kind: "attribute", name });
}

/** A required element that is not there is absent, or an empty array. */
export function readMissing(reading: Reading, slot: Slot): void {
  const { key, field } = slot;
  if (field.min !== 0) reading.warn("is missing", key, { kind: "missing", slot });
  if (field.repeated && !field.any) put(reading.frame.value as Struct, key, []);
}

/** Which of two copies of a single element counts cannot be known. */
export function readSecondCopy(reading: Reading, slot: Slot): void {
  reading.fail(`occurs twice${adviceFor(slot.owner?.shape, slot.key, '"repeated": true')}`, "", {
    kind: "twice",
    slot,
  });
}

/** A nil element that may not be nil is absent. */
export function readUnexpectedNil(reading: Reading): undefined {
  reading.warn("is nil but not nillable", "", { kind: "nil", slot: reading.frame.slot });
}

/** Whether a type, or one that may stand in for it, declares an attribute. */
export function declares(codec: Codec | undefined, name: XmlName): boolean {
  return !!codec && declaredAttributes(codec.shape).has(name.expanded);
}

const declaredAttributes = /* @__PURE__ */ memo((shape: Shape) => {
  const family = shape.fields ? [shape, ...shape.members?.() ?? []] : [];
  const fields = family.flatMap((member) => member.attributes?.() ?? []);
  return new Set(fields.map(({ name, local = name, ns }) => expandedName(ns, local)));
});
