// A request as `fetch` is given it, and as Node's HTTP takes it.
import { bytesOf, isBlob, isBytes } from "../bytes/bytes.ts";
import type { Abortable } from "../http/deadline.ts";

/** A request. Its body can be sent again, unless it is a stream. */
export interface Outgoing {
  url: URL;
  method: string;
  headers: Headers | Map<string, string>;
  body: string | Uint8Array | Blob | ReadableStream<Uint8Array> | undefined;
  signal: Abortable | null | undefined;
}

const USUAL_HEADERS = { "accept": "*/*", "accept-encoding": "gzip, deflate, br", "user-agent": "wsdl2ts" };
/** A Blob is read in pieces of this size, so that only one is in memory. */
const BLOB_PIECE_BYTES = 1 << 20;

/** A body in one of the forms that are sent, and the Content-Type that it has by default. */
async function bodyFrom(given: RequestInit["body"]): Promise<[Outgoing["body"], type?: string | null]> {
  if (given === undefined || given === null) return [undefined];
  if (typeof given === "string") return [bytesOf(given), "text/plain;charset=UTF-8"];
  if (isBlob(given)) return [given, given.type];
  if (isBytes(given) || "getReader" in given) return [given as Uint8Array];
  const converted = new Response(given);
  return [new Uint8Array(await converted.arrayBuffer()), converted.headers.get("content-type")];
}

/** A URL that can be requested. */
export function httpUrlOf(address: string): URL {
  const url = new URL(address);
  if (!/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new TypeError("Expected an http(s) URL without credentials");
  }
  return url;
}

/** The request for the arguments of `fetch`. */
export async function outgoingOf(target: string | URL | Request, init: RequestInit): Promise<Outgoing> {
  const given = typeof target === "object" && "url" in target ? target : undefined;
  const url = httpUrlOf(given?.url ?? target as string);
  const headers = new Headers(init.headers ?? given?.headers);
  const [body, type] = await bodyFrom(init.body ?? given?.body);
  if (type && !headers.has("content-type")) headers.set("content-type", type);
  const method = (init.method ?? given?.method ?? "GET").toUpperCase();
  return { url, method, headers, body, signal: init.signal ?? given?.signal };
}

/** The length of a body that is not text, where that is known before it is sent. */
export function lengthOfBody(body: Outgoing["body"]): number | undefined {
  if (!body) return 0;
  return isBlob(body) ? body.size : (body as Partial<Uint8Array>).length;
}

/** A header's name as old servers expect it. */
function spelledName(name: string): string {
  if (name === "content-type") return "Content-Type";
  if (name === "SOAPAction" || name === "soapaction") return "SOAPAction";
  return name.replace(/(?<=^|-)./g, (first) => first.toUpperCase());
}

/** The headers to send for a request whose body has `length` bytes. */
export function spelledHeaders({ url, method, headers }: Outgoing, length: number | undefined): Record<string, string> {
  const spelled: Record<string, string> = { "Host": url.host };
  const put = (value: string, name: string): void => {
    if (name !== "content-length" && name !== "transfer-encoding") spelled[spelledName(name)] = value;
  };
  if (headers instanceof Map) {
    // A client's Map has only Content-Type and SOAPAction, so this is the alphabetical order that Headers would give.
    spelled["Accept"] = USUAL_HEADERS.accept;
    spelled["Accept-Encoding"] = USUAL_HEADERS["accept-encoding"];
    headers.forEach(put);
    spelled["User-Agent"] ??= USUAL_HEADERS["user-agent"];
  } else {
    const all = new Headers(headers);
    for (const [name, value] of Object.entries(USUAL_HEADERS)) {
      if (!all.has(name)) all.set(name, value);
    }
    all.forEach(put);
  }
  const isWithoutBody = length === 0 && (method === "GET" || method === "HEAD");
  if (length !== undefined && !isWithoutBody) spelled["Content-Length"] = `${length}`;
  return spelled;
}

/** The pieces of a body, each read only when it is asked for. */
export async function* piecesOfBody(body: Blob | ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  if (!isBlob(body)) yield* body as unknown as AsyncIterable<Uint8Array>;
  else {
    for (let at = 0; at < body.size; at += BLOB_PIECE_BYTES) {
      yield new Uint8Array(await body.slice(at, at + BLOB_PIECE_BYTES).arrayBuffer());
    }
  }
}
