// A request as `fetch` is given it, and as Node's HTTP takes it.
import { bytesOf, isBlob, isBytes } from "../bytes/bytes.ts";

/** A request. Its body can be sent again, unless it is a stream. */
export interface Outgoing {
  url: URL;
  method: string;
  headers: Headers;
  body: Uint8Array | Blob | ReadableStream<Uint8Array> | undefined;
  signal: AbortSignal | null | undefined;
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

/** The request for the arguments of `fetch`. */
export async function outgoingOf(target: string | URL | Request, init: RequestInit): Promise<Outgoing> {
  const given = typeof target === "object" && "url" in target ? target : undefined;
  const url = new URL(given?.url ?? target as string);
  if (!/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new TypeError("Expected an http(s) URL without credentials");
  }
  const headers = new Headers(init.headers ?? given?.headers);
  const [body, type] = await bodyFrom(init.body ?? given?.body);
  for (const [name, value] of Object.entries({ ...USUAL_HEADERS, "content-type": type })) {
    if (value && !headers.has(name)) headers.set(name, value);
  }
  const method = (init.method ?? given?.method ?? "GET").toUpperCase();
  return { url, method, headers, body, signal: init.signal ?? given?.signal };
}

/** The bytes of a body, where they are known before it is sent. */
export function lengthOfBody(body: Outgoing["body"]): number | undefined {
  if (!body) return 0;
  return isBlob(body) ? body.size : (body as Partial<Uint8Array>).length;
}

/** A request's headers, spelled as old servers expect them. */
export function spelledHeaders({ url, method, headers, body }: Outgoing): Record<string, string> {
  const spelled: Record<string, string> = { Host: url.host };
  headers.forEach((value, name) => {
    if (name === "content-length" || name === "transfer-encoding") return;
    spelled[name === "soapaction" ? "SOAPAction" : name.replace(/(?<=^|-)./g, (first) => first.toUpperCase())] = value;
  });
  const length = lengthOfBody(body);
  if (length || length === 0 && method !== "GET" && method !== "HEAD") spelled["Content-Length"] = `${length}`;
  return spelled;
}

/** The pieces of a body, each read only when it is asked for. */
export async function* piecesOfBody(body: NonNullable<Outgoing["body"]>): AsyncGenerator<Uint8Array> {
  if (isBytes(body)) yield body;
  else if (!isBlob(body)) yield* body as unknown as AsyncIterable<Uint8Array>;
  else {
    for (let at = 0; at < body.size; at += BLOB_PIECE_BYTES) {
      yield new Uint8Array(await body.slice(at, at + BLOB_PIECE_BYTES).arrayBuffer());
    }
  }
}
