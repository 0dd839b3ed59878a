import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { createListener } from "../../../runtime/connections/listener.ts";
import { answering, fixture, PEERS, start, until } from "../../support/project.ts";

const stub = await fixture("orders", { with: ["node", "gateway"], bundle: true });
await (await import("esbuild")).stop();
const ORDER = { id: 7n, customer: "Zoë", total: "9.50" };

const recorder = answering("");
await stub.createClient({ fetch: recorder }).SaveOrder(ORDER).catch(() => {});
const [saved] = recorder.requests;

function post(url, body, headers = {}) {
  return fetch(url, { method: "POST", body, headers: { ...Object.fromEntries(saved.headers), ...headers } });
}

Deno.test("mounted on Node", async (t) => {
  writeFileSync(join(stub.folder, "package.json"), '{ "type": "module" }');
  await using running = start("node", [join(PEERS, "mounted.mjs"), stub.folder]);
  const { lossy, ...urls } = JSON.parse((await running.expect(/at (.*)\n/))[1]);
  const postJson = (url, body) => post(`${url}json/SaveOrder`, body, { "content-type": "application/json" });

  for (const [host, url] of Object.entries(urls)) {
    await t.step(`${host}: a handler answers, and knows its mounted path`, async () => {
      const endpoint = `${url}soap?a=1`;
      assert.equal((await stub.createClient({ endpoint }).SaveOrder(ORDER)).customer, `Zoë at ${endpoint}`);
    });
    await t.step(`${host}: a request may be gzipped, or in another charset`, async () => {
      const latin = { "content-type": "text/xml; charset=iso-8859-1" };
      assert.match(await (await post(`${url}soap`, Buffer.from(saved.body, "latin1"), latin)).text(), /Zoë at/);
      const zipped = await post(`${url}soap`, gzipSync(saved.body), { "content-encoding": "gzip" });
      assert.match(await zipped.text(), /Zoë at/);
    });
    await t.step(`${host}: a gateway answers`, async () => {
      const response = await postJson(url, '{"id":7,"customer":"Zoë","total":9.5}');
      assert.deepEqual(await response.json(), { id: "7", customer: "Zoë", total: "9.5" });
    });
  }
  await t.step("the headers of Fastify's hooks are sent", async () => {
    const response = await post(`${urls.Fastify}soap`, saved.body);
    await response.text();
    assert.equal(response.headers.get("x-hook"), "kept");
  });
  await t.step("a body that a parser has read and not kept is refused, with that cause", async () => {
    assert.match(await (await post(`${lossy}soap`, saved.body)).text(), /body parser has already read/);
    assert.match((await (await postJson(lossy, '{"id":7}')).json()).detail, /body parser has already read/);
  });
  await t.step("text that a parser has decoded by the wrong charset is refused", async () => {
    const url = `${urls["Express behind text()"]}soap`;
    const response = await post(url, Buffer.from(saved.body, "latin1"), { "content-type": "text/xml" });
    assert.match(await response.text(), /body parser has already read/);
  });
  await t.step("a number that a parser has rounded is refused", async () => {
    for (const [id, total] of [["9007199254740993", "1"], ["1", "1234567.1234567890123"], ["1", "1e999"]]) {
      const response = await postJson(urls["Express behind json()"], `{"id":${id},"customer":"","total":${total}}`);
      assert.equal(response.status, 400, await response.text());
    }
  });
});

/** Serves a function in this process. For `await using`. */
async function serving(handler) {
  const server = createServer(createListener(handler)).listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  return {
    url: `http://127.0.0.1:${port}/`,
    sendRaw: (text) => {
      const socket = connect(port, "127.0.0.1").setEncoding("utf8");
      socket.write(text);
      return socket;
    },
    [Symbol.asyncDispose]: () => {
      server.closeAllConnections();
      return once(server.close(), "close");
    },
  };
}

Deno.test("what wraps a handler is called, though it has copied the handler's properties", async () => {
  const handler = stub.createHandler({ SaveOrder: assert.fail });
  const guard = Object.defineProperties(() => new Response("No", { status: 403 }), {
    wsdl2tsCore1: { value: handler.wsdl2tsCore1 },
  });
  await using server = await serving(guard);
  assert.equal(await (await post(server.url, saved.body)).text(), "No");
});

Deno.test("a request's signal aborts when its caller hangs up", async () => {
  let signal;
  await using server = await serving(async (request) => {
    signal = request.signal;
    await once(signal, "abort");
    return new Response();
  });
  const socket = server.sendRaw("GET / HTTP/1.1\r\nHost: a\r\n\r\n");
  await until(() => signal);
  assert.equal(signal.aborted, false);
  socket.destroy();
  await until(() => signal.aborted);
});

Deno.test("a request that is cut off never reaches a method", async () => {
  const warnings = [];
  const onWarning = ({ message }) => warnings.push(message);
  await using server = await serving(stub.createHandler({ SaveOrder: assert.fail }, { onWarning }));
  server.sendRaw(`POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 9999\r\n\r\n${saved.body}`).end().resume();
  await until(() => warnings.length);
  assert.match(warnings[0], /cut off/);
});

Deno.test("a caller who sends more than the limit still gets the 413", async () => {
  await using server = await serving(stub.createHandler({}, { limits: { requestBytes: 1000 } }));
  const response = await post(server.url, " ".repeat(3_000_000));
  await response.text();
  assert.equal(response.status, 413);
});

Deno.test("an odd request line or Host gives a URL with the request's own path", async () => {
  await using server = await serving((request) => new Response(`<${request.url}>`));
  const answerTo = async (line, host) =>
    (await Array.fromAsync(server.sendRaw(`${line} HTTP/1.1\r\nHost: ${host}\r\nConnection: close\r\n\r\n`))).join("");
  assert.match(await answerTo("GET //b/c", "a/x?"), /<http:\/\/a\/\/b\/c>/);
  assert.match(await answerTo("GET http://b/c?d", "a"), /<http:\/\/a\/c\?d>/);
  assert.match(await answerTo("GET /c", "a b"), /<http:\/\/localhost\/c>/);
  assert.match(await answerTo("TRACE /", "a"), /^HTTP\/1.1 405/);
});

Deno.test("a function that throws gives a 500, and its error is logged", async () => {
  await using server = await serving(() => Promise.reject("secret"));
  const { error } = console;
  const logged = [];
  console.error = (cause) => logged.push(cause);
  const response = await fetch(server.url).finally(() => console.error = error);
  assert.deepEqual([response.status, await response.text(), logged], [500, "", ["secret"]]);
});

Deno.test("createListener() refuses what is not a function", () => {
  assert.throws(() => createListener({ SaveOrder() {} }), /createHandler or createGateway/);
});
