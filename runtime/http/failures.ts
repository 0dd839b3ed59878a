// Each platform's fetch fails in its own way. A caller sees one way: a `TypeError`, as the Fetch standard has it.
import type { Struct } from "../objects.ts";

/** What a fetch, or the body of its response, has thrown. */
const networkFailures = /* @__PURE__ */ new WeakSet<object>();

/** How far down an error's causes are followed. */
const MAX_CAUSES = 5;
/** A URL in a sentence, captured as far as its `?`. */
const URL_WITH_QUERY = /(https?:[^\s?]*\?)\S*?=\S*[^\s):]/g;

/** How the platforms' fetch says what `nodeFetch` can do: an unasked 100, bare line feeds, a banned port, TLS, and HTTP/1.1. */
const BEYOND_FETCH = /bad (response|port)|are blocked|HPE_|SSL|TLS|certificate|fatal alert|HTTP.1.1/;

/** Whether a value is an error, also of another realm, as those of Node's own fetch are under Jest. */
function isError(value: unknown): value is Error {
  return typeof (value as Error | undefined)?.message === "string";
}

/** Throws an error on, and remembers that the network is its source. */
export function failInNetwork(error: unknown): never {
  if (isError(error)) networkFailures.add(error);
  throw error;
}

/** Whether a fetch, or the body of its response, has thrown this. */
export function isNetworkFailure(error: unknown): error is Error {
  return networkFailures.has(error as object);
}

/** An error and those that caused it. */
export function causesOf(error: unknown): Error[] {
  const causes: Error[] = [];
  for (let at = error; isError(at) && causes.length < MAX_CAUSES; at = at.cause) causes.push(at);
  return causes;
}

/** Deno and Bun quote the whole URL, whose query may hold a key. */
export function hideQueries(error: Error): void {
  for (const cause of causesOf(error)) {
    for (const key of Object.getOwnPropertyNames(cause)) {
      const text = (cause as unknown as Struct)[key];
      if (typeof text === "string") {
        Reflect.set(cause, key, text.replace(URL_WITH_QUERY, "$1***"));
      }
    }
  }
}

/** A platform's failure as a `TypeError`, which says where another fetch can help. It keeps properties such as `code`. */
export function asTypeError(error: Error): Error {
  if (causesOf(error).some((cause) => BEYOND_FETCH.test(`${(cause as { code?: unknown }).code}${cause.message}`))) {
    const advice =
      "nodeFetch (--with node) takes certificates, any port, HTTP/1.1, an unasked 100 Continue, and on Node old TLS";
    Reflect.set(error, "message", `${error.message}; ${advice}`);
  }
  // A missing permission is no failure of the network.
  if (error instanceof TypeError || error.name === "NotCapable") return error;
  return Object.assign(new TypeError(error.message, { cause: error }), error);
}
