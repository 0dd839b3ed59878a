// The one adapter between the steps and the released shape of a plugin, which passes a `SoapRequest` and a `Response`.
// It serves both ways: a user's plugin, or an older folder's, runs as a step; and a step runs in an older folder's client.
import type { SoapAttachment, SoapPlugin, SoapRequest } from "../api.ts";
import type { PlacedStep } from "../soap/chain.ts";
import type { ByteSource, ParsedEnvelope } from "../soap/message.ts";
import type { XmlHandler } from "../xml/events.ts";
import { discardBody, sourceOfBody, STATUSES_WITHOUT_BODY, streamOfSource, withBody } from "./body.ts";
import type { Call, CallRequest, ClientStep, Reply } from "./call.ts";
import { platformSignal } from "./deadline.ts";

/** The keys by which released folders tell each other of a call, of its addressing, and of a reply that is parsed. */
const CALL_CONTEXT: unique symbol = /* @__PURE__ */ Symbol.for("wsdl2ts.call");
const ADDRESSED_IN: unique symbol = /* @__PURE__ */ Symbol.for("wsdl2ts.addressing");
const PARSED_REPLY: unique symbol = /* @__PURE__ */ Symbol.for("wsdl2ts.parsed");

/** A call as a released plugin knows it. */
type ReleasedCall = Omit<Call, "decode"> & { read(response: Response): Promise<unknown> };
type ReleasedRequest = SoapRequest & { [CALL_CONTEXT]?: ReleasedCall; [ADDRESSED_IN]?: string | undefined };
type ReleasedResponse = Response & { [PARSED_REPLY]?: (handler: XmlHandler, attachments: SoapAttachment[]) => void };

/**
 * A built-in plugin's `send`, which carries its step. The plugin may be from another generated folder, so the name has a
 * number: a release that changes what a step gets takes the next one, and older clients then go through `send`.
 */
type BuiltInSend = SoapPlugin["send"] & {
  /** `send` is the function that the step belongs to. What only wraps that function, such as a spy, must itself be called. */
  wsdl2tsStep1?: { send: unknown; step: ClientStep };
};

/** A request that has come from a plugin. Steps copy `released` along, so that the plugin's own properties are kept. */
type AdaptedRequest = CallRequest & { released?: ReleasedRequest };

/** The plugin's own object for each request that no step has changed since, as plugins may key their state by that. */
const unchangedRequests = /* @__PURE__ */ new WeakMap<CallRequest, ReleasedRequest>();

/** A `Response` as a reply. */
export function replyOfResponse(response: ReleasedResponse): Reply {
  const { ok, status, statusText, headers, [PARSED_REPLY]: replay } = response;
  const body = sourceOfBody(response);
  return { ok, status, statusText, headers, body, parsed: replay && { replay }, response: () => response };
}

/** A reply with another body, for a step that has read the first. With `parsed`, the client decodes that instead. */
export function withReplyBody(reply: Reply, body: ByteSource, parsed?: ParsedEnvelope): Reply {
  let made: ReleasedResponse | undefined;
  let isRead = false;
  const response = (): Response => {
    // No stream will be read where the status allows none, so the source is told of its end now.
    const hasBody = !STATUSES_WITHOUT_BODY.includes(reply.status);
    if (!hasBody) body.cancel();
    made ??= withBody(reply.response(), hasBody ? streamOfSource(body) : null);
    // A body that the client has read must show as used, and not as empty.
    if (isRead) discardBody(made);
    const replay: ParsedEnvelope["replay"] | undefined = parsed?.replay.bind(parsed);
    return Object.defineProperty(made, PARSED_REPLY, { value: replay, configurable: true });
  };
  const watched: ByteSource = {
    read(): ReturnType<ByteSource["read"]> {
      isRead = true;
      return body.read();
    },
    cancel: () => body.cancel(),
  };
  return { ...reply, body: watched, parsed, response };
}

/** A request as a user's code gets it. What earlier plugins have added to it stays. */
export function releasedRequest(given: AdaptedRequest): ReleasedRequest {
  const { xml, call, addressingNamespace, released, ...request } = given;
  const { headers, signal } = request;
  const { soapHeaders, soapBody, envelope } = xml;
  const read = (response: Response): Promise<unknown> => call.decode(replyOfResponse(response));
  return unchangedRequests.get(given) ?? {
    ...released,
    ...request,
    soapHeaders,
    soapBody,
    envelope,
    headers: platformHeaders(headers),
    signal: platformSignal(signal),
    [CALL_CONTEXT]: Object.assign(call, { read }),
    [ADDRESSED_IN]: addressingNamespace,
  };
}

/** A request's headers as the platform's own class. */
export function platformHeaders(headers: CallRequest["headers"]): Headers {
  return headers instanceof Map ? new Headers([...headers]) : headers;
}

function requestOfReleased(released: ReleasedRequest, call: Call): CallRequest {
  // A plugin's request may inherit its members, which a spread would miss.
  const { operation, action, url, version, headers, attachments, signal, payload } = released;
  const request = {
    operation,
    action,
    url,
    version,
    headers,
    attachments,
    signal,
    payload,
    xml: released,
    call,
    addressingNamespace: released[ADDRESSED_IN],
    released,
  };
  unchangedRequests.set(request as CallRequest, released);
  return request as CallRequest;
}

/** The step of any plugin. */
export function stepOfPlugin(plugin: SoapPlugin): PlacedStep<CallRequest, Reply> {
  const adapted: ClientStep = async (request, next) => {
    const response = await plugin.send(
      releasedRequest(request),
      async (changed) => (await next(requestOfReleased(changed, request.call))).response(),
    );
    return replyOfResponse(response);
  };
  const builtIn = (plugin.send as BuiltInSend).wsdl2tsStep1;
  return { phase: plugin.order ?? 0, run: builtIn?.send === plugin.send ? builtIn.step : adapted };
}

/** The call of a request that comes from an older client, or from a user's plugin that wraps a built-in one. */
function callOfReleased({ [CALL_CONTEXT]: context }: ReleasedRequest): Call {
  if (!context) return { operation: undefined, options: {}, isStream: false, decode: () => Promise.resolve() };
  if ("decode" in context) return context as unknown as Call;
  const { read } = context;
  return Object.assign(context, { decode: (reply: Reply) => read(reply.response()) });
}

/** A step as a plugin. A client of this release runs the step itself, and never calls `send`. */
export function pluginOfStep(order: number, step: ClientStep): SoapPlugin {
  const send: SoapPlugin["send"] = async (request, next) => {
    const reply = await step(
      requestOfReleased(request, callOfReleased(request)),
      async (changed) => replyOfResponse(await next(releasedRequest(changed))),
    );
    return reply.response();
  };
  Object.defineProperty(send, "wsdl2tsStep1", { value: { send, step } });
  return order ? { order, send } : { send };
}
