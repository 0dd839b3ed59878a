// Finds the envelopes in a piece of text or in bytes, and what the lines before each say of it.
import { Buffer } from "node:buffer";
import { brotliDecompressSync, unzipSync } from "node:zlib";
import { binaryOf, bytesOf, fromBinary } from "../../runtime/bytes/bytes.ts";
import type { SavedMessage } from "./messages.ts";

/** An envelope that has no name yet. */
export type Found = Omit<SavedMessage, "name"> & { isRefused?: boolean };

const ENVELOPE_TAG = /<(\/?)(?:[^\s<>:"]+:)?Envelope(?=[\s>])[^<>]*>/g;
/** The first line of an entry of `log`, or of an HTTP message. */
const HEADING = /(?:^|\s)(?:([<>]) (\S+) (?:POST |\d{3}\b)|(POST) \S+ HTTP\/|HTTP\/[\d.]+ \d{3}\b)/g;
/** A log has no attachments, so this points to nothing. */
const INCLUDE = /<(\w+:)?Include\b[^<>]*cid:[^<>]*>(<\/\1Include>)?/g;
/** What VCR's filters and ERB put in place of a value, which is not XML. */
const FILTER = /(?<=>)(<[A-Z][A-Z_\d]*>|<%.*?%>)(?=<\/)(?!<\/[A-Z][A-Z_\d]*>)/g;
const FAILED_STATUS = /(?:^|\s)(?:< \S+|HTTP\/[\d.]+) [45]\d\d\b/;
const MAX_UNPACKED = 1 << 28;

/** The action in the text of HTTP headers. */
export function actionIn(headers: string): string | undefined {
  return [...headers.matchAll(/(?:\bsoapaction:|; *action=)[ \t]*"?([^"\s;]*)/gi)].at(-1)?.[1];
}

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

function toldBefore(before: string): Omit<Found, "bytes"> {
  const heading = [...before.matchAll(HEADING)].at(-1);
  if (!heading) return {};
  const { 1: arrow, 2: operation, 3: post, index } = heading;
  const action = actionIn(before.slice(index));
  const isRequest = arrow === ">" || !!post;
  return {
    direction: isRequest ? "request" : "reply",
    ...operation && { operation },
    ...isRequest && action && { action },
  };
}

/** Bytes without the content coding that they may have. */
function unpacked(bytes: Uint8Array): Uint8Array {
  for (const unpack of [unzipSync, brotliDecompressSync]) {
    try {
      const content = unpack(bytes, { maxOutputLength: MAX_UNPACKED });
      if (content.includes("Envelope")) return content;
    } catch { /* It is not in this one. */ }
  }
  return bytes;
}

/** The envelopes in some bytes, which may be compressed. A lone one keeps all of them, since they may be multipart. */
export function envelopesInBytes(given: Uint8Array): Found[] {
  const bytes = Buffer.from(given).includes("Envelope") ? given : unpacked(given);
  const text = binaryOf(bytes);
  const spans = envelopeSpans(text);
  if (spans.length && /^\s*--\S+\r?\n/.test(text)) return [{ bytes }];
  return spans.map(([start, end], i) => {
    const before = text.slice(spans[i - 1]?.[1] ?? 0, start);
    const declaration = /<\?xml\s[^<>]*>(?=\s*$)/.exec(before)?.[0] ?? "";
    const [nextHeading = ""] = text.slice(end, spans[i + 1]?.[0]).match(HEADING) ?? [];
    const xml = text.slice(start, end).replace(INCLUDE, "cid:").replace(FILTER, "***");
    return { ...toldBefore(before), isRefused: FAILED_STATUS.test(nextHeading), bytes: fromBinary(declaration + xml) };
  });
}

/** The envelopes in a recording's string, which may hold them as text, in hexadecimal or in base64. */
export function envelopesInString(text: string): Found[] {
  const encoding = /^[\da-f]+$/i.test(text) ? "hex" : /^[A-Za-z\d+/=\s]+$/.test(text) ? "base64" : undefined;
  if (encoding) return envelopesInBytes(Buffer.from(text, encoding));
  // Text is past its charset, whatever it declares.
  return envelopesInBytes(bytesOf(text.replace(/<\?xml\s[^<>]*>/g, ""))).map((each) => ({ ...each, contentType: "" }));
}
