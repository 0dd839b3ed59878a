// Makes the request for a call.
import type { SoapCallOptions, SoapClientOptions, SoapRequest } from "../api.ts";
import { Encoder } from "../codec/encoder.ts";
import type { Struct } from "../objects.ts";
import { writeMessage } from "../soap/message_writer.ts";
import { envelopeNamespace, mediaType } from "../soap/versions.ts";
import type { Operation, Port } from "../tables.ts";

function endpointOf(address: string | URL | undefined): string {
  // A relative endpoint is a page's own server.
  const page = /^\//.test(address as string) ? (globalThis as Struct)["origin"] as string : undefined;
  try {
    const url = new URL(address!, page);
    if (/^https?:$/.test(url.protocol) && !url.username && !url.password) return url.href;
  } catch { /* Reported below, without the address, which may hold a password. */ }
  throw new TypeError("Set `endpoint` to the service's http(s) URL, without credentials");
}

function httpHeadersOf(version: Port["version"], action: string, given: Array<SoapCallOptions["headers"]>): Headers {
  const headers = new Headers(
    version === "1.2"
      ? { "content-type": mediaType(version) + (action && `; action="${action}"`) }
      : { "content-type": mediaType(version), soapaction: `"${action}"` },
  );
  try {
    for (const more of given) if (more) new Headers(more).forEach((value, name) => headers.set(name, value));
  } catch {
    // The platform's own message quotes the value, which may be a secret.
    throw new TypeError("`headers` holds a name or value that HTTP does not allow");
  }
  return headers;
}

/** The call's SOAP headers over the client's, without those of the client that only other operations declare. */
function soapHeadersOf(port: Port, operation: Operation, options: SoapClientOptions, call: SoapCallOptions): Struct {
  const soapHeaders: Struct = { ...options.soapHeaders, ...call.soapHeaders };
  for (const name of Object.keys(options.soapHeaders ?? {})) {
    const hasHeader = ({ input }: Operation): unknown => input.headers?.some((header) => header.name === name);
    if (!hasHeader(operation) && port.operations.some(hasHeader)) delete soapHeaders[name];
  }
  soapHeaders["$any"] = [options.soapHeaders?.$any ?? [], call.soapHeaders?.$any ?? []].flat();
  return soapHeaders;
}

/** The request, as the first plugin gets it. */
export function prepareRequest(
  port: Port,
  operation: Operation,
  input: unknown,
  options: SoapClientOptions,
  call: SoapCallOptions,
): Omit<SoapRequest, "signal"> {
  const { version } = port;
  const headers = httpHeadersOf(version, operation.action, [options.headers, call.headers]);
  const soapHeaders = soapHeadersOf(port, operation, options, call);
  const encoder = new Encoder(options);
  const attachments = [...call.attachments ?? []];
  if (options.plugins?.some((plugin) => plugin.xop)) encoder.attachments = attachments;
  const message = writeMessage(encoder, operation.input, envelopeNamespace(version), input, soapHeaders);
  return {
    operation: operation.name,
    action: operation.addressingAction ?? operation.action,
    url: endpointOf(options.endpoint ?? port.address),
    version,
    headers,
    attachments,
    ...message,
  };
}
