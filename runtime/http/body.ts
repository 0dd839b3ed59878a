import type { SoapLimits } from "../api.ts";
import { type Bytes, concat } from "../bytes/bytes.ts";
import { bound } from "../limits.ts";
import { stopIfAborted, unlessAborted } from "./deadline.ts";
import { failInNetwork } from "./failures.ts";

/** The statuses with which a response has no body. */
export const STATUSES_WITHOUT_BODY: number[] = [204, 205, 304];

/** A request or a response, as far as its body goes. */
type WithBody = Pick<Response, "body" | "arrayBuffer">;

/** Gives up a body that will not be read. */
export function discardBody({ body }: WithBody): void {
  body?.cancel?.().catch(() => {});
}

/** The chunks of an HTTP body. An abort, or leaving the loop, cancels the download. */
export async function* chunksOf(message: WithBody, signal?: AbortSignal | null): AsyncGenerator<Uint8Array, void> {
  // React Native's response has no stream, and that of node-fetch has one of Node's.
  const source = message.body?.getReader?.();
  const cancel = (): unknown => source?.cancel().catch(() => {});
  signal?.addEventListener("abort", cancel);
  try {
    if (!source) {
      yield new Uint8Array(await unlessAborted(signal, () => message.arrayBuffer()).catch(failInNetwork));
      return;
    }
    while (true) {
      stopIfAborted(signal);
      const chunk = await source.read().catch(failInNetwork);
      stopIfAborted(signal);
      if (chunk.done) return;
      yield chunk.value;
    }
  } finally {
    signal?.removeEventListener("abort", cancel);
    cancel();
  }
}

/** The chunks of a body and their size. Reading stops with the chunk that passes `maxBytes`, which the size then shows. */
export async function chunksUpTo(
  message: WithBody,
  maxBytes: number,
  signal?: AbortSignal | null,
): Promise<{ chunks: Uint8Array[]; size: number }> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunksOf(message, signal)) {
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
  const { chunks, size } = await chunksUpTo(response, limits.replyBytes, signal);
  bound(limits, "replyBytes", size);
  return concat(chunks);
}

/** A response that is like `facts` in all but its body, as for a plugin that has read that. */
export function withBody(
  facts: Pick<Response, "status" | "statusText" | "ok" | "url" | "redirected" | "type" | "headers">,
  body: Uint8Array | ReadableStream<Uint8Array> | null,
): Response {
  const { headers, status } = facts;
  // The constructor refuses some statuses, and some of them with a body.
  const isAllowed = status >= 200 && status < 600 && !(body && STATUSES_WITHOUT_BODY.includes(status));
  const copy = new Response(body as Bytes, { headers, status: isAllowed ? status : 200 });
  for (const key of ["status", "statusText", "ok", "url", "redirected", "type"] as const) {
    Object.defineProperty(copy, key, { value: facts[key], configurable: true });
  }
  return copy;
}
