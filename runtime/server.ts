import type { SoapAttachment, SoapContext, SoapHandlerOptions, SoapLimits, SoapRequest, XmlElement } from "./api.ts";
import { concat } from "./bytes.ts";
import { portOf } from "./client.ts";
import { Encoder } from "./codec/encoder.ts";
import type { Struct } from "./codec/link.ts";
import { DecodeError, SoapFault } from "./errors.ts";
import { bound, limitsOf, refuse } from "./limits.ts";
import { BodyReader } from "./soap/body_reader.ts";
import { type Contents, envelopeNamespace, mediaType, MessageReader, writeMessage } from "./soap/envelope.ts";
import { parameter } from "./soap/multipart.ts";
import { publishWsdl } from "./soap/publish.ts";
import { writeFault } from "./soap/write_fault.ts";
import type { Operation, Service } from "./tables.ts";
import { expandedName, SOAP11, SOAP12 } from "./xml/names.ts";
import type { XmlName } from "./xml/reader.ts";

/** What is known of a request so far; a fault is written to match. */
interface Exchange {
  version: SoapRequest["version"];
  operation?: Operation;
  status?: number;
}

async function readBody(request: Request, limits: SoapLimits, exchange: Exchange): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  const source = request.body?.getReader();
  let size = 0;
  for (let chunk; (chunk = (await source?.read().catch(() => refuse("the request is cut off")))?.value);) {
    if ((size += chunk.length) > limits.requestBytes) {
      exchange.status = 413;
      source!.cancel().catch(() => {});
      bound(limits, "requestBytes", size);
    }
    chunks.push(chunk);
  }
  return concat(chunks);
}

/** Reads as far as the Body's first child, whose name tells the operation. */
function peek(bytes: Uint8Array, contentType: string, limits: SoapLimits, exchange: Exchange): XmlName | undefined {
  let depth = 0;
  let inBody = false;
  let first: XmlName | undefined;
  const reader = new BodyReader(
    contentType,
    {
      open(tag): void {
        if (++depth === 1 && tag.local === "Envelope") {
          if (tag.ns !== SOAP11 && tag.ns !== SOAP12) {
            throw new SoapFault({ code: "VersionMismatch", reason: "The envelope is neither SOAP 1.1 nor SOAP 1.2" });
          }
          exchange.version = tag.ns === SOAP12 ? "1.2" : "1.1";
        } else if (depth === 1) refuse(`expected Envelope, got ${tag.local}`);
        else if (depth === 2) inBody = tag.local === "Body";
        else if (inBody) first ??= { ...tag };
      },
      text(): void {},
      close: () => void depth--,
    },
    limits,
    [],
  );
  for (let at = 0; !first && at <= bytes.length; at += 1024) {
    reader.write(bytes.subarray(at, at + 1024), at + 1024 > bytes.length);
  }
  return first;
}

/** The operations that a request could be for, likeliest first. */
function candidates(operations: Operation[], first: XmlName | undefined, action: string): Operation[] {
  const score = ({ input: { parts: [part] }, action: own }: Operation): number =>
    4 * +!part?.any + 2 * +((part?.ns ?? "") === first?.ns) + +(own === action);
  return operations.filter(({ input: { parts: [part] } }) =>
    part?.any && first || (part?.local ?? part?.name) === first?.local
  )
    .sort((a, b) => score(b) - score(a));
}

function checkUnderstood(headers: XmlElement[], understands: string[] | true): void {
  for (const { name, namespace = "", attributes = {} } of headers) {
    const flag = attributes[`{${SOAP11}}mustUnderstand`] ?? attributes[`{${SOAP12}}mustUnderstand`] ?? "";
    const role = attributes[`{${SOAP11}}actor`] ?? attributes[`{${SOAP12}}role`] ?? "";
    const forUs = /^$|\/(next|ultimateReceiver)$/.test(role);
    if (forUs && /1|true/.test(flag) && understands !== true && !understands.includes(namespace)) {
      throw new SoapFault({
        code: "MustUnderstand",
        reason: `Header ${expandedName(namespace, name)} is not understood`,
      });
    }
  }
}

