// One kept-alive HTTP connection. NTLM logs in a connection rather than a request, so each is one socket for good.
import { isBytes } from "../bytes/bytes.ts";
import type { Reply } from "../http/call.ts";
import { stopIfAborted } from "../http/deadline.ts";
import { replyOfMessage } from "./incoming.ts";
import { NodeBody, type NodeMessage } from "./node_message.ts";
import { lengthOfBody, type Outgoing, piecesOfBody, spelledHeaders } from "./outgoing.ts";
import { proxyLoginOf } from "./proxies.ts";
import { isForwarded, type NodeSocket, openSocket, type Route, socketErrors } from "./sockets.ts";
import { fetchFailure } from "./troubles.ts";

type NodeRequest = import("node:http").ClientRequest;

/** What a connection uses of Node's modules, which are imported only once one is opened. */
interface NodeModules {
  http: typeof import("node:http");
  Buffer: typeof import("node:buffer").Buffer;
}

/** A connection is not used this close to the time at which its server says that it will close it. */
const CLOSING_MARGIN_MS = 1000;

/** Sends a Blob or a stream no faster than the network takes it. */
async function upload(outgoing: NodeRequest, body: Blob | ReadableStream<Uint8Array>): Promise<void> {
  for await (const piece of piecesOfBody(body)) {
    if (outgoing.destroyed) return;
    if (outgoing.write(piece)) continue;
    await new Promise<void>((resolve) => {
      const goOn = (): void => {
        outgoing.off("drain", goOn).off("close", goOn);
        resolve();
      };
      outgoing.on("drain", goOn).on("close", goOn);
    });
  }
  outgoing.end();
}

/** An agent for node:http that gives every request the same socket. It costs much less than an `http.Agent`. */
class SingleSocketAgent {
  readonly keepAlive = true;
  readonly options = {};
  readonly #socket: NodeSocket;
  #isFree = true;
  /** A request that has come before node:http has let go of the last one. */
  #waiting: NodeRequest | undefined;

  constructor(socket: NodeSocket) {
    this.#socket = socket;
    socket.on("free", () => {
      const waiting = this.#waiting;
      this.#waiting = undefined;
      this.#isFree = true;
      if (waiting) this.addRequest(waiting);
      else socket.unref();
    });
  }

  addRequest(request: NodeRequest): void {
    if (!this.#isFree) {
      this.#waiting = request;
      return;
    }
    this.#isFree = false;
    this.#socket.ref();
    request.onSocket(this.#socket);
  }
}

/** Sends one request after another over one socket. */
export class Connection {
  /** The DER of the server's certificate, over HTTPS. */
  readonly certificate: Uint8Array | undefined;
  readonly #node: NodeModules;
  readonly #agent: SingleSocketAgent;
  readonly #socket: NodeSocket;
  /** The proxy, where it forwards each request. */
  readonly #forwarder: URL | undefined;
  readonly #isTunnel: boolean;
  /** How long the server keeps the connection open while idle, if it has said so. */
  #lifetimeMs: number | undefined;
  #idleSince = Date.now();
  /** Tells the request in progress that the socket has closed. */
  #onLoss: (() => void) | undefined;

