// Reads a reply: a result, a Fault, or neither.
import type { SoapClientOptions, SoapReply } from "../api.ts";
import { concat, NO_BYTES, textOf } from "../bytes/bytes.ts";
import { DecodeError, HttpError } from "../errors.ts";
import { bound } from "../limits.ts";
import { readFault } from "../soap/fault.ts";
import { type Contents, MessageReader } from "../soap/message_reader.ts";
import type { Message, Operation, Service } from "../tables.ts";
import { nextChunk } from "./body.ts";
import type { KeptMessages, Reply } from "./call.ts";
import { loginAdvice } from "./challenges.ts";
import type { Abortable } from "./deadline.ts";

/** The call whose reply is read. */
export interface ReadCall {
  service: Service;
  operation: Operation;
  options: SoapClientOptions;
}

/** What a reply held, unless that was a Fault. */
export type ReplyContents = Omit<SoapReply<unknown>, "response">;

const NOTHING: Message = { parts: [], empty: true };
/** A large chunk is decoded in pieces of this size, since short texts are quicker to make and to drop. */
const DECODED_AT_ONCE = 65536;
/** How much of a body an `HttpError` quotes. */
const QUOTED_BYTES = 1024;
/** The parts of a URL that may hold a secret. */
const USER_AND_QUERY = /[?#;].*|(?<![^/])[^/]*@/g;
/** An Envelope's tag, a DOCTYPE that is not a page's, or XML that is cut off before its root is named. */
const LIKE_SOAP = /<([-.\w]+:)?Envelope\b|<!DOCTYPE\s(?!html)|^\s*<\?xml[^>]*>?\s*(<[^>]*)?$/i;

/** The error for a failing status with no Fault. */
function statusError(reply: Reply, start: string): HttpError {
  const { status, statusText, headers } = reply;
  const location = headers.get("location")?.replace(USER_AND_QUERY, "");
  const moved = `redirect${location ? ` to ${location}` : ""} not followed; set \`endpoint\``;
  const failed = (statusText || "the call failed") + loginAdvice(reply);
  return new HttpError(status < 400 ? moved : failed, status, start);
}

/** One reply, from its first byte to what the call gives or throws. */
export class ReplyReader {
  declare readonly reply: Reply;
  declare readonly message: MessageReader;
  /** The limit that `size` counts against. A stream changes both. */
  limit: "replyBytes" | "recordBytes" = "replyBytes";
  size = 0;
  /** The call is one-way and its status a success, so that nothing but a Fault can fail it. */
  readonly #isAccepted: boolean;
  readonly #operation: Operation;
  readonly #signal: Abortable | null;
  readonly #kept: Uint8Array[] | undefined;
  #start = NO_BYTES;
  #unread: Uint8Array | undefined = NO_BYTES;
  #contents: Contents | undefined;
  #failure: DecodeError | undefined;

  /** The items at the path `streamed` become the decoder's records. `kept` gets the reply's bytes. */
  constructor(reply: Reply, call: ReadCall, signal: Abortable | null, streamed?: string, kept?: KeptMessages) {
    const { operation, options } = call;
    const contentType = reply.headers.get("content-type") ?? "";
    this.reply = reply;
    this.#operation = operation;
    this.#signal = signal;
    this.#isAccepted = reply.ok && !operation.output;
    this.message = new MessageReader(operation.output ?? NOTHING, contentType, {
      strict: !this.#isAccepted && options.strict,
      onWarning: this.#isAccepted ? undefined : options.onWarning,
      limits: options.limits,
      charset: options.charset,
      streamed: reply.ok ? streamed : undefined,
      call,
    });
    // A step that has parsed the reply has also kept its bytes.
    if (!kept || reply.parsed) return;
    this.#kept = [];
    kept.reply = { contentType, chunks: this.#kept };
  }

  /** Reads at most so many more bytes, and says whether any may follow. */
  async read(size: number): Promise<boolean> {
    if (!this.#needsMore()) this.#unread = undefined;
    try {
      while (this.#unread?.length === 0) this.#unread = await nextChunk(this.reply.body, this.#signal);
    } catch (error) {
      const isCallersAbort = this.#signal?.aborted && (this.#signal.reason as Error)?.name !== "TimeoutError";
      if (!this.#isAccepted || isCallersAbort) throw error;
      this.#unread = undefined;
    }
    const piece = this.#unread?.subarray(0, size) ?? NO_BYTES;
    this.#unread = this.#unread?.subarray(size);
    this.#start = concat([this.#start, piece.subarray(0, QUOTED_BYTES - this.#start.length)]);
    this.#kept?.push(piece);
    this.size += piece.length;
    if (!this.#failure) this.#decode(piece, !this.#unread);
    return !!this.#unread;
  }

  /** After a failure, reading goes on only as far as is needed to tell what the reply was, or to keep it. */
  #needsMore(): boolean {
    if (!this.#failure) return !this.reply.parsed;
    if (this.#kept) return this.size <= this.message.state.limits.replyBytes;
    return this.#start.length < QUOTED_BYTES && !(this.reply.ok && this.message.envelope.hasEnvelope);
  }

  #decode(piece: Uint8Array, last: boolean): void {
    try {
      bound(this.message.state.limits, this.limit, this.size);
      this.message.write(piece, last, this.reply.parsed);
      if (last) this.#contents = this.message.contents();
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      this.#failure = error;
    }
  }

  /** The result, once all is read. It throws what the reply was instead. */
  outcome(): ReplyContents {
    const { reply } = this;
    const { body, soapHeaders = {}, fault } = this.#contents ?? {};
    if (fault) {
      const error = readFault(fault, reply.status, this.#operation, this.message);
      error.message += loginAdvice(reply);
      throw error;
    }
    if (!reply.ok) throw statusError(reply, textOf(this.#start));
    if (this.#failure && !this.#isAccepted) this.#explainFailure();
    return { body, soapHeaders, attachments: this.message.state.attachments };
  }

  /** Throws the failure where the reply was meant as SOAP, and else what the reply is. A `void` may have no body. */
  #explainFailure(): void {
    const start = textOf(this.#start);
    const isBlank = !this.reply.parsed && !start.trim() && this.#start.length < QUOTED_BYTES;
    if (isBlank && (this.#operation.output ?? NOTHING).empty) return;
    const { body, envelope } = this.message;
    if (body.multipart || body.foundEnvelope || envelope.hasEnvelope || LIKE_SOAP.test(start)) throw this.#failure;
    throw new HttpError(isBlank ? "the reply is empty" : "the reply is not SOAP", this.reply.status, start);
  }
}

/** Reads a reply to its end. */
export async function readToEnd(reader: ReplyReader): Promise<ReplyContents> {
  try {
    let hasMore = true;
    while (hasMore) hasMore = await reader.read(DECODED_AT_ONCE);
    return reader.outcome();
  } finally {
    reader.reply.body.cancel();
  }
}

/** Reads a reply that is no part of an exchange. */
export function readReply(call: ReadCall, reply: Reply): Promise<ReplyContents> {
  return readToEnd(new ReplyReader(reply, call, null));
}
