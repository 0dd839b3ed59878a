// A fetch that logs in with NTLM (MS-NTHT). It is no part of mod.ts, since it needs Node's modules.
import { fromBase64, toBase64 } from "../bytes/base64.ts";
import { concat, isBytes, textOf } from "../bytes/bytes.ts";
import { webCrypto } from "../bytes/hashes.ts";
import { chunksUpTo, withBody } from "../http/body.ts";
import { challengesOf } from "../http/challenges.ts";
import { Connection } from "../connections/connection.ts";
import { IdleConnections } from "../connections/idle_connections.ts";
import { lengthOfBody, type Outgoing, outgoingOf } from "../connections/outgoing.ts";
import { proxyInEnvironment, proxyUrlOf } from "../connections/proxies.ts";
import { troubleOf } from "../connections/troubles.ts";
import { authenticateMessage, isNtlmChallenge, negotiateMessage, type NtlmIdentity } from "./ntlm_messages.ts";
import { PasswordGuard, type Verdict } from "./password_guard.ts";
import { entryOf } from "../objects.ts";
import { checkCredentials } from "../http/credentials.ts";
import { endPointHashOf } from "../security/keys/certificate.ts";

/** A body up to this size goes with the first message too, in case the server needs no login. */
const EAGER_BODY_BYTES = 65_536;
/** How long a direct connection may take where the environment names a proxy to try next. */
const DIRECT_CONNECT_MS = 5000;
/** A 401's page is read only to keep its connection. */
const MAX_PAGE_BYTES = 1 << 20;

/** A 401 with its page read, so that its connection can take the next request. */
async function drained(refusal: Response): Promise<Response> {
  const { chunks } = await chunksUpTo(refusal, MAX_PAGE_BYTES);
  return withBody(refusal, concat(chunks));
}

/** The scheme under which a 401 takes NTLM, and the challenge if it has one. Negotiate takes it without a wrapper. */
function ntlmOfferOf({ headers }: Response): [scheme: string | undefined, challenge: Uint8Array | undefined] {
  const offers = challengesOf(headers.get("www-authenticate"));
  const scheme = ["NTLM", "Negotiate"].find((name) => offers.some(({ scheme }) => scheme === name.toLowerCase()));
  const tokens = offers.flatMap(({ token = "" }) => fromBase64(token) ?? []);
  return [scheme, tokens.find(isNtlmChallenge)];
}

async function endPointOf(certificate: Uint8Array | undefined): Promise<Uint8Array | undefined> {
  return certificate &&
    new Uint8Array(await webCrypto().digest(endPointHashOf(certificate), new Uint8Array(certificate)));
}

/** What tells a request's operation from others: its action and, since that may be empty, the name in its Body. */
function operationOfRequest({ headers, body }: Outgoing): string {
  const start = isBytes(body) ? textOf(body.subarray(0, EAGER_BODY_BYTES)) : "";
  const name = /Body(?:\s[^<>]*)?>\s*<(?:[-.\w]+:)?([^\s/>]+)/.exec(start)?.[1];
  return `${headers.get("soapaction") ?? /action="[^"]*/.exec(headers.get("content-type") ?? "")} ${name}`;
}

/** The end of a handshake's first half: a challenge on a connection that can take the answer, or else the last word. */
interface Opened {
  response: Response;
  challenged?: { connection: Connection; challenge: Uint8Array };
}

/** The options of `ntlmFetch`. */
export type NtlmOptions = {
  /** A name, `DOMAIN\name` or `name@example.com`. */
  username: string;
  /** It is never sent; the login only proves that it is known. */
  password: string;
  /** The Windows domain, where `username` does not have it. */
  domain?: string | undefined;
  /** Options for Node's `tls.connect`, such as `ca`, `cert` and `key`. */
  tls?: object | undefined;
  /** The proxy's URL. Default: the environment's, where the server cannot be reached directly. */
  proxy?: string | URL | undefined;
};

/** A connection that belongs to one login, and so takes a tunnel through any proxy. */
async function connectionFor(request: Outgoing, { tls, proxy }: NtlmOptions): Promise<Connection> {
  const through = (address: string | URL | undefined): Promise<Connection> =>
    Connection.open(request, { tls, proxy: address ? proxyUrlOf(address) : undefined, tunnels: true });
  const usual = proxy === undefined ? proxyInEnvironment(request.url) : undefined;
  if (!usual) return await through(proxy);
  // A Windows server is mostly on the inner network, which the environment's proxy does not reach.
  return await Connection.open(request, { tls, connectMs: DIRECT_CONNECT_MS }).catch((error) =>
    // Trouble with TLS shows that the server was reached.
    troubleOf(error) ? Promise.reject(error) : through(usual)
  );
}

