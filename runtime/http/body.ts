// HTTP bodies as sources of bytes, and the platform's streams as such sources.
import type { SoapLimits } from "../api.ts";
import { type Bytes, concat } from "../bytes/bytes.ts";
import { bound, limitsOf } from "../limits.ts";
import type { ByteSource } from "../soap/message.ts";
import type { CallRequest, Reply } from "./call.ts";
import { type Abortable, unlessAborted } from "./deadline.ts";
import { failInNetwork } from "./failures.ts";

/** The statuses with which a response has no body. */
export const STATUSES_WITHOUT_BODY: number[] = [204, 205, 304];

/** A request or a response, as far as its body goes. */
type WithBody = Pick<Response, "body" | "arrayBuffer">;

/** Gives up a body that will not be read. */
export function discardBody({ body }: WithBody): void {
  body?.cancel?.().catch(() => {});
}

/** The body of a request or a response. */
export function sourceOfBody(message: WithBody): ByteSource {
  let stream: ReadableStreamDefaultReader<Uint8Array> | undefined;
  let isOver = false;
  return {
    async read(): Promise<Uint8Array | undefined> {
      if (isOver) return undefined;
      // React Native's response has no stream, and that of node-fetch has one of Node's.
      stream ??= message.body?.getReader?.();
      if (stream) {
        const { done, value } = await stream.read();
        isOver = done;
        return value;
      }
      isOver = true;
      // A test's double with no body may lack the method too.
      return new Uint8Array(await message.arrayBuffer?.());
    },
    cancel(): void {
      if (!isOver) (stream ?? message.body)?.cancel?.().catch(() => {});
    },
  };
}

/** Bytes that are at hand, as a source. */
export function sourceOfBytes(bytes: Uint8Array): ByteSource {
  const chunks = [bytes];
  return { read: () => chunks.pop(), cancel(): void {} };
}

/** The next bytes of a body; `undefined` at the end. */
export function nextChunk(body: ByteSource, signal?: Abortable | null): Promise<Uint8Array | undefined> {
  return unlessAborted(signal, () => Promise.resolve(body.read()).catch(failInNetwork));
}

/** The chunks of a body and their size. Reading stops with the chunk that passes `maxBytes`, which the size then shows. */
export async function chunksUpTo(
  message: WithBody | ByteSource,
  maxBytes: number,
  signal?: Abortable | null,
): Promise<{ chunks: Uint8Array[]; size: number }> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  const body = "cancel" in message ? message : sourceOfBody(message);
  try {
    while (size <= maxBytes) {
      const chunk = await nextChunk(body, signal);
      if (!chunk) break;
      chunks.push(chunk);
      size += chunk.length;
    }
  } finally {
    body.cancel();
  }
  return { chunks, size };
}

/** All of a body, within `limits.replyBytes`. */
export async function readWhole(
  body: Response | ByteSource,
  limits: SoapLimits,
  signal: Abortable | null,
): Promise<Uint8Array> {
  const { chunks, size } = await chunksUpTo(body, limits.replyBytes, signal);
  bound(limits, "replyBytes", size);
  return concat(chunks);
}

/** All the bytes of a reply, for a step that cannot work on less. */
export async function replyBytes({ call, signal }: CallRequest, reply: Reply): Promise<Uint8Array> {
  const bytes = await readWhole(reply.body, limitsOf(call.options.limits), signal);
  if (call.kept) call.kept.reply = { contentType: reply.headers.get("content-type") ?? "", chunks: [bytes] };
  return bytes;
}

/** A source as a stream, which reads no further than its reader asks. */
export function streamOfSource(source: ByteSource): ReadableStream<Uint8Array> {
  return new ReadableStream({
    async pull(controller): Promise<void> {
      const chunk = await source.read();
      if (chunk) controller.enqueue(chunk);
      else controller.close();
    },
    cancel: () => source.cancel(),
  }, { highWaterMark: 0 });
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