async function readRequest(
  request: Request,
  operations: Operation[],
  options: SoapHandlerOptions,
  exchange: Exchange,
): Promise<Contents & { attachments: SoapAttachment[] }> {
  const limits = limitsOf(options.limits);
  const contentType = request.headers.get("content-type") ?? "";
  const action = parameter(contentType, "action") ?? request.headers.get("soapaction")?.replaceAll('"', "") ?? "";
  const bytes = await readBody(request, limits, exchange);
  const first = peek(bytes, contentType, limits, exchange);
  let failure: unknown;
  // Overloaded operations differ only in their parts.
  for (exchange.operation of candidates(operations, first, action)) {
    try {
      const reader = new MessageReader(exchange.operation.input, contentType, options);
      reader.write(bytes, true);
      return { ...reader.contents(), attachments: reader.decoder.attachments };
    } catch (error) {
      failure ??= error;
    }
  }
  throw failure ??
    new DecodeError(`no operation takes ${first ? expandedName(first.ns, first.local) : "an empty Body"}`);
}

/** Makes a request handler from tables. Generated code calls this and gives it its type. */
export function handlerFor(
  service: Service,
  implementation: object,
  given: SoapHandlerOptions = {},
): (request: Request) => Promise<Response> {
  const port = portOf(service, given.port);
  const options = { ...given, strict: given.strict ?? true };
  const { onError = console.error } = options;

  function respond(exchange: Exchange, xml: string, status: number): Response {
    const headers = { "content-type": mediaType(exchange.version) };
    return new Response(xml, { status: exchange.status ?? status, headers });
  }

  function respondWithFault(exchange: Exchange, error: unknown): Response {
    const ns = envelopeNamespace(exchange.version);
    try {
      if (!(error instanceof SoapFault)) throw error;
      return respond(exchange, ...writeFault(error, ns, exchange.operation?.faults ?? [], options));
    } catch (cause) {
      onError(cause);
      return respond(exchange, ...writeFault(new SoapFault({ reason: "Internal server error" }), ns, [], {}));
    }
  }

  async function serve(request: Request, exchange: Exchange): Promise<Response> {
    const { body, soapHeaders, attachments } = await readRequest(request, port.operations, options, exchange).catch(
      (error) => {
        throw error instanceof DecodeError ? new SoapFault({ code: "Client", reason: error.message }) : error;
      },
    );
    checkUnderstood(soapHeaders["$any"] as XmlElement[] ?? [], options.understands ?? []);
    const { name, output } = exchange.operation!;
    const method = (implementation as Struct)[name];
    if (typeof method !== "function" || method === ({} as Struct)[name]) {
      throw new SoapFault({ reason: `${name} is not implemented` });
    }
    const context: SoapContext = { request, soapHeaders, attachments, replyHeaders: {} };
    const result = await method.call(implementation, body, context);
    if (!output) return new Response(null, { status: 202 });
    const ns = envelopeNamespace(exchange.version);
    const reply = writeMessage(new Encoder(options), output, ns, output.empty ? {} : result, context.replyHeaders);
    return respond(exchange, reply.envelope(), 200);
  }

  return async (request) => {
    if (request.method !== "POST") {
      const url = new URL(request.url);
      const wantsWsdl = request.method === "GET" && /^\?wsdl=?$/i.test(url.search);
      if (wantsWsdl && options.wsdl) return publishWsdl(options.wsdl, url.origin + url.pathname);
      return new Response("Send SOAP requests by POST.\n", { status: 405, headers: { allow: "POST" } });
    }
    const exchange: Exchange = { version: port.version };
    return await serve(request, exchange).catch((error) => respondWithFault(exchange, error));
  };
}
