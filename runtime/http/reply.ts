// Reads an HTTP response as a reply: a result, a Fault, or neither.
import type { SoapClientOptions, SoapReply } from "../api.ts";
import { concat, NO_BYTES, textOf } from "../bytes/bytes.ts";
import { pieceSizeFor } from "../codec/streaming.ts";
import { DecodeError, HttpError } from "../errors.ts";
import { bound } from "../limits.ts";
import { readFault } from "../soap/fault.ts";
import { type Contents, MessageReader, type ParsedMessage } from "../soap/message_reader.ts";
import type { Message, Operation, Service } from "../tables.ts";
import { BodyReader } from "./body.ts";
import { PARSED_REPLY } from "./call_context.ts";
import { loginAdvice } from "./challenges.ts";
import { stopIfAborted } from "./deadline.ts";

/** The call whose reply is read. */
export interface ReadCall {
  service: Service;
  operation: Operation;
  options: SoapClientOptions;
}

const NOTHING: Message = { parts: [], empty: true };
/** How much of a body an `HttpError` quotes. */
const QUOTED_BYTES = 1024;
/** The parts of a URL that may hold a secret. */
const USER_AND_QUERY = /[?#;].*|(?<![^/])[^/]*@/g;
/** An Envelope's tag, a DOCTYPE that is not a page's, or XML that is cut off before its root is named. */
const LIKE_SOAP = /<([-.\w]+:)?Envelope\b|<!DOCTYPE\s(?!html)|^\s*<\?xml[^>]*>?\s*(<[^>]*)?$/i;

/** The error for a failing status with no Fault. */
function statusError(response: Response, start: string): HttpError {
  const { status, statusText, headers } = response;
  const location = headers.get("location")?.replace(USER_AND_QUERY, "");
  const moved = `redirect${location ? ` to ${location}` : ""} not followed; set \`endpoint\``;
  const failed = (statusText || "the call failed") + loginAdvice(response);
  return new HttpError(status < 400 ? moved : failed, status, start);
}

/** One response, from its first byte to what the call gives or throws. */
class ReplyReader {
  /** The call is one-way and its status a success, so that nothing but a Fault can fail it. */
  readonly isAccepted: boolean;
  /** How many bytes to read at once. */
  readonly pieceSize: number;
  readonly #parsed: ParsedMessage | undefined;
  readonly #response: Response;
  readonly #operation: Operation;
  readonly #reader: MessageReader;
  readonly #limit: "replyBytes" | "recordBytes";
  /** The bytes since the start, or in a stream since the last record. */
  #size = 0;
  #start = NO_BYTES;
  #contents: Contents | undefined;
  #failure: DecodeError | undefined;

  constructor(response: Response, call: ReadCall, streamed: string | undefined) {
    const { operation, options } = call;
    const contentType = response.headers.get("content-type") ?? "";
    this.#response = response;
    this.#operation = operation;
    this.#parsed = Reflect.get(response, PARSED_REPLY);
    this.isAccepted = response.ok && !operation.output;
    this.#reader = new MessageReader(operation.output ?? NOTHING, contentType, {
      strict: !this.isAccepted && options.strict,
      onWarning: this.isAccepted ? undefined : options.onWarning,
      limits: options.limits,
      charset: options.charset,
      streamed: response.ok ? streamed : undefined,
      call,
    });
    this.#limit = streamed === undefined || this.#reader.body.multipart ? "replyBytes" : "recordBytes";
    this.pieceSize = pieceSizeFor(this.#reader.state.limits[this.#limit]);
  }

  /** After a failure, reading goes on only as far as is needed to tell what the reply was. */
  get needsMore(): boolean {
    if (!this.#failure) return !this.#parsed;
    return this.#start.length < QUOTED_BYTES && !(this.#response.ok && this.#reader.envelope.hasEnvelope);
  }

  /** Reads a piece, or with none the end, and gives the records that this completes. */
  read(piece: Uint8Array | undefined): unknown[] {
    const wanted = QUOTED_BYTES - this.#start.length;
    if (wanted && piece) this.#start = concat([this.#start, piece.subarray(0, wanted)]);
    if (!this.#failure) this.#decode(piece ?? NO_BYTES, !piece);
    const records = this.#reader.takeRecords();
    if (records.length) this.#size = 0;
    return records;
  }

  #decode(piece: Uint8Array, last: boolean): void {
    try {
      this.#size += piece.length;
      bound(this.#reader.state.limits, this.#limit, this.#size);
      this.#reader.write(piece, last, this.#parsed);
      if (last) this.#contents = this.#reader.contents();
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      this.#failure = error;
    }
  }

  /** The result, once all is read. It throws what the reply was instead. */
  outcome(): SoapReply<unknown> {
    const response = this.#response;
    const { body, soapHeaders = {}, fault } = this.#contents ?? {};
    if (fault) {
      const error = readFault(fault, response.status, this.#operation, this.#reader);
      error.message += loginAdvice(response);
      throw error;
    }
    if (!response.ok) throw statusError(response, textOf(this.#start));
    if (this.#failure && !this.isAccepted) this.#explainFailure();
    return { body, soapHeaders, attachments: this.#reader.state.attachments, response };
  }

  /** Throws the failure where the reply was meant as SOAP, and else what the reply is. A `void` may have no body. */
  #explainFailure(): void {
    const start = textOf(this.#start);
    const isBlank = !this.#parsed && !start.trim() && this.#start.length < QUOTED_BYTES;
    if (isBlank && (this.#operation.output ?? NOTHING).empty) return;
    const { body, envelope } = this.#reader;
    if (body.multipart || body.foundEnvelope || envelope.hasEnvelope || LIKE_SOAP.test(start)) throw this.#failure;
    throw new HttpError(isBlank ? "the reply is empty" : "the reply is not SOAP", this.#response.status, start);
  }
}

/** Reads a response as it arrives. Yields the records at `path`, if given, and returns the rest. */
export async function* readReply(
  call: ReadCall,
  response: Response,
  signal: AbortSignal | null,
  path?: readonly string[],
): AsyncGenerator<unknown, SoapReply<unknown>> {
  const reader = new ReplyReader(response, call, path?.join("."));
  const body = new BodyReader(response, signal);
  let piece: Uint8Array | undefined;
  try {
    do {
      try {
        piece = reader.needsMore ? await body.next(reader.pieceSize) : undefined;
      } catch (error) {
        if (!reader.isAccepted || signal?.aborted && signal.reason?.name !== "TimeoutError") throw error;
        piece = undefined;
      }
      for (const record of reader.read(piece)) {
        yield record;
        stopIfAborted(signal);
      }
    } while (piece);
  } finally {
    body.close();
  }
  return reader.outcome();
}
