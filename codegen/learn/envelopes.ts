// Finds the envelopes in a piece of text or in bytes.
import { Buffer } from "node:buffer";
import { binaryOf, bytesOf, concat, fromBinary } from "../../runtime/bytes/bytes.ts";
import { markedCharset } from "../../runtime/bytes/charset.ts";
import { unpackings } from "./codings.ts";
import { type Found, Headings } from "./headings.ts";

const ENVELOPE_TAG = /<(\/?)(?:[^\s<>:"]+:)?Envelope(?=[\s>])[^<>]*>/g;
const DECLARATION = /<\?xml\s[^<>]*>/g;
/** The first line of a multipart body, which the `---` of YAML is not. */
const DELIMITER = /^\s*--+[^\s-]\S*\r?\n/;
/** A log has no attachments, so this points to nothing. */
const INCLUDE = /<(\w+:)?Include\b[^<>]*cid:[^<>]*>(<\/\1Include>)?/g;
/** A filter that is named as the element whose value it hides, as in `<key><key></key>`. */
const NAMESAKE_FILTER = /(<([-\w]+)>)<\2>(?=<\/\2>(?!\s*<\/\2>))/g;
/** What may stand around the envelope in a file that was saved for it alone, a byte-order mark among it. */
const MARGIN = /^\xef\xbb\xbf|<\?[^]*?\?>|<!--[^]*?-->|\s+/g;

/** Where an envelope starts and ends. One that is cut off has only its start tag. */
interface Span {
  start: number;
  end: number;
  isCutOff: boolean;
}

/** Each outermost Envelope, and each that is cut off, in order. */
function envelopeSpans(text: string): Span[] {
  const spans: Span[] = [];
  const open: Span[] = [];
  for (const { 0: tag, 1: closes, index } of text.matchAll(ENVELOPE_TAG)) {
    const end = index + tag.length;
    if (!closes && !tag.endsWith("/>")) {
      open.push({ start: index, end, isCutOff: true });
      spans.push(open.at(-1)!);
    } else if (closes && open.length) {
      const span = Object.assign(open.pop()!, { end, isCutOff: false });
      spans.length = spans.lastIndexOf(span) + 1;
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

function mentionsEnvelope({ buffer, byteOffset, length }: Uint8Array): boolean {
  return Buffer.from(buffer, byteOffset, length).includes("Envelope");
}

/** Bytes in which an envelope can be seen, and whether they were in UTF-16. */
function readable(given: Uint8Array, coding: string | undefined): [bytes: Uint8Array, wasWide: boolean] | undefined {
  for (const candidates of [[given], unpackings(given, coding)]) {
    for (const bytes of candidates) {
      const narrow = withoutWideText(bytes);
      if (mentionsEnvelope(narrow)) return [narrow, narrow !== bytes];
    }
  }
  return undefined;
}

/**
 * The envelopes in some bytes, which may be compressed. `coding` is their Content-Encoding, where that is known.
 * A multipart body is one envelope, with all its parts.
 */
export function envelopesInBytes(given: Uint8Array, coding?: string): Found[] {
  const [bytes, wasWide] = readable(given, coding) ?? [];
  if (!bytes) return [];
  const text = binaryOf(bytes);
  const spans = envelopeSpans(text);
  const xmlAt = ({ start, end }: Span): string => withFiltersMasked(text.slice(start, end));
  const [first] = spans;
  if (first && !first.isCutOff && DELIMITER.test(text)) {
    return [{ bytes: fromBinary(text.slice(0, first.start) + xmlAt(first) + text.slice(first.end)), isAlone: true }];
  }
  const headings = new Headings();
  const after = text.slice(spans.at(-1)?.end);
  const all = spans.map((span, i) => {
    const before = text.slice(spans[i - 1]?.end ?? 0, span.start);
    const found: Found = { bytes: fromBinary(xmlAt(span).replace(INCLUDE, "cid:")), isCutOff: span.isCutOff };
    found.isAlone = spans.length === 1 && !(before + after).replace(MARGIN, "");
    headings.read(before, found);
    // The entries of `log`, which name their operation, are UTF-8 whatever they declare.
    const declaration = found.operation ? undefined : /<\?xml\s[^<>]*>(?=\s*$)/.exec(before)?.[0];
    if (declaration) found.bytes = concat([fromBinary(declaration), found.bytes]);
    if (wasWide) found.contentType = "";
    return found;
  });
  headings.read(after);
  headings.end();
  return all;
}

/** The bytes of a string in hexadecimal or in base64; `undefined` where it is neither. */
export function bytesSpelledIn(text: string): Uint8Array | undefined {
  if (/^[\da-f]+$/i.test(text)) return Buffer.from(text, "hex");
  return /^[A-Za-z\d+/=\s]+$/.test(text) ? Buffer.from(text, "base64") : undefined;
}

/** The envelopes in a recording's string, which may hold them as text, in hexadecimal or in base64. */
export function envelopesInString(text: string, coding?: string): Found[] {
  const bytes = bytesSpelledIn(text);
  if (bytes) return envelopesInBytes(bytes, coding);
  if (!text.includes("Envelope")) return [];
  // Text is past its charset, whatever it declares.
  return envelopesInBytes(bytesOf(text.replace(DECLARATION, ""))).map((each) =>
    Object.assign(each, { contentType: "" })
  );
}
