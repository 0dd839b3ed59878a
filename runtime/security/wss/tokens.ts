// The tokens that need no key.
import type { SoapPlugin } from "../../api.ts";
import { toBase64 } from "../../bytes/base64.ts";
import { bytesOf, concat, isBytes, textOf } from "../../bytes/bytes.ts";
import { sha1 } from "../../bytes/hashes.ts";
import { randomBytes } from "../../bytes/random.ts";
import { checkCredentials } from "../../http/credentials.ts";
import { pluginOfStep } from "../../http/released_plugins.ts";
import { within } from "../../refusals.ts";
import { headerTreeOf } from "../../soap/envelope_tree.ts";
import type { OutgoingMessage } from "../../soap/message.ts";
import { CLIENT_PHASE } from "../../soap/phases.ts";
import { insertXml } from "../../xml/editing.ts";
import type { ElementNode } from "../../xml/nodes.ts";
import { escapeXml } from "../../xml/text.ts";
import { currentTime } from "../xmldsig/clock.ts";
import { freshId } from "../xmldsig/create.ts";
import { type SecurityHeaderOptions, securityIn } from "./header.ts";
import { BASE64, USERNAME_PROFILE, WSSE, WSU } from "./names.ts";

/** The options of `usernameToken`. */
export type UsernameTokenOptions = SecurityHeaderOptions & {
  /** Who logs in. */
  username: string;
  /** Needed unless `noPassword` is set. Bytes go into the digest as they are, for a service that hashes the password first. */
  password?: string | Uint8Array;
  /** Send the username alone, as where a signature is the proof. */
  noPassword?: boolean;
  /** Send the password's digest rather than its text. */
  digest?: boolean;
  /** Send a fresh Nonce. Default: true, where there is a password. */
  nonce?: boolean;
  /** Send the time as Created. Default: true, where there is a password. */
  created?: boolean;
  /** Gives the time, for a server whose clock differs. */
  now?: () => Date;
};

/** The options of `timestamp`. */
export type TimestampOptions = SecurityHeaderOptions & {
  /** How long the Timestamp lasts. Default: 300. */
  ttlSeconds?: number;
  /** Gives the time, for a server whose clock differs. */
  now?: () => Date;
};

/** The message after an edit of its Security header. */
export function withSecurity<Message extends OutgoingMessage>(
  message: Message,
  options: SecurityHeaderOptions,
  edit: (security: ElementNode) => void,
): Message {
  const xml = headerTreeOf(message);
  edit(securityIn(xml.header, options));
  return { ...message, xml };
}

function escaped(key: string, text: string): string {
  try {
    return escapeXml(text);
  } catch (error) {
    throw within(key, error);
  }
}

/** The value of a PasswordDigest (UsernameToken Profile 1.1 section 3.1). */
export function passwordDigestOf(nonce: Uint8Array, created: string, password: string | Uint8Array): string {
  return toBase64(sha1(concat([nonce, bytesOf(created), isBytes(password) ? password : bytesOf(`${password}`)])));
}

/** node-soap asks for a digest by `passwordType`. Ignoring that option would send the password as text. */
function checkPasswordType({ digest, passwordType }: { digest?: boolean; passwordType?: unknown }): void {
  if (digest || passwordType === undefined || passwordType === "PasswordText") return;
  throw new TypeError("usernameToken has no `passwordType`; write `digest: true` to send the password's digest");
}

function checkUsernameTokenOptions(options: UsernameTokenOptions): void {
  const { username, password, noPassword, digest } = options;
  checkPasswordType(options);
  if (noPassword && (password !== undefined || digest)) {
    throw new TypeError("With `noPassword`, leave out `password` and `digest`");
  }
  checkCredentials({ username, password: noPassword || isBytes(password) ? "" : password! });
  if (isBytes(password) && !digest && textOf(password).includes("\ufffd")) {
    throw new TypeError("A `password` of bytes that are not UTF-8 needs `digest`");
  }
}

function passwordXml({ password, digest }: UsernameTokenOptions, nonce: Uint8Array, created: string): string {
  const start = `<wsse:Password Type="${USERNAME_PROFILE}#Password${digest ? "Digest" : "Text"}">`;
  if (digest) return `${start}${passwordDigestOf(nonce, created, password!)}</wsse:Password>`;
  return `${start}${escaped("password", isBytes(password) ? textOf(password) : `${password}`)}</wsse:Password>`;
}

function usernameTokenXml(options: UsernameTokenOptions): string {
  const hasPassword = !options.noPassword;
  const isSent = (option: boolean | undefined): boolean => hasPassword ? option !== false : !!option;
  const nonce = randomBytes(isSent(options.nonce) ? 16 : 0);
  const created = isSent(options.created) ? currentTime(options).toISOString() : "";
  let content = `<wsse:Username>${escaped("username", `${options.username}`)}</wsse:Username>`;
  if (hasPassword) content += passwordXml(options, nonce, created);
  if (nonce.length) content += `<wsse:Nonce EncodingType="${BASE64}">${toBase64(nonce)}</wsse:Nonce>`;
  if (created) content += `<wsu:Created>${created}</wsu:Created>`;
  const start = `<wsse:UsernameToken xmlns:wsse="${WSSE}" xmlns:wsu="${WSU}" wsu:Id="${freshId()}">`;
  return `${start}${content}</wsse:UsernameToken>`;
}

/** Sends a UsernameToken (OASIS profile 1.1). */
export function usernameToken(options: UsernameTokenOptions): SoapPlugin {
  checkUsernameTokenOptions(options);
  return pluginOfStep(CLIENT_PHASE.headers, (request, next) => {
    return next(withSecurity(request, options, (security) => insertXml(security, usernameTokenXml(options))));
  });
}

/** Adds a Timestamp, which goes first since strict layouts ask for that. */
export function addTimestamp(security: ElementNode, now: Date, ttlSeconds = 300): void {
  const xml = `<wsu:Timestamp xmlns:wsu="${WSU}" wsu:Id="${freshId()}">` +
    `<wsu:Created>${now.toISOString()}</wsu:Created>` +
    `<wsu:Expires>${new Date(now.getTime() + ttlSeconds * 1000).toISOString()}</wsu:Expires></wsu:Timestamp>`;
  insertXml(security, xml, "first");
}

/** Sends a WS-Security Timestamp. */
export function timestamp(options: TimestampOptions = {}): SoapPlugin {
  return pluginOfStep(CLIENT_PHASE.headers, (request, next) => {
    const stamp = (security: ElementNode): void => addTimestamp(security, currentTime(options), options.ttlSeconds);
    return next(withSecurity(request, options, stamp));
  });
}
