// What is made of elements and attributes that are not where the schema has them.
import { adviceFor } from "../codec/advice.ts";
import type { Clue, Frame, Reading, Slot } from "../codec/codec.ts";
import { refuse } from "../limits.ts";
import { put, type Struct } from "../objects.ts";
import { WHOLE_VALUE } from "../tables.ts";
import { IGNORE, isUndeclared, type Tag, type XmlHandler, type XmlName } from "../xml/events.ts";
import { isEncoding, SOAP11, SOAP12 } from "../xml/names.ts";
import { escapeMarkup } from "../xml/text.ts";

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
  if (!isUndeclared(name)) reportNamespace(reading, name, alike[0]!);
  return alike[0];
}

/** Reports a name that is read as the slot's, though its namespace is another. */
export function reportNamespace(reading: Reading, name: XmlName, slot: Slot): void {
  reading.warn(`${name.local} is in namespace "${name.ns}", not "${slot.ns}"`, slot.key);
}

/** Refuses an element that stands for encrypted content, which would otherwise read as nothing. */
export function refuseEncrypted({ ns, local }: XmlName): void {
  if (local === "EncryptedData" && ns.includes("xmlenc")) refuse("the content is encrypted, which is not supported");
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
  reading.warn(`is an encoded array, read as ${items.key}`);
  frame.array = { items };
}

/** SOAP's own attributes, and the id that signing adds, belong to no schema. */
export function isProtocolAttribute({ ns, local }: XmlName): boolean {
  return ns === SOAP11 || ns === SOAP12 || !!ns && local === "Id";
}

/** An attribute that has no slot is skipped. */
export function readUnknownAttribute(reading: Reading, name: XmlName): void {
  if (isProtocolAttribute(name) || reading.frame.array && isEncoding(name.ns)) return;
  reading.warn(`unknown attribute ${name.qname}`, "", { kind: "attribute", name });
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
