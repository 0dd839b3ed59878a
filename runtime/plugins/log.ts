import type { SoapPlugin } from "../api.ts";
import { concat, NO_BYTES, textOf } from "../bytes/bytes.ts";
import { charsetOf } from "../bytes/charset.ts";
import { parameter, readMultipart } from "../bytes/multipart.ts";
import type { ClientStep } from "../http/call.ts";
import { pluginOfStep, withReplyBody } from "../http/released_plugins.ts";
import { type $HandlerPlugin, handlerPluginOf, type HandlerStep } from "../http/served.ts";
import type { ByteSource, HeaderFields } from "../soap/message.ts";
import { CLIENT_PHASE, HANDLER_PHASE } from "../soap/phases.ts";
import { Masker, withoutControls } from "./mask.ts";

/** The options of `log`. */
export type LogOptions = {
  /** Takes each entry. Default: `console.log`. */
  write?: (entry: string) => void;
  /** Further names of elements, attributes and HTTP headers to mask. */
  mask?: string[];
  /** How much of a body to log. Default: 1 MiB. */
  maxLength?: number;
};

/** The XML of a body, without its attachments. */
function xmlOf(bytes: Uint8Array, contentType: string): string {
  try {
    if (!/^\s*multipart\//i.test(contentType)) {
      return new TextDecoder(charsetOf(bytes, parameter(contentType, "charset"))).decode(bytes);
    }
    // The body may have been cut short; a second closing delimiter does no harm where it was not.
    const closing = new TextEncoder().encode(`\r\n--${parameter(contentType, "boundary")}--`);
    const [root] = readMultipart(concat([bytes, closing]), contentType);
    return xmlOf(root!.bytes, root!.contentType ?? "");
  } catch {
    return textOf(bytes);
  }
}

/** Passes a body on as it is read, and hands its first bytes to `done` when it ends, however it ends. */
function tap(body: ByteSource, size: number, done: (start: Uint8Array) => void): ByteSource {
  const kept: Uint8Array[] = [];
  let total = 0;
  let hasEnded = false;
  const end = (): void => {
    if (hasEnded) return;
    hasEnded = true;
    done(concat(kept));
  };
  return {
    async read(): Promise<Uint8Array | undefined> {
      let chunk: Uint8Array | undefined;
      try {
        chunk = await body.read();
      } finally {
        if (!chunk) end();
      }
      if (chunk && total < size) kept.push(chunk.subarray(0, size - total));
      total += chunk?.length ?? 0;
      return chunk;
    },
    cancel(): void {
      body.cancel();
      end();
    },
  };
}

/** Writes the two entries of one exchange. A secret of the first is also hidden where the second echoes it. */
class ExchangeLog {
  readonly masker: Masker;
  readonly maxLength: number;
  readonly #write: (entry: string) => void;

  constructor({ write = (entry) => console.log(entry), mask = [], maxLength = 1 << 20 }: LogOptions) {
    this.masker = new Masker(mask);
    this.maxLength = maxLength;
    this.#write = write;
  }

  entry(title: string, headers: HeaderFields, body: string | Uint8Array): void {
    const start = body.slice(0, this.maxLength);
    const xml = typeof start === "string" ? start : xmlOf(start, headers.get("content-type") ?? "");
    const ending = body.length > this.maxLength ? "\n[cut at maxLength]" : "";
    this.#write(withoutControls(`${title}\n${this.masker.headers(headers)}\n${this.masker.xml(xml)}${ending}`));
  }
}

/**
 * Logs each request and reply of a client or a handler, with passwords and tokens masked. A client's reply is logged
 * once it has been read.
 */
export function log(options: LogOptions = {}): SoapPlugin & $HandlerPlugin {
  const onClient: ClientStep = async (request, next) => {
    const { operation, url, headers, xml } = request;
    const entries = new ExchangeLog(options);
    entries.entry(`> ${operation} POST ${entries.masker.text(url)}`, headers, xml.envelope());
    const reply = await next(request);
    const done = (start: Uint8Array): void => entries.entry(`< ${operation} ${reply.status}`, reply.headers, start);
    // One more byte shows whether the body was cut.
    return withReplyBody(reply, tap(reply.body, entries.maxLength + 1, done), reply.parsed);
  };
  const onHandler: HandlerStep = async (request, next) => {
    const { exchange, headers } = request;
    const entries = new ExchangeLog(options);
    // Where the body cannot be read, a later step says why.
    const bytes = await exchange.bytes().catch(() => NO_BYTES);
    entries.entry(`> POST ${entries.masker.text(exchange.http.url())}`, headers, bytes);
    const reply = await next(request);
    const title = `< ${exchange.operation?.name ?? "-"} ${reply.status}`;
    entries.entry(title, new Map(Object.entries(exchange.replyHeaders)), reply.message?.xml.envelope() ?? "");
    return reply;
  };
  return { ...pluginOfStep(CLIENT_PHASE.log, onClient), ...handlerPluginOf(HANDLER_PHASE.log, onHandler) };
}
