// What is made of a Content-Type and an XML declaration that name different charsets.
import { concat, textOf } from "./bytes.ts";
import { type Decode, decoderFor, LAST_ASCII } from "./charset.ts";

function isUtf8(charset: string): boolean {
  return /^utf-?8$/i.test(charset);
}

/**
 * The decoder for text whose Content-Type has `stated` and whose declaration has `declared`. Where just one of them is
 * UTF-8, the bytes decide: text in another charset is hardly ever valid UTF-8. They are held from the first that is
 * not ASCII, until there are `window` of them or no more.
 */
export function decoderForLabels(
  stated: string | undefined,
  declared: string | undefined,
  window: number,
  warn: (message: string) => void,
): Decode {
  if (!stated || !declared || isUtf8(stated) === isUtf8(declared)) return decoderFor(stated ?? declared ?? "utf-8");
  const [utf8, other] = isUtf8(stated) ? [stated, declared] : [declared, stated];
  const held: Uint8Array[] = [];
  let size = 0;
  let decode: Decode | undefined;
  return (bytes, last) => {
    if (decode) return decode(bytes, last);
    const firstOther = size ? 0 : bytes.findIndex((byte) => byte > LAST_ASCII);
    if (firstOther < 0) return { text: textOf(bytes) };
    const ascii = textOf(bytes.subarray(0, firstOther));
    held.push(bytes.subarray(firstOther));
    size += bytes.length - firstOther;
    if (!last && size <= window) return { text: ascii };

    const rest = concat(held.splice(0));
    const { text, notOf } = decoderFor(utf8)(rest.subarray(0, window), size <= window);
    // What follows the envelope may be another program's, in another charset.
    const charset = notOf && !/<\/([^\s<>]+:)?Envelope\s*>/.test(text) ? other : utf8;
    if (charset !== stated) warn(`the text is ${charset}, as it declares, and not ${stated}, as its Content-Type says`);
    decode = decoderFor(charset);
    const decoded = decode(rest, last);
    return { ...decoded, text: ascii + decoded.text };
  };
}
