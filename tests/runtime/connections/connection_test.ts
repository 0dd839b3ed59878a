import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer, Socket } from "node:net";
import { nodeFetch } from "../../../runtime/connections/node_fetch.ts";
import { ORDER_REPLY } from "../../support/orders.ts";
import { fixture, until } from "../../support/project.ts";

const { createClient } = await fixture("orders");

/** A server that answers each envelope with an order and these headers. It keeps its sockets and the requests' bytes. */
async function rawServer(headers = "") {
  const sockets = [];
  const requests = [];
  const server = createServer((socket) => {
    sockets.push(socket);
    let text = "";
    socket.setEncoding("latin1").on("error", () => {}).on("data", (chunk) => {
      text += chunk;
      if (!text.endsWith("Envelope>")) return;
      requests.push(text);
      text = "";
      socket.write(`HTTP/1.1 200 OK\r\n${headers}Content-Length: ${ORDER_REPLY.length}\r\n\r\n${ORDER_REPLY}`);
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => {
    sockets.forEach((socket) => socket.destroy());
    return once(server.close(), "close");
  };
  return { url: `http://127.0.0.1:${server.address().port}/`, sockets, requests, [Symbol.asyncDispose]: close };
}

async function connectionsForTwoCalls(headers: string, isProxy = false) {
  await using server = await rawServer(headers);
  const client = createClient({ endpoint: server.url, fetch: nodeFetch({ proxy: isProxy ? server.url : "" }) });
  await client.GetOrder({ id: 7n });
  await client.GetOrder({ id: 7n });
  return server.sockets.length;
}

Deno.test("a connection is used again, unless its server is about to close it", async () => {
  assert.equal(await connectionsForTwoCalls(""), 1);
  assert.equal(await connectionsForTwoCalls("Keep-Alive: timeout=2\r\n"), 1);
  assert.equal(await connectionsForTwoCalls("Keep-Alive: timeout=1\r\n"), 2);
  assert.equal(await connectionsForTwoCalls("Connection: close\r\n"), 2);
});

Deno.test("a connection to a proxy is used again only where the proxy says keep-alive", async () => {
  assert.equal(await connectionsForTwoCalls("", true), 2);
  assert.equal(await connectionsForTwoCalls("Connection: Keep-Alive\r\n", true), 1);
  assert.equal(await connectionsForTwoCalls("Proxy-Connection: keep-alive\r\n", true), 1);
});

Deno.test("an idle connection that can no longer be used is closed without a further call", async () => {
  await using server = await rawServer("Keep-Alive: timeout=2\r\n");
  await createClient({ endpoint: server.url, fetch: nodeFetch({ proxy: "" }) }).GetOrder({ id: 7n });
  assert.equal(server.sockets[0].destroyed, false);
  await until(() => server.sockets[0].destroyed);
});

Deno.test("a connection has TCP keep-alive before its first request", async () => {
  await using server = await rawServer();
  const { setKeepAlive } = Socket.prototype;
  const settings = [];
  Socket.prototype.setKeepAlive = function (...args) {
    if (args[0]) settings.push([...args, server.requests.length]);
    return setKeepAlive.apply(this, args);
  };
  await createClient({ endpoint: server.url, fetch: nodeFetch({ proxy: "" }) }).GetOrder({ id: 7n })
    .finally(() => Socket.prototype.setKeepAlive = setKeepAlive);
  assert.deepEqual(settings, [[true, 60_000, 0]]);
});

Deno.test("the direct transport sends the same bytes as the fetch that it goes around", async () => {
  await using server = await rawServer();
  const direct = nodeFetch({ proxy: "" });
  for (const [customer, headers] of [["Ada"], ["Zoë"], ["Ada", { "x-name": "Zoë" }], ["Zoë", { "x-name": "Zoë" }]]) {
    for (const fetch of [direct, (url, init) => direct(url, init)]) {
      const client = createClient({ endpoint: server.url, fetch, headers });
      await assert.rejects(client.SaveOrder({ id: 7n, customer, total: "1" }), /got .*GetOrderResponse/);
    }
    assert.equal(server.requests.at(-2), server.requests.at(-1));
  }
  assert.match(server.requests.at(-1), /\r\nSOAPAction: .*\r\nX-Name: Zo\xeb\r\n.*>Zo\xc3\xab</s);
});

Deno.test("a direct call makes its Response only when that is read", async () => {
  await using server = await rawServer("Set-Cookie: a=1\r\nSet-Cookie: b=2\r\n");
  const client = createClient({ endpoint: server.url, fetch: nodeFetch({ proxy: "" }) });
  const { Response, Headers } = globalThis;
  Object.assign(globalThis, { Response: undefined, Headers: undefined });
  const reply = await client.GetOrder.withResponse({ id: 7n })
    .finally(() => Object.assign(globalThis, { Response, Headers }));
  assert.deepEqual([reply.response.url, reply.response.headers.getSetCookie()], [server.url, ["a=1", "b=2"]]);
});

Deno.test("headers are sent in alphabetical order, between Host and Content-Length", async () => {
  await using server = await rawServer();
  const headers = { "x-a": "1", "a-b": "2" };
  await createClient({ endpoint: server.url, fetch: nodeFetch({ proxy: "" }), headers }).GetOrder({ id: 7n });
  assert.equal(
    server.requests[0].match(/(?<=\r\n)[-\w]+(?=: )/g).join(" "),
    "Host A-B Accept Accept-Encoding Content-Type SOAPAction User-Agent X-A Content-Length Connection",
  );
});

Deno.test("a header that a reply repeats keeps all its values", async () => {
  await using server = await rawServer("Content-Type: text/xml\r\nContent-Type: text/xml; charset=utf-8\r\n");
  const { post } = nodeFetch({ proxy: "" }).wsdl2tsTransport1;
  const reply = await post({ url: server.url, headers: new Map(), signal: null }, "</Envelope>");
  assert.equal(reply.headers.get("content-type"), "text/xml, text/xml; charset=utf-8");
});
