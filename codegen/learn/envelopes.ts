// Finds the envelopes in a piece of text or in bytes.
import { Buffer } from "node:buffer";
import { brotliDecompressSync, unzipSync } from "node:zlib";
import { binaryOf, bytesOf, concat, fromBinary } from "../../runtime/bytes/bytes.ts";
import { markedCharset } from "../../runtime/bytes/charset.ts";
import { type Found, Headings } from "./headings.ts";

const ENVELOPE_TAG = /<(\/?)(?:[^\s<>:"]+:)?Envelope(?=[\s>])[^<>]*>/g;
const DECLARATION = /<\?xml\s[^<>]*>/g;
/** The first line of a multipart body, which the `---` of YAML is not. */
const DELIMITER = /^\s*--+[^\s-]\S*\r?\n/;
/** A log has no attachments, so this points to nothing. */
const INCLUDE = /<(\w+:)?Include\b[^<>]*cid:[^<>]*>(<\/\1Include>)?/g;
/** A filter that is named as the element whose value it hides, as in `<key><key></key>`. */
const NAMESAKE_FILTER = /(<([-\w]+)>)<\2>(?=<\/\2>(?!\s*<\/\2>))/g;
const MAX_UNPACKED = 1 << 28;

/** The start and end of each outermost Envelope. */
function envelopeSpans(text: string): Array<[start: number, end: number]> {
  const spans: Array<[number, number]> = [];
  const starts: number[] = [];
  for (const { 0: tag, 1: closes, index } of text.matchAll(ENVELOPE_TAG)) {
    if (!closes) starts.push(index);
    else if (starts.length) {
      const start = starts.pop()!;
      while (spans.length && spans.at(-1)![0] > start) spans.pop();
      spans.push([start, index + tag.length]);
    }
  }
  return spans;
}

/** XML with a mask for what VCR's filters and ERB put in place of a value, which looks like a tag that never ends. */
function withFiltersMasked(xml: string): string {
  const closed = new Set(xml.match(/(?<=<\/)[^\s<>]+/g));
  return xml.replace(/<%.*?%>/g, "***").replace(NAMESAKE_FILTER, "$1***")
    .replace(/<([A-Za-z_][-\w ]*)>/g, (tag, name) => closed.has(name.trim()) ? tag : "***");
}

/** Bytes in UTF-8 where they are in UTF-16, in which no envelope would be seen. */
export function withoutWideText(bytes: Uint8Array): Uint8Array {
  const charset = markedCharset(bytes);
  if (!charset?.startsWith("utf-16")) return bytes;
  return bytesOf(new TextDecoder(charset).decode(bytes).replace(DECLARATION, ""));
}

/** Bytes without the content coding that they may have. */
function unpacked(bytes: Uint8Array): Uint8Array {
  for (const unpack of [unzipSync, brotliDecompressSync]) {
    try {
      const content = withoutWideText(unpack(bytes, { maxOutputLength: MAX_UNPACKED }));
      if (Buffer.from(content).includes("Envelope")) return content;
    } catch { /* It is not in this one. */ }
  }
  return bytes;
}

/** The envelopes in some bytes, which may be compressed. A multipart body is one, with all its parts. */
export function envelopesInBytes(given: Uint8Array): Found[] {
  const narrow = withoutWideText(given);
  const text = binaryOf(Buffer.from(narrow).includes("Envelope") ? narrow : unpacked(given));
  const spans = envelopeSpans(text);
  const xmlAt = ([start, end]: [number, number]): string => withFiltersMasked(text.slice(start, end));
  const [first] = spans;
  if (first && DELIMITER.test(text)) {
    return [{ bytes: fromBinary(text.slice(0, first[0]) + xmlAt(first) + text.slice(first[1])) }];
  }
  const headings = new Headings();
  const all = spans.map((span, i) => {
    const before = text.slice(spans[i - 1]?.[1] ?? 0, span[0]);
    const found: Found = { bytes: fromBinary(xmlAt(span).replace(INCLUDE, "cid:")) };
    headings.read(before, found);
    // The entries of `log`, which name their operation, are UTF-8 whatever they declare.
    const declaration = found.operation ? undefined : /<\?xml\s[^<>]*>(?=\s*$)/.exec(before)?.[0];
    if (declaration) found.bytes = concat([fromBinary(declaration), found.bytes]);
    if (narrow !== given) found.contentType = "";
    return found;
  });
  headings.read(text.slice(spans.at(-1)?.[1]));
  return all;
}

/** The bytes of a string in hexadecimal or in base64; `undefined` where it is neither. */
export function bytesSpelledIn(text: string): Uint8Array | undefined {
  if (/^[\da-f]+$/i.test(text)) return Buffer.from(text, "hex");
  return /^[A-Za-z\d+/=\s]+$/.test(text) ? Buffer.from(text, "base64") : undefined;
}

/** The envelopes in a recording's string, which may hold them as text, in hexadecimal or in base64. */
export function envelopesInString(text: string): Found[] {
  const bytes = bytesSpelledIn(text);
  if (bytes) return envelopesInBytes(bytes);
  // Text is past its charset, whatever it declares.
  return envelopesInBytes(bytesOf(text.replace(DECLARATION, ""))).map((each) =>
    Object.assign(each, { contentType: "" })
  );
}
