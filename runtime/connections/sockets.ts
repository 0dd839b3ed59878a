// Opens a socket to a server: directly or through a proxy, and with TLS for https.
import { stopIfAborted } from "../http/deadline.ts";
import { checkChain } from "./chain.ts";
import type { Outgoing } from "./outgoing.ts";
import { hostOf, portNumberOf, proxyLoginOf } from "./proxies.ts";

/** A socket of Node's, with or without TLS. */
export type NodeSocket = import("node:net").Socket & { getPeerCertificate?(): { raw?: Uint8Array } | null };

/** How to reach a server. */
export interface Route {
  /** Options for `tls.connect`. */
  tls?: object | undefined;
  proxy?: URL | undefined;
  /** Ask the proxy for a tunnel also where it could forward each request by itself. */
  tunnels?: boolean;
  /** How long the network may take to connect. Default: 30,000. */
  connectMs?: number;
}

/** The first error of each socket, which may come before any request listens, as a refusal of the certificate does. */
export const socketErrors: WeakMap<object, unknown> = /* @__PURE__ */ new WeakMap();

/** TCP probes a silent connection after this long, so that a NAT or a firewall does not forget a call that takes long. */
const TCP_KEEP_ALIVE_MS = 60_000;

function tuned(socket: NodeSocket): NodeSocket {
  socket.setNoDelay(true);
  socket.setKeepAlive(true, TCP_KEEP_ALIVE_MS);
  return socket;
}

/** Waits until a socket or a request is ready. An error or an abort before that destroys it. */
function whenReady<Emitter extends Pick<NodeSocket, "on" | "once"> & { destroy(): unknown }>(
  emitter: Emitter,
  event: string,
  signal: AbortSignal,
): Promise<unknown[]> {
  return new Promise((resolve, reject) => {
    const fail = (error: unknown): void => {
      if (!socketErrors.has(emitter)) socketErrors.set(emitter, error);
      emitter.destroy();
      reject(error);
    };
    const abort = (): void => fail(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    // The listener stays, since an error that nobody hears would end the process.
    emitter.on("error", fail);
    emitter.once(event, (...values: unknown[]) => {
      signal.removeEventListener("abort", abort);
      resolve(values);
    });
  });
}

/**
 * Deno parses the server's certificates in a callback, where a malformed one would end the process. With this guard
 * the server has no certificate instead, and is refused.
 */
function guardPeerCertificate(socket: import("node:tls").TLSSocket): void {
  const parse = socket.getPeerCertificate.bind(socket);
  const getPeerCertificate = (isDetailed?: boolean): object => {
    try {
      return parse(isDetailed);
    } catch {
      return {};
    }
  };
  Object.assign(socket, { getPeerCertificate });
}

/** A socket to a URL's host, which runs over `tunnel` if that is given. */
async function socketTo(
  url: URL,
  tls: object | undefined,
  signal: AbortSignal,
  tunnel?: NodeSocket,
): Promise<NodeSocket> {
  const net = await import("node:net");
  const address = { host: hostOf(url), port: portNumberOf(url) };
  if (url.protocol === "http:") {
    if (tunnel) return tunnel;
    const socket = net.connect(address);
    await whenReady(socket, "connect", signal);
    return tuned(socket);
  }
  // No session is ever resumed: that would hide the server's certificate, to which a login is bound.
  const name = net.isIP(address.host) ? {} : { servername: address.host };
  const { connect, createSecureContext } = await import("node:tls");
  const options: import("node:tls").ConnectionOptions = { ...name, ...tls, ...address };
  if (tunnel) options.socket = tunnel;
  const needsCheck = "Deno" in globalThis && options.rejectUnauthorized !== false;
  if (needsCheck) options.secureContext ??= createSecureContext(options);
  const socket = connect(options);
  if (needsCheck) guardPeerCertificate(socket);
  await whenReady(socket, "secureConnect", signal);
  if (!tunnel) tuned(socket);
  // A socket that has failed meanwhile shows no certificate. It carries nothing, and its own error says more.
  if (!needsCheck || socket.destroyed) return socket;
  try {
    // Deno's context shows its authorities, whether they come from `ca`, from `pfx` or from the caller's own context.
    await checkChain(socket.getPeerCertificate(true), options.secureContext!.context?.ca ?? options.ca);
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

/** TLS options for a host other than the one that they are meant for: with no client certificate, and no server's name. */
export function withoutIdentity(tls: object | undefined): object {
  const isForOneHost = /^(cert|key|pfx|passphrase|secureContext|servername)$/;
  const kept = Object.fromEntries(Object.entries(tls ?? {}).filter(([name]) => !isForOneHost.test(name)));
  // A context may hold the only authorities that are wanted, and the usual ones must not take their place.
  return tls && "secureContext" in tls ? { ca: [], ...kept } : kept;
}

async function tunnelTo(url: URL, login: object, toProxy: NodeSocket, signal: AbortSignal): Promise<NodeSocket> {
  const path = `${url.hostname}:${portNumberOf(url)}`;
  const headers = { Host: path, ...login };
  const request = (await import("node:http")).request({
    method: "CONNECT",
    path,
    headers,
    createConnection: () => toProxy,
  });
  const [{ statusCode }, socket] = await whenReady(request.end() as never, "connect", signal) as [
    { statusCode: number },
    NodeSocket,
  ];
  if (statusCode >= 200 && statusCode < 300) return socket;
  const advice = statusCode === 407 ? "; put the user and password into the proxy's URL" : "";
  throw Object.assign(new Error(`the proxy answered HTTP ${statusCode}${advice}`), { code: "ERR_PROXY_TUNNEL" });
}

/** Whether requests go to the proxy itself, which then needs their whole URL. */
export function isForwarded(url: URL, { proxy, tunnels }: Route): boolean {
  return !!proxy && url.protocol === "http:" && !tunnels;
}

/** Opens a socket for requests to a URL's origin. */
export async function openSocket({ url, headers, signal: given }: Outgoing, route: Route): Promise<NodeSocket> {
  const { tls, proxy, connectMs = 30_000 } = route;
  const controller = new AbortController();
  const { signal } = controller;
  const abort = (): void => controller.abort(given!.reason);
  const late = Object.assign(new Error(`no connection within ${connectMs} ms`), { code: "ERR_CONNECT_TIMEOUT" });
  const timer = setTimeout(() => controller.abort(late), connectMs);
  given?.addEventListener("abort", abort);
  let toProxy: NodeSocket | undefined;
  try {
    stopIfAborted(given);
    if (!proxy) return await socketTo(url, tls, signal);
    // The client's certificate is for the server alone.
    toProxy = await socketTo(proxy, { ca: (tls as { ca?: unknown } | undefined)?.ca }, signal);
    if (isForwarded(url, route)) return toProxy;
    const own = headers.get("proxy-authorization");
    const login = { ...own && { "Proxy-Authorization": own }, ...proxyLoginOf(proxy) };
    return await socketTo(url, tls, signal, await tunnelTo(url, login, toProxy, signal));
  } catch (error) {
    toProxy?.destroy();
    throw error;
  } finally {
    clearTimeout(timer);
    given?.removeEventListener("abort", abort);
  }
}
