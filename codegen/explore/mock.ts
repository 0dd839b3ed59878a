import type { SoapContext } from "../../runtime/api.ts";
import { SoapFault } from "../../runtime/errors.ts";
import { entryOf } from "../../runtime/objects.ts";
import { handlerFor } from "../../runtime/server.ts";
import { publishedDocument } from "../../runtime/server/publish.ts";
import { envelopeNamespace, mediaType } from "../../runtime/soap/versions.ts";
import type { Operation, Port } from "../../runtime/tables.ts";
import type { Documents } from "../load/documents.ts";
import { operationsOf, type Tables } from "../lower/mod.ts";
import { publishedWsdl } from "../lower/published.ts";
import { sampleBody, sampleHeaders } from "./sample.ts";
import { inBody, type SavedXml } from "./saved_xml.ts";

/** Answers `?wsdl` and `?document=N`; `undefined` for any other request. Every import and port leads to the mock. */
function documentServer(tables: Tables): (url: URL) => Response | undefined {
  const { ports } = tables.service;
  // A port that the tables lack has the empty name.
  const portNames = ["", ...ports.map(({ name }) => name)];
  let wsdl: string | undefined;
  return (url) => {
    wsdl ??= JSON.stringify(publishedWsdl(tables));
    const address = Object.fromEntries(portNames.map((name) => [name, url.origin + url.pathname]));
    const text = publishedDocument(url, ports[0]!, { wsdl, address });
    return text === undefined
      ? undefined
      : new Response(text, { headers: { "content-type": "text/xml; charset=utf-8" } });
  };
}

/** A saved answer: XML to send as it is, or a result to encode. */
export type SavedReply = { xml: SavedXml } | { result: unknown };

/** Gives the saved answer for an operation, if there is one. What it throws is sent as a Fault. */
export type ReplyFinder = (operation: Operation) => SavedReply | undefined;

/** A saved reply as a response. A Body's content gets an envelope of the request's SOAP version. */
function responseOf(saved: SavedXml, request: Request): Response {
  const isSoap12 = /application\/soap\+xml/i.test(request.headers.get("content-type") ?? "");
  const version = saved.version ?? (isSoap12 ? "1.2" : "1.1");
  const envelope = saved.isEnvelope
    ? saved.text
    : `<soap:Envelope xmlns:soap="${envelopeNamespace(version)}">${inBody("soap:Body", saved.text)}</soap:Envelope>`;
  return new Response(envelope, { status: saved.isFault ? 500 : 200, headers: { "content-type": mediaType(version) } });
}

function savedReplyTo(operation: Operation, findReply: ReplyFinder): SavedReply | undefined {
  try {
    return findReply(operation);
  } catch (error) {
    throw new SoapFault({ reason: (error as Error).message });
  }
}

/** A handler for all operations. Where several take a request, those of the `preferred` ports win, and then one that answers. */
function sampleHandler(
  tables: Tables,
  preferred: Port[],
  findReply: ReplyFinder,
): (request: Request) => Promise<Response> {
  const own = new Set(preferred.flatMap((port) => port.operations));
  const rankOf = (operation: Operation): number => (own.has(operation) ? 0 : 2) + (operation.output ? 0 : 1);
  const operations = operationsOf(tables.service).sort((a, b) => rankOf(a) - rankOf(b));
  const savedXml = new WeakMap<Request, SavedXml>();
  const implementation = operations.map((operation) => (_: unknown, context: SoapContext): unknown => {
    const { output } = operation;
    const saved = savedReplyTo(operation, findReply);
    if (saved && "xml" in saved) {
      savedXml.set(context.request, saved.xml);
      // The handler's own reply is discarded, and a Fault is the cheapest one.
      throw new SoapFault({ reason: "A saved reply is sent" });
    }
    if (!output) return undefined;
    Object.assign(context.replyHeaders, sampleHeaders(tables, output));
    return saved ? saved.result : sampleBody(tables, output, "full");
  });
  // Ports may use one name for different operations, so each goes by its number here.
  const numbered = operations.map((operation, i): Operation => ({ ...operation, name: `${i}` }));
  const ports = [{ ...tables.service.ports[0]!, operations: numbered }];
  const handler = handlerFor({ format: 1, ports }, implementation, { understands: true });
  return async (request) => {
    const response = await handler(request);
    const saved = savedXml.get(request);
    return saved ? responseOf(saved, request) : response;
  };
}

/**
 * A handler that checks requests to any of a service's ports, and answers with saved replies or else with samples. A
 * port's own path names the port.
 */
export function mockHandler(
  tables: Tables,
  documents: Documents,
  findReply: ReplyFinder = () => undefined,
): (request: Request) => Promise<Response> {
  const handlers = new Map<string, (request: Request) => Promise<Response>>();
  const serveSoap = (request: Request): Promise<Response> => {
    const { pathname } = new URL(request.url);
    const ports = tables.service.ports.filter(({ name, address = "" }) =>
      pathname === `/${encodeURIComponent(name)}` || (URL.canParse(address) && new URL(address).pathname === pathname)
    );
    return entryOf(handlers, `${ports.map(({ name }) => name)}`, () => sampleHandler(tables, ports, findReply))(
      request,
    );
  };
  const serveDocument = documentServer({ ...tables, documents });
  const answer = (request: Request): Response | Promise<Response> => {
    if (request.method === "OPTIONS") return new Response(null, { status: 204 });
    const document = request.method === "GET" ? serveDocument(new URL(request.url)) : undefined;
    return document ?? serveSoap(request);
  };

  return async (request) => {
    const response = await answer(request);
    response.headers.set("access-control-allow-origin", "*");
    response.headers.set("access-control-allow-methods", "GET, POST, OPTIONS");
    response.headers.set("access-control-allow-headers", request.headers.get("access-control-request-headers") ?? "*");
    return response;
  };
}
