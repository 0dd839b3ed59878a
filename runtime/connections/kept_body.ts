// The body of a request that a framework's parser has already read.
import { bytesOf, isBytes, NO_BYTES } from "../bytes/bytes.ts";
import type { NodeMessage } from "./node_message.ts";

type HeaderTable = NodeMessage["headers"];

/** Where parsers leave a body. NestJS and some hosts keep its bytes as `rawBody`. */
export interface WithParsedBody {
  body?: unknown;
  rawBody?: unknown;
}

/** A body, and the headers that describe it in that form. */
interface KeptBody {
  bytes: Uint8Array;
  headers: HeaderTable;
}

function rewrittenBody(bytes: Uint8Array, contentType: string, given: HeaderTable): KeptBody {
  const headers = { ...given, "content-type": contentType, "content-length": `${bytes.length}` };
  delete headers["content-encoding"];
  delete headers["transfer-encoding"];
  return { bytes, headers };
}

/** Text that a parser has decoded, as UTF-8; `undefined` where the parser has replaced bytes that it could not decode. */
function keptText(text: string, headers: HeaderTable): KeptBody | undefined {
  const bytes = bytesOf(text);
  if (text.includes("\ufffd") && `${bytes.length}` !== headers["content-length"]) return undefined;
  const type = (headers["content-type"] ?? "text/xml").replace(/;\s*charset=[^;]*/i, "");
  return rewrittenBody(bytes, `${type}; charset=utf-8`, headers);
}

/** JSON that a parser has turned into values. The parameter tells a gateway that long numbers have been rounded. */
function keptJson(value: unknown, headers: HeaderTable): KeptBody | undefined {
  if (!/^application\/json\s*(;|$)/i.test(headers["content-type"] ?? "")) return undefined;
  const refuseInfinity = (_key: string, item: unknown): unknown => {
    // It would be written as null.
    if (item === Infinity || item === -Infinity) throw new RangeError("a number is too large");
    return item;
  };
  try {
    return rewrittenBody(bytesOf(JSON.stringify(value, refuseInfinity)), "application/json; numbers=rounded", headers);
  } catch {
    return undefined;
  }
}

/**
 * What a parser has kept of a body. Where that is nothing usable, the bytes are empty and the headers still announce a
 * body, from which a handler or a gateway can tell what has happened.
 */
export function keptBodyOf({ body, rawBody }: WithParsedBody, headers: HeaderTable): KeptBody {
  const kept = rawBody ?? body;
  const lost = { bytes: NO_BYTES, headers };
  if (kept === undefined) return lost;
  if (isBytes(kept)) return { bytes: new Uint8Array(kept.buffer, kept.byteOffset, kept.length), headers };
  return (typeof kept === "string" ? keptText(kept, headers) : keptJson(kept, headers)) ?? lost;
}
