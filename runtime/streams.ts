// A call whose records are handed out as the reply arrives.
import type { SoapCallOptions, SoapReply } from "./api.ts";
import { isStreamable, pieceSizeFor, releaseArchive, StreamedRecords } from "./codec/streaming.ts";
import { stopIfAborted } from "./http/deadline.ts";
import { Exchange, type MethodParts } from "./http/exchange.ts";
import { checkOptions } from "./http/options.ts";
import type { ReplyContents, ReplyReader } from "./http/reply.ts";
import { intercepted, type InterceptedCall } from "./intercept.ts";
import { bodyShapeOf } from "./soap/message_reader.ts";

/** A method's `stream`, with the method's parts before its arguments. */
export type Streamer = (
  parts: MethodParts,
  input: unknown,
  path: readonly string[],
  options?: SoapCallOptions & { onEnd?: (reply: SoapReply<unknown>) => void },
  extra?: unknown,
) => AsyncIterable<unknown>;

/** The `stream` for a path that leads to no repeated element. Like any stream, it fails when iteration starts. */
// deno-lint-ignore require-yield
export const refuseStream: Streamer = async function* ({ operation }, _input, path) {
  throw new TypeError(`${operation.name} has no repeated element at "${path.join(".")}"`);
};

/** What a stream's interceptors get of the result, which is yet to come. */
function noContents(): ReplyContents {
  return { body: undefined, soapHeaders: {}, attachments: [] };
}

/** An exchange whose reply is read as far as its records are taken. */
class RecordStream {
  readonly exchange: Exchange;
  /** Set once all is read. */
  contents: ReplyContents | undefined;
  #reader: ReplyReader | undefined;
  /** The decoder adds to this, unless the reply's status is a failure. */
  #arrived: unknown[] = [];
  #records: unknown[] = [];
  #hasMore = true;

  constructor(exchange: Exchange) {
    this.exchange = exchange;
  }

  /** Sends the request, and reads as far as the first record. */
  async start(input: unknown, path: string, keepsXml: boolean): Promise<void> {
    try {
      this.#reader = await this.exchange.send(input, path);
      const { decoder, state } = this.#reader.message;
      const streamed = new StreamedRecords(path);
      if (state.options.streamed !== undefined) decoder.stream = streamed;
      this.#arrived = streamed.records;
      // The caller may be busy with a record when the signal aborts.
      this.exchange.signal?.addEventListener("abort", () => this.close());
      const isHeldWhole = keepsXml || this.#reader.message.body.multipart;
      if (!isHeldWhole) this.#reader.limit = "recordBytes";
      await this.#readOn(this.#reader);
    } catch (error) {
      throw this.exchange.explained(error);
    }
  }

  async *records(): AsyncGenerator<unknown> {
    try {
      while (!this.contents) {
        for (const record of this.#records) {
          yield record;
          stopIfAborted(this.exchange.signal);
        }
        await this.#readOn(this.#reader!);
      }
    } catch (error) {
      throw this.exchange.explained(error);
    }
  }

  close(): void {
    this.#reader?.reply.body.cancel();
    this.exchange.close();
  }

  /** Reads until there are records, or else to the end. There it sets `contents`, or throws what the reply was instead. */
  async #readOn(reader: ReplyReader): Promise<void> {
    const { state } = reader.message;
    const pieceSize = pieceSizeFor(state.limits[reader.limit]);
    while (this.#hasMore && !this.#arrived.length) this.#hasMore = await reader.read(pieceSize);
    this.#records = this.#arrived.splice(0);
    if (!this.#records.length) this.contents = reader.outcome();
    releaseArchive(state.archive, state.limits.recordBytes);
    if (reader.limit === "recordBytes") reader.size = 0;
  }
}

/** Interceptors wrap the call as far as its first record. Whichever reply they pass on is then read to its end. */
export const streamRecords: Streamer = async function* (parts, input, path, options = {}, extra) {
  const { name, output } = parts.operation;
  checkOptions(options, extra);
  if (!output || !isStreamable(bodyShapeOf(output), path)) yield* refuseStream(parts, input, path);
  const opened: RecordStream[] = [];
  const byReply = new Map<unknown, RecordStream>();
  const open = async (call: InterceptedCall): Promise<SoapReply<unknown>> => {
    const stream = new RecordStream(new Exchange(parts, call.options, !!options.onEnd));
    opened.push(stream);
    await stream.start(call.input, path.join("."), !!(call.options?.keepXml ?? parts.options.keepXml));
    const reply = stream.exchange.withResponse(stream.contents ?? noContents());
    byReply.set(reply, stream);
    return reply;
  };
  try {
    const call = { operation: name, input, options, stream: true };
    const stream = byReply.get(await intercepted(parts.options, call, open));
    if (!stream) throw new TypeError("For a stream, an interceptor must return what `next` gave");
    yield* stream.records();
    options.onEnd?.(stream.exchange.withResponse(stream.contents!));
  } finally {
    for (const stream of opened) stream.close();
  }
};
