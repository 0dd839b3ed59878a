// Reads a reply: a result, a Fault, or neither.
import type { SoapClientOptions, SoapReply } from "../api.ts";
import { concat, NO_BYTES, textOf } from "../bytes/bytes.ts";
import { pieceSizeFor } from "../codec/streaming.ts";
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
  readonly reply: Reply;
  /** The streamed records that have been read and not yet taken. */
  records: unknown[] = [];
  /** Set once all is read. */
  result: ReplyContents | undefined;
  /** The call is one-way and its status a success, so that nothing but a Fault can fail it. */
  readonly #isAccepted: boolean;
  readonly #operation: Operation;
  readonly #signal: Abortable | null;
  readonly #kept: KeptMessages | undefined;
  readonly #reader: MessageReader;
  readonly #limit: "replyBytes" | "recordBytes";
  /** The bytes since the start, or in a stream since the last record. */
  #size = 0;
  #start = NO_BYTES;
  #unread: Uint8Array | undefined = NO_BYTES;
  #contents: Contents | undefined;
  #failure: DecodeError | undefined;

  /** The items at the path `streamed` become `records`. `kept` gets the reply's bytes. */
  constructor(reply: Reply, call: ReadCall, signal: Abortable | null, streamed?: string, kept?: KeptMessages) {
    const { operation, options } = call;
    const contentType = reply.headers.get("content-type") ?? "";
    this.reply = reply;
    this.#operation = operation;
    this.#signal = signal;
    this.#isAccepted = reply.ok && !operation.output;
    this.#reader = new MessageReader(operation.output ?? NOTHING, contentType, {
      strict: !this.#isAccepted && options.strict,
      onWarning: this.#isAccepted ? undefined : options.onWarning,
      limits: options.limits,
      charset: options.charset,
      streamed: reply.ok ? streamed : undefined,
      call,
    });
    const isHeldWhole = streamed === undefined || this.#reader.body.multipart || kept;
    this.#limit = isHeldWhole ? "replyBytes" : "recordBytes";
    // A step that has parsed the reply has also kept its bytes.
    if (kept && !reply.parsed) kept.reply = { contentType, chunks: [] };
    this.#kept = kept;
  }

  /** Reads until there are records, or else to the end. There it sets `result`, or throws what the reply was instead. */
  async readOn(): Promise<void> {
    const pieceSize = pieceSizeFor(this.#reader.state.limits[this.#limit]);
    this.records = [];
    while (!this.records.length) {
      if (!this.#needsMore()) this.#unread = undefined;
      try {
        while (this.#unread?.length === 0) this.#unread = await nextChunk(this.reply.body, this.#signal);
      } catch (error) {
        const isCallersAbort = this.#signal?.aborted && (this.#signal.reason as Error)?.name !== "TimeoutError";
        if (!this.#isAccepted || isCallersAbort) throw error;
        this.#unread = undefined;
      }
      const piece = this.#unread?.subarray(0, pieceSize);
      this.#unread = this.#unread?.subarray(pieceSize);
      this.#take(piece);
      if (piece || this.records.length) continue;
      this.result = this.#outcome();
      return;
    }
  }

  /** After a failure, reading goes on only as far as is needed to tell what the reply was, or to keep it. */
  #needsMore(): boolean {
    if (this.reply.parsed) return false;
    if (!this.#failure) return true;
    if (this.#kept) return this.#size <= this.#reader.state.limits.replyBytes;
    return this.#start.length < QUOTED_BYTES && !(this.reply.ok && this.#reader.envelope.hasEnvelope);
  }

  /** Reads a piece, or with none the end. */
  #take(piece: Uint8Array | undefined): void {
    if (piece) {
      const wanted = QUOTED_BYTES - this.#start.length;
      if (wanted) this.#start = concat([this.#start, piece.subarray(0, wanted)]);
      this.#kept?.reply?.chunks.push(piece);
      this.#size += piece.length;
    }
    if (!this.#failure && !this.#contents) this.#decode(piece ?? NO_BYTES, !piece);
    this.records = this.#reader.takeRecords();
    if (this.records.length && !this.#kept) this.#size = 0;
  }

  #decode(piece: Uint8Array, last: boolean): void {
    try {
      bound(this.#reader.state.limits, this.#limit, this.#size);
      this.#reader.write(piece, last, this.reply.parsed);
      if (last) this.#contents = this.#reader.contents();
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      this.#failure = error;
    }
  }

  #outcome(): ReplyContents {
    const { reply } = this;
    const { body, soapHeaders = {}, fault } = this.#contents ?? {};
    if (fault) {
      const error = readFault(fault, reply.status, this.#operation, this.#reader);
      error.message += loginAdvice(reply);
      throw error;
    }
    if (!reply.ok) throw statusError(reply, textOf(this.#start));
    if (this.#failure && !this.#isAccepted) this.#explainFailure();
    return { body, soapHeaders, attachments: this.#reader.state.attachments };
  }

  /** Throws the failure where the reply was meant as SOAP, and else what the reply is. A `void` may have no body. */
  #explainFailure(): void {
    const start = textOf(this.#start);
    const isBlank = !this.reply.parsed && !start.trim() && this.#start.length < QUOTED_BYTES;
    if (isBlank && (this.#operation.output ?? NOTHING).empty) return;
    const { body, envelope } = this.#reader;
    if (body.multipart || body.foundEnvelope || envelope.hasEnvelope || LIKE_SOAP.test(start)) throw this.#failure;
    throw new HttpError(isBlank ? "the reply is empty" : "the reply is not SOAP", this.reply.status, start);
  }
}

/** Reads all of a reply. */
export async function readReply(call: ReadCall, reply: Reply, signal: Abortable | null): Promise<ReplyContents> {
  const reader = new ReplyReader(reply, call, signal);
  await reader.readOn().finally(() => reply.body.cancel());
  return reader.result!;
}
