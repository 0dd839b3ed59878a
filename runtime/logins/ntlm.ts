// A fetch that logs in with NTLM (MS-NTHT). It is no part of mod.ts, since it needs Node's modules.
import { fromBase64, toBase64 } from "../bytes/base64.ts";
import { concat } from "../bytes/bytes.ts";
import { webCrypto } from "../bytes/hashes.ts";
import { chunksUpTo, withBody } from "../http/body.ts";
import { challengesOf } from "../http/challenges.ts";
import { Connection, type Outgoing } from "./connection.ts";
import { authenticateMessage, isNtlmChallenge, negotiateMessage, type NtlmIdentity } from "./ntlm_messages.ts";
import { PasswordGuard } from "./password_guard.ts";
import { entryOf } from "../objects.ts";
import { checkCredentials } from "../http/credentials.ts";
import { endPointHashOf } from "../security/keys/certificate.ts";

/** A body up to this size goes with the first message too, in case the server needs no login. */
const EAGER_BODY_BYTES = 65_536;
/** A 401's page is read only to keep its connection. */
const MAX_PAGE_BYTES = 1 << 20;

/** A 401 with its page read, so that its connection can take the next request. */
async function drained(refusal: Response): Promise<Response> {
  const { chunks } = await chunksUpTo(refusal.body, MAX_PAGE_BYTES);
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

/** One user's connections to one origin. */
class NtlmPool {
  readonly #user: Omit<NtlmIdentity, "service" | "endPoint">;
  readonly #tls: object | undefined;
  readonly #guard = new PasswordGuard(({ status }) => status === 401);
  readonly #idle: Connection[] = [];
  #scheme = "NTLM";

  constructor(user: Omit<NtlmIdentity, "service" | "endPoint">, tls: object | undefined) {
    this.#user = user;
    this.#tls = tls;
  }

  /** Sends a request. It is sent again only after a 401, which says that the server has not acted on it. */
  async send(request: Outgoing): Promise<Response> {
    let connection = this.#idle.pop();
    while (connection && !connection.isOpen) connection = this.#idle.pop();
    if (connection) {
      const response = await this.#sendOn(connection, request);
      if (response.status !== 401) return response;
    }
    const isSmall = (request.body?.length ?? 0) <= EAGER_BODY_BYTES;
    return await this.#logIn(connection, request, isSmall ? request : { ...request, body: new Uint8Array() });
  }

  /** A reply other than 401 is the caller's, and its connection goes back to the pool once it has been read. */
  async #sendOn(connection: Connection, request: Outgoing, message?: Uint8Array): Promise<Response> {
    const response = await connection.send(request, message && `${this.#scheme} ${toBase64(message)}`, (status) => {
      if (status !== 401) this.#idle.push(connection);
    });
    return response.status === 401 ? await drained(response) : response;
  }

  /** The handshake, on a connection that the server has asked to log in again, or on a new one. `opener` starts it. */
  async #logIn(
    used: Connection | undefined,
    request: Outgoing,
    opener: Outgoing,
    mayChangeScheme = true,
  ): Promise<Response> {
    const connection = used ?? await Connection.to(request.url, this.#tls);
    const tried = this.#scheme;
    const first = await this.#sendOn(connection, opener, negotiateMessage());
    if (first.status !== 401) {
      if (opener === request) return first;
      await first.body?.cancel();
      return await this.#logIn(undefined, request, request);
    }

    const [scheme, challenge] = ntlmOfferOf(first);
    if (challenge) return await this.#answer(connection, request, challenge) ?? first;
    connection.close();
    // Apache allows a connection only one handshake, so a used one may be all that was wrong.
    const isWorthAnotherStart = !!used || mayChangeScheme && scheme !== tried;
    if (!scheme || !isWorthAnotherStart) return first;
    this.#scheme = scheme;
    return await this.#logIn(undefined, request, opener, scheme === tried);
  }

  /** Sends the request with the proof of the password, unless that is being held back. */
  async #answer(connection: Connection, request: Outgoing, challenge: Uint8Array): Promise<Response | undefined> {
    const operation = request.headers.get("soapaction") ?? request.headers.get("content-type") ?? "";
    let response: Response | undefined;
    try {
      const endPoint = await endPointOf(connection.certificate);
      const message = authenticateMessage(challenge, {
        ...this.#user,
        service: `HTTP/${request.url.hostname}`,
        endPoint,
      });
      response = await this.#guard.attempt(request.url.href, operation, () => {
        if (!connection.isOpen) {
          throw new TypeError("The connection was closed during the NTLM login, which needs keep-alive");
        }
        return this.#sendOn(connection, request, message);
      });
      return response;
    } finally {
      if (!response || response.status === 401) connection.close();
    }
  }
}

/**
 * A value for the `fetch` option that logs in with NTLMv2, on Node, Deno and Bun. It keeps its connections for later
 * calls, and over HTTPS binds the login to the server's certificate.
 */
export function ntlmFetch(options: {
  /** A name, `DOMAIN\name` or `name@example.com`. */
  username: string;
  password: string;
  domain?: string | undefined;
  /** Options for Node's `tls.connect`, such as `ca`, `cert` and `key`. */
  tls?: object | undefined;
}): (url: string | URL, init?: RequestInit) => Promise<Response> {
  checkCredentials(options);
  const [, prefix = "", username = ""] = /^(?:([^\\]*)\\)?([^]*)$/.exec(options.username)!;
  const user = { username, password: `${options.password}`, domain: options.domain || prefix };
  const pools = new Map<string, NtlmPool>();
  return async (address, init = {}) => {
    const url = new URL(address);
    const body = init.body ? new Uint8Array(await new Response(init.body).arrayBuffer()) : undefined;
    const request = {
      url,
      method: init.method ?? "GET",
      headers: new Headers(init.headers),
      body,
      signal: init.signal,
    };
    return await entryOf(pools, url.origin, () => new NtlmPool(user, options.tls)).send(request);
  };
}
