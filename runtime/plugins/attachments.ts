// Sends `multipart/related` requests: MTOM, and SOAP with Attachments for a MIME binding.
import type { SoapAttachment, SoapPlugin, SoapRequest } from "../api.ts";
import { type Bytes, bytesOf, concat, isBlob, isBytes, loadedBytes } from "../bytes/bytes.ts";
import { parameter } from "../bytes/multipart.ts";
import { randomUuid } from "../bytes/random.ts";
import type { CallRequest } from "../http/call.ts";
import { pluginOfStep } from "../http/released_plugins.ts";
import { expected, reject } from "../refusals.ts";
import { CLIENT_PHASE } from "../soap/phases.ts";
import { bareMediaType } from "../soap/versions.ts";
import { withHeader } from "./request.ts";

const ROOT = "envelope@wsdl2ts.invalid";

function typeOfBlob(content: unknown): string {
  return isBlob(content) ? content.type : "";
}

function partOf(
  { id, contentType: given, bytes }: SoapAttachment,
  boundary: string,
): Uint8Array[] {
  const contentType = given ?? (typeOfBlob(bytes) || "application/octet-stream");
  if (!/^[!-~]+$/.test(id) || /[<>]/.test(id)) {
    reject("an id must be ASCII without spaces or angle brackets", "attachments");
  }
  if (!/^[ -~]+$/.test(contentType)) reject("a content type must be printable ASCII", "attachments");
  if (!isBytes(bytes) && !isBlob(bytes)) expected("an attachment's bytes as a Uint8Array or a Blob", bytes);
  const headers = `Content-Type: ${contentType}\r\nContent-Transfer-Encoding: binary\r\nContent-ID: <${id}>`;
  return [bytesOf(`--${boundary}\r\n${headers}\r\n\r\n`), bytes, bytesOf("\r\n")];
}

/** An envelope and its attachments as one body, with its Content-Type. With a Blob among them, that is a Blob too. */
export function multipartOf(
  { version, attachments }: Pick<SoapRequest, "version" | "attachments">,
  xml: string,
  xop: boolean,
  soapAction?: string,
): [contentType: string, body: Uint8Array] {
  const boundary = `part-${randomUuid()}`;
  const media = bareMediaType(version);
  const action = soapAction ? `; action="${soapAction}"` : "";
  const inner = `"${media}${action.replaceAll('"', '\\"')}"`;
  const rootType = xop ? `application/xop+xml; charset=utf-8; type=${inner}` : `${media}; charset=utf-8${action}`;
  const type = xop ? `type="application/xop+xml"; start-info=${inner}` : `type="${media}"`;
  const parts = [{ id: ROOT, contentType: rootType, bytes: bytesOf(xml) }, ...attachments];
  const pieces = [...parts.flatMap((part) => partOf(part, boundary)), bytesOf(`--${boundary}--\r\n`)];
  const body = pieces.some(isBlob) ? new Blob(pieces as Bytes[]) as unknown as Uint8Array : concat(pieces);
  return [`multipart/related; boundary="${boundary}"; start="<${ROOT}>"; ${type}${action}`, body];
}

function pack(request: CallRequest, xop: boolean): CallRequest {
  const action = parameter(request.headers.get("content-type") ?? "", "action");
  const [contentType, payload] = multipartOf(request, request.xml.envelope(), xop, action);
  return { ...withHeader(request, "content-type", contentType), payload };
}

/** The request with the bytes of each Blob in memory, as a signature needs them. */
export async function withLoadedAttachments<Message extends Pick<SoapRequest, "attachments">>(
  request: Message,
): Promise<Message> {
  if (!request.attachments.some(({ bytes }) => isBlob(bytes))) return request;
  const loading = request.attachments.map(async ({ id, contentType, bytes }) => ({
    id,
    contentType: contentType ?? (typeOfBlob(bytes) || undefined),
    bytes: await loadedBytes(bytes),
  }));
  return { ...request, attachments: await Promise.all(loading) };
}

/** Sends `base64Binary` values, and a call's `attachments`, as MIME parts (MTOM). Replies need no plugin. */
export function mtom(): SoapPlugin & { readonly $takesBlobs?: never } {
  return { ...pluginOfStep(CLIENT_PHASE.mtom, (request, next) => next(pack(request, true))), xop: true };
}

/** Sends the parts that a MIME binding declares, under the ids that the WS-I Attachments Profile gives them. */
export function swa(declared: Array<[name: string, contentType: string]>): SoapPlugin {
  return pluginOfStep(CLIENT_PHASE.swa, (request, next) => {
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
  });
}
