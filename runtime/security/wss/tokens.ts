// The tokens that need no key.
import type { SoapPlugin } from "../../api.ts";
import { toBase64 } from "../../bytes/base64.ts";
import { bytesOf, concat, isBytes, textOf } from "../../bytes/bytes.ts";
import { sha1 } from "../../bytes/hashes.ts";
import { randomBytes } from "../../bytes/random.ts";
import { checkCredentials } from "../../http/credentials.ts";
import { within } from "../../refusals.ts";
import { insertXml } from "../../xml/editing.ts";
import { escapeXml } from "../../xml/text.ts";
import { freshId } from "../xmldsig/create.ts";
import { SecuredRequest, timeOf } from "./header.ts";
import { BASE64, WSSE, WSU } from "./names.ts";

const PROFILE = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-username-token-profile-1.0";

function escaped(key: string, text: string): string {
  try {
    return escapeXml(text);
  } catch (error) {
    throw within(key, error);
  }
}

/** node-soap asks for a digest by `passwordType`. Ignoring that option would send the password as text. */
function checkPasswordType(options: { digest?: boolean; passwordType?: unknown }): void {
  if (options.digest || options.passwordType === "PasswordText") return;
  throw new TypeError("usernameToken has no `passwordType`; write `digest: true` to send the password's digest");
}

/** Sends a UsernameToken (OASIS profile 1.1). */
export function usernameToken(options: {
  username: string;
  /** Bytes go into the digest as they are, for a service that hashes the password first. */
  password: string | Uint8Array;
  /** Send the password's digest rather than its text. */
  digest?: boolean;
  /** Send a fresh Nonce. Default: true. */
  nonce?: boolean;
  /** Send the time as Created. Default: true. */
  created?: boolean;
  /** Gives the time, for a server whose clock differs. */
  now?: () => Date;
  /** Whom the Security header is for. Default: the service itself. */
  actor?: string;
  /** Whether the Security header says that it must be understood. Default: true. */
  mustUnderstand?: boolean;
}): SoapPlugin {
  if (Reflect.get(options, "passwordType") !== undefined) checkPasswordType(options);
  const givenBytes = isBytes(options.password) ? options.password : undefined;
  checkCredentials({ ...options, password: givenBytes ? "" : options.password as string });
  if (givenBytes && !options.digest && textOf(givenBytes).includes("\ufffd")) {
    throw new TypeError("A `password` of bytes that are not UTF-8 needs `digest`");
  }
  return {
    async send(request, next): Promise<Response> {
      const nonce = randomBytes(options.nonce === false ? 0 : 16);
      const created = options.created === false ? "" : new Date(timeOf(options)).toISOString();
      const password = options.digest
        ? toBase64(sha1(concat([nonce, bytesOf(created), givenBytes ?? bytesOf(`${options.password}`)])))
        : escaped("password", givenBytes ? textOf(givenBytes) : `${options.password}`);
      const parts = [
        `<wsse:Username>${escaped("username", `${options.username}`)}</wsse:Username>`,
        `<wsse:Password Type="${PROFILE}#Password${options.digest ? "Digest" : "Text"}">${password}</wsse:Password>`,
        nonce.length ? `<wsse:Nonce EncodingType="${BASE64}">${toBase64(nonce)}</wsse:Nonce>` : "",
        created && `<wsu:Created>${created}</wsu:Created>`,
      ];
      const start = `<wsse:UsernameToken xmlns:wsse="${WSSE}" xmlns:wsu="${WSU}" wsu:Id="${freshId()}">`;
      const secured = new SecuredRequest(request, options);
      insertXml(secured.security, `${start}${parts.join("")}</wsse:UsernameToken>`);
      return await next(secured.written());
    },
  };
}

/** Adds a Timestamp, which goes first since strict layouts ask for that. */
export function addTimestamp({ security }: SecuredRequest, now: number, ttlSeconds = 300): void {
  const xml = `<wsu:Timestamp xmlns:wsu="${WSU}" wsu:Id="${freshId()}">` +
    `<wsu:Created>${new Date(now).toISOString()}</wsu:Created>` +
    `<wsu:Expires>${new Date(now + ttlSeconds * 1000).toISOString()}</wsu:Expires></wsu:Timestamp>`;
  insertXml(security, xml, "first");
}

/** Sends a WS-Security Timestamp. */
export function timestamp(options: {
  /** How long it lasts. Default: 300. */
  ttlSeconds?: number;
  /** Gives the time, for a server whose clock differs. */
  now?: () => Date;
  /** Whom the Security header is for. Default: the service itself. */
  actor?: string;
  /** Whether the Security header says that it must be understood. Default: true. */
  mustUnderstand?: boolean;
} = {}): SoapPlugin {
  return {
    send(request, next): Promise<Response> {
      const secured = new SecuredRequest(request, options);
      addTimestamp(secured, timeOf(options), options.ttlSeconds);
      return next(secured.written());
    },
  };
}
