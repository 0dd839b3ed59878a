// HTTP Digest authentication (RFC 7616), apart from how requests are sent.
import { binaryOf, type Bytes, bytesOf, fromBinary, hexOf } from "../bytes/bytes.ts";
import { md5, webCrypto } from "../bytes/hashes.ts";
import { randomBytes } from "../bytes/random.ts";
import { challengesOf } from "../http/challenges.ts";
import { checkCredentials, type Credentials } from "../http/credentials.ts";
import type { HeaderFields } from "../soap/message.ts";
import { PasswordGuard, type Verdict } from "./password_guard.ts";

/** A server's challenge, and how often its nonce has been used. */
interface DigestSession {
  parameters: Map<string, string>;
  count: number;
  /** With `-sess`, the key is made once from the first cnonce (section 3.4.2). One that stays suits every server. */
  cnonce?: string;
}

/** What a login reads of a response. */
interface DigestResponse {
  readonly status: number;
  readonly headers: HeaderFields;
}

/** What the answer to a challenge depends on, and how the request is sent. */
export interface DigestRequest<Reply extends DigestResponse = DigestResponse> {
  method: string;
  url: string;
  /** Tells apart the requests to one URL, which a server may allow to different users. */
  operation: string;
  body(): Uint8Array | Promise<Uint8Array>;
  /** Sends the request. `refusal` is the 401 that is being answered, if any. */
  send(authorization?: string, refusal?: Reply): Promise<Reply>;
  /** Gives up the body of a 401 that is being answered. */
  discard(refusal: Reply): void;
}

/** A nonce may go stale on its way, but not again and again. */
const MAX_CHALLENGES = 3;

/** The Digest challenge that can be answered, SHA-256 before MD5. */
function digestChallengeOf({ headers }: DigestResponse): Map<string, string> | undefined {
  const offers = challengesOf(headers.get("www-authenticate")).filter(({ scheme }) => scheme === "digest")
    .map(({ parameters }) => parameters).filter((parameters) => parameters.has("nonce"));
  const using = (algorithm: RegExp): Map<string, string> | undefined =>
    offers.find((parameters) => algorithm.test(parameters.get("algorithm") ?? "MD5"));
  return using(/^SHA-256(-sess)?$/i) ?? using(/^MD5(-sess)?$/i);
}

function isSet(parameters: Map<string, string> | undefined, flag: string): boolean {
  return parameters?.get(flag)?.toLowerCase() === "true";
}

/** Whether a response is a 401 that does not blame the nonce. */
function isFinalRefusal(response: DigestResponse): boolean {
  return response.status === 401 && !isSet(digestChallengeOf(response), "stale");
}

/** Text as a header holds it: a character for each byte of its UTF-8. */
function headerBytes(text: string): string {
  return binaryOf(bytesOf(text));
}

