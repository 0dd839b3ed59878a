// One kept-alive HTTP connection. NTLM logs in a connection rather than a request, so each is one socket for good.
import { type NodeMessage, responseOfMessage } from "./incoming.ts";
import { type Outgoing, piecesOfBody, spelledHeaders } from "./outgoing.ts";
import { proxyLoginOf } from "./proxies.ts";
import { isForwarded, type NodeSocket, openSocket, type Route, socketErrors } from "./sockets.ts";
import { fetchFailure } from "./troubles.ts";

type NodeHttp = typeof import("node:http");
type NodeRequest = import("node:http").ClientRequest;

/** A connection is not used this close to the time at which its server says that it will close it. */
const CLOSING_MARGIN_MS = 1000;

/** Sends a body no faster than the network takes it. */
async function upload(outgoing: NodeRequest, body: Outgoing["body"]): Promise<void> {
  for await (const piece of body ? piecesOfBody(body) : []) {
    if (outgoing.destroyed) return;
    if (outgoing.write(piece)) continue;
    await new Promise<void>((resolve) => {
      const goOn = (): void => resolve(void outgoing.off("drain", goOn).off("close", goOn));
      outgoing.on("drain", goOn).on("close", goOn);
    });
  }
  outgoing.end();
}

/** Sends one request after another over one socket. */
export class Connection {
  /** The DER of the server's certificate, over HTTPS. */
  readonly certificate: Uint8Array | undefined;
  readonly #http: NodeHttp;
  readonly #agent: InstanceType<NodeHttp["Agent"]>;
  readonly #socket: NodeSocket;
  /** The proxy that it goes through, if any, and the same where that forwards each request. */
  readonly #proxy: URL | undefined;
  readonly #forwarder: URL | undefined;
  /** How long the server keeps it open while idle, if it has said so, and since when it is. */
  #lifetimeMs: number | undefined;
  #idleSince = Date.now();

  private constructor(http: NodeHttp, socket: NodeSocket, url: URL, route: Route) {
    this.#http = http;
    this.#socket = socket.setNoDelay?.(true) ?? socket;
    this.#proxy = route.proxy;
    this.#forwarder = isForwarded(url, route) ? route.proxy : undefined;
    this.certificate = socket.getPeerCertificate?.()?.raw;
    this.#agent = Object.assign(new http.Agent({ keepAlive: true, maxSockets: 1 }), { createConnection: () => socket });
  }

  /** A connection for a request's origin. */
  static async open(request: Outgoing, route: Route): Promise<Connection> {
    const http = await import("node:http");
    const socket = await openSocket(request, route).catch((cause) => {
      throw fetchFailure(cause, request);
    });
    return new Connection(http, socket, request.url, route);
  }

  /** Whether it can take another request. `lifetimeMs` is how long a server that has not said is trusted to wait. */
  isUsable(lifetimeMs = Infinity): boolean {
    const isFresh = Date.now() - this.#idleSince < (this.#lifetimeMs ?? lifetimeMs);
    return isFresh && this.#socket.writable && !this.#socket.destroyed;
  }

  close(): void {
    this.#socket.destroy();
    this.#agent.destroy();
  }

  #start(request: Outgoing, authorization: string | undefined): NodeRequest {
    const { url, method } = request;
    const headers: Record<string, string> = {
      ...spelledHeaders(request),
      ...authorization && { Authorization: authorization },
      ...this.#forwarder && proxyLoginOf(this.#forwarder),
    };
    // Through a tunnel, the server would get what is meant for the proxy.
    if (this.#proxy && !this.#forwarder) delete headers["Proxy-Authorization"];
    const path = (this.#forwarder ? url.origin : "") + url.pathname + url.search;
    // The lenient parser takes the bare line feeds of old servers. Nothing that it reads is passed on to another.
    const outgoing = this.#http.request({ method, path, headers, agent: this.#agent, insecureHTTPParser: true });
    // Deno sends a request again where it knows that the lost socket was a reused one.
    return outgoing.on("socket", () => outgoing.reusedSocket = false);
  }

  #rest(outgoing: NodeRequest, { headers }: NodeMessage): void {
    const seconds = /timeout=(\d+)/i.exec(`${headers["keep-alive"]}`)?.[1];
    this.#lifetimeMs = seconds ? 1000 * +seconds - CLOSING_MARGIN_MS : undefined;
    this.#idleSince = Date.now();
    // A reply may come before all of the request has left.
    if (!outgoing.shouldKeepAlive || !outgoing.writableEnded) this.close();
  }

  /** Sends a request once, whatever becomes of it. `onIdle` hears when the reply has been read and another may follow. */
  send(request: Outgoing, authorization: string | undefined, onIdle: (status: number) => void): Promise<Response> {
    const { body, signal } = request;
    return new Promise((resolve, reject) => {
      let outgoing: NodeRequest;
      let reply: NodeMessage;
      let isDone = false;
      const done = (isWhole: boolean): void => {
        if (isDone) return;
        isDone = true;
        signal?.removeEventListener("abort", fail);
        this.#socket.off("close", lose);
        if (!isWhole) {
          outgoing?.destroy();
          return this.close();
        }
        this.#rest(outgoing, reply);
        onIdle(reply.statusCode!);
      };
      const fail = (cause: unknown): void => {
        reject(fetchFailure(cause, request));
        done(false);
      };
      // Node's HTTP never hears of a socket that fails before a request has it, as one does whose certificate is refused.
      const lose = (): void => {
        // A reply that has no length ends with its connection, and is reported first.
        setTimeout(() =>
          reply || isDone || fail(socketErrors.get(this.#socket) ?? new Error("the connection was closed"))
        );
      };
      const failing = (step: () => void): void => {
        try {
          step();
        } catch (cause) {
          fail(cause);
        }
      };
      signal?.addEventListener("abort", fail);
      failing(() => {
        signal?.throwIfAborted();
        if (this.#socket.destroyed) return lose();
        this.#socket.on("close", lose);
        outgoing = this.#start(request, authorization).on("error", (cause) => reply?.complete || fail(cause));
        outgoing.on("response", (message) => failing(() => resolve(responseOfMessage(reply = message, request, done))));
        upload(outgoing, body).catch(fail);
      });
    });
  }
}

/** The connections to one origin that are not in use. */
export class IdleConnections {
  readonly #idle: Connection[] = [];

  add(connection: Connection): void {
    this.#idle.push(connection);
  }

  /** The latest one that can take a request. Those that cannot are closed on the way. */
  take(lifetimeMs?: number): Connection | undefined {
    for (let connection = this.#idle.pop(); connection; connection = this.#idle.pop()) {
      if (connection.isUsable(lifetimeMs)) return connection;
      connection.close();
    }
    return undefined;
  }
}
