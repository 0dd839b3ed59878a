// A fetch over Node's modules. It is no part of mod.ts, which runs where there are none.
import { entryOf } from "../objects.ts";
import { Connection, IdleConnections } from "./connection.ts";
import { type Outgoing, outgoingOf } from "./outgoing.ts";
import { proxyInEnvironment, proxyUrlOf } from "./proxies.ts";
import { followRedirects } from "./redirects.ts";
import { withoutIdentity } from "./sockets.ts";

/** Servers that do not say when they close an idle connection often do after five seconds, and a call is sent only once. */
const IDLE_MS = 4000;

/**
 * A value for the `fetch` option on Node, Deno and Bun, for client certificates, private authorities, proxies and old
 * servers. It keeps its connections for later calls, and never sends a request twice.
 */
export function nodeFetch(options: {
  /** Options for Node's `tls.connect`, such as `cert`, `key`, `pfx`, `passphrase`, `ca`, `minVersion` and `ciphers`. */
  tls?: object | undefined;
  /** The proxy's URL, with any user and password, or `""` for none. Default: HTTPS_PROXY, HTTP_PROXY and NO_PROXY. */
  proxy?: string | URL | undefined;
} = {}): (url: string | URL | Request, init?: RequestInit) => Promise<Response> {
  if (options.proxy) proxyUrlOf(options.proxy);
  const pools = new Map<string, IdleConnections>();
  /** `isNamed` says that the caller has named the request's host, and no redirect. */
  async function sendOnce(request: Outgoing, isNamed: boolean): Promise<Response> {
    const idle = entryOf(pools, `${request.url.origin} ${isNamed}`, () => new IdleConnections());
    const proxy = options.proxy ?? proxyInEnvironment(request.url);
    const tls = isNamed ? options.tls : withoutIdentity(options.tls);
    const connection = idle.take(IDLE_MS) ??
      await Connection.open(request, { tls, proxy: proxy ? proxyUrlOf(proxy) : undefined });
    return await connection.send(request, undefined, () => idle.add(connection));
  }
  return async (url, init = {}) => {
    const first = await outgoingOf(url, init);
    const mode = init.redirect ?? (url as Partial<Request>).redirect;
    return await followRedirects(
      first,
      mode,
      (request) => sendOnce(request, request.url.hostname === first.url.hostname),
    );
  };
}
