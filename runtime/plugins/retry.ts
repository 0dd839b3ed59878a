import type { SoapPlugin, SoapRequest } from "../api.ts";
import { discardBody, readWhole, withBody } from "../http/body.ts";
import { contextOf } from "../http/call_context.ts";
import { parseHttpDate } from "../http/dates.ts";
import { stopIfAborted } from "../http/deadline.ts";
import { causesOf, isNetworkFailure } from "../http/failures.ts";
import { limitsOf } from "../limits.ts";
import { PLUGIN_ORDER } from "./order.ts";

/** How Node, Bun and Deno say that no connection was made. Browsers and workerd do not tell. */
const NOT_CONNECTED =
  /\b(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|(UND_)?ERR_CONNECT_TIMEOUT|ERR_PROXY_TUNNEL|ConnectionRefused)\b|tcp connect error|dns error/;

function neverArrived(error: unknown): boolean {
  return causesOf(error).some((cause) => NOT_CONNECTED.test(`${(cause as { code?: unknown }).code} ${cause.message}`));
}

/** The response with all of its body at hand, so that a connection that is lost on the way fails the attempt. */
async function received(response: Response, request: SoapRequest): Promise<Response> {
  const context = contextOf(request);
  if (response.body === null || !context || context.isStream) return response;
  return withBody(response, await readWhole(response, limitsOf(context.options.limits), request.signal));
}

/** The wait that a Retry-After header asks for (RFC 9110 section 10.2.3), in milliseconds. */
function retryAfter(response: Response): number {
  const value = response.headers.get("retry-after") ?? "";
  if (/^\d+$/.test(value)) return 1000 * +value;
  // Some gateways write ISO 8601.
  const time = /^\d{4}-.*Z$/.test(value) ? Date.parse(value) : parseHttpDate(value);
  return isNaN(time) ? 0 : Math.max(time - Date.now(), 0);
}

function sleep(ms: number, signal: AbortSignal | null): Promise<void> {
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
    signal?.addEventListener("abort", abort, { once: true });
  });
}

/**
 * Repeats a request that the server cannot have acted on: no connection was made, or the status is 408, 429 or 503.
 * Each attempt passes through the other plugins anew.
 */
export function retry(options: {
  /** Attempts in all. Default: 3. */
  attempts?: number;
  /** The first wait is between half of this and all of it, and doubles each time. Default: 200. */
  delayMs?: number;
  /** The longest wait. A longer Retry-After ends the attempts. Default: 30,000. */
  maxDelayMs?: number;
  /** Operations that are safe to run twice, or `true` for all. They are also repeated on 502, 504 and any network failure. */
  idempotent?: string[] | true;
} = {}): SoapPlugin {
  const { attempts = 3, delayMs = 200, maxDelayMs = 30_000, idempotent = [] } = options;
  return {
    order: PLUGIN_ORDER.retry,
    async send(request, next): Promise<Response> {
      const safe = idempotent === true || idempotent.includes(request.operation);
      const statuses = safe ? [408, 429, 502, 503, 504] : [408, 429, 503];
      for (let attempt = 1;; attempt++) {
        let wait = Math.min(delayMs * 2 ** (attempt - 1), maxDelayMs) * (1 + Math.random()) / 2;
        try {
          const response = await next(request);
          if (attempt >= attempts) return response;
          if (!statuses.includes(response.status)) return safe ? await received(response, request) : response;
          wait = Math.max(wait, retryAfter(response));
          if (wait > maxDelayMs) return response;
          discardBody(response);
        } catch (error) {
          // The client may be another folder's, whose failures this runtime has not seen.
          const isLost = isNetworkFailure(error) || error instanceof TypeError;
          if (attempt >= attempts || !(neverArrived(error) || safe && isLost)) throw error;
        }
        await sleep(wait, request.signal);
      }
    },
  };
}
