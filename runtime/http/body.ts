import type { SoapLimits } from "../api.ts";
import { type Bytes, concat } from "../bytes/bytes.ts";
import { bound } from "../limits.ts";
import { failInNetwork } from "./failures.ts";

/** The statuses with which a response has no body. */
export const STATUSES_WITHOUT_BODY: number[] = [204, 205, 304];

/** The chunks of an HTTP body. An abort, or leaving the loop, cancels the download. */
export async function* chunksOf(
  body: ReadableStream<Uint8Array> | null,
  signal?: AbortSignal | null,
): AsyncGenerator<Uint8Array, void> {
  const source = body?.getReader();
  const cancel = (): unknown => source?.cancel().catch(() => {});
  signal?.addEventListener("abort", cancel);
  try {
    while (true) {
      signal?.throwIfAborted();
      const chunk = await source?.read().catch(failInNetwork);
      signal?.throwIfAborted();
      if (!chunk?.value) return;
      yield chunk.value;
    }
  } finally {
    signal?.removeEventListener("abort", cancel);
    cancel();
  }
}

/** The chunks of a body and their size. Reading stops with the chunk that passes `maxBytes`, which the size then shows. */
export async function chunksUpTo(
  body: ReadableStream<Uint8Array> | null,
  maxBytes: number,
  signal?: AbortSignal | null,
): Promise<{ chunks: Uint8Array[]; size: number }> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunksOf(body, signal)) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > maxBytes) break;
  }
  return { chunks, size };
}

/** All of a response's body, within `limits.replyBytes`. */
export async function readWhole(
  response: Response,
  limits: SoapLimits,
  signal: AbortSignal | null,
): Promise<Uint8Array> {
  const { chunks, size } = await chunksUpTo(response.body, limits.replyBytes, signal);
  bound(limits, "replyBytes", size);
  return concat(chunks);
}

/** A response that is like `response` in all but its body, for a plugin that has read that. */
export function withBody(response: Response, body: Uint8Array | ReadableStream<Uint8Array>): Response {
  const { headers, status } = response;
  // The constructor refuses some statuses, and some of them with a body.
  const isAllowed = status >= 200 && status < 600 && !STATUSES_WITHOUT_BODY.includes(status);
  const copy = new Response(body as Bytes, { headers, status: isAllowed ? status : 200 });
  for (const key of ["status", "statusText", "ok", "url", "redirected", "type"] as const) {
    Object.defineProperty(copy, key, { value: response[key] });
  }
  return copy;
}
