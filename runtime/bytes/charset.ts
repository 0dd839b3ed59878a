// Which charset XML is in (RFC 7303 section 3, XML 1.0 appendix F), and decoding it piece by piece.
import { binaryOf, concat, NO_BYTES, textOf } from "./bytes.ts";

export const LAST_ASCII = 0x7f;

/** The charset that a byte-order mark tells, or a first `<` in two bytes. */
export function markedCharset(head: Uint8Array): string | undefined {
  const mark = binaryOf(head.subarray(0, 2));
  if (mark === "\xfe\xff" || mark === "\0<") return "utf-16be";
  if (mark === "\xff\xfe" || mark === "<\0") return "utf-16le";
  return mark === "\xef\xbb" ? "utf-8" : undefined;
}

/** The charset of the XML declaration. One that can be read as ASCII is not in UTF-16, whatever it says. */
export function declaredCharset(head: Uint8Array): string | undefined {
  return /^\s*<\?xml[^>]+encoding\s*=\s*["'](?!utf-?16)([-.\w]+)/i.exec(binaryOf(head.subarray(0, 1024)))?.[1];
}

/** The charset that a Content-Type's parameter names, without any quotes around it. */
export function statedCharset(parameter: string | undefined): string | undefined {
  return parameter?.match(/[-.:\w]+/)?.[0];
}

/** The charset of XML that starts with `head`: the byte-order mark's, else `stated`, else the declaration's. */
export function charsetOf(head: Uint8Array, stated?: string): string {
  return markedCharset(head) ?? statedCharset(stated) ?? declaredCharset(head) ?? "utf-8";
}

/** Decodes the next bytes of a text. Where they are not of the charset, it gives that, and what it could read first. */
export type Decode = (bytes: Uint8Array, last: boolean) => { text: string; notOf?: string };

/** How many bytes at the end may be the start of a UTF-8 character: a leading byte, and up to two that continue it. */
function unfinishedLength(bytes: Uint8Array): number {
  return /[\xc0-\xff][\x80-\xbf]{0,2}$/.exec(binaryOf(bytes.subarray(-3)))?.[0].length ?? 0;
}

/** A decoder for one text. */
export function decoderFor(charset: string): Decode {
  let decoder: InstanceType<typeof TextDecoder>;
  let unfinished = NO_BYTES;
  return (chunk, last) => {
    let bytes = unfinished.length ? concat([unfinished, chunk]) : chunk;
    try {
      decoder ??= new TextDecoder(charset, { fatal: true, ignoreBOM: true });
      if (decoder.encoding !== "utf-8") {
        return { text: decoder.decode(bytes, { stream: true }) + (last ? decoder.decode() : "") };
      }
      // Decoding UTF-8 without `stream` is several times faster.
      const held = last || bytes.at(-1)! <= LAST_ASCII ? 0 : unfinishedLength(bytes);
      unfinished = held ? bytes.slice(-held) : NO_BYTES;
      if (held) bytes = bytes.subarray(0, -held);
      return { text: decoder.decode(bytes) };
    } catch {
      return { text: decoder?.encoding === "utf-8" ? textOf(bytes).split("\ufffd", 1)[0]! : "", notOf: charset };
    }
  };
}
