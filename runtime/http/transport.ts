// Takes a request through the plugins to `fetch`.
import type { SoapClientOptions, SoapPlugin, SoapRequest } from "../api.ts";
import type { Bytes } from "../bytes/bytes.ts";
import { reject } from "../refusals.ts";
import { asciiXml } from "../xml/text.ts";
import { discardBody } from "./body.ts";
import { asTypeError, failInNetwork, hideQueries } from "./failures.ts";

type Send = (request: SoapRequest) => Promise<Response>;

const MAX_REDIRECTS = 5;
/** A fetch that is put in this one's place later is a user's own, as a test's spy is. */
const PLATFORM_FETCH = globalThis.fetch;

/** Where a redirect leads, if it keeps both the POST and the origin. */
function redirectTarget({ status, headers }: Response, from: string): string | undefined {
  if (status !== 307 && status !== 308) return undefined;
  const location = headers.get("location");
  if (!location || !URL.canParse(location, from)) return undefined;
  const target = new URL(location, from);
  return target.origin === new URL(from).origin ? target.href : undefined;
}

/**
 * Where a reused connection drops, Deno's fetch sends a body of text or bytes again, though the server may have acted
 * on it. A Blob it sends once, and still with its length. What stands in that fetch's place, such as a test's spy or a
 * tracer, expects the body as it is; the connection is then not reused.
 */
function sentOnceByDeno(init: { headers: Headers; body: string | Bytes }): RequestInit {
  const isDenosOwn = fetch === PLATFORM_FETCH && fetch.name === "fetch";
  if (isDenosOwn) return { ...init, body: new Blob([init.body]) };
  const headers = new Headers(init.headers);
  headers.set("connection", "close");
  return { ...init, headers };
}

/**
 * fetch sends text as UTF-8. Where `headers` name another charset, the text is kept to ASCII, which reads alike in both.
 * Where that cannot be done, only a user's own fetch can encode the text.
 */
function inCharsetOf(headers: Headers, xml: string, isOwnFetch: boolean): string {
  const charset = /charset="?(?!utf-?8)(\w[-\w]*)/i.exec(headers.get("content-type") ?? "")?.[1];
  if (!charset) return xml;
  const ascii = asciiXml(xml);
  // No reference can stand in a name or a CDATA section.
  const isSpoilt = ascii !== xml && /<(!\[|[^\s>]*&#)/.test(ascii);
  if (!isSpoilt && !/^utf/i.test(charset)) return ascii;
  return isOwnFetch ? xml : reject(`cannot be sent in the charset ${charset}`);
}

async function post(request: SoapRequest, ownFetch: SoapClientOptions["fetch"]): Promise<Response> {
  const { url, headers, signal, payload, attachments } = request;
  if (attachments.length && !payload) reject("need the mtom() plugin", "attachments");
  const body = payload as Bytes | undefined ?? inCharsetOf(headers, request.envelope(), !!ownFetch);
  const init = { method: "POST", headers, body, signal, redirect: "manual" } as const;
  try {
    return await (ownFetch ?? fetch)(url, !ownFetch && "Deno" in globalThis ? sentOnceByDeno(init) : init);
  } catch (error) {
    return failInNetwork(error);
  }
}

/** What a call throws for a failure of the network. A user's own fetch keeps the class of its errors. */
export function uniformFailure(error: Error, request: SoapRequest, ownFetch: SoapClientOptions["fetch"]): unknown {
  if (request.signal?.aborted) return request.signal.reason;
  hideQueries(error);
  return (ownFetch ?? fetch) === PLATFORM_FETCH ? asTypeError(error) : error;
}

/** Sends a request through plugins, lowest `order` first, and again wherever a harmless redirect leads. */
export async function send(
  request: SoapRequest,
  plugins: SoapPlugin[],
  ownFetch: SoapClientOptions["fetch"],
): Promise<Response> {
  const chain = [...plugins].sort((a, b) => (a.order ?? 0) - (b.order ?? 0)).reduceRight<Send>(
    (next, plugin) => (request) => plugin.send(request, next),
    (request) => post(request, ownFetch),
  );
  for (let hops = 0;; hops++) {
    const response = await chain(request);
    const url = redirectTarget(response, request.url);
    if (!url || hops === MAX_REDIRECTS) return response;
    discardBody(response);
    request = { ...request, url };
  }
}
