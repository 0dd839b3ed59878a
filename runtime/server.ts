// A handler as a function from `Request` to `Response`: a thin adapter around its core.
import type { Bytes } from "./bytes/bytes.ts";
import { portOf } from "./client.ts";
import { sourceOfBody } from "./http/body.ts";
import { limitsOf } from "./limits.ts";
import type { Struct } from "./objects.ts";
import { handlerCore, type HandlerOptions } from "./server/core.ts";
import type { HttpRequest } from "./http/served.ts";
import { checkAddress } from "./server/publish.ts";
import type { ByteSource } from "./soap/message.ts";
import type { Service } from "./tables.ts";

/** node-soap takes its methods in a tree of services and ports. Here, such a tree would serve nothing. */
function checkImplementation(implementation: object, { ports }: Service): void {
  // Only data properties are looked at, since a getter may not be ready yet.
  for (const { value: service } of Object.values(Object.getOwnPropertyDescriptors(implementation))) {
    for (const { name, operations } of ports) {
      const methods: Struct | undefined = Object.getOwnPropertyDescriptor(Object(service), name)?.value;
      const operation = operations.find((operation) => typeof methods?.[operation.name] === "function");
      if (!operation || operations.some((operation) => operation.name in implementation)) continue;
      const example = `createHandler({ ${operation.name}(input) { ... } }, { port: "${name}" })`;
      throw new TypeError(`A handler takes the methods themselves, and no tree of services and ports: ${example}`);
    }
  }
}

/** A body whose length HTTP vouches for is read in one step, which costs less than a stream. Any other is counted. */
function bodyOfRequest(request: Request, maxBytes: number): ByteSource {
  const { headers } = request;
  const isKnownToFit = Number(headers.get("content-length") ?? Infinity) <= maxBytes &&
    !headers.has("content-encoding");
  if (!isKnownToFit) return sourceOfBody(request);
  let isRead = false;
  return {
    read(): Promise<Uint8Array> | undefined {
      if (isRead) return undefined;
      isRead = true;
      return request.arrayBuffer().then((buffer) => new Uint8Array(buffer));
    },
    cancel(): void {},
  };
}

/** Makes a request handler from tables. Generated code calls this and gives it its type. */
export function handlerFor(
  service: Service,
  implementation: object,
  given: HandlerOptions = {},
): (request: Request) => Promise<Response> {
  const port = portOf(service, given.port);
  checkImplementation(implementation, service);
  if (given.wsdl) checkAddress(given);
  const { requestBytes } = limitsOf(given.limits);
  const serve = handlerCore(port, implementation, { ...given, strict: given.strict ?? true });

  const handler = async (request: Request): Promise<Response> => {
    const http: HttpRequest = {
      method: request.method,
      headers: request.headers,
      body: bodyOfRequest(request, requestBytes),
      url: () => request.url,
      request: () => request,
    };
    const { status, headers, body } = await serve(http);
    return new Response(body as string | Bytes | null, { status, headers });
  };
  return Object.defineProperty(handler, "wsdl2tsCore1", { value: { handler, serve } });
}
