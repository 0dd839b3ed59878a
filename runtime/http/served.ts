// One request to a handler and its reply, as the steps see them. Nothing here belongs to a platform.
import type { SoapContext, SoapHandlerOptions, SoapRequest } from "../api.ts";
import type { XmlElement } from "../element.ts";
import type { SoapFault } from "../errors.ts";
import type { PlacedStep, Step } from "../soap/chain.ts";
import type { ByteSource, HeaderFields, IncomingMessage, OutgoingMessage } from "../soap/message.ts";
import type { Operation } from "../tables.ts";
import type { XmlName } from "../xml/events.ts";

/** An HTTP request, as an adapter hands it over. */
export interface HttpRequest {
  readonly method: string;
  readonly headers: HeaderFields;
  readonly body: ByteSource;
  /** The whole URL. It is seldom asked for. */
  url(): string;
  /** The same request for `context.request`. It is made only when a method reads that, and needs no body. */
  request(): Request;
}

/** An HTTP response, as an adapter sends it. */
export interface HttpAnswer {
  status: number;
  headers: Record<string, string>;
  body: string | Uint8Array | null;
}

/** A handler without its platform. It never rejects, unless `onError` throws. */
export type HandlerCore = (request: HttpRequest) => Promise<HttpAnswer>;

/** A handler that `createListener` can serve without a `Request`. It may be another folder's, so the name has a version. */
export interface WithHandlerCore {
  /** `handler` is the function that the core belongs to. What only wraps that function must itself be called. */
  readonly wsdl2tsCore1?: { handler: unknown; serve: HandlerCore };
}

/** What a request's WS-Addressing headers say. */
export interface Addressing {
  ns: string;
  action: string;
  messageId: string | undefined;
  /** The reference parameters that a result must carry, and those for a Fault. */
  replyParameters: XmlElement[];
  faultParameters: XmlElement[];
}

/** What is known of a request so far. The steps add to it, and a Fault is written to match. */
export interface ServedExchange {
  readonly http: HttpRequest;
  /** The handler's options, with its defaults. */
  readonly options: SoapHandlerOptions;
  /** The request's body, without its content coding and within `limits.requestBytes`. It is read once. */
  bytes(): Promise<Uint8Array>;
  /** The port's version, until someone has seen the Envelope. */
  version: SoapRequest["version"];
  /** Known once the Body's first element has been read. */
  operation?: Operation | undefined;
  /** Whom the guards have found the caller to be. */
  caller?: SoapContext["caller"];
  /** The namespaces of the header blocks that a step has processed. */
  readonly understood: string[];
  /** Some of the request was encrypted, so none of it may be sent back as a reference parameter. */
  isDecrypted?: boolean;
  /** The Body is signed, so nothing that is unsigned may choose the operation. */
  isSigned?: boolean;
  /** A signed WS-Addressing Action. A request whose Body is another operation's is then refused. */
  signedAction?: string | undefined;
  /** Set where the request uses WS-Addressing. */
  addressing?: Addressing | undefined;
  /** The blocks that a MustUnderstand fault is about. */
  notUnderstood?: XmlName[];
  /** The HTTP status for a Fault, where HTTP has a better one than SOAP gives. */
  status?: number;
  /** Further HTTP headers of the reply, by their names in lower case. */
  readonly replyHeaders: Record<string, string>;
}

/** A request on its way through the steps. */
export interface ServedRequest extends IncomingMessage {
  readonly exchange: ServedExchange;
}

/** A reply on its way back through the steps. */
export interface ServedReply {
  readonly status: number;
  /** Absent where a one-way operation has succeeded. */
  readonly message: OutgoingMessage | undefined;
  readonly fault?: SoapFault | undefined;
}

/**
 * A step of a handler. Its `next` never rejects: what failed further in comes back as a reply with a Fault. To refuse a
 * request, the step throws a `SoapFault`, whose `cause` only the owner hears, or a `DecodeError`.
 */
export type HandlerStep = Step<ServedRequest, ServedReply>;

/** A plugin for `createHandler`. Its shape is not public. */
export interface $HandlerPlugin {
  /** Tells these plugins from a client's. */
  readonly $forHandlers?: never;
}

/** The plugin may be from another generated folder, so the name has a version. */
type WithHandlerStep = $HandlerPlugin & { wsdl2tsHandlerStep1?: PlacedStep<ServedRequest, ServedReply> };

/** A step as a handler's plugin. */
export function handlerPluginOf(phase: number, run: HandlerStep): $HandlerPlugin {
  const plugin: WithHandlerStep = { wsdl2tsHandlerStep1: { phase, run } };
  return plugin;
}

/** The step of a handler's plugin. Any other plugin is refused, since a guard that is ignored lets everyone in. */
export function stepOfHandlerPlugin(plugin: WithHandlerStep | undefined): PlacedStep<ServedRequest, ServedReply> {
  const step = plugin?.wsdl2tsHandlerStep1;
  if (step) return step;
  throw new TypeError("A handler's `plugins` are those of --with guards, decryptRequest, encryptReply and log");
}
