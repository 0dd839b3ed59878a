// A call whose records are handed out as the reply arrives.
import type { SoapCallOptions, SoapReply } from "./api.ts";
import { isStreamable } from "./codec/streaming.ts";
import { stopIfAborted } from "./http/deadline.ts";
import { Exchange, type MethodParts } from "./http/exchange.ts";
import { checkOptions } from "./http/options.ts";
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

/** The records of an exchange that has started, to the end of its reply. */
async function* recordsOf(exchange: Exchange): AsyncGenerator<unknown> {
  const { reader, signal } = exchange;
  try {
    while (!reader.result) {
      for (const record of reader.records) {
        yield record;
        stopIfAborted(signal);
      }
      await reader.readOn();
    }
  } catch (error) {
    throw exchange.explained(error);
  }
}

/** Interceptors wrap the call as far as its first record. Whichever exchange they pass on is then read to its end. */
export const streamRecords: Streamer = async function* (parts, input, path, options = {}, extra) {
  const { name, output } = parts.operation;
  checkOptions(options, extra);
  if (!output || !isStreamable(bodyShapeOf(output), path)) yield* refuseStream(parts, input, path);
  const opened: Exchange[] = [];
  const byReply = new Map<unknown, Exchange>();
  const open = async (call: InterceptedCall): Promise<SoapReply<unknown>> => {
    const exchange = new Exchange(parts, call.options, !!options.onEnd);
    opened.push(exchange);
    await exchange.start(call.input, path.join("."));
    const reply = exchange.withResponse();
    byReply.set(reply, exchange);
    return reply;
  };
  try {
    const call = { operation: name, input, options, stream: true };
    const exchange = byReply.get(await intercepted(parts.options, call, open));
    if (!exchange) throw new TypeError("For a stream, an interceptor must return what `next` gave");
    yield* recordsOf(exchange);
    options.onEnd?.(exchange.withResponse());
  } finally {
    for (const exchange of opened) exchange.close();
  }
};
