import type { SoapCallOptions, SoapClientOptions, SoapReply, SoapRequest } from "./api.ts";
import { isStreamable } from "./codec/streaming.ts";
import { type DecodeError, SoapFault } from "./errors.ts";
import { CALL_CONTEXT, type CallContext } from "./http/call_context.ts";
import { startDeadline, unlessAborted } from "./http/deadline.ts";
import { isNetworkFailure } from "./http/failures.ts";
import { readReply } from "./http/reply.ts";
import { prepareRequest } from "./http/request.ts";
import { send, uniformFailure } from "./http/transport.ts";
import { put } from "./objects.ts";
import { bodyShapeOf } from "./soap/message_reader.ts";
import type { Operation, Port, Service } from "./tables.ts";

const MAX_WARNINGS = 100;

/** The port of that name, or the first. */
export function portOf({ ports }: Service, name?: string): Port {
  const port = ports.find((port) => port.name === (name ?? port.name));
  if (!port) throw new TypeError(`No port "${name}"; there are: ${ports.map((port) => port.name).join(", ")}`);
  return port;
}

/** What a method is made of. */
export interface MethodParts {
  service: Service;
  port: Port;
  operation: Operation;
  options: SoapClientOptions;
}

/** What add-ons use of a method. They may be bundled apart from it, so it brings its own runtime's functions. */
export interface MethodInside {
  parts: MethodParts;
  call: typeof callOnce;
  read: typeof readReply;
}

/** The key of a method's `MethodInside`. */
export const METHOD_INSIDE: symbol = /* @__PURE__ */ Symbol.for("wsdl2ts.method");

async function* exchange(
  parts: MethodParts,
  input: unknown,
  call: SoapCallOptions = {},
  path?: readonly string[],
): AsyncGenerator<unknown, SoapReply<unknown>> {
  const { port, operation, options } = parts;
  if (path && !(operation.output && isStreamable(bodyShapeOf(operation.output), path))) {
    throw new TypeError(`${operation.name} has no repeated element at "${path.join(".")}"`);
  }
  const [signal, release] = startDeadline(call.signal, call.timeoutMs ?? options.timeoutMs);
  const context: CallContext = {
    operation,
    options,
    isStream: !!path,
    read: (response) =>
      onlyResult(readReply({ ...parts, options: { ...options, onWarning: undefined } }, response, signal)),
  };
  let request: SoapRequest | undefined;
  try {
    const [prepared, plugins] = prepareRequest(port, operation, input, options, call);
    request = Object.assign(prepared, { signal, [CALL_CONTEXT]: context });
    const response = await unlessAborted(signal, () => send(request!, plugins, options.fetch));
    return yield* readReply({ ...parts, options: context.options }, response, signal, path);
  } catch (error) {
    throw request && isNetworkFailure(error) ? uniformFailure(error, request, options.fetch) : error;
  } finally {
    release();
  }
}

/** The result of a reply that is not streamed, and so has no records before it. */
export async function onlyResult(results: AsyncGenerator<unknown, SoapReply<unknown>>): Promise<SoapReply<unknown>> {
  return (await results.next()).value as SoapReply<unknown>;
}

function callOnce(parts: MethodParts, input: unknown, call?: SoapCallOptions): Promise<SoapReply<unknown>> {
  return onlyResult(exchange(parts, input, call));
}

function methodFor(parts: MethodParts): object {
  const method = async (input: unknown, call?: SoapCallOptions): Promise<unknown> =>
    (await callOnce(parts, input, call)).body;
  method.withResponse = async (input: unknown, call?: SoapCallOptions): Promise<SoapReply<unknown>> => {
    const warnings: DecodeError[] = [];
    const onWarning = (warning: DecodeError): void => {
      if (warnings.length < MAX_WARNINGS) warnings.push(warning);
      parts.options.onWarning?.(warning);
    };
    return { ...await callOnce({ ...parts, options: { ...parts.options, onWarning } }, input, call), warnings };
  };
  method.stream = (input: unknown, path: readonly string[], call?: SoapCallOptions): AsyncIterable<unknown> =>
    exchange(parts, input, call, path);
  method.isFault = (error: unknown, name: string): boolean => error instanceof SoapFault && error.faultName === name;
  const inside: MethodInside = { parts, call: callOnce, read: readReply };
  return Object.defineProperty(method, METHOD_INSIDE, { value: inside });
}

/** Makes a client from tables. Generated code calls this and gives it its type. */
export function clientFor<Client>(service: Service, options: SoapClientOptions = {}): Client {
  const port = portOf(service, options.port);
  const client = {};
  for (const operation of port.operations) {
    put(client, operation.name, methodFor({ service, port, operation, options }));
  }
  return client as Client;
}
