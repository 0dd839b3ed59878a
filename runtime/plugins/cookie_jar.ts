import type { SoapPlugin } from "../api.ts";
import { withHeader } from "./request.ts";

interface Cookie {
  pair: string;
  origin: string;
  path: string;
  expires: number;
}

/** Reads a Set-Cookie header (RFC 6265 section 5.2). */
function parse(header: string, url: URL): Cookie {
  const [pair = "", ...rest] = header.split(";").map((piece) => piece.trim());
  const option = (name: string): string | undefined =>
    rest.filter((piece) => piece.toLowerCase().startsWith(`${name}=`)).pop()?.slice(name.length + 1);
  const path = option("path");
  const maxAge = option("max-age") ?? "";
  const expires = /^-?\d+$/.test(maxAge) ? Date.now() + 1000 * +maxAge : Date.parse(option("expires") ?? "");
  return {
    pair,
    origin: url.origin,
    path: path?.startsWith("/") ? path : url.pathname.replace(/\/[^/]*$/, "") || "/",
    expires: isNaN(expires) ? Infinity : expires,
  };
}

function applies({ origin, path }: Cookie, url: URL): boolean {
  return origin === url.origin && `${url.pathname}/`.startsWith(path.endsWith("/") ? path : `${path}/`);
}

/** Keeps the cookies that a service sets and returns them to the same origin. Clients may share one jar. */
export function cookieJar(): SoapPlugin {
  const jar = new Map<string, Cookie>();
  return {
    async send(request, next): Promise<Response> {
      const url = new URL(request.url);
      for (const [key, cookie] of jar) if (cookie.expires <= Date.now()) jar.delete(key);
      const pairs = [...jar.values()].filter((cookie) => applies(cookie, url))
        .sort((a, b) => b.path.length - a.path.length).map((cookie) => cookie.pair);
      const value = [request.headers.get("cookie"), ...pairs].filter(Boolean).join("; ");
      const response = await next(value ? withHeader(request, "cookie", value) : request);
      for (const header of response.headers.getSetCookie()) {
        const cookie = parse(header, url);
        if (cookie.pair.includes("=")) jar.set(`${cookie.origin};${cookie.path};${cookie.pair.split("=")[0]}`, cookie);
      }
      return response;
    },
  };
}
