import type { SoapAttachment } from "../api.ts";
import { bytesOf, fromBase64, textOf } from "../bytes.ts";
import { refuse } from "../limits.ts";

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

/** Quoted-printable (RFC 2045 section 6.7). */
function unquote(text: string): Uint8Array {
  const binary = text.replace(
    /=(\r?\n|[\da-f]{2})/gi,
    (_, hex) => hex.trim() && String.fromCharCode(parseInt(hex, 16)),
  );
  return Uint8Array.from(binary, (character) => character.charCodeAt(0));
}

function readPart(part: Uint8Array): SoapAttachment {
  // The part starts with the line end of its delimiter, so a part with no headers has the blank line at once.
  let end = 0;
  while (part[end + 1] !== 10 && (part[end + 1] !== 13 || part[end + 2] !== 10) && end + 1 < part.length) {
    end = part.indexOf(10, end + 1);
    if (end < 0) end = part.length;
  }
  const headers = textOf(part.subarray(0, end)).replace(/\r?\n[ \t]/g, " ");
  const header = (name: string): string | undefined => RegExp(`\ncontent-${name}:(.*)`, "i").exec(headers)?.[1]?.trim();
  const encoding = header("transfer-encoding") ?? "binary";
  const content = new Uint8Array(part.subarray(end + (part[end + 1] === 13 ? 3 : 2)));
  const bytes = /^base64$/i.test(encoding)
    ? fromBase64(textOf(content))
    : /^quoted/i.test(encoding)
    ? unquote(textOf(content))
    : /^(binary|[78]bit)$/i.test(encoding) && content;
  return { id: unbracket(header("id")), contentType: header("type"), bytes: bytes || refuse("unreadable MIME part") };
}

/** Splits a `multipart/related` body (RFC 2046, RFC 2387). The root part comes first. */
export function readMultipart(body: Uint8Array, contentType: string): SoapAttachment[] {
  const delimiter = bytesOf(`--${parameter(contentType, "boundary")}`);
  const parts: SoapAttachment[] = [];
  let start = -1;
  for (let line = 0;;) {
    let at = 0;
    while (at < delimiter.length && body[line + at] === delimiter[at]) at++;
    if (at === delimiter.length) {
      at += line;
      const closing = body[at] === 45 && body[at + 1] === 45;
      while (body[at] === 32 || body[at] === 9 || body[at] === 13) at++;
      if (closing || body[at] === 10) {
        if (start >= 0) parts.push(readPart(body.subarray(start, line - (body[line - 2] === 13 ? 2 : 1))));
        if (closing) break;
        start = at;
      }
    }
    line = body.indexOf(10, line) + 1 || refuse("the multipart body is cut off");
  }
  const root = parameter(contentType, "start");
  const index = Math.max(parts.findIndex((part) => root && part.id === unbracket(root)), 0);
  return [parts.splice(index, 1)[0] ?? refuse("the multipart body is empty"), ...parts];
}
