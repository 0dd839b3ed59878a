// What is made of elements and attributes that are not where the schema has them.
import { adviceFor } from "./advice.ts";
import type { Clue, Frame, Reading, Slot } from "./codec.ts";
import { refuse } from "../limits.ts";
import { put, type Struct } from "../objects.ts";
import { WHOLE_VALUE } from "../tables.ts";
import { IGNORE, isUndeclared, type Tag, type XmlHandler, type XmlName } from "../xml/events.ts";
import { isEncoding, isEnveloping } from "../xml/names.ts";
import { escapeMarkup, isBlank } from "../xml/text.ts";

/** Whether it is clear which of some slots of one local name is meant by that name in another namespace. */
export function shareNamespace(alike: Slot[]): boolean {
  return alike.every((slot) => slot.ns === alike[0]!.ns);
}

/** The slot for a name whose namespace none of the slots of its local name has. */
export function readInOtherNamespace<Found extends Slot>(
  reading: Reading,
  alike: Found[],
  name: XmlName,
): Found | undefined {
  if (!shareNamespace(alike) || !mayGuess(reading.frame, alike[0]!)) return undefined;
  if (!isUndeclared(name)) reportNamespace(reading, name, alike[0]!);
  return alike[0];
}

/**
 * Whether an element of another name may be taken for a slot's, which is then noted. It may not where the right one has
 * come. Should that come later, it takes the place of the guess.
 */
export function mayGuess(frame: Frame, slot: Slot): boolean {
  if (isSecondCopy(frame, slot)) return !!frame.guessed?.delete(slot);
  (frame.guessed ??= new Set()).add(slot);
  return true;
}

/** Reports a name that is read as the slot's, though its namespace is another. */
export function reportNamespace(reading: Reading, name: XmlName, slot: Slot): void {
  reading.warn(`${name.local} is in namespace "${name.ns}", not "${slot.ns}"`, slot.key, {
    kind: "namespace",
    slot,
    name,
  });
}

/** Refuses an element that stands for encrypted content, which would otherwise read as nothing. */
export function refuseEncrypted({ ns, local }: XmlName): void {
  if (local === "EncryptedData" && ns.includes("xmlenc")) refuse("the content is encrypted");
}

/** Adds the markup of elements to a frame's text. */
function markupWriter(frame: Frame): XmlHandler {
  const open: Tag[] = [];
  return {
    open(tag, values): void {
      const attributes = tag.attributes.map(({ qname }, i) => ` ${qname}="${escapeMarkup(values[i]!, true)}"`);
      frame.text += `<${tag.qname}${attributes.join("")}${tag.empty ? "/>" : ">"}`;
      open.push(tag);
    },
    text(text): void {
      frame.text += escapeMarkup(text);
    },
    close(): void {
      const { empty, qname } = open.pop()!;
      if (!empty) frame.text += `</${qname}>`;
    },
  };
}

/** Gives the handler for an element that has no slot. Within a string it is part of the text, and else kept or skipped. */
export function readUnknownElement(reading: Reading, tag: Tag): XmlHandler {
  const { frame } = reading;
  const isText = frame.codec.simple?.textual;
  const clue: Clue = { kind: "element", name: tag };
  refuseEncrypted(tag);
  frame.hasStray = true;
  if (isText) reading.warn(`holds the element ${tag.qname}, which is read as text`, "", clue);
  else reading.warn(`unknown element ${tag.expanded}`, tag.local, clue);
  return isText ? markupWriter(frame) : frame.codec.keep?.(reading) ?? IGNORE;
}

/** A SOAP-encoded array fills a type whose only content is one repeated element, whatever its items are named. */
export function readEncodedArray(reading: Reading): void {
  const { frame } = reading;
  const [items, other] = frame.codec.slots.filter(({ field }) => !field.extra);
  // A real array's items are its whole value.
  if (other || !items?.repeated || !items.named || items.key === WHOLE_VALUE) return;
  reading.warn(`is an encoded array, read as ${items.key}`, "", { kind: "type" });
  frame.array = { items };
}

/** SOAP's own attributes, and the id that signing adds, belong to no schema. */
export function isProtocolAttribute({ ns, local }: XmlName): boolean {
  return isEnveloping(ns) || (!!ns && local === "Id");
}

/** An attribute that has no slot is skipped. */
export function readUnknownAttribute(reading: Reading, name: XmlName): void {
  if (name.isInherited || isProtocolAttribute(name) || (reading.frame.array && isEncoding(name.ns))) return;
  reading.warn(`unknown attribute ${name.qname}`, "", { kind: "attribute", name });
}

/** A required element that is not there is absent, or an empty array. */
export function readMissing(reading: Reading, slot: Slot): void {
  const { key, field } = slot;
  if (field.min !== 0) reading.warn("is missing", key, { kind: "missing", slot });
  if (field.repeated && !field.any) put(reading.frame.value as Struct, key, []);
}

/** An element that is out of order is read as usual. */
export function reportOutOfOrder(reading: Reading): void {
  reading.warn("is out of order", "", { kind: "order" });
}

/** An element that is one too many for its array is read as usual. */
export function reportTooMany(reading: Reading, slot: Slot): void {
  reading.warn("occurs too often", "", { kind: "repeated", slot });
}

/** Whether an element that cannot come next is a required one that is merely late, and so is not a wildcard's. */
export function isLate({ value }: Frame, { field, key }: Slot): boolean {
  return !field.optional && !Object.hasOwn(value as Struct, key);
}

/** Whether an element would be a second copy. That is better out of order in a wildcard than refused. */
export function isSecondCopy({ value }: Frame, { repeated, key }: Slot): boolean {
  return !repeated && Object.hasOwn(value as Struct, key);
}

/** Text between the children of an object is skipped, and reported once. */
export function readStrayText(reading: Reading, text: string): void {
  if (reading.frame.hasStrayText || isBlank(text)) return;
  reading.frame.hasStrayText = true;
  reading.warn("unexpected text", "", { kind: "text", text });
}

/** The content of a nil element is skipped. */
export function checkNilIsEmpty(reading: Reading): void {
  const { previous, text, hasStrayText } = reading.frame;
  if (previous || hasStrayText || !isBlank(text)) reading.warn("is nil, so its content is skipped");
}

/** Which of two copies of a single element counts cannot be known. */
export function readSecondCopy(reading: Reading, slot: Slot): void {
  if (reading.frame.parent!.guessed?.delete(slot)) return;
  const advice = adviceFor(slot.owner?.shape, slot.key, '"repeated": true');
  reading.fail("occurs twice", "", { kind: "repeated", slot }, advice);
}

/** A nil element that may not be nil is absent. It is the current one, unless `slot` and `key` name a child. */
export function readUnexpectedNil(reading: Reading, slot: Slot = reading.frame.slot, key = ""): undefined {
  reading.warn("is nil but not nillable", key, { kind: "nil", slot });
}
