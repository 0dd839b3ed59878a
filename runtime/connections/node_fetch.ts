// A fetch over Node's modules. It is no part of mod.ts, which runs where there are none.
import type { Reply } from "../http/call.ts";
import { LightController } from "../http/light_controller.ts";
import type { DirectTransport } from "../http/transport.ts";
import { entryOf } from "../objects.ts";
import { Connection } from "./connection.ts";
import { IdleConnections } from "./idle_connections.ts";
import { httpUrlOf, type Outgoing, outgoingOf } from "./outgoing.ts";
import { proxyInEnvironment, proxyUrlOf } from "./proxies.ts";
import { followRedirects } from "./redirects.ts";
import { withoutIdentity } from "./sockets.ts";

/** Servers that do not say when they close an idle connection often do after five seconds, and a call is sent only once. */
const IDLE_MS = 4000;
/** How many endpoints are kept in their parsed form. */
const MAX_PARSED_URLS = 100;

/** The options of `nodeFetch`. */
export type NodeFetchOptions = {
  /** Options for Node's `tls.connect`, such as `cert`, `key`, `pfx`, `passphrase`, `ca`, `minVersion` and `ciphers`. */
  tls?: object | undefined;
  /** The proxy's URL, with any user and password, or `""` for none. Default: HTTPS_PROXY, HTTP_PROXY and NO_PROXY. */
  proxy?: string | URL | undefined;
};

/**
 * A value for the `fetch` option on Node, Deno and Bun, for client certificates, private authorities, proxies and old
 * servers. It keeps its connections for later calls, and never sends a request twice.
 */
export function nodeFetch(
  options: NodeFetchOptions = {},
): (url: string | URL | Request, init?: RequestInit) => Promise<Response> {
  if (options.proxy) proxyUrlOf(options.proxy);
  const idle = new IdleConnections(IDLE_MS);
  const parsedUrls = new Map<string, URL>();

  async function connect(request: Outgoing, isNamed: boolean): Promise<Connection> {
    const proxy = options.proxy ?? proxyInEnvironment(request.url);
    const tls = isNamed ? options.tls : withoutIdentity(options.tls);
    return await Connection.open(request, { tls, proxy: proxy ? proxyUrlOf(proxy) : undefined });
  }

  /** `isNamed` says that the request's host is the one that the caller has named, and not another after a redirect. */
  function sendOnce(request: Outgoing, isNamed: boolean): Promise<Reply> {
    const key = isNamed ? request.url.origin : `anonymous ${request.url.origin}`;
    const sendOn = (connection: Connection): Promise<Reply> =>
      connection.send(request, undefined, () => idle.add(key, connection));
    const kept = idle.take(key);
    return kept ? sendOn(kept) : connect(request, isNamed).then(sendOn);
  }

  const fetch = async (url: string | URL | Request, init: RequestInit = {}): Promise<Response> => {
    const first = await outgoingOf(url, init);
    const mode = init.redirect ?? (url as Partial<Request>).redirect;
    const send = async (request: Outgoing): Promise<Response> =>
      (await sendOnce(request, request.url.hostname === first.url.hostname)).response();
    return await followRedirects(first, mode, send);
  };

  // A client finds this, and then makes no Headers, Response or web stream.
  const direct: DirectTransport = {
    fetch,
    Controller: LightController,
    post({ url, headers, signal }, body): Promise<Reply> {
      if (parsedUrls.size >= MAX_PARSED_URLS) parsedUrls.clear();
      return sendOnce({ url: entryOf(parsedUrls, url, httpUrlOf), method: "POST", headers, body, signal }, true);
    },
  };
  return Object.defineProperty(fetch, "wsdl2tsTransport1", { value: direct });
}
