// What is made of an envelope, a header or a Fault that is not as SOAP and the WSDL have it.
import type { Field } from "../tables.ts";
import type { XmlElement } from "../element.ts";
import { IGNORE, type XmlHandler, type XmlName } from "../xml/events.ts";
import { XSI } from "../xml/names.ts";
import { isBlank } from "../xml/text.ts";
import { childElements, ownText } from "../xml/tree.ts";

type Warn = (message: string, key: string) => void;

/** A child of the Envelope that is neither Header nor Body is skipped. */
export function readUnknownSection({ expanded, local }: XmlName, warn: Warn): XmlHandler {
  warn(`unknown element ${expanded}`, local);
  return IGNORE;
}

/** A Header or Body in another namespace is read as SOAP's. */
export function reportSectionNamespace({ local, ns }: XmlName, warn: Warn): void {
  warn(`${local} is in namespace "${ns}", not SOAP's`, "");
}

/** A header's namespace may be left out. Another one means another header, since standard ones have common names. */
export function fitsHeader(block: XmlName, { name, local = name, ns }: Field): boolean {
  return local === block.local && (ns === block.ns || !ns || !block.ns);
}

/** The text of a Fault's element. PHP's errors have markup in theirs, which stays, without its attributes. */
export function faultText(element: XmlElement | undefined): string {
  const textOfChild = (child: XmlElement | string): string =>
    typeof child === "string" ? child : `<${child.name}>${faultText(child)}</${child.name}>`;
  return element?.children.map(textOfChild).join("") ?? "";
}

/** The entries of a Fault's detail. PHP puts text straight into the detail, which then stands for itself. */
export function untypedDetail(detail: XmlElement | undefined): XmlElement[] {
  return detail && !isBlank(ownText(detail)) ? [detail] : childElements(detail);
}

function hasLocalName(entry: XmlElement, { name, local = name }: Field): boolean {
  return entry.name === local;
}

function hasName(entry: XmlElement, field: Field): boolean {
  return hasLocalName(entry, field) && entry.namespace === field.ns;
}

function hasType(entry: XmlElement, { type }: Field): boolean {
  return entry.attributes?.[`{${XSI}}type`] === `{${type.ns}}${type.local ?? type.name}`;
}

/** What makes an entry a declared fault, best first. Axis calls every encoded one `fault`, so the type counts too. */
const LIKENESSES = [[hasName, hasType], [hasLocalName, hasType], [hasName], [hasType], [hasLocalName]];

/** The index of the entry that is most like a declared fault, and that fault. */
export function likeliestFault(entries: XmlElement[], declared: Field[]): [number, Field] | undefined {
  for (const tests of LIKENESSES) {
    for (const [index, entry] of entries.entries()) {
      const field = declared.find((field) => tests.every((test) => test(entry, field)));
      if (field) return [index, field];
    }
  }
  return undefined;
}
