import type { SoapLimits } from "../api.ts";
import { type Bytes, concat, NO_BYTES } from "../bytes/bytes.ts";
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

/** Hands out an HTTP body piece by piece. An abort, or `close`, cancels the download. */
export class BodyReader {
  readonly #message: WithBody;
  readonly #signal: AbortSignal | null | undefined;
  #source: ReadableStreamDefaultReader<Uint8Array> | undefined;
  #unread = NO_BYTES;
  #isOver = false;

  constructor(message: WithBody, signal?: AbortSignal | null) {
    this.#message = message;
    this.#signal = signal;
    signal?.addEventListener("abort", this.close);
  }

  /** The next bytes, at most `size` of them; `undefined` at the end. */
  async next(size: number): Promise<Uint8Array | undefined> {
    while (!this.#unread.length && !this.#isOver && this.#message.body !== null) {
      // React Native's response has no stream, and that of node-fetch has one of Node's.
      this.#source ??= this.#message.body?.getReader?.();
      stopIfAborted(this.#signal);
      const chunk = await (this.#source?.read() ?? this.#readAll()).catch(failInNetwork);
      stopIfAborted(this.#signal);
      this.#isOver = chunk.done;
      this.#unread = chunk.value ?? NO_BYTES;
    }
    const piece = this.#unread.subarray(0, size);
    this.#unread = this.#unread.subarray(size);
    return piece.length ? piece : undefined;
  }

  async #readAll(): Promise<{ done: boolean; value: Uint8Array }> {
    return { done: true, value: new Uint8Array(await unlessAborted(this.#signal, () => this.#message.arrayBuffer())) };
  }

  readonly close = (): void => {
    this.#signal?.removeEventListener("abort", this.close);
    if (!this.#isOver) this.#source?.cancel().catch(() => {});
  };
}

/** The chunks of a body and their size. Reading stops with the chunk that passes `maxBytes`, which the size then shows. */
export async function chunksUpTo(
  message: WithBody,
  maxBytes: number,
  signal?: AbortSignal | null,
): Promise<{ chunks: Uint8Array[]; size: number }> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  const body = new BodyReader(message, signal);
  try {
    while (size <= maxBytes) {
      const chunk = await body.next(Infinity);
      if (!chunk) break;
      chunks.push(chunk);
      size += chunk.length;
    }
  } finally {
    body.close();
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
