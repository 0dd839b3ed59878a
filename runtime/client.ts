// A client's methods: interceptors around an exchange.
import type { SoapCallOptions, SoapClientOptions, SoapReply } from "./api.ts";
import { SoapFault } from "./errors.ts";
import { callOnce, type MethodParts } from "./http/exchange.ts";
import { checkOptions } from "./http/options.ts";
import { replyOfResponse } from "./http/released_plugins.ts";
import { readReply } from "./http/reply.ts";
import { intercepted, type WithInterceptors } from "./intercept.ts";
import { put } from "./objects.ts";
import { refuseStream, type Streamer, streamRecords } from "./streams.ts";
import type { Port, Service } from "./tables.ts";

/**
 * What add-ons use of a method. They may be bundled apart from it, or be of another release, so the method brings its
 * own runtime's functions, and their shapes never change.
 */
export interface MethodInside {
  parts: MethodParts;
  call(parts: MethodParts, input: unknown, options?: SoapCallOptions): Promise<SoapReply<unknown>>;
  read(parts: MethodParts, response: Response, signal: null): { next(): Promise<{ value: { body: unknown } }> };
}

/** The key of a method's `MethodInside`. */
export const METHOD_INSIDE: symbol = /* @__PURE__ */ Symbol.for("wsdl2ts.method");

/** The port of that name, or the first. */
export function portOf({ ports }: Service, name?: string): Port {
  const port = ports.find((port) => port.name === (name ?? port.name));
  if (!port) throw new TypeError(`No port "${name}"; there are: ${ports.map((port) => port.name).join(", ")}`);
  return port;
}

function methodFor(parts: MethodParts, streamer: Streamer): object {
  const withResponse = async (
    input: unknown,
    options: SoapCallOptions = {},
    extra?: unknown,
  ): Promise<SoapReply<unknown>> => {
    checkOptions(options, extra);
    const call = { operation: parts.operation.name, input, options, stream: false };
    const reply = await intercepted(parts.options, call, (call) => callOnce(parts, call.input, call.options));
    if (!("body" in Object(reply))) throw new TypeError("An interceptor must return { body }");
    if ("response" in reply) return reply;
    // An interceptor has answered for itself.
    return { soapHeaders: {}, attachments: [], warnings: [], response: new Response(), ...reply as { body: unknown } };
  };
  const method = async (input: unknown, options?: SoapCallOptions, extra?: unknown): Promise<unknown> => {
    if (parts.options.interceptors) return (await withResponse(input, options, extra)).body;
    checkOptions(options, extra);
    return (await callOnce(parts, input, options, false)).body;
  };
  method.withResponse = withResponse;
  method.stream = streamer.bind(undefined, parts);
  method.isFault = (error: unknown, name: string): boolean => error instanceof SoapFault && error.faultName === name;
  const inside: MethodInside = {
    parts,
    call: callOnce,
    read: (parts, response) => ({
      next: async () => ({ value: await readReply(parts, replyOfResponse(response)) }),
    }),
  };
  return Object.defineProperty(method, METHOD_INSIDE, { value: inside });
}

function clientWith(streamer: Streamer, service: Service, options: SoapClientOptions = {}): unknown {
  checkOptions(options);
  if (!["1.1", "1.2"].includes(options.soapVersion ?? "1.1")) throw new TypeError('`soapVersion` is "1.1" or "1.2"');
  const port = portOf(service, options.port);
  const client = {};
  for (const operation of port.operations) {
    put(client, operation.name, methodFor({ service, port, operation, options }, streamer));
  }
  return client;
}

/** Makes a client from tables. Generated code calls this and gives it its type. */
export function clientFor<Client>(service: Service, options?: SoapClientOptions & WithInterceptors): Client {
  return clientWith(streamRecords, service, options) as Client;
}

/** The same for a service whose results have no repeated element, so that its bundle has no code for streams. */
export function streamlessClientFor<Client>(service: Service, options?: SoapClientOptions & WithInterceptors): Client {
  return clientWith(refuseStream, service, options) as Client;
}
