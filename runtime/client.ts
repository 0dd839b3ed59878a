import type { SoapCallOptions, SoapClientOptions, SoapPlugin, SoapReply, SoapRequest } from "./api.ts";
import { Encoder } from "./codec/encoder.ts";
import { link } from "./codec/link.ts";
import { reject, SoapFault } from "./errors.ts";
import { put, type Struct } from "./objects.ts";
import { bodyShapeOf } from "./soap/message_reader.ts";
import { writeMessage } from "./soap/message_writer.ts";
import { readReply } from "./soap/reply.ts";
import { envelopeNamespace, mediaType } from "./soap/versions.ts";
import type { Operation, Port, Service, Shape } from "./tables.ts";

type Send = (request: SoapRequest) => Promise<Response>;

/** The port of that name, or the first. */
export function portOf({ ports }: Service, name?: string): Port {
  const port = ports.find((port) => port.name === (name ?? port.name));
  if (!port) throw new TypeError(`No port "${name}"; there are: ${ports.map((port) => port.name).join(", ")}`);
  return port;
}

/** Whether `path` leads to a repeated element. */
function isStreamable(shape: Shape, path: readonly string[]): boolean {
  return link(shape).slots.some(({ key, repeated, field }) => {
    const rest = key ? path.slice(1) : path;
    return (!key || key === path[0]) && (repeated && !rest.length || isStreamable(field.type, rest));
  }) || !!path.length && !!shape.members?.().some((member) => link(member).byKey.has(path[0]!));
}

function endpointOf(address: string | URL | undefined): string {
  try {
    // A relative endpoint is a page's own server.
    const url = new URL(
      address!,
      /^\//.test(address as string) ? (globalThis as Struct)["origin"] as string : undefined,
    );
    if (/^https?:$/.test(url.protocol) && !url.username && !url.password) return url.href;
  } catch { /* Reported below, without the address, which may hold a password. */ }
  throw new TypeError("Set `endpoint` to the service's http(s) URL, without credentials");
}

/** Runs the plugins and `fetch`. Only a redirect that keeps both the POST and the origin is followed. */
async function send(request: SoapRequest, plugins: SoapPlugin[], options: SoapClientOptions): Promise<Response> {
  const transport: Send = async (request) => {
    const { url, headers, signal, payload, attachments } = request;
    if (attachments[0] && !payload) reject("need the mtom() plugin", "attachments");
    const body = (payload ?? request.envelope()) as string;
    return await (options.fetch ?? fetch)(url, { method: "POST", headers, body, signal, redirect: "manual" });
  };
  const chain = plugins.reduceRight<Send>((next, plugin) => (request) => plugin.send(request, next), transport);
  for (let hops = 0;; hops++) {
    const response = await chain(request);
    const location = (response.status === 307 || response.status === 308) && response.headers.get("location");
    const target = location && URL.canParse(location, request.url) && new URL(location, request.url);
    if (!target || hops > 4 || target.origin !== new URL(request.url).origin) return response;
    await response.body?.cancel();
    request = { ...request, url: target.href };
  }
}

function prepare(
  port: Port,
  operation: Operation,
  input: unknown,
  options: SoapClientOptions,
  call: SoapCallOptions,
): Omit<SoapRequest, "signal"> {
  const { version } = port;
  const { action } = operation;
  const headers = new Headers(
    version === "1.2"
      ? { "content-type": mediaType(version) + (action && `; action="${action}"`) }
      : { "content-type": mediaType(version), soapaction: `"${action}"` },
  );
  for (const more of [options.headers, call.headers]) {
    try {
      if (more) new Headers(more).forEach((value, name) => headers.set(name, value));
    } catch {
      // The platform's own message quotes the value, which may be a secret.
      throw new TypeError("`headers` holds a name or value that HTTP does not allow");
    }
  }

  const soapHeaders: Struct = { ...options.soapHeaders, ...call.soapHeaders };
  for (const name of Object.keys(options.soapHeaders ?? {})) {
    const declares = ({ input }: Operation): unknown => input.headers?.some((header) => header.name === name);
    if (!declares(operation) && port.operations.some(declares)) delete soapHeaders[name];
  }
  soapHeaders["$any"] = [options.soapHeaders?.$any ?? [], call.soapHeaders?.$any ?? []].flat();

  const encoder = new Encoder(options);
  const attachments = [...call.attachments ?? []];
  if (options.plugins?.some((plugin) => plugin.xop)) encoder.attachments = attachments;
  return {
    ...writeMessage(encoder, operation.input, envelopeNamespace(version), input, soapHeaders),
    operation: operation.name,
    action: operation.addressingAction ?? action,
    url: endpointOf(options.endpoint ?? port.address),
    version,
    headers,
    attachments,
  };
}

async function* exchange(
  port: Port,
  operation: Operation,
  options: SoapClientOptions,
  input: unknown,
  call: SoapCallOptions = {},
  path?: readonly string[],
): AsyncGenerator<unknown, SoapReply<unknown>> {
  if (path && !(operation.output && isStreamable(bodyShapeOf(operation.output), path))) {
    throw new TypeError(`${operation.name} has no repeated element at "${path.join(".")}"`);
  }
  call.signal?.throwIfAborted();
  const request = prepare(port, operation, input, options, call);
  const plugins = [
    ...options.plugins ?? [],
    ...operation.mime ? [operation.mime(operation.mimeParts as never) as SoapPlugin] : [],
  ];
  plugins.sort((a, b) => (a.order ?? 0) - (b.order ?? 0));

  const timeoutMs = call.timeoutMs ?? options.timeoutMs ?? Infinity;
  const timed = timeoutMs < 2 ** 31;
  const controller = call.signal || timed ? new AbortController() : undefined;
  const signal = controller?.signal ?? null;
  const abort = (): void => controller!.abort(call.signal!.reason);
  const expire = (): void => controller!.abort(new DOMException(`No reply within ${timeoutMs} ms`, "TimeoutError"));
  const timer = timed ? setTimeout(expire, timeoutMs) : undefined;
  call.signal?.addEventListener("abort", abort);
  try {
    // The call settles on abort even where a plugin or a custom fetch ignores the signal.
    const response = await new Promise<Response>((resolve, reject) => {
      signal?.addEventListener("abort", () => reject(signal.reason));
      send({ ...request, signal }, plugins, options).then(resolve, reject);
    });
    return yield* readReply(response, operation, options, signal, path?.join("."));
  } finally {
    clearTimeout(timer);
    call.signal?.removeEventListener("abort", abort);
  }
}

/** Makes a client from tables. Generated code calls this and gives it its type. */
export function clientFor<Client>(service: Service, options: SoapClientOptions = {}): Client {
  const port = portOf(service, options.port);
  const client = {};
  for (const operation of port.operations) {
    const withResponse = async (input: unknown, call?: SoapCallOptions): Promise<SoapReply<unknown>> =>
      (await exchange(port, operation, options, input, call).next()).value as SoapReply<unknown>;
    const method = async (input: unknown, call?: SoapCallOptions): Promise<unknown> =>
      (await withResponse(input, call)).body;
    method.withResponse = withResponse;
    method.stream = (input: unknown, path: readonly string[], call?: SoapCallOptions): AsyncIterable<unknown> =>
      exchange(port, operation, options, input, call, path);
    method.isFault = (error: unknown, name: string): boolean => error instanceof SoapFault && error.faultName === name;
    put(client, operation.name, method);
  }
  return client as Client;
}
