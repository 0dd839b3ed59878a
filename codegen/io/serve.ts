import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";

type Handler = (request: Request) => Promise<Response>;

async function answer(handler: Handler, incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
  const { method = "GET", headers, url = "/" } = incoming;
  const chunks = incoming[Symbol.asyncIterator]();
  const body = method === "GET" || method === "HEAD" ? null : new ReadableStream({
    async pull(controller): Promise<void> {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  });
  const init = { method, headers: headers as Record<string, string>, body, duplex: "half" };
  const response = await handler(new Request(`http://${headers.host ?? "127.0.0.1"}${url}`, init));
  response.headers.forEach((value, name) => outgoing.setHeader(name, value));
  outgoing.statusCode = response.status;
  outgoing.end(new Uint8Array(await response.arrayBuffer()));
}

/** Serves a handler on the loopback address, under Deno and Node alike. Port 0 takes any free one. */
export function serve(handler: Handler, port: number): Promise<{ server: Server; url: string }> {
  const server = createServer((incoming, outgoing) =>
    answer(handler, incoming, outgoing).catch(() => outgoing.destroy())
  );
  return new Promise((resolve, reject) => {
    server.on("error", reject).listen(port, "127.0.0.1", () => {
      resolve({ server, url: `http://127.0.0.1:${(server.address() as { port: number }).port}/` });
    });
  });
}
