// A JSON API in front of a client. It calls with the server's credentials, so it lets nothing through that is not listed.
import { METHOD_INSIDE, type MethodInside } from "../client.ts";
import { SoapFault } from "../errors.ts";
import type { Operation, Service } from "../tables.ts";
import { withCors } from "./cors.ts";
import { wholeFieldOf } from "./layout.ts";
import { openApiOf } from "./openapi.ts";
import { describedRefusal, failureOf, problem, refusalOf } from "./problems.ts";
import { jsonInRequest } from "./request_json.ts";
import { operationsByName, resultMessageOf, validateJson } from "./standard.ts";
import { toJson } from "./to_json.ts";

/** What `describeFault` returns. */
export type $FaultDescription = string | { status?: number; detail?: string; [member: string]: unknown } | undefined;

/** The options of `createGateway`. */
export interface $GatewayOptions<Name> {
  /** The operations to serve. No other can be called. */
  operations: readonly Name[];
  /** The most bytes of a request's body. Default: 1 MiB. */
  maxBytes?: number;
  /** How deeply its JSON may nest. Default: 64. */
  maxDepth?: number;
  /** Gets each error that is hidden from the caller. Default: `console.error`. */
  onError?: (error: unknown) => void;
  /**
   * Gives all that the caller learns of a Fault: the text of a 422, or the members of the problem, with any `status`.
   * Where it gives nothing, the caller gets a 502. Without it, the gateway goes by a Fault's codes and words.
   */
  describeFault?: (fault: SoapFault) => $FaultDescription | Promise<$FaultDescription>;
  /** The origins whose pages may call, such as `"https://shop.example.com"`, or `"*"` for all. Default: none. */
  cors?: string | readonly string[];
}

type GatewayMethod = ((input: unknown, options: { signal: AbortSignal; keepXml?: true }) => Promise<unknown>) & {
  [key: symbol]: MethodInside | undefined;
};

/** A request's issues are cut off here, so that a small one cannot ask for a large answer. */
const MAX_ISSUES = 100;
const DEFAULT_MAX_BYTES = 1 << 20;
/** How many times `maxBytes` the tags of a request's XML may take. By default, that fits an edge function's 128 MB. */
const TAGS_PER_BODY = 8;

/**
 * Whether an error is the service's answer to the caller's own request. A Fault of another call, such as the login
 * that a client's `soapHeaders` makes, is the gateway's affair whatever its words, and so is one that HTTP calls a login's.
 */
function isCallersFault(error: unknown, { name }: Operation, method: GatewayMethod): error is SoapFault {
  if (!(error instanceof SoapFault) || error.status === 401 || error.status === 407) return false;
  // A test double, an interceptor and the client of an earlier release name no operation.
  if (error.operation === undefined) return true;
  // A login may go through an operation of the same name, but only the gateway's own call has `keepXml`.
  return error.operation === name && (!method[METHOD_INSIDE] || Object.hasOwn(error, "replyXml"));
}

function lastStepOf(url: string): string {
  try {
    return decodeURIComponent(new URL(url).pathname.split("/").at(-1)!);
  } catch {
    return "";
  }
}

function jsonResponse(text: string | null): Response {
  return new Response(text, { headers: { "content-type": "application/json" } });
}

/** Makes a gateway from tables that have their facets. Generated code calls this and gives it its type. */
export function gatewayFor(
  service: Service,
  client: object,
  options: $GatewayOptions<string>,
): (request: Request) => Promise<Response> {
  const { operations: names, maxBytes = DEFAULT_MAX_BYTES, maxDepth = 64, onError = console.error } = options ?? {};
  const { describeFault, cors } = options ?? {};
  if (describeFault !== undefined && typeof describeFault !== "function") {
    throw new TypeError("`describeFault` must be a function");
  }
  if (!Array.isArray(names)) throw new TypeError("List the `operations` that the gateway may call");
  if (!(maxBytes >= 0 && maxDepth >= 0)) throw new TypeError("`maxBytes` and `maxDepth` must be numbers");
  const methods = client as Record<string, GatewayMethod | undefined>;
  const port = methods[names[0]]?.[METHOD_INSIDE]?.parts.port.name ?? service.ports[0]!.name;
  const known = operationsByName(service, port);
  const served = new Map<string, Operation>();
  for (const name of names) {
    if (!known.has(name) || typeof methods[name] !== "function") {
      throw new TypeError(`The client has no operation "${name}"`);
    }
    served.set(name, known.get(name)!);
  }
  const maxTagBytes = TAGS_PER_BODY * Math.max(maxBytes, DEFAULT_MAX_BYTES);
  let description: string | undefined;

  async function answer(operation: Operation, request: Request): Promise<Response> {
    const body = await jsonInRequest(request, { maxBytes, maxDepth, onError });
    if (!("value" in body)) return body;
    const input = validateJson(operation.input, body.value, {
      isRounded: body.isRounded,
      maxIssues: MAX_ISSUES,
      maxTagBytes,
    });
    if (input.issues) return problem(400, "The input is not valid", { issues: input.issues });
    const keeping = methods[operation.name]![METHOD_INSIDE] && { keepXml: true } as const;
    const result = await methods[operation.name]!(input.value, { signal: request.signal, ...keeping });
    const message = resultMessageOf(operation);
    if (!message) return new Response(null, { status: 204 });
    return jsonResponse(JSON.stringify(toJson(wholeFieldOf(message), result ?? null)));
  }

  /** The response to a failed call. `onError` gets all that the caller is not told. */
  async function answerToError(error: unknown, operation: Operation, request: Request): Promise<Response> {
    try {
      if (!isCallersFault(error, operation, methods[operation.name]!)) throw error;
      const refusal = describeFault ? describedRefusal(await describeFault(error)) : refusalOf(error, operation);
      if (!refusal) throw error;
      return refusal;
    } catch (hidden) {
      if (!request.signal.aborted) onError(hidden);
      return failureOf(hidden);
    }
  }

  async function gateway(request: Request): Promise<Response> {
    const name = lastStepOf(request.url);
    const operation = served.get(name);
    if (name === "openapi.json" && /^(GET|HEAD)$/.test(request.method)) {
      description ??= JSON.stringify(openApiOf(port, [...known.values()].filter((each) => served.has(each.name))));
      return jsonResponse(request.method === "GET" ? description : null);
    }
    if (!operation && name !== "openapi.json") return problem(404, "There is no such operation; see openapi.json");
    const allow = operation ? "POST" : "GET, HEAD";
    if (!operation || request.method !== "POST") return problem(405, `Use ${allow}`, {}, { allow });
    try {
      return await answer(operation, request);
    } catch (error) {
      return await answerToError(error, operation, request);
    }
  }

  return cors === undefined ? gateway : withCors(gateway, cors);
}
