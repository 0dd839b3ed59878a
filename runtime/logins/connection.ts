// One kept-alive HTTP connection. NTLM logs in a connection rather than a request, and fetch cannot pick one.
import { STATUSES_WITHOUT_BODY } from "../http/body.ts";

type NodeHttp = typeof import("node:http");
type NodeMessage = import("node:http").IncomingMessage;
type NodeSocket = import("node:net").Socket & { getPeerCertificate?(): { raw?: Uint8Array } | null };

/** A request, as fetch was given it. */
export interface Outgoing {
  url: URL;
  method: string;
  headers: Headers;
  body: Uint8Array | undefined;
  signal: AbortSignal | null | undefined;
}

/** What fetch would throw for an error of Node's. */
function fetchFailure(cause: unknown, { signal }: Outgoing): unknown {
  return signal?.aborted ? signal.reason : new TypeError("fetch failed", { cause });
}

function headersOfMessage({ rawHeaders }: NodeMessage): Headers {
  const headers = new Headers();
  for (let i = 0; i < rawHeaders.length; i += 2) headers.append(rawHeaders[i]!, rawHeaders[i + 1]!);
  return headers;
}

/** A message's body, which is read from the network only as fast as it is taken. `done` hears of its end. */
function streamOfMessage(
  message: NodeMessage,
  request: Outgoing,
  done: (isWhole: boolean) => void,
): ReadableStream<Uint8Array> {
  const chunks = message[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller): Promise<void> {
      try {
        const { value } = await chunks.next();
        request.signal?.throwIfAborted();
        if (value) return controller.enqueue(value);
        if (!message.complete) throw new Error("the connection was closed before the reply ended");
      } catch (cause) {
        done(false);
        throw fetchFailure(cause, request);
      }
      done(true);
      controller.close();
    },
    cancel: () => done(false),
  });
}

/** The response with its body as fetch would give it, though only a user's own header asks for compression. */
function responseOfMessage(message: NodeMessage, stream: ReadableStream<Uint8Array>, url: URL): Response {
  const { statusCode: status = 0, statusMessage: statusText = "" } = message;
  const headers = headersOfMessage(message);
  const coding = headers.get("content-encoding")?.toLowerCase();
  const body = coding === "gzip" || coding === "deflate"
    ? stream.pipeThrough(new DecompressionStream(coding) as never)
    : stream;
  const isEmpty = STATUSES_WITHOUT_BODY.includes(status);
  // Reading to the end frees the connection.
  if (isEmpty) stream.pipeTo(new WritableStream()).catch(() => {});
  const response = new Response(isEmpty ? null : body as ReadableStream, { status, statusText, headers });
  return Object.defineProperty(response, "url", { value: url.href });
}

/** Sends one request after another over one socket, and opens a new one where the server has closed that. */
export class Connection {
  readonly #http: NodeHttp;
  readonly #agent: InstanceType<NodeHttp["Agent"]>;
  #socket: NodeSocket | undefined;

  private constructor(http: NodeHttp, tls: object | undefined) {
    this.#http = http;
    this.#agent = new http.Agent({ ...tls, keepAlive: true, maxSockets: 1 });
  }

  /** A connection for a URL's origin. */
  static async to(url: URL, tls: object | undefined): Promise<Connection> {
    const http = await (url.protocol === "https:" ? import("node:https") : import("node:http"));
    return new Connection(http as NodeHttp, tls);
  }

  /** Whether the socket of the last request is still there. */
  get isOpen(): boolean {
    return !!this.#socket && !this.#socket.destroyed;
  }

  /** The DER of the server's certificate, over HTTPS. */
  get certificate(): Uint8Array | undefined {
    return this.#socket?.getPeerCertificate?.()?.raw;
  }

  close(): void {
    this.#socket?.destroy();
    this.#agent.destroy();
  }

  /** Sends a request once, whatever becomes of it. `onIdle` hears when the reply has been read and another may follow. */
  send(request: Outgoing, authorization: string | undefined, onIdle: (status: number) => void): Promise<Response> {
    const { url, method, body, signal } = request;
    const headers: Record<string, string> = {};
    request.headers.forEach((value, name) => headers[name] = value);
    if (authorization) headers["authorization"] = authorization;
    if (body) headers["content-length"] = `${body.length}`;

    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const outgoing = this.#http.request(url, { method, headers, agent: this.#agent });
      // Deno sends a request again where it knows that the lost socket was a reused one.
      outgoing.on("socket", () => outgoing.reusedSocket = false);
      const fail = (cause: unknown): void => {
        reject(fetchFailure(cause, request));
        done(false);
      };
      let status = 0;
      let isDone = false;
      const done = (isWhole: boolean): void => {
        if (isDone) return;
        isDone = true;
        signal?.removeEventListener("abort", fail);
        if (isWhole) return onIdle(status);
        outgoing.destroy();
        this.close();
      };
      signal?.addEventListener("abort", fail);
      outgoing.on("error", fail).on("response", (message) => {
        this.#socket = message.socket;
        status = message.statusCode!;
        try {
          resolve(responseOfMessage(message, streamOfMessage(message, request, done), url));
        } catch (cause) {
          fail(cause);
        }
      }).end(body);
    });
  }
}