function quotedString(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

/** A name that is not ASCII has a parameter of its own, which only servers that state a charset know. */
function usernameParameter(username: string, knowsCharsets: boolean): string {
  if (/^[ -~]*$/.test(username) || !knowsCharsets) return `username=${quotedString(headerBytes(username))}`;
  return `username*=UTF-8''${hexOf(bytesOf(username)).replace(/../g, "%$&")}`;
}

/** The Authorization header for one request (section 3.4). */
async function digestAnswer(session: DigestSession, credentials: Credentials, request: DigestRequest): Promise<string> {
  const { parameters } = session;
  const nc = (++session.count).toString(16).padStart(8, "0");
  const [realm = "", nonce = "", algorithm, opaque] = ["realm", "nonce", "algorithm", "opaque"].map((name) =>
    parameters.get(name)
  );
  const offered = parameters.get("qop")?.toLowerCase().split(/[\s,]+/);
  const qop = offered && (offered.includes("auth-int") && !offered.includes("auth") ? "auth-int" : "auth");
  const knowsCharsets = parameters.has("charset");
  const normalize = (text: string): string => knowsCharsets ? `${text}`.normalize() : `${text}`;
  const [username, password] = [normalize(credentials.username), normalize(credentials.password)];
  const { pathname, search } = new URL(request.url);
  const uri = pathname + search;
  const isSession = /-sess$/i.test(algorithm ?? "");
  const cnonce = session.cnonce ?? hexOf(randomBytes(16));
  if (isSession) session.cnonce = cnonce;

  const hash = async (bytes: Uint8Array): Promise<string> =>
    hexOf(
      /^SHA/i.test(algorithm ?? "") ? new Uint8Array(await webCrypto().digest("SHA-256", bytes as Bytes)) : md5(bytes),
    );
  const hashJoined = (...parts: string[]): Promise<string> => hash(fromBinary(parts.join(":")));
  let secret = await hashJoined(headerBytes(username), realm, headerBytes(password));
  if (isSession) secret = await hashJoined(secret, nonce, cnonce);
  const target = await hashJoined(request.method, uri, ...qop === "auth-int" ? [await hash(await request.body())] : []);
  const response = await hashJoined(secret, nonce, ...qop ? [nc, cnonce, qop] : [], target);

  const hidesUser = isSet(parameters, "userhash");
  const members = [
    usernameParameter(hidesUser ? await hashJoined(headerBytes(username), realm) : username, knowsCharsets),
    ...Object.entries({ realm, nonce, uri, response }).map(([name, value]) => `${name}=${quotedString(value)}`),
    algorithm && `algorithm=${algorithm}`,
    qop && `qop=${qop}, nc=${nc}, cnonce="${cnonce}"`,
    opaque !== undefined && `opaque=${quotedString(opaque)}`,
    hidesUser && "userhash=true",
  ];
  return `Digest ${members.filter(Boolean).join(", ")}`;
}

/** One user's logins. It keeps each origin's nonce, so that only the first request there is sent twice. */
export class DigestLogin {
  readonly #credentials: Credentials;
  readonly #sessions = new Map<string, DigestSession>();
  readonly #guard = new PasswordGuard();

  constructor(credentials: Credentials) {
    checkCredentials(credentials);
    if (/\p{Cc}/u.test(credentials.username)) throw new TypeError("A Digest username cannot hold a control character");
    this.#credentials = credentials;
  }

  /** Sends a request, and again where the server challenges it. */
  async send<Reply extends DigestResponse>(request: DigestRequest<Reply>): Promise<Reply> {
    const { origin } = new URL(request.url);
    const known = this.#sessions.get(origin);
    let response = await (known ? this.#answer(known, request) : request.send());
    // A server that has restarted refuses the kept nonce without calling it stale, so the first challenge is always met.
    for (let round = 0; round < MAX_CHALLENGES && response.status === 401; round++) {
      const refusal = response;
      const parameters = digestChallengeOf(refusal);
      if (!parameters || (round > 0 && !isSet(parameters, "stale"))) break;
      this.#sessions.delete(origin);
      const answered = await this.#guard.attempt(
        request.url,
        request.operation,
        (isLate) => this.#meet(refusal, request, isLate),
      );
      if (!answered) break;
      // A fresh nonce has not helped, so the kept one was not the reason.
      if (known && !round && isFinalRefusal(answered)) this.#guard.refuse(request.url, request.operation);
      response = answered;
    }
    return response;
  }

  /** Answers the challenge of a 401, or with `isLate` a fresh challenge. */
  async #meet<Reply extends DigestResponse>(
    old: Reply,
    request: DigestRequest<Reply>,
    isLate: boolean,
  ): Promise<Verdict<Reply>> {
    request.discard(old);
    const refusal = isLate ? await request.send() : old;
    const parameters = refusal.status === 401 ? digestChallengeOf(refusal) : undefined;
    if (!parameters) return { response: refusal, isRefused: undefined };
    request.discard(refusal);
    const response = await this.#answer({ parameters, count: 0 }, request, refusal);
    const isStale = response.status === 401 && !isFinalRefusal(response);
    return { response, isRefused: isStale ? undefined : response.status === 401 };
  }

  async #answer<Reply extends DigestResponse>(
    session: DigestSession,
    request: DigestRequest<Reply>,
    refusal?: Reply,
  ): Promise<Reply> {
    const response = await request.send(await digestAnswer(session, this.#credentials, request), refusal);
    if (response.status === 401) return response;
    this.#guard.accept(request.url);
    const [info] = challengesOf(`Info ${response.headers.get("authentication-info") ?? ""}`);
    const nextNonce = info?.parameters.get("nextnonce");
    const isNew = nextNonce && nextNonce !== session.parameters.get("nonce");
    const next = isNew ? { parameters: new Map(session.parameters).set("nonce", nextNonce), count: 0 } : session;
    if (isNew || refusal) this.#sessions.set(new URL(request.url).origin, next);
    return response;
  }
}