/** One user's connections to one origin. */
class NtlmPool {
  readonly #user: Omit<NtlmIdentity, "service" | "endPoint">;
  readonly #options: NtlmOptions;
  readonly #guard = new PasswordGuard();
  readonly #idle = new IdleConnections(Infinity);
  #scheme = "NTLM";

  constructor(user: Omit<NtlmIdentity, "service" | "endPoint">, options: NtlmOptions) {
    this.#user = user;
    this.#options = options;
  }

  /** Sends a request. It is sent again only after a 401, which says that the server has not acted on it. */
  async send(request: Outgoing): Promise<Response> {
    const used = this.#idle.take(request.url.origin);
    if (used) {
      const response = await this.#sendOn(used, request);
      if (response.status !== 401) return response;
    }
    const opened = await this.#open(request, used?.isUsable() ? used : undefined);
    if (!opened.challenged) return opened.response;
    const response = await this.#guard.attempt(request.url.href, operationOfRequest(request), async (isLate) => {
      if (!isLate && opened.challenged!.connection.isUsable()) return await this.#answer(opened, request);
      opened.challenged!.connection.close();
      return await this.#answer(await this.#open(request), request);
    });
    if (!response) opened.challenged.connection.close();
    return response ?? opened.response;
  }

  /** A reply other than 401 is the caller's, and its connection goes back to the pool once it has been read. */
  async #sendOn(connection: Connection, request: Outgoing, message?: Uint8Array): Promise<Response> {
    const reply = await connection.send(request, message && `${this.#scheme} ${toBase64(message)}`, (status) => {
      if (status !== 401) this.#idle.add(request.url.origin, connection);
    });
    return reply.status === 401 ? await drained(reply.response()) : reply.response();
  }

  /** Asks for a challenge, on a connection that the server has asked to log in again, or on a new one. */
  async #open(request: Outgoing, used?: Connection): Promise<Opened> {
    let opener = lengthOfBody(request.body)! <= EAGER_BODY_BYTES ? request : { ...request, body: undefined };
    let mayChangeScheme = true;
    let mayBeClosed = true;
    for (let old = used;; old = undefined) {
      const connection = old ?? await connectionFor(request, this.#options);
      const tried = this.#scheme;
      const response = await this.#sendOn(connection, opener, negotiateMessage());
      if (response.status !== 401) {
        if (opener === request) return { response };
        await response.body?.cancel();
        opener = request;
        continue;
      }
      const [scheme, challenge] = ntlmOfferOf(response);
      if (challenge && connection.isUsable()) return { response, challenged: { connection, challenge } };
      connection.close();
      // A used connection may be all that was wrong: Apache allows each one handshake, and any server may end one.
      if (old && scheme) continue;
      if (challenge) {
        if (!mayBeClosed) {
          throw new TypeError("The connection was closed during the NTLM login, which needs keep-alive");
        }
        mayBeClosed = false;
      } else if (scheme && scheme !== tried && mayChangeScheme) {
        this.#scheme = scheme;
        mayChangeScheme = false;
      } else return { response };
    }
  }

  /** Sends the request with the proof of the password. */
  async #answer({ response: last, challenged }: Opened, request: Outgoing): Promise<Verdict> {
    if (!challenged) return { response: last, isRefused: undefined };
    const { connection, challenge } = challenged;
    let response: Response | undefined;
    try {
      const endPoint = await endPointOf(connection.certificate);
      const identity = { ...this.#user, service: `HTTP/${request.url.hostname}`, endPoint };
      response = await this.#sendOn(connection, request, authenticateMessage(challenge, identity));
      return { response, isRefused: response.status === 401 };
    } finally {
      if (!response || response.status === 401) connection.close();
    }
  }
}

/**
 * A value for the `fetch` option that logs in with NTLMv2, on Node, Deno and Bun. It keeps its connections for later
 * calls, and over HTTPS binds the login to the server's certificate.
 */
export function ntlmFetch(options: NtlmOptions): (url: string | URL, init?: RequestInit) => Promise<Response> {
  checkCredentials(options);
  const [, prefix = "", username = ""] = /^(?:([^\\]*)\\)?([^]*)$/.exec(options.username)!;
  const user = { username, password: `${options.password}`, domain: options.domain || prefix };
  const pools = new Map<string, NtlmPool>();
  return async (address, init = {}) => {
    const request = await outgoingOf(address, init);
    // The handshake may need the body twice.
    if (lengthOfBody(request.body) === undefined) {
      request.body = await new Response(request.body as ReadableStream).blob();
    }
    return await entryOf(pools, request.url.origin, () => new NtlmPool(user, options)).send(request);
  };
}
