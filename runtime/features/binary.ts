import { fromBase64, toBase64 } from "../bytes/base64.ts";
import { hexOf, isBlob, isBytes } from "../bytes/bytes.ts";
import { partAt } from "../bytes/multipart.ts";
import { randomUuid } from "../bytes/random.ts";
import type { Codec, Reading } from "../codec/codec.ts";
import { refuse } from "../limits.ts";
import { memo, type Struct } from "../objects.ts";
import { expected, reject } from "../refusals.ts";
import { attributeOf, type XmlName } from "../xml/events.ts";
import { XOP } from "../xml/names.ts";
import type { Simple } from "../types/simple.ts";

/** A MIME part as base64. Any number of elements may point to one part. */
export const textOfPart: (bytes: Uint8Array) => string = /* @__PURE__ */ memo(toBase64);

/** The bytes that a `cid:` URL names. */
export function attachmentAt(reading: Reading, href: string): Uint8Array {
  return partAt(reading.attachments, href)?.bytes ?? refuse(`the attachment ${href} is missing`);
}

/** Whether an attribute points to a MIME part. Before XOP, the element itself had such a pointer. */
export function pointsToPart(name: XmlName, value: string): boolean {
  return name.qname === "href" && value.startsWith("cid:");
}

/** Lets `base64Binary` content travel as a MIME part that an `xop:Include` points to. */
export function xop(codec: Codec): void {
  const { attribute } = codec;
  const take = (reading: Reading, href: string): void => {
    const { frame } = reading;
    const bytes = attachmentAt(reading, href);
    const value = codec.simple!.bytesAsText ? textOfPart(bytes) : bytes;
    if (codec.struct) (frame.value as Struct)["$value"] = value;
    else frame.value = value;
  };
  codec.attribute = (reading, name, value) => {
    if (attribute?.(reading, name, value)) return true;
    const isPointer = pointsToPart(name, value);
    if (isPointer) take(reading, value);
    return isPointer;
  };
  codec.stray = (reading, tag, values) => {
    if (tag.ns !== XOP || tag.local !== "Include") return false;
    take(reading, attributeOf(tag, values, "href") ?? "");
    return true;
  };
  codec.content = (writing, value) => {
    const given = codec.struct ? (value as Struct)["$value"] : value;
    if (!writing.attachments) {
      return isBlob(given) ? reject("is a Blob, which needs the mtom() plugin") : writing.text(codec.simple!, given);
    }
    const bytes = codec.simple!.bytesAsText && typeof given === "string" ? fromBase64(given) : given;
    if (!isBytes(bytes) && !isBlob(bytes)) return expected(`a valid ${codec.simple!.name}`, given);
    if (codec.simple!.check && isBytes(bytes)) writing.text(codec.simple!, bytes);
    const id = `${randomUuid()}@wsdl2ts.invalid`;
    const stated = codec.struct ? (value as Struct)["contentType"] : undefined;
    const contentType = typeof stated === "string" ? stated : writing.field?.mediaType;
    writing.attachments.push({ id, bytes: bytes as Uint8Array, contentType });
    return `<xop:Include xmlns:xop="${XOP}" href="cid:${id}"/>`;
  };
}

/** `xsd:base64Binary` */
export const base64Binary: Simple = {
  name: "base64Binary",
  read: fromBase64,
  write: (value) => isBytes(value) ? toBase64(value) : undefined,
  safe: true,
  uses: [xop],
};

/** `xsd:hexBinary` */
export const hexBinary: Simple = {
  name: "hexBinary",
  read(text): Uint8Array | undefined {
    const hex = text.trim();
    if (hex.length % 2 || /[^\da-f]/i.test(hex)) return undefined;
    return new Uint8Array(hex.length / 2).map((_, i) => parseInt(hex.slice(2 * i, 2 * i + 2), 16));
  },
  write: (value) => isBytes(value) ? hexOf(value).toUpperCase() : undefined,
  safe: true,
};