  private constructor(node: NodeModules, socket: NodeSocket, url: URL, route: Route) {
    this.#node = node;
    this.#socket = socket;
    this.#forwarder = isForwarded(url, route) ? route.proxy : undefined;
    this.#isTunnel = !!route.proxy && !this.#forwarder;
    this.certificate = socket.getPeerCertificate?.()?.raw;
    this.#agent = new SingleSocketAgent(socket);
    socket.on("close", () => this.#onLoss?.());
  }

  /** A connection for a request's origin. */
  static async open(request: Outgoing, route: Route): Promise<Connection> {
    const [http, { Buffer }] = await Promise.all([import("node:http"), import("node:buffer")]);
    const socket = await openSocket(request, route).catch((cause) => {
      throw fetchFailure(cause, request);
    });
    return new Connection({ http, Buffer }, socket, request.url, route);
  }

  /** Whether it can take another request. `lifetimeMs` is how long a server that has not said is trusted to wait. */
  isUsable(lifetimeMs = Infinity): boolean {
    const isFresh = Date.now() - this.#idleSince < (this.#lifetimeMs ?? lifetimeMs);
    return isFresh && this.#socket.writable && !this.#socket.destroyed;
  }

  close(): void {
    this.#socket.destroy();
  }

  /** Sends a request's head and its body. */
  #start(request: Outgoing, authorization: string | undefined, fail: (cause: unknown) => void): NodeRequest {
    const { url, method, body } = request;
    const { http, Buffer } = this.#node;
    const length = typeof body === "string" ? Buffer.byteLength(body) : lengthOfBody(body);
    const headers = spelledHeaders(request, length);
    if (authorization) headers["Authorization"] = authorization;
    if (this.#forwarder) Object.assign(headers, proxyLoginOf(this.#forwarder));
    // Through a tunnel, the server would get what is meant for the proxy.
    if (this.#isTunnel) delete headers["Proxy-Authorization"];
    const path = (this.#forwarder ? url.origin : "") + url.pathname + url.search;
    // The lenient parser takes the bare line feeds of old servers. Nothing that it reads is passed on to another.
    const outgoing = http.request({ method, path, headers, agent: this.#agent as never, insecureHTTPParser: true });
    // Node joins text to the head and writes both in one encoding. A head is Latin-1, so only ASCII can go that way.
    if (typeof body === "string") outgoing.end(length === body.length ? body : Buffer.from(body), "latin1");
    else if (!body || isBytes(body)) outgoing.end(body);
    else upload(outgoing, body).catch(fail);
    return outgoing;
  }

  /** Notes how long the connection may wait after a whole reply, or closes it. */
  #rest(outgoing: NodeRequest, { headers }: NodeMessage): void {
    const seconds = headers["keep-alive"] && /timeout=(\d+)/i.exec(`${headers["keep-alive"]}`)?.[1];
    this.#lifetimeMs = seconds ? 1000 * +seconds - CLOSING_MARGIN_MS : undefined;
    this.#idleSince = Date.now();
    // Some proxies close after each reply without saying so, and the next request could not be sent again.
    const mayClose = this.#forwarder && !/keep-alive/i.test(`${headers.connection} ${headers["proxy-connection"]}`);
    // A reply may come before all of the request has left.
    if (mayClose || !outgoing.shouldKeepAlive || !outgoing.writableEnded) this.close();
  }

  /** Sends a request once, whatever becomes of it. `onIdle` is called when all of the reply has arrived. */
  send(request: Outgoing, authorization: string | undefined, onIdle: (status: number) => void): Promise<Reply> {
    const { signal } = request;
    return new Promise((resolve, reject) => {
      let outgoing: NodeRequest | undefined;
      let message: NodeMessage | undefined;
      let body: NodeBody | undefined;
      let isDone = false;
      const finish = (): void => {
        isDone = true;
        this.#onLoss = undefined;
        signal?.removeEventListener("abort", fail);
      };
      const fail = (cause?: unknown): void => {
        if (isDone) return;
        finish();
        const error = fetchFailure(cause, request);
        reject(error);
        body?.fail(error);
        outgoing?.destroy();
        this.close();
      };
      const onEnd = (): void => {
        if (isDone) return;
        if (!message!.complete) return fail(new Error("the connection was closed before the reply ended"));
        finish();
        this.#rest(outgoing!, message!);
        onIdle(message!.statusCode!);
      };
      const onResponse = (arrived: NodeMessage): void => {
        message = arrived.on("error", fail).on("end", onEnd);
        body = new NodeBody(message, fail);
        try {
          resolve(replyOfMessage(message, body, request));
        } catch (cause) {
          fail(cause);
        }
      };
      // Node's HTTP never hears of a socket that fails before a request has it, as one does whose certificate is refused.
      const onLoss = (): void => {
        // A reply that has no length ends with its connection, and is reported first.
        setTimeout(() => {
          if (!message) fail(socketErrors.get(this.#socket) ?? new Error("the connection was closed"));
        });
      };
      signal?.addEventListener("abort", fail);
      this.#onLoss = onLoss;
      try {
        stopIfAborted(signal);
        if (this.#socket.destroyed) return onLoss();
        outgoing = this.#start(request, authorization, fail).on("response", onResponse).on("error", (cause) => {
          if (!message?.complete) fail(cause);
        });
      } catch (cause) {
        fail(cause);
      }
    });
  }
}
