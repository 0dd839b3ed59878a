// Takes a request through the steps to the network.
import { reject } from "../refusals.ts";
import { chainOf, type PlacedStep } from "../soap/chain.ts";
import { asciiXml } from "../xml/text.ts";
import type { CallRequest, Reply } from "./call.ts";
import type { CallController } from "./deadline.ts";
import { failInNetwork } from "./failures.ts";
import { postByFetch } from "./fetch.ts";

/** A way to the network that needs no `Request` and no `Response`. It follows no redirect. */
export interface DirectTransport {
  /** The fetch that this goes around. What only wraps that fetch, such as a spy, must itself be called. */
  readonly fetch: unknown;
  /** Posts text as UTF-8, or bytes, which may be a Blob. */
  post(request: Pick<CallRequest, "url" | "headers" | "signal">, body: string | Uint8Array): Promise<Reply>;
  /** What a call with a signal or a time-out uses in place of `AbortController`. */
  readonly Controller?: new () => CallController;
}

/** A fetch that has a direct transport. It may be from another generated folder, so the name has a version. */
export interface WithDirectTransport {
  readonly wsdl2tsTransport1?: DirectTransport;
}

const MAX_REDIRECTS = 5;

/** The direct transport of a client's `fetch`, if that has one. */
export function directTransportOf(fetch: unknown): DirectTransport | undefined {
  const direct = (fetch as WithDirectTransport | undefined)?.wsdl2tsTransport1;
  return direct?.fetch === fetch ? direct : undefined;
}

/** Where a redirect leads, if it keeps both the POST and the origin. */
function redirectTarget({ status, headers }: Reply, from: string): string | undefined {
  if (status !== 307 && status !== 308) return undefined;
  const location = headers.get("location");
  if (!location || !URL.canParse(location, from)) return undefined;
  const target = new URL(location, from);
  return target.origin === new URL(from).origin ? target.href : undefined;
}

/**
 * Text is sent as UTF-8. Where `headers` name another charset, the text is kept to ASCII, which reads alike in both.
 * Where that cannot be done, only a user's own fetch can encode the text.
 */
function inCharsetOf(headers: CallRequest["headers"], xml: string, isOwnFetch: boolean): string {
  const charset = /charset="?(?!utf-?8)(\w[-\w]*)/i.exec(headers.get("content-type") ?? "")?.[1];
  if (!charset) return xml;
  const ascii = asciiXml(xml);
  // No reference can stand in a name or a CDATA section.
  const isSpoilt = ascii !== xml && /<(!\[|[^\s>]*&#)/.test(ascii);
  if (!isSpoilt && !/^utf/i.test(charset)) return ascii;
  return isOwnFetch ? xml : reject(`cannot be sent in the charset ${charset}`);
}

/** The end of the chain. */
async function post(request: CallRequest): Promise<Reply> {
  const { headers, payload, attachments, xml, call: { options: { fetch }, kept } } = request;
  if (attachments.length && !payload) reject("need the mtom() plugin", "attachments");
  const direct = directTransportOf(fetch);
  const body = payload ?? inCharsetOf(headers, xml.envelope(), !!fetch && !direct);
  if (kept) {
    kept.requestXml = xml.envelope();
    kept.reply = undefined;
  }
  return await (direct?.post(request, body) ?? postByFetch(request, body, fetch)).catch(failInNetwork);
}

/** Sends a request through the steps, and again wherever a harmless redirect leads. */
export async function send(request: CallRequest, steps: Array<PlacedStep<CallRequest, Reply>>): Promise<Reply> {
  const chain = chainOf(steps, post);
  for (let hops = 0;; hops++) {
    const reply = await chain(request);
    const url = redirectTarget(reply, request.url);
    if (!url || hops === MAX_REDIRECTS) return reply;
    reply.body.cancel();
    request = { ...request, url };
  }
}
