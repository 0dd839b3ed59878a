// Reads a `multipart/related` body (RFC 2046, RFC 2387).
import type { SoapAttachment } from "../api.ts";
import { refuse } from "../limits.ts";
import { memo } from "../objects.ts";
import { fromBase64Plainly } from "./base64.ts";
import { binaryOf, bytesOf, fromBinary, textOf } from "./bytes.ts";

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
/** No delimiter line is longer than its boundary and this. */
const DELIMITER_PADDING = 256;

/** A parameter of a Content-Type. */
export function parameter(contentType: string, name: string): string | undefined {
  for (const [, key, quoted, bare] of contentType.matchAll(/;\s*([-\w]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;\s]*))/g)) {
    if (key!.toLowerCase() === name) return quoted ?? bare;
  }
  return undefined;
}

function unbracket(id = ""): string {
  return id.replace(/^<|>$/g, "");
}

/** The offset after the line that `at` is in. */
function nextLine(bytes: Uint8Array, at: number): number {
  const end = bytes.indexOf(LINE_FEED, at);
  return end < 0 ? bytes.length : end + 1;
}

/** Undoes a Content-Transfer-Encoding (RFC 2045 section 6); `undefined` where it cannot. */
function decodeContent(content: Uint8Array, encoding: string): Uint8Array | undefined {
  if (/^base64$/i.test(encoding)) return fromBase64Plainly(textOf(content));
  if (!/^quoted/i.test(encoding)) return /^(binary|[78]bit)$/i.test(encoding) ? new Uint8Array(content) : undefined;
  const unquote = (_: string, hex?: string): string => hex ? String.fromCharCode(parseInt(hex, 16)) : "";
  return fromBinary(binaryOf(content).replace(/=(?:\r?\n|([\da-f]{2}))/gi, unquote));
}

function readPart(part: Uint8Array): SoapAttachment {
  let blank = 0;
  while (blank < part.length && part[part[blank] === CARRIAGE_RETURN ? blank + 1 : blank] !== LINE_FEED) {
    blank = nextLine(part, blank);
  }
  const headers = textOf(part.subarray(0, blank)).replace(/\r?\n[ \t]/g, " ");
  const header = (name: string): string | undefined => RegExp(`^content-${name}:(.*)`, "im").exec(headers)?.[1]?.trim();
  const bytes = decodeContent(part.subarray(nextLine(part, blank)), header("transfer-encoding") ?? "binary");
  return { id: unbracket(header("id")), contentType: header("type"), bytes: bytes ?? refuse("unreadable MIME part") };
}

/** The parts of a body, with the root part first. */
export function readMultipart(body: Uint8Array, contentType: string): SoapAttachment[] {
  const delimiter = bytesOf(`--${parameter(contentType, "boundary")}`);
  const parts: SoapAttachment[] = [];
  let partStart: number | undefined;
  for (let line = 0;; line = nextLine(body, line)) {
    if (line === body.length) refuse("the multipart body is cut off");
    if (!delimiter.every((byte, i) => body[line + i] === byte)) continue;
    const after = line + delimiter.length;
    const ending = /^--|^[ \t\r]*\n/.exec(binaryOf(body.subarray(after, after + DELIMITER_PADDING)))?.[0];
    if (!ending) continue;
    // The line end before a delimiter belongs to the delimiter.
    const partEnd = line - (body[line - 2] === CARRIAGE_RETURN ? 2 : 1);
    if (partStart !== undefined) parts.push(readPart(body.subarray(partStart, partEnd)));
    if (ending === "--") break;
    partStart = after + ending.length;
  }
  const root = parameter(contentType, "start");
  const first = parts.find((part) => root && part.id === unbracket(root)) ?? parts[0];
  if (!first) refuse("the multipart body is empty");
  return [first, ...parts.filter((part) => part !== first)];
}

const partsById = /* @__PURE__ */ memo((parts: readonly SoapAttachment[]) =>
  new Map(parts.map((part) => [part.id, part]))
);

/** The part that a `cid:` URL names (RFC 2392). The list must be whole by the first call. */
export function partAt(parts: readonly SoapAttachment[], href: string): SoapAttachment | undefined {
  const id = href.trim().replace(/^cid:/i, "");
  const unescaped = id.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
  return partsById(parts).get(unescaped) ?? partsById(parts).get(id);
}
