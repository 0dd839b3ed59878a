import type { SoapContext } from "../../runtime/api.ts";
import { entryOf } from "../../runtime/objects.ts";
import { handlerFor } from "../../runtime/server.ts";
import { asksForWsdl, publishWsdl } from "../../runtime/server/publish.ts";
import type { Operation, Port } from "../../runtime/tables.ts";
import { type Documents, locationOf } from "../load/documents.ts";
import { attribute } from "../load/namespaces.ts";
import { standardSchemas } from "../load/standard_schemas.ts";
import type { XmlNode } from "../load/xml.ts";
import { operationsOf, type Tables } from "../lower/mod.ts";
import { relocated } from "./relocate.ts";
import { sampleBody, sampleHeaders } from "./sample.ts";

/**
 * Answers `?wsdl` and `?document=N`; `undefined` for any other request. All imports lead to the mock, so that a client
 * never turns to another host.
 */
function documentServer({ entry, targets }: Documents): (url: URL) => Response | undefined {
  const roots = [...new Set([entry, ...targets.values(), ...standardSchemas()])];
  const rootAt = (url: URL): XmlNode | undefined => {
    if (asksForWsdl(url)) return entry;
    const index = url.searchParams.get("document");
    return index === null ? undefined : roots[Number(index)];
  };
  return (url) => {
    const root = rootAt(url);
    const address = url.origin + url.pathname;
    const urlOf = (link: XmlNode): string | undefined => {
      const target = targets.get(link) ??
        standardSchemas().find(({ source }) => locationOf(link) && source.url === attribute(link, "namespace"));
      return target && (target === entry ? `${address}?wsdl` : `${address}?document=${roots.indexOf(target)}`);
    };
    return root && publishWsdl(relocated(root, root.source.text, urlOf), address);
  };
}

/** A handler for all operations. Where several take a request, those of the `preferred` ports win, and then one that answers. */
function sampleHandler(tables: Tables, preferred: Port[]): (request: Request) => Promise<Response> {
  const own = new Set(preferred.flatMap((port) => port.operations));
  const rankOf = (operation: Operation): number => (own.has(operation) ? 0 : 2) + (operation.output ? 0 : 1);
  // Ports may use one name for different operations, so each goes by its number here.
  const operations = operationsOf(tables.service).sort((a, b) => rankOf(a) - rankOf(b))
    .map((each, i): Operation => ({ ...each, name: `${i}` }));
  const implementation = operations.map(({ output }) => (_: unknown, context: SoapContext): unknown => {
    if (output) Object.assign(context.replyHeaders, sampleHeaders(tables, output));
    return output && sampleBody(tables, output, "full");
  });
  const ports = [{ ...tables.service.ports[0]!, operations }];
  return handlerFor({ format: 1, ports }, implementation, { understands: true });
}

/** A handler that checks requests to any of a service's ports and answers with samples. A port's own path names it. */
export function mockHandler(tables: Tables, documents: Documents): (request: Request) => Promise<Response> {
  const handlers = new Map<string, (request: Request) => Promise<Response>>();
  const serveSoap = (request: Request): Promise<Response> => {
    const { pathname } = new URL(request.url);
    const ports = tables.service.ports.filter(({ name, address = "" }) =>
      pathname === `/${encodeURIComponent(name)}` || URL.canParse(address) && new URL(address).pathname === pathname
    );
    return entryOf(handlers, `${ports.map(({ name }) => name)}`, () => sampleHandler(tables, ports))(request);
  };
  const serveDocument = documentServer(documents);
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
