// The transport over `fetch`: the platform's own, or a user's.
import type { SoapClientOptions } from "../api.ts";
import type { Bytes } from "../bytes/bytes.ts";
import type { CallRequest, Reply } from "./call.ts";
import { platformSignal } from "./deadline.ts";
import { asTypeError, hideQueries } from "./failures.ts";
import { warnOnce } from "./options.ts";
import { platformHeaders, replyOfResponse } from "./released_plugins.ts";

/** A fetch that is put in this one's place later is a user's own, as a test's spy is. */
const PLATFORM_FETCH = globalThis.fetch;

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

/** Posts a request by fetch. */
export async function postByFetch(
  { url, headers, signal }: CallRequest,
  body: string | Uint8Array,
  ownFetch: SoapClientOptions["fetch"],
): Promise<Reply> {
  const init = {
    method: "POST",
    headers: platformHeaders(headers),
    body: body as string | Bytes,
    signal: platformSignal(signal),
    redirect: "manual",
  } as const;
  if (!ownFetch && headers.has("host")) warnOnce("a Host header needs nodeFetch (--with node)");
  const isDenos = !ownFetch && "Deno" in globalThis;
  return replyOfResponse(await (ownFetch ?? fetch)(url, isDenos ? sentOnceByDeno(init) : init));
}

/** What a call throws for a failure of the network. A user's own fetch keeps the class of its errors. */
export function uniformFailure(error: Error, ownFetch: SoapClientOptions["fetch"]): Error {
  hideQueries(error);
  return (ownFetch ?? fetch) === PLATFORM_FETCH ? asTypeError(error) : error;
}
