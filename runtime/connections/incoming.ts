// A message of Node's as the Response that `fetch` would give.
import { STATUSES_WITHOUT_BODY, withBody } from "../http/body.ts";
import type { Outgoing } from "./outgoing.ts";
import { fetchFailure } from "./troubles.ts";

/** A reply, as Node's HTTP gives it. */
export type NodeMessage = import("node:http").IncomingMessage;

/** Each one multiplies what a small body can grow to. */
const MAX_CODINGS = 5;
/** What lies between two codings may decode to nothing, so no limit on the body would end it. */
const MAX_BYTES_BETWEEN_CODINGS = 1 << 26;

async function* chunksOfMessage(message: NodeMessage, onWhole: () => void): AsyncGenerator<Uint8Array> {
  yield* message;
  if (!message.complete) throw new Error("the connection was closed before the reply ended");
  onWhole();
}

/** Undoes one content coding (RFC 9110 section 8.4.1). Some servers send `deflate` without zlib's wrapper. */
async function* withoutCoding(chunks: AsyncGenerator<Uint8Array>, coding: string): AsyncGenerator<Uint8Array> {
  const first = await chunks.next();
  if (first.done) return;
  const [zlib, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  const hasWrapper = (first.value[0]! & 0x0f) === 8;
  const inflate = hasWrapper ? zlib.createInflate : zlib.createInflateRaw;
  const unzip = coding === "deflate" ? inflate : zlib.createGunzip;
  const decoder = coding === "br" ? zlib.createBrotliDecompress() : unzip();
  async function* all(): AsyncGenerator<Uint8Array> {
    yield first.value;
    yield* chunks;
  }
  // An error on the way destroys the decoder, and so is thrown here.
  yield* pipeline(all, decoder, () => {});
}

async function* betweenCodings(chunks: AsyncGenerator<Uint8Array>): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > MAX_BYTES_BETWEEN_CODINGS) throw new Error("the reply is too large between its content codings");
    yield chunk;
  }
}

function decodedChunks(chunks: AsyncGenerator<Uint8Array>, headers: Headers): AsyncGenerator<Uint8Array> {
  const codings = headers.get("content-encoding")?.toLowerCase().match(/[^\s,]+/g) ?? [];
  if (codings.length > MAX_CODINGS) throw new Error("the reply has too many content codings");
  const areKnown = codings.every((coding) => /^((x-)?gzip|deflate|br)$/.test(coding));
  if (!areKnown) return chunks;
  return codings.reverse().reduce(
    (coded, coding, i) => withoutCoding(i ? betweenCodings(coded) : coded, coding),
    chunks,
  );
}

/** The response, whose body is read from the network only as fast as it is taken. `done` hears of its end. */
export function responseOfMessage(message: NodeMessage, request: Outgoing, done: (isWhole: boolean) => void): Response {
  const { statusCode: status = 0, statusMessage: statusText = "", rawHeaders } = message;
  const headers = new Headers();
  for (let i = 0; i < rawHeaders.length; i += 2) headers.append(rawHeaders[i]!, rawHeaders[i + 1]!);
  const chunks = decodedChunks(chunksOfMessage(message, () => done(true)), headers);
  const body = new ReadableStream<Uint8Array>({
    async pull(controller): Promise<void> {
      try {
        const { value } = await chunks.next();
        request.signal?.throwIfAborted();
        if (value) return controller.enqueue(new Uint8Array(value.buffer, value.byteOffset, value.length));
      } catch (cause) {
        done(false);
        throw fetchFailure(cause, request);
      }
      // What follows the end of compressed data is not waited for.
      done(false);
      controller.close();
    },
    cancel: () => done(false),
  });
  const isEmpty = request.method === "HEAD" || STATUSES_WITHOUT_BODY.includes(status);
  // Reading to the end frees the connection.
  if (isEmpty) body.pipeTo(new WritableStream()).catch(() => {});
  const ok = status >= 200 && status < 300;
  return withBody(
    { status, statusText, ok, headers, url: request.url.href, redirected: false, type: "basic" },
    isEmpty ? null : body,
  );
}
