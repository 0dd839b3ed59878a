// The exact characters of a signed document, where other readers may be lax.
import { isBytes } from "../../bytes/bytes.ts";
import { charsetOf } from "../../bytes/charset.ts";
import { documentText, textOrBytes } from "../../bytes/document_decoder.ts";
import { malformed } from "../../xml/text.ts";

/** The names of the ISO 8859 charsets that `TextDecoder` takes for a Windows charset. */
const READ_AS_WINDOWS = /^(iso[-_]?8859[-_]?(1|9|11)|latin-?[15]|l[15]|cp819|ibm819|csisolatin[15])$/i;

/** Half of a surrogate pair is no character, and would be hashed as U+FFFD. */
export function checkSurrogates(text: string): void {
  if (/\p{Cs}/u.test(text)) malformed("illegal character");
}

/** Whether ISO 8859 has a control character for a byte, where Windows has a dash, a quote or the like. */
function isControlByte(byte: number): boolean {
  return byte >= 0x80 && byte <= 0x9f;
}

/**
 * The texts that a document may have been signed as. Only ISO 8859 with control bytes has two: first the standard's,
 * which the JDK, .NET and libxml2 sign, and then the one that `TextDecoder` reads.
 */
export function signedTextsOf(xml: string | Uint8Array | ArrayBuffer): string[] {
  const given = textOrBytes(xml);
  const text = documentText(given);
  if (!isBytes(given)) {
    checkSurrogates(text);
    return [text];
  }
  if (!READ_AS_WINDOWS.test(charsetOf(given)) || !given.some(isControlByte)) return [text];
  // Each byte is one character, and the text lacks only the white space at its start.
  const bytes = given.subarray(given.length - text.length);
  const standard = text.replace(/\P{ASCII}/gu, (character, at: number) => {
    return isControlByte(bytes[at]!) ? String.fromCharCode(bytes[at]!) : character;
  });
  return [standard, text];
}
