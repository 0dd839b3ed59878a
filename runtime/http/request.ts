// Makes the request for a call.
import type { SoapCallOptions, SoapClientOptions, SoapPlugin, SoapRequest } from "../api.ts";
import { Encoder } from "../codec/encoder.ts";
import type { Struct } from "../objects.ts";
import { asStruct, within } from "../refusals.ts";
import { writeHeaders, writeMessage } from "../soap/message_writer.ts";
import { envelopeNamespace, mediaType } from "../soap/versions.ts";
import type { Operation, Port } from "../tables.ts";

/** The `order` at which a function is asked for the SOAP headers, so that each attempt gets its own. */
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

function httpHeadersOf(version: Port["version"], action: string, given: Array<SoapCallOptions["headers"]>): Headers {
  const headers = new Headers();
  const isInType = version === "1.2";
  headers.set("content-type", mediaType(version) + (isInType && action ? `; action="${action}"` : ""));
  if (!isInType) headers.set("SOAPAction", `"${action}"`);
  try {
    for (const more of given) {
      if (more) {
        givenHeaders(more).forEach((value, name) => headers.set(name.replace(/^soapaction$/, "SOAPAction"), value));
      }
    }
  } catch {
    // The platform's own message quotes the value, which may be a secret.
    throw new TypeError("`headers` holds a name or value that HTTP does not allow, or is a Promise");
  }
  return headers;
}

/** Spreading a Promise or a function would give no headers at all, and no sign of that. */
function checkSoapHeaders(given: unknown): void {
  try {
    if (given) asStruct(given);
  } catch (error) {
    throw within("soapHeaders", error);
  }
}

/** The call's SOAP headers over the client's, without those of the client that only other operations declare. */
function soapHeadersOf(port: Port, operation: Operation, shared: Struct | undefined, call: SoapCallOptions): Struct {
  checkSoapHeaders(shared);
  checkSoapHeaders(call.soapHeaders);
  const soapHeaders: Struct = { ...shared, ...call.soapHeaders };
  for (const name of Object.keys(shared ?? {})) {
    const hasHeader = ({ input }: Operation): unknown => input.headers?.some((header) => header.name === name);
    if (!hasHeader(operation) && port.operations.some(hasHeader)) delete soapHeaders[name];
  }
  if (shared?.["$any"]) soapHeaders["$any"] = [shared["$any"], call.soapHeaders?.$any ?? []].flat();
  return soapHeaders;
}

/** The request as the first plugin gets it, and all the plugins that it goes through. */
export function prepareRequest(
  port: Port,
  operation: Operation,
  input: unknown,
  options: SoapClientOptions,
  call: SoapCallOptions,
): [Omit<SoapRequest, "signal">, SoapPlugin[]] {
  const { version } = port;
  const ns = envelopeNamespace(version);
  const headers = httpHeadersOf(version, operation.action, [options.headers, call.headers]);
  const encoder = new Encoder(options);
  const attachments = [...call.attachments ?? []];
  const plugins = [...options.plugins ?? []];
  if (plugins.some((plugin) => plugin.xop)) encoder.attachments = attachments;
  if (operation.mime) plugins.push(operation.mime(operation.mimeParts as never) as SoapPlugin);

  const shared = options.soapHeaders;
  const isAsked = typeof shared === "function";
  if (isAsked) {
    plugins.push({
      order: AFTER_RETRY,
      async send(request, next): Promise<Response> {
        const given = soapHeadersOf(port, operation, await shared(), call);
        const attachments = [...request.attachments];
        encoder.attachments &&= attachments;
        const soapHeaders = [...writeHeaders(encoder, operation.input, ns, given), ...request.soapHeaders];
        return next({ ...request, attachments, soapHeaders });
      },
    });
  }
  const given = isAsked ? {} : soapHeadersOf(port, operation, shared, call);
  const message = writeMessage(encoder, operation.input, ns, input, given);
  const action = operation.addressingAction ?? operation.action;
  const url = endpointOf(options.endpoint ?? port.address);
  return [{ operation: operation.name, action, url, version, headers, attachments, ...message }, plugins];
}
