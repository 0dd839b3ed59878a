// A message of Node's as a reply, without its content codings.
import { STATUSES_WITHOUT_BODY, streamOfSource, withBody } from "../http/body.ts";
import type { Reply } from "../http/call.ts";
import type { ByteSource } from "../soap/message.ts";
import { NodeHeaderFields, type NodeMessage } from "./node_message.ts";
import type { Outgoing } from "./outgoing.ts";
import { fetchFailure } from "./troubles.ts";

/** Each coding multiplies what a small body can grow to. */
const MAX_CODINGS = 5;
/** What lies between two codings may decode to nothing, so no limit on the body would end it. */
const MAX_BYTES_BETWEEN_CODINGS = 1 << 26;

async function* chunksOfSource(source: ByteSource): AsyncGenerator<Uint8Array> {
  for (let chunk = await source.read(); chunk; chunk = await source.read()) yield chunk;
}

/**
 * Some servers send `deflate` without zlib's wrapper, and some flush their data but never write its trailer. The
 * platforms' fetch reads both. HTTP's own framing still shows a reply that is cut off.
 */
function decompressorFor(
  zlib: typeof import("node:zlib"),
  coding: string,
  firstByte: number,
): import("node:stream").Duplex {
  if (coding === "br") return zlib.createBrotliDecompress({ finishFlush: zlib.constants.BROTLI_OPERATION_FLUSH });
  const options = { finishFlush: zlib.constants.Z_SYNC_FLUSH };
  if (coding !== "deflate") return zlib.createGunzip(options);
  const hasWrapper = (firstByte & 0x0f) === 8;
  return hasWrapper ? zlib.createInflate(options) : zlib.createInflateRaw(options);
}

/** Undoes one content coding (RFC 9110 section 8.4.1). */
async function* withoutCoding(chunks: AsyncGenerator<Uint8Array>, coding: string): AsyncGenerator<Uint8Array> {
  const first = await chunks.next();
  if (first.done) return;
  const [zlib, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  async function* all(): AsyncGenerator<Uint8Array> {
    yield first.value;
    yield* chunks;
  }
  // An error on the way destroys the decompressor, and so is thrown here.
  yield* pipeline(all, decompressorFor(zlib, coding, first.value[0]!), () => {});
}

async function* betweenCodings(chunks: AsyncGenerator<Uint8Array>): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > MAX_BYTES_BETWEEN_CODINGS) throw new Error("the reply is too large between its content codings");
    yield chunk;
  }
}

/** A body without the codings that its Content-Encoding lists. With a coding that is not known, it stays as it is. */
function decodedSource(coded: ByteSource, contentEncoding: string, request: Outgoing): ByteSource {
  const codings = contentEncoding.toLowerCase().match(/[^\s,]+/g) ?? [];
  if (codings.length > MAX_CODINGS) throw new Error("the reply has too many content codings");
  if (!codings.every((coding) => /^((x-)?gzip|deflate|br)$/.test(coding))) return coded;
  const chunks = codings.reverse().reduce(
    (inner, coding, i) => withoutCoding(i ? betweenCodings(inner) : inner, coding),
    chunksOfSource(coded),
  );
  const cancel = (): void => {
    coded.cancel();
    chunks.return(undefined).catch(() => {});
  };
  async function read(): Promise<Uint8Array | undefined> {
    try {
      const { value } = await chunks.next();
      if (value) return new Uint8Array(value.buffer, value.byteOffset, value.length);
    } catch (cause) {
      cancel();
      // A TypeError is the connection's own failure, which is in its final form.
      throw cause instanceof TypeError ? cause : fetchFailure(cause, request);
    }
    // What follows the end of compressed data is not waited for.
    cancel();
    return undefined;
  }
  return { read, cancel };
}

function allHeadersOf({ rawHeaders }: NodeMessage): Headers {
  const headers = new Headers();
  for (let i = 0; i < rawHeaders.length; i += 2) headers.append(rawHeaders[i]!, rawHeaders[i + 1]!);
  return headers;
}

function responseOfMessage(message: NodeMessage, { status, statusText, ok, body }: Reply, request: Outgoing): Response {
  const headers = allHeadersOf(message);
  const isEmpty = request.method === "HEAD" || STATUSES_WITHOUT_BODY.includes(status);
  if (isEmpty) body.cancel();
  return withBody(
    { status, statusText, ok, headers, url: request.url.href, redirected: false, type: "basic" },
    isEmpty ? null : streamOfSource(body),
  );
}

/** The reply for a message and its body. Its `Response` is made only when it is asked for. */
export function replyOfMessage(message: NodeMessage, body: ByteSource, request: Outgoing): Reply {
  const { statusCode: status = 0, statusMessage: statusText = "", headers } = message;
  const contentEncoding = headers["content-encoding"];
  // Node's table keeps only the first of two Content-Types, and the second may be the one with the charset.
  const furtherCookies = (headers["set-cookie"]?.length ?? 1) - 1;
  const hasRepeatedName = message.rawHeaders.length / 2 > Object.keys(headers).length + furtherCookies;
  let response: Response | undefined;
  const reply: Reply = {
    ok: status >= 200 && status < 300,
    status,
    statusText,
    headers: hasRepeatedName ? allHeadersOf(message) : new NodeHeaderFields(headers),
    body: contentEncoding ? decodedSource(body, contentEncoding, request) : body,
    response(): Response {
      response ??= responseOfMessage(message, reply, request);
      return response;
    },
  };
  return reply;
}
