import type { SoapCodecOptions, SoapReply } from "../api.ts";
import { concat, textOf } from "../bytes.ts";
import { DecodeError, HttpError } from "../errors.ts";
import { bound } from "../limits.ts";
import type { Message, Operation } from "../tables.ts";
import { readFault } from "./fault.ts";
import { type Contents, MessageReader } from "./message_reader.ts";

const NOTHING: Message = { parts: [], empty: true };

/** Reads a response as it arrives. Yields the records at the path `streamed`, if given, and returns the rest. */
export async function* readReply(
  response: Response,
  operation: Operation,
  options: SoapCodecOptions,
  signal: AbortSignal | null,
  streamed?: string,
): AsyncGenerator<unknown, SoapReply<unknown>> {
  const { ok, status } = response;
  const message = operation.output ?? NOTHING;
  const reader = new MessageReader(
    message,
    response.headers.get("content-type") ?? "",
    options,
    ok ? streamed : undefined,
  );
  const { limits, attachments } = reader.state;
  const limit = streamed === undefined || reader.body.multipart ? "replyBytes" : "recordBytes";
  const step = Math.min(65536, Math.ceil(limits[limit] / 16) || 1);
  const source = response.body?.getReader();
  const cancel = (): unknown => source?.cancel().catch(() => {});
  const head: Uint8Array[] = [];
  let headSize = 0;
  let size = 0;
  let contents: Contents | undefined;
  let failure: DecodeError | undefined;
  signal?.addEventListener("abort", cancel);
  try {
    // After a failure, reading goes on only as far as is needed to tell what the reply was.
    for (let done = false; !done && !(failure && (headSize >= 1024 || reader.envelope.hasEnvelope && ok));) {
      signal?.throwIfAborted();
      const chunk = (await source?.read())?.value;
      signal?.throwIfAborted();
      done = !chunk;
      const bytes = chunk ?? new Uint8Array();
      if (headSize < 1024) head.push(bytes.subarray(0, 1024 - headSize));
      headSize += bytes.length;
      for (let at = 0; !failure && !contents && (at < bytes.length || done); at += step) {
        try {
          const piece = bytes.subarray(at, at + step);
          bound(limits, limit, size += piece.length);
          reader.write(piece, done);
          if (done) contents = reader.contents();
        } catch (error) {
          if (!(error instanceof DecodeError)) throw error;
          failure = error;
        }
        for (const record of reader.takeRecords()) {
          size = 0;
          yield record;
          signal?.throwIfAborted();
        }
      }
    }
  } finally {
    signal?.removeEventListener("abort", cancel);
    if (!contents) cancel();
  }

  if (contents?.fault) throw readFault(contents.fault, status, operation, reader);
  if (!ok || failure) {
    const start = textOf(concat(head));
    const blank = !start.trim() && headSize < 1024;
    if (!ok) {
      const location = response.headers.get("location")?.replace(/[?#].*|[^/]*@/g, "");
      const moved = `redirect${location ? ` to ${location}` : ""} not followed; set \`endpoint\``;
      throw new HttpError(status < 400 ? moved : response.statusText || "the call failed", status, start);
    }
    if (!blank || !message.empty) {
      const isEnvelope = reader.envelope.hasEnvelope || reader.body.multipart ||
        /<([-.\w]+:)?Envelope\b|<!DOCTYPE\s(?!html)|^\s*<\?xml[^>]*>?\s*(<[^>]*)?$/i.test(start);
      throw isEnvelope ? failure : new HttpError(blank ? "the reply is empty" : "the reply is not SOAP", status, start);
    }
  }
  return { body: contents?.body, soapHeaders: contents?.soapHeaders ?? {}, attachments, response };
}
