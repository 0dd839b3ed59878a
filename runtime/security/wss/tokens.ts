// The WS-Security header, which several plugins share, and its tokens that need no key.
import type { SoapPlugin, SoapRequest } from "../../api.ts";
import { toBase64 } from "../../bytes/base64.ts";
import { bytesOf, concat } from "../../bytes/bytes.ts";
import { sha1 } from "../../bytes/hashes.ts";
import { randomBytes, randomUuid } from "../../bytes/random.ts";
import { within } from "../../refusals.ts";
import { isForLastReceiver } from "../../soap/roles.ts";
import { envelopeNamespace } from "../../soap/versions.ts";
import { escapeXml } from "../../xml/text.ts";
import { checkCredentials } from "../../http/credentials.ts";
import { type Block, blocksOf } from "../../plugins/request.ts";

export const WSSE = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";
export const WSU = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";
export const WSU_ID = "{http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd}Id";
export const BASE64 = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-soap-message-security-1.0#Base64Binary";
const PROFILE = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-username-token-profile-1.0";

/** Whether a header block is the Security header of the message's last receiver. Each other node has its own. */
export function isOwnSecurity({ tag, values }: Block): boolean {
  return tag.ns === WSSE && tag.local === "Security" && isForLastReceiver(tag, values);
}

/** A copy of the request with `xml` in its Security header, which is made where there is none. */
export function withSecurity(request: SoapRequest, xml: string, first = false): SoapRequest {
  const soapHeaders = [...request.soapHeaders];
  let index = blocksOf(request).findIndex(isOwnSecurity);
  if (index < 0) {
    const soap = `xmlns:s="${envelopeNamespace(request.version)}" s:mustUnderstand="1"`;
    index = soapHeaders.length;
    soapHeaders.push(`<wsse:Security xmlns:wsse="${WSSE}" ${soap}/>`);
  }
  const block = soapHeaders[index]!.trim().replace(/^<([^\s/>]+)([^>]*)\/>$/, "<$1$2></$1>");
  const at = first ? block.indexOf(">") + 1 : block.lastIndexOf("</");
  soapHeaders[index] = block.slice(0, at) + xml + block.slice(at);
  return { ...request, soapHeaders };
}

/** A value for `wsu:Id` that no content of the message can have foreseen. */
export function freshId(): string {
  return `id-${randomUuid()}`;
}

function escaped(key: string, text: string): string {
  try {
    return escapeXml(text);
  } catch (error) {
    throw within(key, error);
  }
}

/** Sends a UsernameToken (OASIS profile 1.1). */
export function usernameToken(options: {
  username: string;
  password: string;
  /** Send the password's digest rather than its text. */
  digest?: boolean;
  /** Send a fresh Nonce. Default: true. */
  nonce?: boolean;
  /** Send the time as Created. Default: true. */
  created?: boolean;
}): SoapPlugin {
  checkCredentials(options);
  return {
    async send(request, next): Promise<Response> {
      const nonce = randomBytes(options.nonce === false ? 0 : 16);
      const created = options.created === false ? "" : new Date().toISOString();
      const password = options.digest
        ? toBase64(sha1(concat([nonce, bytesOf(created + options.password)])))
        : escaped("password", `${options.password}`);
      const parts = [
        `<wsse:Username>${escaped("username", `${options.username}`)}</wsse:Username>`,
        `<wsse:Password Type="${PROFILE}#Password${options.digest ? "Digest" : "Text"}">${password}</wsse:Password>`,
        nonce.length ? `<wsse:Nonce EncodingType="${BASE64}">${toBase64(nonce)}</wsse:Nonce>` : "",
        created && `<wsu:Created>${created}</wsu:Created>`,
      ];
      const start = `<wsse:UsernameToken xmlns:wsse="${WSSE}" xmlns:wsu="${WSU}" wsu:Id="${freshId()}">`;
      return await next(withSecurity(request, `${start}${parts.join("")}</wsse:UsernameToken>`));
    },
  };
}

/** Whether an element is WS-Security's Timestamp. */
export function isTimestamp({ tag }: Block): boolean {
  return tag.ns === WSU && tag.local === "Timestamp";
}

/** A copy of the request with a Timestamp, which goes first since strict layouts ask for that. */
export function withTimestamp(request: SoapRequest, ttlSeconds = 300): SoapRequest {
  const now = Date.now();
  return withSecurity(
    request,
    `<wsu:Timestamp xmlns:wsu="${WSU}" wsu:Id="${freshId()}">` +
      `<wsu:Created>${new Date(now).toISOString()}</wsu:Created>` +
      `<wsu:Expires>${new Date(now + ttlSeconds * 1000).toISOString()}</wsu:Expires></wsu:Timestamp>`,
    true,
  );
}

/** Sends a WS-Security Timestamp that expires after `ttlSeconds` (default: 300). */
export function timestamp(options: { ttlSeconds?: number } = {}): SoapPlugin {
  return { send: (request, next) => next(withTimestamp(request, options.ttlSeconds)) };
}
