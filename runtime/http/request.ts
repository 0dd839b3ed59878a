// Makes the request for a call.
import type { SoapCallOptions, SoapPlugin } from "../api.ts";
import { Encoder } from "../codec/encoder.ts";
import type { Struct } from "../objects.ts";
import { asStruct, within } from "../refusals.ts";
import type { PlacedStep } from "../soap/chain.ts";
import { withBlocksFirst, writeHeaders, writeMessage } from "../soap/message_writer.ts";
import { envelopeNamespace, mediaType } from "../soap/versions.ts";
import type { Operation, Port } from "../tables.ts";
import type { Call, CallRequest, Reply } from "./call.ts";
import type { Abortable } from "./deadline.ts";
import { platformHeaders, stepOfPlugin } from "./released_plugins.ts";

/** The phase in which a function is asked for the SOAP headers: right after `retry`, so that each attempt gets its own. */
const AFTER_RETRY = -99;

/** The last address that was found to be a good URL as it is written. */
let checkedEndpoint: string | undefined;

function endpointOf(address: string | URL | undefined): string {
  if (address && address === checkedEndpoint) return checkedEndpoint;
  // A relative endpoint is a page's own server.
  const page = /^\//.test(address as string) ? (globalThis as Struct)["origin"] as string : undefined;
  try {
    const url = new URL(address!, page);
    if (/^https?:$/.test(url.protocol) && !url.username && !url.password) return checkedEndpoint = url.href;
  } catch { /* Reported below, without the address, which may hold a password. */ }
  throw new TypeError("Set `endpoint` to the service's http(s) URL, without credentials");
}

/** The names and values of the option `headers`, without the values that an unset variable gives. */
function givenHeaders(given: NonNullable<SoapCallOptions["headers"]>): Headers {
  const entries = Symbol.iterator in given ? [...given as Iterable<string[]>] : Object.entries(asStruct(given));
  return new Headers(entries.filter(([, value]) => value !== undefined && value !== null) as Array<[string, string]>);
}

function httpHeadersOf(
  version: Port["version"],
  action: string,
  given: Array<SoapCallOptions["headers"]>,
): CallRequest["headers"] {
  const isInType = version === "1.2";
  const usual = new Map<string, string>();
  usual.set("content-type", mediaType(version) + (isInType && action ? `; action="${action}"` : ""));
  if (!isInType) usual.set("SOAPAction", `"${action}"`);
  if (!given.some(Boolean)) return usual;
  const headers = platformHeaders(usual);
  try {
    for (const more of given) {
      givenHeaders(more || {}).forEach((value, name) => headers.set(name.replace(/^soapaction$/, "SOAPAction"), value));
    }
  } catch {
    // The platform's own message quotes the value, which may be a secret.
    throw new TypeError("`headers` holds a name or value that HTTP does not allow, or is a Promise");
  }
  return headers;
}

/** The call's SOAP headers over the client's, without those of the client that only other operations declare. */
function soapHeadersOf(port: Port, operation: Operation, shared: Struct | undefined, call: SoapCallOptions): Struct {
  let soapHeaders: Struct;
  try {
    // Spreading a Promise or a function would give no headers at all, and no sign of that.
    soapHeaders = { ...asStruct(shared || {}), ...asStruct(call.soapHeaders || {}) };
  } catch (error) {
    throw within("soapHeaders", error);
  }
  for (const name of Object.keys(shared ?? {})) {
    const hasHeader = ({ input }: Operation): unknown => input.headers?.some((header) => header.name === name);
    if (!hasHeader(operation) && port.operations.some(hasHeader)) delete soapHeaders[name];
  }
  if (shared?.["$any"]) soapHeaders["$any"] = [shared["$any"], call.soapHeaders?.$any ?? []].flat();
  return soapHeaders;
}

/** The request as the first step gets it, and all the steps that it goes through. */
export function prepareRequest(
  port: Port,
  call: Call & { operation: Operation },
  input: unknown,
  callOptions: SoapCallOptions,
  signal: Abortable | null,
): [CallRequest, Array<PlacedStep<CallRequest, Reply>>] {
  const { operation, options } = call;
  const version = options.soapVersion ?? port.version;
  const ns = envelopeNamespace(version);
  const headers = httpHeadersOf(version, operation.action, [options.headers, callOptions.headers]);
  const encoder = new Encoder(options);
  const attachments = [...callOptions.attachments ?? []];
  const plugins = [...options.plugins ?? []];
  if (plugins.some((plugin) => plugin.xop)) encoder.attachments = attachments;
  if (operation.mime) plugins.push(operation.mime(operation.mimeParts as never) as SoapPlugin);
  const steps = plugins.map(stepOfPlugin);

  const shared = options.soapHeaders;
  const isAsked = typeof shared === "function";
  if (isAsked) {
    steps.push({
      phase: AFTER_RETRY,
      async run(request, next): Promise<Reply> {
        const given = soapHeadersOf(port, operation, await shared(), callOptions);
        const attachments = [...request.attachments];
        encoder.attachments &&= attachments;
        const blocks = writeHeaders(encoder, operation.input, ns, given);
        return next({ ...request, attachments, xml: withBlocksFirst(request.xml, blocks) });
      },
    });
  }
  const given = isAsked ? {} : soapHeadersOf(port, operation, shared, callOptions);
  const xml = writeMessage(encoder, operation.input, ns, input, given);
  const action = operation.addressingAction ?? operation.action;
  const url = endpointOf(callOptions.endpoint ?? options.endpoint ?? port.address);
  return [{ operation: operation.name, action, url, version, headers, attachments, xml, signal, call }, steps];
}
