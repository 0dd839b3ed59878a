// The bytes of a request to a handler, without their content coding.
import type { SoapLimits } from "../api.ts";
import { binaryOf, type Bytes, concat } from "../bytes/bytes.ts";
import { chunksUpTo } from "../http/body.ts";
import { bound, refuse } from "../limits.ts";

/** XML in any charset, or a multipart body. A platform that has undone a coding may leave its header in place. */
const UNCODED_START = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*(<|--|$)/;

/** Reads a body. Where that fails by its size or its coding, `outcome` gets the status to answer with. */
export async function readRequestBody(
  request: Request,
  limits: SoapLimits,
  outcome: { status?: number },
): Promise<Uint8Array> {
  const readAll = async (message: Request | Response, failure: string): Promise<Uint8Array> => {
    const { chunks, size } = await chunksUpTo(message, limits.requestBytes).catch(() => refuse(failure));
    if (size > limits.requestBytes) outcome.status = 413;
    bound(limits, "requestBytes", size);
    return concat(chunks);
  };
  const bytes = await readAll(request, "the request is cut off");
  const coding = request.headers.get("content-encoding")?.trim().toLowerCase().replace(/^x-/, "") ?? "identity";
  if (coding === "identity" || UNCODED_START.test(binaryOf(bytes.subarray(0, 16)))) return bytes;
  if (coding !== "gzip" && coding !== "deflate") {
    outcome.status = 415;
    refuse("the Content-Encoding must be gzip or deflate");
  }
  const decoded = inSmallPieces(bytes).pipeThrough(new DecompressionStream(coding));
  return await readAll(new Response(decoded), `the request is not valid ${coding}`);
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
