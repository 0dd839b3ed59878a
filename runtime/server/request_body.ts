// The bytes of a request to a handler, without their content coding.
import { binaryOf, type Bytes, concat } from "../bytes/bytes.ts";
import { chunksUpTo, sourceOfBody } from "../http/body.ts";
import { bound, limitsOf, refuse } from "../limits.ts";
import type { ByteSource } from "../soap/message.ts";
import type { ServedExchange } from "../http/served.ts";

/** XML in any charset, or a multipart body. A platform that has undone a coding may leave its header in place. */
const UNCODED_START = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*(<|--|$)/;

async function readWithinLimit(body: ByteSource, exchange: ServedExchange, failure: string): Promise<Uint8Array> {
  const limits = limitsOf(exchange.options.limits);
  const { chunks, size } = await chunksUpTo(body, limits.requestBytes).catch(() => refuse(failure));
  if (size > limits.requestBytes) exchange.status = 413;
  bound(limits, "requestBytes", size);
  return concat(chunks);
}

/** Some platforms inflate all of a chunk at once, and each byte may become a thousand. */
function inSmallPieces(bytes: Uint8Array): ReadableStream<Bytes> {
  let at = 0;
  return new ReadableStream({
    pull(controller): void {
      if (at >= bytes.length) return controller.close();
      controller.enqueue(bytes.slice(at, at + 4096));
      at += 4096;
    },
  }, { highWaterMark: 0 });
}

/** A stream that undoes a coding, where the platform has one. Next.js's edge runtime has none, or one that throws. */
function inflaterFor(coding: string): DecompressionStreamLike | undefined {
  if (coding !== "gzip" && coding !== "deflate") return undefined;
  try {
    // Next.js warns of the bare name when it builds, also in code that never runs.
    return new globalThis.DecompressionStream(coding);
  } catch {
    return undefined;
  }
}

type DecompressionStreamLike = InstanceType<typeof globalThis.DecompressionStream>;

/** Reads a request's body. Where that fails by its size or its coding, the exchange gets the status to answer with. */
export async function readRequestBody(exchange: ServedExchange): Promise<Uint8Array> {
  const { body, headers } = exchange.http;
  const bytes = await readWithinLimit(body, exchange, "the request is cut off, or a body parser has already read it");
  if (!bytes.length) refuse("the request's body is empty, or a body parser has already read it");
  const coding = headers.get("content-encoding")?.trim().toLowerCase().replace(/^x-/, "") ?? "identity";
  if (coding === "identity" || UNCODED_START.test(binaryOf(bytes.subarray(0, 16)))) return bytes;
  const inflater = inflaterFor(coding);
  if (!inflater) {
    exchange.status = 415;
    return refuse(`the Content-Encoding must be ${inflaterFor("gzip") ? "gzip or deflate" : "left out"}`);
  }
  const inflated = new Response(inSmallPieces(bytes).pipeThrough(inflater));
  return await readWithinLimit(sourceOfBody(inflated), exchange, `the request is not valid ${coding}`);
}
