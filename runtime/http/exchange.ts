// One request and its reply: encode, chain, transport, decode.
import type { SoapCallOptions, SoapClientOptions, SoapReply } from "../api.ts";
import { BodyDecoder } from "../bytes/body_decoder.ts";
import { concat, textOf } from "../bytes/bytes.ts";
import { type DecodeError, SoapError } from "../errors.ts";
import type { WithInterceptors } from "../intercept.ts";
import type { Operation, Port, Service } from "../tables.ts";
import type { KeptMessages, Reply } from "./call.ts";
import { type Abortable, startDeadline, unlessAborted } from "./deadline.ts";
import { isNetworkFailure } from "./failures.ts";
import { uniformFailure } from "./fetch.ts";
import { readReply, readToEnd, type ReplyContents, ReplyReader } from "./reply.ts";
import { prepareRequest } from "./request.ts";
import { directTransportOf, send } from "./transport.ts";

/** What a method is made of. */
export interface MethodParts {
  service: Service;
  port: Port;
  operation: Operation;
  options: SoapClientOptions & WithInterceptors;
}

const MAX_WARNINGS = 100;

/** The text of a reply's XML, without its attachments; or all of its bytes as text, where that cannot be had. */
function replyText({ chunks, contentType }: NonNullable<KeptMessages["reply"]>, charset: string | undefined): string {
  const bytes = concat(chunks);
  let xml = "";
  const sink = { ended: false, write: (text: string): void => void (xml += text) };
  try {
    new BodyDecoder(sink, { contentType, charset, attachments: [], warn(): void {} }).write(bytes, true);
    return xml;
  } catch {
    return textOf(bytes);
  }
}

/** One request and its reply. Whoever makes one must `close` it. */
export class Exchange {
  declare readonly signal: Abortable | null;
  readonly #parts: MethodParts;
  readonly #callOptions: SoapCallOptions;
  /** Ends the deadline. */
  declare readonly close: () => void;
  #reply: Reply | undefined;
  readonly #kept: KeptMessages | undefined;
  readonly #warnings: DecodeError[] = [];

  /** Looking for departures takes time, so it is done only where someone hears of them, or with `wantsWarnings`. */
  constructor(parts: MethodParts, callOptions: SoapCallOptions | undefined, wantsWarnings: boolean) {
    const { options } = parts;
    callOptions ??= {};
    const { signal, timeoutMs, keepXml } = callOptions;
    const onWarning = (warning: DecodeError): void => {
      if (this.#warnings.length < MAX_WARNINGS) this.#warnings.push(warning);
      options.onWarning?.(warning);
    };
    this.#parts = wantsWarnings ? { ...parts, options: { ...options, onWarning } } : parts;
    this.#callOptions = callOptions;
    this.#kept = (keepXml ?? options.keepXml) ? {} : undefined;
    const Controller = directTransportOf(options.fetch)?.Controller;
    [this.signal, this.close] = startDeadline(signal, timeoutMs ?? options.timeoutMs, Controller);
  }

  /** Sends the request, and gives a reader for its reply. The items at the path `streamed` become records. */
  async send(input: unknown, streamed?: string): Promise<ReplyReader> {
    const parts = this.#parts;
    const { port, operation, options } = parts;
    const { signal } = this;
    const decode = (reply: Reply): Promise<unknown> =>
      readReply({ ...parts, options: { ...options, onWarning: undefined } }, reply);
    const call = { operation, options, isStream: streamed !== undefined, decode, kept: this.#kept };
    const [request, steps] = prepareRequest(port, call, input, this.#callOptions, signal);
    this.#reply = await unlessAborted(signal, () => send(request, steps));
    // A released plugin that writes the reply anew may have changed the options.
    return new ReplyReader(this.#reply, { ...parts, options: call.options }, signal, streamed, this.#kept);
  }

  /** A result with all that came with it. */
  withResponse(contents: ReplyContents): SoapReply<unknown> {
    const reply = this.#reply!;
    let response: Response | undefined;
    return this.#withKeptXml({
      ...contents,
      // Over a direct transport, there is no Response until someone asks for one.
      get response(): Response {
        return response ?? reply.response();
      },
      set response(given: Response) {
        response = given;
      },
      warnings: this.#warnings,
    });
  }

  /** What the call throws for an error on its way. */
  explained(error: unknown): unknown {
    const { operation, options } = this.#parts;
    // An error that has an operation is that of another call, such as a login that a plugin has made.
    if (error instanceof SoapError && !error.operation) {
      Reflect.set(error, "operation", operation.name);
      return this.#withKeptXml(error);
    }
    if (!isNetworkFailure(error)) return error;
    return this.signal?.aborted ? this.signal.reason : uniformFailure(error, options.fetch);
  }

  /** The messages are not enumerable, so that logging an error prints no password. */
  #withKeptXml<Target extends object>(target: Target): Target {
    if (!this.#kept) return target;
    const { requestXml, reply } = this.#kept;
    const replyXml = reply && replyText(reply, this.#parts.options.charset);
    return Object.defineProperties(target, { requestXml: { value: requestXml }, replyXml: { value: replyXml } });
  }
}

/** Makes one exchange, and reads all of its reply. Without `isWhole`, only the contents are of use. */
export async function callOnce(
  parts: MethodParts,
  input: unknown,
  options?: SoapCallOptions,
  isWhole = true,
): Promise<SoapReply<unknown>> {
  const exchange = new Exchange(parts, options, isWhole);
  try {
    const contents = await readToEnd(await exchange.send(input));
    return isWhole ? exchange.withResponse(contents) : contents as SoapReply<unknown>;
  } catch (error) {
    throw exchange.explained(error);
  } finally {
    exchange.close();
  }
}
