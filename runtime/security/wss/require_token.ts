// The guard for a UsernameToken (UsernameToken Profile 1.1, Basic Security Profile 1.1 section 12).
import { fromBase64, toBase64 } from "../../bytes/base64.ts";
import { NO_BYTES } from "../../bytes/bytes.ts";
import { asked, checkPasswordOptions, isRightPassword, type Passwords } from "../../http/passwords.ts";
import { type $HandlerPlugin, handlerPluginOf } from "../../http/served.ts";
import { refuse } from "../../limits.ts";
import { HANDLER_PHASE } from "../../soap/phases.ts";
import { isForActor } from "../../soap/roles.ts";
import { attributeIn, type ElementNode, nodesIn, trimmedText } from "../../xml/nodes.ts";
import { currentTime } from "../xmldsig/clock.ts";
import { BASE64, USERNAME_PROFILE, WSSE, WSU } from "./names.ts";
import { checkClaimNonce, type ClaimNonce, nonceMemory } from "./nonces.ts";
import { earlierTreeOf, readUpToBody } from "./received.ts";
import { noteEnvelopeVersion, wholeRequestOf, withOneFault } from "./requests.ts";
import { checkTimestamp, CLOCK_SKEW_MS, DEFAULT_LIFETIME_MS, utcTimeOf } from "./timestamps.ts";
import { passwordDigestOf } from "./tokens.ts";

/** The options of `requireUsernameToken`. */
export interface RequireUsernameTokenOptions extends Passwords {
  /** Records a nonce. It is asked only once the password has passed. Default: a bounded store in memory. */
  claimNonce?: ClaimNonce | undefined;
  /** How old a token's Created may be. Default: 300,000, which is five minutes. */
  maxAgeMs?: number | undefined;
  /** Gives the time of the check. Default: the clock's. */
  now?: (() => Date) | undefined;
}

/** What a UsernameToken says. */
interface SentToken {
  username: string;
  password: string;
  isDigest: boolean;
  /** Empty where the token has none. */
  nonce: Uint8Array;
  created: string | undefined;
}

/** Stacks send 16 to 64 bytes. The bound keeps a store of nonces small. */
const MAX_NONCE_BYTES = 128;
/** A password may be a token of several kilobytes, but no function of the owner's should get megabytes to hash. */
const MAX_CREDENTIAL_LENGTH = 16_384;
/** A later time makes an invalid Date. */
const LAST_DATE_MS = 8.64e15;

/** The child of a name, if there is one. With two, another reader might take the other. */
function singleChild(parent: ElementNode, ns: string, local: string): ElementNode | undefined {
  const [child, other] = nodesIn(parent, ns, local);
  return other ? refuse(`its ${parent.tag.local} has more than one ${local}`) : child;
}

/** An element's text with its white space, which is part of a name or a password. */
function credentialIn({ tag, content }: ElementNode): string {
  const text = content.filter((item) => typeof item === "string").join("");
  return text.length > MAX_CREDENTIAL_LENGTH ? refuse(`its ${tag.local} is too long`) : text;
}

function nonceIn(token: ElementNode): Uint8Array {
  const nonce = singleChild(token, WSSE, "Nonce");
  if (!nonce) return NO_BYTES;
  const isBase64 = (attributeIn(nonce, "EncodingType") ?? BASE64) === BASE64;
  const bytes = isBase64 ? fromBase64(trimmedText(nonce)) : undefined;
  if (!bytes || bytes.length > MAX_NONCE_BYTES) refuse(`its Nonce is not base64 of at most ${MAX_NONCE_BYTES} bytes`);
  return bytes;
}

function sentTokenIn(security: ElementNode): SentToken {
  const token = singleChild(security, WSSE, "UsernameToken") ?? refuse("it has no UsernameToken");
  const username = singleChild(token, WSSE, "Username") ?? refuse("its UsernameToken has no Username");
  const password = singleChild(token, WSSE, "Password") ?? refuse("its UsernameToken has no Password");
  const type = attributeIn(password, "Type") ?? `${USERNAME_PROFILE}#PasswordText`;
  const isDigest = type === `${USERNAME_PROFILE}#PasswordDigest`;
  if (!isDigest && type !== `${USERNAME_PROFILE}#PasswordText`) refuse("its Password is of an unknown Type");
  const nonce = nonceIn(token);
  const created = singleChild(token, WSU, "Created");
  if (isDigest && (!nonce.length || !created)) refuse("its PasswordDigest lacks a Nonce or a Created");
  return {
    username: credentialIn(username),
    password: isDigest ? credentialIn(password).trim() : credentialIn(password),
    isDigest,
    nonce,
    created: created && trimmedText(created),
  };
}

function ownSecurityIn(envelope: ElementNode): ElementNode {
  const header = singleChild(envelope, envelope.tag.ns, "Header");
  const [security, other] = nodesIn(header, WSSE, "Security").filter(({ tag, values }) => isForActor(tag, values));
  return security && !other ? security : refuse(`it has ${other ? "more than one" : "no"} Security header`);
}

/** Refuses a token that is too old or yet to come, and gives the time until which it would be taken. */
function checkAge({ created }: SentToken, now: number, maxAgeMs: number): number {
  if (created === undefined) return now + maxAgeMs;
  const time = utcTimeOf(created) ?? refuse("its UsernameToken's Created is not a time");
  if (time > now + CLOCK_SKEW_MS) refuse("its UsernameToken is from the future; check both clocks");
  if (time + maxAgeMs <= now) refuse("its UsernameToken is too old; check both clocks");
  return time + maxAgeMs;
}

/** Lets only those requests through whose UsernameToken has a user's password, as text or as a fresh digest. */
export function requireUsernameToken(options: RequireUsernameTokenOptions): $HandlerPlugin {
  checkPasswordOptions(options);
  checkClaimNonce(options.claimNonce);
  const now = (): number => currentTime(options).getTime();
  const { maxAgeMs = DEFAULT_LIFETIME_MS, claimNonce = nonceMemory(now) } = options;
  if (!Number.isFinite(maxAgeMs) || maxAgeMs <= 0) throw new TypeError("`maxAgeMs` must be a number above 0");

  async function authenticate(envelope: ElementNode): Promise<string> {
    const security = ownSecurityIn(envelope);
    const timestamp = singleChild(security, WSU, "Timestamp");
    if (timestamp) checkTimestamp(timestamp, now());
    const token = sentTokenIn(security);
    const { username, nonce, created } = token;
    const expires = new Date(Math.min(checkAge(token, now(), maxAgeMs), LAST_DATE_MS));
    const digestOf = token.isDigest ? (password: string) => passwordDigestOf(nonce, created!, password) : undefined;
    if (!await isRightPassword(options, username, token.password, digestOf)) refuse("its password is not the user's");
    // Base64 has many spellings of the same bytes, so the store gets ours.
    if (nonce.length && await asked(() => claimNonce(toBase64(nonce), expires)) !== true) {
      refuse("its Nonce was seen before");
    }
    // The store may have forgotten the nonce while the password was being looked up.
    checkAge(token, now(), maxAgeMs);
    return username;
  }

  return handlerPluginOf(HANDLER_PHASE.usernameToken, async (request, next) => {
    const { exchange } = request;
    const envelope = earlierTreeOf(request)?.body.parent ?? readUpToBody(await wholeRequestOf(request));
    noteEnvelopeVersion(exchange, envelope);
    const username = await withOneFault("FailedAuthentication", () => authenticate(envelope));
    exchange.caller = { ...exchange.caller, username };
    exchange.understood.push(WSSE);
    return next(request);
  });
}
