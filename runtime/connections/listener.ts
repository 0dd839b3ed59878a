// Serves a handler or a gateway under node:http, and under the frameworks that are built on it.
import { sourceOfBytes, streamOfSource } from "../http/body.ts";
import type { HandlerCore, HttpRequest, WithHandlerCore } from "../http/served.ts";
import type { ByteSource, HeaderFields } from "../soap/message.ts";
import { keptBodyOf, type WithParsedBody } from "./kept_body.ts";
import { NodeBody, NodeHeaderFields, type NodeMessage } from "./node_message.ts";

type NodeResponse = import("node:http").ServerResponse;

/** What frameworks add to a request. Fastify has an object of its own, with Node's as `raw`. */
interface FrameworkRequest extends WithParsedBody {
  raw?: NodeMessage;
  /** The path before a router took off the part under which it is mounted. */
  originalUrl?: string;
  /** It follows X-Forwarded-Proto where the framework is told to trust its proxy. */
  protocol?: string;
}

/** Fastify's reply. */
interface WrappedResponse {
  raw: NodeResponse;
  hijack(): void;
  getHeaders(): Record<string, string | number | string[] | undefined>;
}

/** The methods for which a `Request` cannot be made. */
const FORBIDDEN_METHOD = /^(CONNECT|TRACE|TRACK)$/;

/** Node's own response. Fastify is told that the answer is sent there, with the headers that its hooks have set. */
function nodeResponseOf(given: NodeResponse | WrappedResponse): NodeResponse {
  if (!("hijack" in given)) return given;
  given.hijack();
  for (const [name, value] of Object.entries(given.getHeaders())) {
    if (value !== undefined) given.raw.setHeader(name, value);
  }
  return given.raw;
}

/** A request of Node's, as a handler's core takes it. */
class ListenedRequest implements HttpRequest {
  readonly method: string;
  readonly headers: HeaderFields;
  readonly body: ByteSource;
  readonly #given: FrameworkRequest;
  readonly #message: NodeMessage;
  readonly #response: NodeResponse;

  constructor(given: FrameworkRequest, response: NodeResponse) {
    const message = given.raw ?? given as NodeMessage;
    this.#given = given;
    this.#message = message;
    this.#response = response;
    this.method = message.method!;
    if (message.readableEnded || message.readableDidRead) {
      const { bytes, headers } = keptBodyOf(given, message.headers);
      this.headers = new NodeHeaderFields(headers);
      this.body = sourceOfBytes(bytes);
      return;
    }
    const body = new NodeBody(message);
    const onClose = (): void => {
      if (!message.readableEnded) body.fail(new TypeError("The caller has hung up"));
    };
    // A caller may have gone while a middleware was waiting.
    if (message.destroyed) onClose();
    else message.on("close", onClose);
    this.headers = new NodeHeaderFields(message.headers);
    this.body = body;
  }

  url(): string {
    const { headers, socket, url } = this.#message;
    const isSecure = this.#given.protocol === "https" || "encrypted" in Object(socket);
    const scheme = isSecure ? "https" : "http";
    const named = `${scheme}://${headers.host ?? headers[":authority"] ?? ""}`;
    const origin = URL.canParse(named) ? new URL(named).origin : `${scheme}://localhost`;
    // A request that was meant for a proxy has the whole URL as its target.
    const target = (this.#given.originalUrl ?? url!).replace(/^(https?:\/\/[^/?]*)?\/?/i, "/");
    return origin + target;
  }

  /** The request for the platform's API. Its signal aborts when the caller hangs up. */
  request(body?: ReadableStream<Uint8Array>): Request {
    const response = this.#response;
    const controller = new AbortController();
    const onClose = (): void => {
      if (!response.writableEnded) controller.abort();
    };
    if (response.destroyed) onClose();
    else response.on("close", onClose);
    const headers = new Headers();
    this.headers.forEach((value, name) => headers.append(name, value));
    const init = { method: this.method, headers, body, signal: controller.signal, duplex: "half" };
    return new Request(this.url(), init as RequestInit);
  }
}

async function serveByCore(serve: HandlerCore, request: ListenedRequest, response: NodeResponse): Promise<void> {
  const { status, headers, body } = await serve(request);
  response.statusCode = status;
  for (const name in headers) response.setHeader(name, headers[name]!);
  response.end(body ?? undefined);
}

async function serveByRequest(
  handler: (request: Request) => Response | Promise<Response>,
  request: ListenedRequest,
  response: NodeResponse,
): Promise<void> {
  if (FORBIDDEN_METHOD.test(request.method)) {
    response.writeHead(405).end();
    return;
  }
  const hasBody = request.method !== "GET" && request.method !== "HEAD";
  const answer = await handler(request.request(hasBody ? streamOfSource(request.body) : undefined));
  // A handler and a gateway have all of their answer at hand, and so it can be sent with its length.
  const bytes = new Uint8Array(await answer.arrayBuffer());
  response.statusCode = answer.status;
  answer.headers.forEach((value, name) => {
    // These two add to what a middleware has set.
    if (name === "set-cookie" || name === "vary") response.appendHeader(name, value);
    else response.setHeader(name, value);
  });
  response.end(bytes);
}

/**
 * Turns a handler or a gateway into a `(request, response)` for node:http, Express, Fastify or NestJS. It knows the path
 * under which it is mounted, and takes a body that a parser has read and kept.
 */
export function createListener(
  handler: (request: Request) => Response | Promise<Response>,
): (request: object, response: object) => Promise<void> {
  if (typeof handler !== "function") {
    throw new TypeError("createListener takes what createHandler or createGateway has returned");
  }
  const core = (handler as WithHandlerCore).wsdl2tsCore1;
  const serve = core?.handler === handler ? core.serve : undefined;
  return async (givenRequest, givenResponse) => {
    const response = nodeResponseOf(givenResponse as NodeResponse);
    const request = new ListenedRequest(givenRequest, response);
    try {
      await (serve ? serveByCore(serve, request, response) : serveByRequest(handler, request, response));
    } catch (error) {
      // node:http ignores a listener's promise, so a rejection would end the process.
      console.error(error);
      if (!response.headersSent) response.statusCode = 500;
      response.end();
    }
    request.body.cancel();
  };
}
