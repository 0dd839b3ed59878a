import type { SoapPlugin } from "../api.ts";
import { replyBytes, sourceOfBytes } from "../http/body.ts";
import type { CallRequest, Reply } from "../http/call.ts";
import { parseHttpDate } from "../http/dates.ts";
import { type Abortable, stopIfAborted } from "../http/deadline.ts";
import { causesOf, isNetworkFailure } from "../http/failures.ts";
import { pluginOfStep, withReplyBody } from "../http/released_plugins.ts";
import { withBlocksFirst } from "../soap/message_writer.ts";
import { CLIENT_PHASE } from "../soap/phases.ts";

/** The options of `retry`. */
export type RetryOptions = {
  /** Attempts in all. Default: 3. */
  attempts?: number;
  /** The first wait is between half of this and all of it, and doubles each time. Default: 200. */
  delayMs?: number;
  /** The longest wait. A longer Retry-After ends the attempts. Default: 30,000. */
  maxDelayMs?: number;
  /** Operations that are safe to run twice, or `true` for all. They are also repeated on 502, 504 and any network failure. */
  idempotent?: string[] | true;
};

/** How Node, Bun and Deno say that no connection was made. Browsers and workerd do not tell. */
const NOT_CONNECTED =
  /\b(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|(UND_)?ERR_CONNECT_TIMEOUT|ERR_PROXY_TUNNEL|ConnectionRefused)\b|tcp connect error|dns error/;

function neverArrived(error: unknown): boolean {
  return causesOf(error).some((cause) => NOT_CONNECTED.test(`${(cause as { code?: unknown }).code} ${cause.message}`));
}

/** The reply with all of its body at hand, so that a connection that is lost on the way fails the attempt. */
async function received(reply: Reply, request: CallRequest): Promise<Reply> {
  const { operation, isStream } = request.call;
  if (!operation || isStream || reply.parsed) return reply;
  return withReplyBody(reply, sourceOfBytes(await replyBytes(request, reply)));
}

/** The wait that a Retry-After header asks for (RFC 9110 section 10.2.3), in milliseconds. */
function retryAfter(reply: Reply): number {
  const value = reply.headers.get("retry-after") ?? "";
  if (/^\d+$/.test(value)) return 1000 * +value;
  // Some gateways write ISO 8601.
  const time = /^\d{4}-.*Z$/.test(value) ? Date.parse(value) : parseHttpDate(value);
  return isNaN(time) ? 0 : Math.max(time - Date.now(), 0);
}

function sleep(ms: number, signal: Abortable | null): Promise<void> {
  stopIfAborted(signal);
  return new Promise((resolve, reject) => {
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal!.reason);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener("abort", abort);
      resolve();
    }, ms);
    signal?.addEventListener("abort", abort);
  });
}

/**
 * Repeats a request that the server cannot have acted on: no connection was made, or the status is 408, 429 or 503.
 * Each attempt passes through the other plugins anew.
 */
export function retry(options: RetryOptions = {}): SoapPlugin {
  const { attempts = 3, delayMs = 200, maxDelayMs = 30_000, idempotent = [] } = options;
  return pluginOfStep(CLIENT_PHASE.retry, async (request, next) => {
    const safe = idempotent === true || idempotent.includes(request.operation);
    const statuses = safe ? [408, 429, 502, 503, 504] : [408, 429, 503];
    // Later steps edit a tree in place, so each attempt starts from the text.
    const xml = withBlocksFirst(request.xml, []);
    for (let attempt = 1;; attempt++) {
      let wait = Math.min(delayMs * 2 ** (attempt - 1), maxDelayMs) * (1 + Math.random()) / 2;
      try {
        const reply = await next({ ...request, xml });
        if (attempt >= attempts) return reply;
        if (!statuses.includes(reply.status)) return safe ? await received(reply, request) : reply;
        wait = Math.max(wait, retryAfter(reply));
        if (wait > maxDelayMs) return reply;
        reply.body.cancel();
      } catch (error) {
        // The client may be another folder's, whose failures this runtime has not seen.
        const isLost = isNetworkFailure(error) || error instanceof TypeError;
        const mayRepeat = neverArrived(error) || (safe && isLost);
        if (attempt >= attempts || !mayRepeat) throw error;
      }
      await sleep(wait, request.signal);
    }
  });
}
