import type { SoapPlugin } from "../api.ts";
import { parseHttpDate } from "../http/dates.ts";
import { pluginOfStep } from "../http/released_plugins.ts";
import type { IncomingMessage } from "../soap/message.ts";
import { CLIENT_PHASE } from "../soap/phases.ts";
import { withHeader } from "./request.ts";

interface Cookie {
  name: string;
  value: string;
  origin: string;
  path: string;
  expires: number;
}

/** RFC 6265 section 6.1 asks for at least 4,096 bytes in a cookie, 50 cookies for a host, and 3,000 in all. */
const MAX_COOKIE_LENGTH = 16_384;
const MAX_COOKIES_OF_ORIGIN = 180;
const MAX_COOKIES = 3000;

/** What stands before and after the first `=`. */
function splitPair(text: string): [name: string, value: string] {
  const [name = "", ...rest] = text.split("=");
  return [name.trim(), rest.join("=").trim()];
}

/** Reads a Set-Cookie header (RFC 6265 section 5.2). Of each attribute, the last valid one counts. */
function parseCookie(header: string, url: URL): Cookie | undefined {
  const [first = "", ...rest] = header.split(";");
  const [name, value] = splitPair(first);
  if (!name || !first.includes("=") || header.length > MAX_COOKIE_LENGTH) return undefined;
  const valuesOf = (attribute: string): string[] =>
    rest.map(splitPair).filter(([key]) => key.toLowerCase() === attribute).map(([, text]) => text);
  const path = valuesOf("path").pop();
  const maxAge = valuesOf("max-age").filter((text) => /^-?\d+$/.test(text)).pop();
  const date = valuesOf("expires").map(parseHttpDate).filter((time) => !isNaN(time)).pop();
  return {
    name,
    value,
    origin: url.origin,
    path: path?.startsWith("/") ? path : url.pathname.replace(/\/[^/]*$/, "") || "/",
    expires: maxAge ? Date.now() + 1000 * +maxAge : date ?? Infinity,
  };
}

function applies({ origin, path }: Cookie, url: URL): boolean {
  return origin === url.origin && `${url.pathname}/`.startsWith(path.endsWith("/") ? path : `${path}/`);
}

/** The cookies that servers have set. */
export class Cookies {
  /** In the order in which the cookies were first set, which is the order in which they are sent. */
  readonly #jar = new Map<string, Cookie>();
  /** The keys of the jar, from the cookie that was set longest ago to the latest. */
  readonly #byAge = new Set<string>();

  /** The Cookie header for a URL, after what a request has `given`. It is empty where there is nothing to send. */
  headerFor(url: URL, given: string | null | undefined): string {
    for (const [key, cookie] of this.#jar) if (cookie.expires <= Date.now()) this.#remove(key);
    const pairs = [...this.#jar.values()].filter((cookie) => applies(cookie, url))
      .sort((a, b) => b.path.length - a.path.length).map(({ name, value }) => `${name}=${value}`);
    return [given, ...pairs].filter(Boolean).join("; ");
  }

  /** Keeps the cookies that a response sets. Some platforms show none to scripts. */
  keep(url: URL, { headers }: IncomingMessage): void {
    for (const header of headers.getSetCookie?.() ?? []) {
      const cookie = parseCookie(header, url);
      if (!cookie) continue;
      const key = `${cookie.origin};${cookie.path};${cookie.name}`;
      this.#jar.set(key, cookie);
      this.#byAge.delete(key);
      this.#byAge.add(key);
      if (cookie.expires <= Date.now()) this.#remove(key);
    }
    const ofOrigin = [...this.#byAge].filter((key) => key.startsWith(`${url.origin};`));
    for (const key of ofOrigin.slice(0, -MAX_COOKIES_OF_ORIGIN)) this.#remove(key);
    for (const key of [...this.#byAge].slice(0, -MAX_COOKIES)) this.#remove(key);
  }

  #remove(key: string): void {
    this.#jar.delete(key);
    this.#byAge.delete(key);
  }
}

/** Keeps the cookies that a service sets and returns them to the same origin. Clients may share one jar. */
export function cookieJar(): SoapPlugin {
  const cookies = new Cookies();
  return pluginOfStep(CLIENT_PHASE.headers, async (request, next) => {
    const url = new URL(request.url);
    const value = cookies.headerFor(url, request.headers.get("cookie"));
    const reply = await next(value ? withHeader(request, "cookie", value) : request);
    cookies.keep(url, reply);
    return reply;
  });
}
