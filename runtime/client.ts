// A client's methods: interceptors around an exchange.
import type { SoapCallOptions, SoapClientOptions, SoapReply } from "./api.ts";
import { isStreamable } from "./codec/streaming.ts";
import { SoapFault } from "./errors.ts";
import { Exchange, type MethodParts } from "./http/exchange.ts";
import { checkClientOptions, checkOptions } from "./http/options.ts";
import { replyOfResponse } from "./http/released_plugins.ts";
import { readReply } from "./http/reply.ts";
import { type AnyInterceptor, intercepted } from "./interceptors.ts";
import { put } from "./objects.ts";
import { bodyShapeOf } from "./soap/message_reader.ts";
import type { Port, Service } from "./tables.ts";

/** A call as an interceptor gets it. */
interface InterceptedCall {
  operation: string;
  input: unknown;
  options: SoapCallOptions;
  stream: boolean;
}

/**
 * The options of a client, whatever its service. Generated code gives the interceptors their types.
 * @ignore
 */
export type ClientOptions = SoapClientOptions & { interceptors?: readonly unknown[] | undefined };

type StreamOptions = SoapCallOptions & { onEnd?: (reply: SoapReply<unknown>) => void };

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

function interceptorsOf({ options }: MethodParts): Array<AnyInterceptor<InterceptedCall, SoapReply<unknown>>> {
  return (options as ClientOptions).interceptors as [] | undefined ?? [];
}

/** Makes one exchange, and reads all of its reply. */
async function exchanged(
  parts: MethodParts,
  input: unknown,
  options: SoapCallOptions | undefined,
  wantsWarnings: boolean,
): Promise<Exchange> {
  const exchange = new Exchange(parts, options ?? {}, wantsWarnings);
  try {
    await exchange.start(input);
    return exchange;
  } finally {
    exchange.close();
  }
}

async function callOnce(parts: MethodParts, input: unknown, options?: SoapCallOptions): Promise<SoapReply<unknown>> {
  return (await exchanged(parts, input, options, true)).withResponse();
}

async function callIntercepted(
  parts: MethodParts,
  input: unknown,
  options: SoapCallOptions = {},
): Promise<SoapReply<unknown>> {
  const call = { operation: parts.operation.name, input, options, stream: false };
  const reply = await intercepted(interceptorsOf(parts), call, (call) => callOnce(parts, call.input, call.options));
  if (!("body" in Object(reply))) throw new TypeError("An interceptor must return what `next` gave, or { body }");
  return reply;
}

async function* streamRecords(
  parts: MethodParts,
  input: unknown,
  path: readonly string[],
  options: StreamOptions = {},
  extra?: unknown,
): AsyncGenerator<unknown> {
  const { name, output } = parts.operation;
  checkOptions(options, extra);
  if (!output || !isStreamable(bodyShapeOf(output), path)) {
    throw new TypeError(`${name} has no repeated element at "${path.join(".")}"`);
  }
  const opened: Exchange[] = [];
  const byReply = new Map<unknown, Exchange>();
  const open = async (call: InterceptedCall): Promise<SoapReply<unknown>> => {
    const exchange = new Exchange(parts, call.options ?? {}, !!options.onEnd);
    opened.push(exchange);
    await exchange.start(call.input, path.join("."));
    const reply = exchange.withResponse();
    byReply.set(reply, exchange);
    return reply;
  };
  try {
    const call = { operation: name, input, options, stream: true };
    const exchange = byReply.get(await intercepted(interceptorsOf(parts), call, open));
    if (!exchange) throw new TypeError("For a stream, an interceptor must return what `next` gave");
    yield* exchange.records();
    options.onEnd?.(exchange.withResponse());
  } finally {
    for (const exchange of opened) exchange.close();
  }
}

function methodFor(parts: MethodParts): object {
  const method = async (input: unknown, options?: SoapCallOptions, extra?: unknown): Promise<unknown> => {
    checkOptions(options, extra);
    if (interceptorsOf(parts).length) return (await callIntercepted(parts, input, options)).body;
    return (await exchanged(parts, input, options, false)).body;
  };
  method.withResponse = async (input: unknown, options?: SoapCallOptions, extra?: unknown): Promise<unknown> => {
    checkOptions(options, extra);
    const reply = await callIntercepted(parts, input, options);
    if ("response" in reply) return reply;
    // An interceptor has answered for itself.
    return { soapHeaders: {}, attachments: [], warnings: [], response: new Response(), ...reply as object };
  };
  method.stream = streamRecords.bind(undefined, parts);
  method.isFault = (error: unknown, name: string): boolean => error instanceof SoapFault && error.faultName === name;
  const inside: MethodInside = {
    parts,
    call: callOnce,
    read: (parts, response) => ({
      next: async () => ({ value: await readReply(parts, replyOfResponse(response, null), null) }),
    }),
  };
  return Object.defineProperty(method, METHOD_INSIDE, { value: inside });
}

/** Makes a client from tables. Generated code calls this and gives it its type. */
export function clientFor<Client>(service: Service, options: ClientOptions = {}): Client {
  checkClientOptions(options);
  const port = portOf(service, options.port);
  const client = {};
  for (const operation of port.operations) {
    put(client, operation.name, methodFor({ service, port, operation, options }));
  }
  return client as Client;
}
