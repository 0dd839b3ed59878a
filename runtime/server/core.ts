// A handler without its platform: the steps, then dispatch, the interceptors and the method.
import type { SoapContext, SoapHandlerOptions, SoapPlugin } from "../api.ts";
import { DecodeError, SoapFault } from "../errors.ts";
import { intercepted, type WithInterceptors } from "../intercept.ts";
import type { Struct } from "../objects.ts";
import { withoutAdvice } from "../refusals.ts";
import { chainOf, type PlacedStep } from "../soap/chain.ts";
import type { Port } from "../tables.ts";
import { readRequest, type RequestContents } from "./dispatch.ts";
import {
  type $HandlerPlugin,
  type HandlerCore,
  type HttpAnswer,
  type HttpRequest,
  type ServedExchange,
  type ServedReply,
  type ServedRequest,
  stepOfHandlerPlugin,
} from "../http/served.ts";
import { publishedDocument, type PublishOptions } from "./publish.ts";
import { readRequestBody } from "./request_body.ts";
import { answerOf, faultReply, resultReply } from "./write_reply.ts";

/** A call as an interceptor gets it. */
interface ServedCall {
  operation: string;
  input: unknown;
  context: SoapContext;
}

/**
 * The options of a handler, whatever its service. Generated code gives the interceptors their types.
 * @ignore
 */
export type HandlerOptions = SoapHandlerOptions & WithInterceptors & {
  plugins?: ReadonlyArray<$HandlerPlugin | SoapPlugin> | undefined;
};

/** The key under which a context holds the function that makes its request. */
const MAKE_REQUEST: unique symbol = /* @__PURE__ */ Symbol("request");

/**
 * A context's `request` is made on demand, and is still an own property, which a spread copies. All contexts share this
 * one getter: a getter for each would give each object a hidden class of its own and load the garbage collector.
 */
const REQUEST_ON_DEMAND: PropertyDescriptor = {
  enumerable: true,
  configurable: true,
  get(this: { [MAKE_REQUEST]: () => Request }): Request {
    return this[MAKE_REQUEST]();
  },
  set(this: { [MAKE_REQUEST]: () => Request }, request: Request): void {
    this[MAKE_REQUEST] = () => request;
  },
};

function contextOfCall(exchange: ServedExchange, { soapHeaders, attachments }: RequestContents): SoapContext {
  let request: Request | undefined;
  function makeRequest(): Request {
    request ??= exchange.http.request();
    return request;
  }
  const { operation, caller } = exchange;
  const context = {
    soapHeaders,
    attachments,
    replyHeaders: {},
    operation: operation!.name,
    caller,
    [MAKE_REQUEST]: makeRequest,
  };
  return Object.defineProperty(context, "request", REQUEST_ON_DEMAND) as typeof context & { request: Request };
}

/** The reply for what was thrown. Anything but a Fault that can be written is the owner's secret. */
function failureReply(exchange: ServedExchange, error: unknown): ServedReply {
  try {
    if (!(error instanceof SoapFault)) throw error;
    return faultReply(exchange, error);
  } catch (cause) {
    const { onError = console.error } = exchange.options;
    onError(cause);
    // The owner's `prefixes` must not fail this one too.
    return faultReply({ ...exchange, options: {} }, new SoapFault({ reason: "Internal server error" }));
  }
}

/** The reply for what a step or the reading has thrown. The owner hears why a request was refused. */
function refusalReply(exchange: ServedExchange, error: unknown): ServedReply {
  const isMalformed = error instanceof DecodeError;
  if (!isMalformed && !(error instanceof SoapFault)) return failureReply(exchange, error);
  const warning = isMalformed ? error : warningOf(error);
  try {
    exchange.options.onWarning?.(warning);
  } catch (thrown) {
    // An owner throws a warning to refuse its request, which this one is already.
    if (thrown !== warning) return failureReply(exchange, thrown);
  }
  return failureReply(exchange, isMalformed ? new SoapFault({ code: "Client", reason: withoutAdvice(error) }) : error);
}

function warningOf(fault: SoapFault): DecodeError {
  const detail = fault.cause instanceof Error ? fault.cause.message : fault.cause;
  const warning = new DecodeError(`a request is refused: ${detail ?? fault.reason}`);
  warning.cause = fault;
  return warning;
}

/** A step that answers with a Fault where it throws, so that the steps around it always get a reply. */
function answering({ phase, run }: PlacedStep<ServedRequest, ServedReply>): PlacedStep<ServedRequest, ServedReply> {
  return {
    phase,
    async run(request, next): Promise<ServedReply> {
      try {
        return await run(request, next);
      } catch (error) {
        return refusalReply(request.exchange, error);
      }
    },
  };
}

function answerToOtherMethod(http: HttpRequest, port: Port, options: PublishOptions): HttpAnswer {
  const text = http.method === "GET" ? publishedDocument(new URL(http.url()), port, options) : undefined;
  if (text) return { status: 200, headers: { "content-type": "text/xml; charset=utf-8" }, body: text };
  const headers = { "allow": "POST", "content-type": "text/plain;charset=UTF-8" };
  return { status: 405, headers, body: "Send SOAP requests by POST.\n" };
}

/** The core of a handler for one port. */
export function handlerCore(port: Port, implementation: object, options: HandlerOptions): HandlerCore {
  async function invoke({ operation, input, context }: ServedCall): Promise<unknown> {
    const method = (implementation as Struct)[operation];
    const isFromObjectPrototype = method === Reflect.get(Object.prototype, operation);
    if (typeof method !== "function" || isFromObjectPrototype) {
      throw new SoapFault({ reason: `${operation} is not implemented` });
    }
    return await method.call(implementation, input, context);
  }

  async function serve(request: ServedRequest): Promise<ServedReply> {
    const { exchange } = request;
    let contents: RequestContents;
    try {
      contents = readRequest(request, await exchange.bytes(), port.operations);
    } catch (error) {
      return refusalReply(exchange, error);
    }
    const context = contextOfCall(exchange, contents);
    const call = { operation: exchange.operation!.name, input: contents.body, context };
    try {
      const result = await (options.interceptors ? intercepted(options, call, invoke) : invoke(call));
      return resultReply(exchange, result, context.replyHeaders);
    } catch (error) {
      return failureReply(exchange, error);
    }
  }

  const chain = chainOf(((options.plugins ?? []) as $HandlerPlugin[]).map(stepOfHandlerPlugin).map(answering), serve);
  return async (http) => {
    if (http.method !== "POST") return answerToOtherMethod(http, port, options);
    let bytes: Promise<Uint8Array> | undefined;
    const exchange: ServedExchange = {
      http,
      options,
      version: port.version,
      understood: [],
      replyHeaders: {},
      bytes(): Promise<Uint8Array> {
        bytes ??= readRequestBody(exchange);
        return bytes;
      },
    };
    const reply = await chain({ headers: http.headers, exchange });
    try {
      return answerOf(reply, exchange);
    } catch (error) {
      // The caller's reference parameters may be what cannot be written.
      exchange.addressing = undefined;
      return answerOf(failureReply(exchange, error), exchange);
    }
  };
}
