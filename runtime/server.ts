import type { SoapAttachment, SoapContext, SoapHandlerOptions } from "./api.ts";
import { portOf } from "./client.ts";
import { Encoder } from "./codec/encoder.ts";
import { DecodeError, SoapFault } from "./errors.ts";
import type { Struct } from "./objects.ts";
import { multipartOf } from "./plugins/attachments.ts";
import { type Exchange, readRequest } from "./server/dispatch.ts";
import { withProtocolHeaders } from "./server/header_blocks.ts";
import { asksForWsdl, publishWsdl } from "./server/publish.ts";
import { writeFault } from "./server/write_fault.ts";
import { type Envelope, writeMessage } from "./soap/message_writer.ts";
import { envelopeNamespace, mediaType } from "./soap/versions.ts";
import type { Service } from "./tables.ts";

/** A handler's default for `limits.keptElements`: a quarter of a client's, as with the limit on bytes. */
const KEPT_ELEMENTS = 4_194_304;

const MTOM_TYPE = /^\s*multipart\/related.*application\/xop\+xml/is;

/** Makes a request handler from tables. Generated code calls this and gives it its type. */
export function handlerFor(
  service: Service,
  implementation: object,
  given: SoapHandlerOptions = {},
): (request: Request) => Promise<Response> {
  const port = portOf(service, given.port);
  const limits = { ...given.limits, keptElements: given.limits?.keptElements ?? KEPT_ELEMENTS };
  const options = { ...given, limits, strict: given.strict ?? true };
  const { onError = console.error } = options;

  function respond(
    exchange: Exchange,
    reply: Envelope,
    status: number,
    fault?: SoapFault,
    attachments: SoapAttachment[] = [],
  ): Response {
    const xml = { ...reply, soapHeaders: withProtocolHeaders(reply, exchange, fault) }.envelope();
    const { version, isMtom } = exchange;
    const [type, body] = isMtom ? multipartOf({ version, attachments }, xml, true) : [mediaType(version), xml];
    return new Response(body as string, { status: exchange.status ?? status, headers: { "content-type": type } });
  }

  function respondWithFault(exchange: Exchange, error: unknown): Response {
    const ns = envelopeNamespace(exchange.version);
    try {
      if (!(error instanceof SoapFault)) throw error;
      return respond(exchange, ...writeFault(error, ns, exchange.operation, options), error);
    } catch (cause) {
      onError(cause);
      const anonymous = new SoapFault({ reason: "Internal server error" });
      return respond(exchange, ...writeFault(anonymous, ns, undefined, {}), anonymous);
    }
  }

  async function serve(request: Request, exchange: Exchange): Promise<Response> {
    const { body, soapHeaders, attachments } = await readRequest(request, port.operations, options, exchange).catch(
      (error) => {
        throw error instanceof DecodeError ? new SoapFault({ code: "Client", reason: error.message }) : error;
      },
    );
    const { name, output } = exchange.operation!;
    const method = (implementation as Struct)[name];
    const isFromObjectPrototype = method === Reflect.get(Object.prototype, name);
    if (typeof method !== "function" || isFromObjectPrototype) {
      throw new SoapFault({ reason: `${name} is not implemented` });
    }
    const context: SoapContext = { request, soapHeaders, attachments, replyHeaders: {} };
    const result = await method.call(implementation, body, context);
    if (!output) return new Response(null, { status: 202 });
    const ns = envelopeNamespace(exchange.version);
    const encoder = new Encoder(options);
    if (exchange.isMtom) encoder.attachments = [];
    const reply = writeMessage(encoder, output, ns, output.empty ? {} : result, context.replyHeaders);
    return respond(exchange, reply, 200, undefined, encoder.attachments);
  }

  return async (request) => {
    if (request.method !== "POST") {
      const url = new URL(request.url);
      const wantsWsdl = request.method === "GET" && asksForWsdl(url);
      if (wantsWsdl && options.wsdl) return publishWsdl(options.wsdl, url.origin + url.pathname);
      return new Response("Send SOAP requests by POST.\n", { status: 405, headers: { allow: "POST" } });
    }
    const exchange: Exchange = {
      version: port.version,
      isMtom: MTOM_TYPE.test(request.headers.get("content-type") ?? ""),
    };
    return await serve(request, exchange).catch((error) => respondWithFault(exchange, error));
  };
}
