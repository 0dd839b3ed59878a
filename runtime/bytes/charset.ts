// Which charset XML is in (RFC 7303 section 3, XML 1.0 appendix F), and decoding it piece by piece.
import { binaryOf } from "./bytes.ts";

const LAST_ASCII = 0x7f;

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

/** Makes a function that decodes the next bytes of a text. It throws where they are not of the charset. */
export function decoderFor(charset: string): (bytes: Uint8Array, last: boolean) => string {
  const options = { fatal: true, ignoreBOM: true };
  const whole = new TextDecoder(charset, options);
  let partial: typeof whole | undefined;
  let midCharacter = false;
  return (bytes, last) => {
    const continues = midCharacter;
    if (bytes.length) midCharacter = bytes.at(-1)! > LAST_ASCII;
    // Decoding without `stream` is several times faster, and the same for UTF-8 between character boundaries.
    if (whole.encoding === "utf-8" && !continues && !midCharacter) return whole.decode(bytes);
    partial ??= new TextDecoder(charset, options);
    return partial.decode(bytes, { stream: true }) + (last ? partial.decode() : "");
  };
}
