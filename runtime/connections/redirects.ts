// Redirects as the Fetch standard has them (section 4.4).
import { fromBinary, textOf } from "../bytes/bytes.ts";
import { lengthOfBody, type Outgoing } from "./outgoing.ts";

export const MAX_FETCH_REDIRECTS = 20;

/** Where a response redirects to; `undefined` where it does not. Throws for a place that is no http(s) URL. */
export function redirectOf({ status, headers }: Response, from: URL): URL | undefined {
  const location = [301, 302, 303, 307, 308].includes(status) ? headers.get("location") : null;
  if (location === null) return undefined;
  // A header's text has a character for each byte, and these bytes are UTF-8.
  const text = /^[\0-\xff]*$/.test(location) ? textOf(fromBinary(location)) : location;
  const url = URL.canParse(text, from.href) ? new URL(text, from) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) throw new TypeError("redirects to something other than an http(s) URL");
  url.username = url.password = url.hash = "";
  return url;
}

function redirectedRequest(request: Outgoing, status: number, url: URL): Outgoing {
  const headers = new Headers([...request.headers]);
  const isAsGet = (status === 303 && request.method !== "HEAD") || (status < 303 && request.method === "POST");
  if (!isAsGet && lengthOfBody(request.body) === undefined) throw new TypeError("a stream cannot follow a redirect");
  const dropped = [
    ...isAsGet ? ["content-type", "content-encoding", "content-language", "content-location"] : [],
    ...url.origin === request.url.origin ? [] : ["authorization", "proxy-authorization", "cookie", "host"],
  ];
  for (const name of dropped) headers.delete(name);
  return { ...request, url, headers, ...isAsGet && { method: "GET", body: undefined } };
}

/** Sends a request, and deals with redirects as `mode` says. */
export async function followRedirects(
  first: Outgoing,
  mode: RequestInit["redirect"],
  send: (request: Outgoing) => Promise<Response>,
): Promise<Response> {
  for (let request = first, hops = 0;; hops++) {
    const response = await send(request);
    const url = mode === "manual" ? undefined : redirectOf(response, request.url);
    if (!url) return hops ? Object.defineProperty(response, "redirected", { value: true }) : response;
    await response.body?.cancel();
    if (mode === "error" || hops === MAX_FETCH_REDIRECTS) throw new TypeError("a redirect is not followed");
    request = redirectedRequest(request, response.status, url);
  }
}
