// Sends `multipart/related` requests: MTOM, and SOAP with Attachments for a MIME binding.
import type { SoapAttachment, SoapPlugin, SoapRequest } from "../api.ts";
import { bytesOf, concat, isBytes } from "../bytes/bytes.ts";
import { parameter } from "../bytes/multipart.ts";
import { randomUuid } from "../bytes/random.ts";
import { expected, reject } from "../refusals.ts";
import { bareMediaType } from "../soap/versions.ts";
import { PLUGIN_ORDER } from "./order.ts";
import { withHeader } from "./request.ts";

const ROOT = "envelope@wsdl2ts.invalid";

function partOf(
  { id, contentType = "application/octet-stream", bytes }: SoapAttachment,
  boundary: string,
): Uint8Array[] {
  if (!/^[!-~]+$/.test(id) || /[<>]/.test(id)) {
    reject("an id must be ASCII without spaces or angle brackets", "attachments");
  }
  if (!/^[ -~]+$/.test(contentType)) reject("a content type must be printable ASCII", "attachments");
  if (!isBytes(bytes)) expected("an attachment's bytes as a Uint8Array", bytes);
  const headers = `Content-Type: ${contentType}\r\nContent-Transfer-Encoding: binary\r\nContent-ID: <${id}>`;
  return [bytesOf(`--${boundary}\r\n${headers}\r\n\r\n`), bytes, bytesOf("\r\n")];
}

function pack(request: SoapRequest, xop: boolean): SoapRequest {
  const boundary = `part-${randomUuid()}`;
  const media = bareMediaType(request.version);
  const value = parameter(request.headers.get("content-type") ?? "", "action");
  const action = value ? `; action="${value}"` : "";
  const inner = `"${media}${action.replaceAll('"', '\\"')}"`;
  const rootType = xop ? `application/xop+xml; charset=utf-8; type=${inner}` : `${media}; charset=utf-8${action}`;
  const type = xop ? `type="application/xop+xml"; start-info=${inner}` : `type="${media}"`;
  const parts = [{ id: ROOT, contentType: rootType, bytes: bytesOf(request.envelope()) }, ...request.attachments];
  return {
    ...withHeader(
      request,
      "content-type",
      `multipart/related; boundary="${boundary}"; start="<${ROOT}>"; ${type}${action}`,
    ),
    payload: concat([...parts.flatMap((part) => partOf(part, boundary)), bytesOf(`--${boundary}--\r\n`)]),
  };
}

/** Sends `base64Binary` values, and a call's `attachments`, as MIME parts (MTOM). Replies need no plugin. */
export function mtom(): SoapPlugin {
  return { order: PLUGIN_ORDER.mtom, xop: true, send: (request, next) => next(pack(request, true)) };
}

/** Sends the parts that a MIME binding declares, under the ids that the WS-I Attachments Profile gives them. */
export function swa(declared: Array<[name: string, contentType: string]>): SoapPlugin {
  return {
    order: PLUGIN_ORDER.swa,
    send(request, next): Promise<Response> {
      const attachments = [...request.attachments];
      for (const [name, type] of declared) {
        const at = attachments.findIndex(({ id }) => id === name);
        if (at < 0) reject(`needs one with the id "${name}"`, "attachments");
        const { bytes, contentType = type } = attachments[at]!;
        attachments[at] = {
          id: `${encodeURIComponent(name)}=${randomUuid()}@wsdl2ts.invalid`,
          contentType,
          bytes,
        };
      }
      return next(pack({ ...request, attachments }, false));
    },
  };
}
