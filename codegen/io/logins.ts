// How the requests for a WSDL log in to its server.
import process from "node:process";
import { ntlmFetch } from "../../runtime/logins/ntlm.ts";
import { discardBody } from "../../runtime/http/body.ts";
import { offeredSchemes } from "../../runtime/http/challenges.ts";
import { DigestLogin } from "../../runtime/logins/digest.ts";
import { basicAuthorization } from "../../runtime/logins/auth.ts";
import type { Credentials } from "../../runtime/http/credentials.ts";
import type { Cookies } from "../../runtime/plugins/cookie_jar.ts";
import { Unreadable } from "../load/documents.ts";
import { AUTH_SCHEMES, type SourceOptions } from "../options.ts";
import { unescapePath } from "../source_name.ts";
import type { Network } from "./network.ts";

/** A way to send a password. */
type Scheme = NonNullable<SourceOptions["auth"]>;

/** A fetch for documents. */
export type Get = (url: URL, init: RequestInit & { headers: Headers }) => Promise<Response>;

/** The logins that a server has refused. They are not tried again, not by `--watch` either, since that locks accounts. */
const refusedLogins = new Set<string>();

/** A `Get` that returns cookies. A gateway may set one before it lets a request through, also with a 401. */
export function keepingCookies(cookies: Cookies, get: Get): Get {
  return async (url, init) => {
    const headers = new Headers(init.headers);
    const cookie = cookies.headerFor(url, headers.get("cookie"));
    if (cookie) headers.set("cookie", cookie);
    const response = await get(url, { ...init, headers });
    cookies.keep(url, response);
    return response;
  };
}

function withAuthorization(init: Parameters<Get>[1], value: string | undefined): Parameters<Get>[1] {
  const headers = new Headers(init.headers);
  if (value) headers.set("authorization", value);
  return { ...init, headers };
}

function getterFor(scheme: Scheme, credentials: Credentials, network: Network, cookies: Cookies): Get {
  if (scheme === "ntlm") return keepingCookies(cookies, ntlmFetch({ ...credentials, tls: network.tls }));
  const fetch = keepingCookies(cookies, network.fetch);
  if (scheme === "basic") return (url, init) => fetch(url, withAuthorization(init, basicAuthorization(credentials)));
  const login = new DigestLogin(credentials);
  return (url, init) =>
    login.send<Response>({
      method: "GET",
      url: url.href,
      operation: url.search,
      body: () => new Uint8Array(),
      discard: discardBody,
      send: (authorization) => fetch(url, withAuthorization(init, authorization)),
    });
}

function credentialsInUrl({ username, password }: URL): Credentials | undefined {
  return username ? { username: unescapePath(username), password: unescapePath(password) } : undefined;
}

function credentialsInEnvironment(): Credentials {
  const [username, password] = [process.env["WSDL2TS_USERNAME"], process.env["WSDL2TS_PASSWORD"]];
  if (username && password !== undefined) return { username, password };
  throw new Unreadable("needs a login; set both WSDL2TS_USERNAME and WSDL2TS_PASSWORD in the environment", true);
}

/** The schemes that a 401 offers, of those that can be used here, in the server's order. */
export function usableSchemes(refusal: Response): Scheme[] {
  const offered = offeredSchemes(refusal).map((scheme) => scheme.toLowerCase().replace("negotiate", "ntlm"));
  return [...new Set(offered)].filter((scheme): scheme is Scheme => AUTH_SCHEMES.includes(scheme as Scheme));
}

/**
 * Gets documents from the origin of `entry`. With `auth`, it logs in that way once the server asks. Without it,
 * credentials in the URL go as Basic, and else as the server asks.
 */
export function loggingIn(entry: URL, auth: Scheme | undefined, network: Network, cookies: Cookies): Get {
  const inUrl = credentialsInUrl(entry);
  const fetch = keepingCookies(cookies, network.fetch);
  let known: Get | undefined;
  let latest: Promise<unknown> = Promise.resolve();

  async function logIn(scheme: Scheme, refusal: Response, ...request: Parameters<Get>): Promise<Response> {
    const credentials = inUrl ?? credentialsInEnvironment();
    const login = JSON.stringify([entry.origin, credentials]);
    if (refusedLogins.has(login)) return refusal;
    await refusal.body?.cancel();
    const get = known ?? getterFor(scheme, credentials, network, cookies);
    const response = await get(...request);
    if (response.status === 401) refusedLogins.add(login);
    else known = get;
    return response;
  }

  return async (url, init) => {
    if (known) return await known(url, init);
    const isUpFront = inUrl && (auth ?? "basic") === "basic" && !init.headers.has("authorization");
    const first = await fetch(url, withAuthorization(init, isUpFront ? basicAuthorization(inUrl) : undefined));
    const offered = first.status === 401 ? usableSchemes(first) : [];
    const scheme = auth ? offered.find((each) => each === auth) : inUrl && offered[0];
    // Where Basic is on offer, the password has just been tried.
    if (!scheme || (isUpFront && offered.includes("basic"))) return first;

    // Imports are read several at a time, and must not each try a wrong password.
    const attempt = latest.then(() => logIn(scheme, first, url, init));
    latest = attempt.catch(() => {});
    return await attempt;
  };
}
