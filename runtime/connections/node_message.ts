// The headers and the body of a node:http message, as the pipeline reads them. It serves replies and requests alike.
import type { ByteSource, HeaderFields } from "../soap/message.ts";

/** A reply or a request, as node:http gives it. */
export type NodeMessage = import("node:http").IncomingMessage;

/** The network is not read further while this many bytes wait for the reader. */
const READ_AHEAD_BYTES = 65_536;

/** Node's table of headers, read without copying it. */
export class NodeHeaderFields implements HeaderFields {
  readonly #table: NodeMessage["headers"];

  constructor(table: NodeMessage["headers"]) {
    this.#table = table;
  }

  get(name: string): string | null {
    const value = this.#table[name];
    return Array.isArray(value) ? value.join(", ") : value ?? null;
  }

  forEach(visit: (value: string, name: string) => void): void {
    for (const [name, values = []] of Object.entries(this.#table)) {
      // HTTP/2 has its request line among the headers, under names that start with a colon.
      if (name.startsWith(":")) continue;
      for (const value of [values].flat()) visit(value, name);
    }
  }

  getSetCookie(): string[] {
    return this.#table["set-cookie"] ?? [];
  }
}

/** The body of a message. It listens to the message's events, which costs far less than iterating over the stream. */
export class NodeBody implements ByteSource {
  readonly #message: NodeMessage;
  readonly #onCancel: (() => void) | undefined;
  #chunks: Uint8Array[] = [];
  #waitingBytes = 0;
  #isOver = false;
  #failure: { error: unknown } | undefined;
  /** Settles the `read` that is waiting, if any. */
  #wake: (() => void) | undefined;

  /** `onCancel` is called where the reader gives up before the end. Without it, the rest is read and dropped. */
  constructor(message: NodeMessage, onCancel?: () => void) {
    this.#message = message;
    this.#onCancel = onCancel;
    message.on("data", (chunk: Uint8Array) => this.#add(chunk)).on("end", () => this.#end());
  }

  #add(chunk: Uint8Array): void {
    if (this.#isOver) return;
    // A Buffer's `slice` does not copy, and attachments that are cut from the chunk must be plain bytes.
    this.#chunks.push(new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.length));
    this.#waitingBytes += chunk.length;
    if (this.#waitingBytes > READ_AHEAD_BYTES) this.#message.pause();
    this.#wake?.();
  }

  #end(): void {
    this.#isOver = true;
    this.#wake?.();
  }

  /** Makes `read` throw, once it has given the bytes that have arrived. After the end, this does nothing. */
  fail(error: unknown): void {
    if (this.#isOver) return;
    this.#failure = { error };
    this.#end();
  }

  read(): Uint8Array | undefined | Promise<Uint8Array | undefined> {
    const chunk = this.#chunks.shift();
    if (chunk) {
      this.#waitingBytes -= chunk.length;
      return chunk;
    }
    if (this.#failure) return Promise.reject(this.#failure.error);
    if (this.#isOver) return undefined;
    this.#message.resume();
    return new Promise((resolve) => {
      this.#wake = () => {
        this.#wake = undefined;
        resolve(this.read());
      };
    });
  }

  cancel(): void {
    this.#chunks = [];
    if (this.#isOver) return;
    this.#end();
    // Where all has arrived, reading on to the end saves the connection.
    if (this.#onCancel && !this.#message.complete) this.#onCancel();
    else this.#message.resume();
  }
}
