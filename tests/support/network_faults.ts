// One table of network faults for every platform, and the server that commits them.
import assert from "node:assert/strict";
import { copyFileSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { makeKeys } from "./keys.ts";
import { LIST_END, LIST_START, ORDER_XML } from "./orders.ts";
import { cli, folderOf, freePort, PEERS, ROOT, start, until } from "./project.ts";

const FIRST_HALF = `${LIST_START}<order>${ORDER_XML}</order><order>`;
const WHOLE = `${FIRST_HALF}${ORDER_XML}</order>${LIST_END}`;
const IDEMPOTENT = { idempotent: true };

/** What the server does to the first request of a case. It answers any later one. */
const FAULTS = {
  drop: (response) => response.socket.destroy(),
  silence: () => {},
  stall: (response) => response.write(FIRST_HALF),
  cut: (response) => response.setHeader("content-length", WHOLE.length).write(FIRST_HALF, () => dropSoon(response)),
  cutChunked: (response) => response.write(FIRST_HALF, () => dropSoon(response)),
  busy: (response) => response.writeHead(503, { "retry-after": "0" }).end("Busy"),
  gateway: (response) => response.writeHead(502).end("Bad Gateway"),
  garbage: (response) => response.socket.end("HTTP/1.1 200 OK\r\ntransfer-encoding: chunked\r\n\r\nno chunk\r\n"),
};

/** A platform may discard what it has received once it learns that the connection is lost. */
function dropSoon(response) {
  setTimeout(() => response.socket.destroy(), 300);
}

const TABLE = [
  [{ fault: "drop" }, "TypeError", 1],
  [{ fault: "drop", retries: {} }, "TypeError", 1],
  [{ fault: "drop", retries: IDEMPOTENT }, "2 orders", 2],
  [{ fault: "cut", retries: {} }, "TypeError", 1],
  [{ fault: "cut", retries: IDEMPOTENT }, "2 orders", 2],
  [{ fault: "cutChunked" }, "TypeError", 1],
  [{ fault: "cutChunked", retries: IDEMPOTENT }, "2 orders", 2],
  [{ fault: "cut", retries: IDEMPOTENT, stream: true }, "1 order, then TypeError", 1],
  [{ fault: "garbage" }, "TypeError", 1],
  [{ fault: "busy", retries: {} }, "2 orders", 2],
  [{ fault: "gateway", retries: {} }, "HttpError", 1],
  [{ fault: "gateway", retries: IDEMPOTENT }, "2 orders", 2],
  [{ fault: "silence", timeoutMs: 700, retries: IDEMPOTENT }, "TimeoutError", 1],
  [{ fault: "stall", timeoutMs: 700 }, "TimeoutError", 1],
  [{ fault: "stall", timeoutMs: 700, retries: IDEMPOTENT }, "TimeoutError", 1],
  [{ fault: "stall", timeoutMs: 700, stream: true }, "1 order, then TimeoutError", 1],
  [{ fault: "silence", abort: true, retries: IDEMPOTENT }, "the caller's reason", 1],
  [{ fault: "stall", abort: true }, "the caller's reason", 1],
  [{ fault: "stall", abort: true, retries: IDEMPOTENT }, "the caller's reason", 1],
  [{ refused: true }, "TypeError", 0],
  [{ refused: true, retries: IDEMPOTENT }, "TypeError", 0],
];

/** A folder with the client of orders.wsdl, as mod.ts and bundle.js, and with the calls as faults.mjs. */
export async function faultsFolder() {
  const folder = folderOf({ "package.json": '{ "type": "module" }' });
  await cli(folder, [join(ROOT, "fixtures/orders.wsdl"), "-o", ".", "--bundle", "--with", "node"], ["-A"]);
  copyFileSync(join(PEERS, "network_faults.mjs"), join(folder, "faults.mjs"));
  return folder;
}

/**
 * Has a platform run the table. `evaluate(origin, cases)` gives what `outcomesOf` gave there. `differences` holds the
 * outcome and the count of requests that a platform has instead of the table's, by the row's index.
 */
export async function checkNetworkFaults(folder: string, evaluate, differences = {}) {
  const hits = TABLE.map(() => 0);
  const server = createServer((request, response) => {
    const path = new URL(request.url, "http://127.0.0.1").pathname.slice(1);
    request.resume().on("end", async () => {
      if (path.endsWith("js")) {
        return response.setHeader("content-type", "text/javascript").end(readFileSync(join(folder, path)));
      }
      if (path.startsWith("reached/")) await until(() => hits[path.split("/")[1]]);
      if (/^\d+$/.test(path) && ++hits[path] === 1) FAULTS[TABLE[path][0].fault](response);
      else response.end(WHOLE);
    });
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  try {
    const nowhere = `http://127.0.0.1:${freePort()}/`;
    const cases = TABLE.map(([row], path) => ({ ...row, path, ...row.refused && { endpoint: nowhere } }));
    const outcomes = await evaluate(`http://127.0.0.1:${server.address().port}/`, cases);
    assert.deepEqual(
      TABLE.map(([row], i) => [JSON.stringify(row), outcomes[i], hits[i]]),
      TABLE.map(([row, ...expected], i) => [JSON.stringify(row), ...differences[i] ?? expected]),
    );
  } finally {
    server.closeAllConnections();
    await new Promise((resolve) => server.close(resolve));
  }
}

const [OK, USE_NODE_FETCH] = ["2 orders", /^TypeError: .*nodeFetch \(--with node\)/];
const NEEDS_NODE = /^TypeError: .*only Node can speak/;

/**
 * The rest of the table: the servers of old_servers.mjs. For each, what a call gives with the platform's own fetch, and
 * with a `nodeFetch` that has the right options. An object holds what differs on some platforms.
 */
export const OLD_SERVERS = {
  unasked100: [{ Node: USE_NODE_FETCH }, OK],
  bareLineFeeds: [{ Node: USE_NODE_FETCH }, OK],
  bannedPort: [{ Node: USE_NODE_FETCH, Deno: USE_NODE_FETCH }, OK],
  exactCase: [{ Deno: /^HttpError/ }, OK],
  privateAuthority: [USE_NODE_FETCH, OK],
  clientCertificate: [USE_NODE_FETCH, OK],
  tls10: [USE_NODE_FETCH, { Deno: NEEDS_NODE, Bun: NEEDS_NODE }],
  smallGroup: [USE_NODE_FETCH, { Deno: NEEDS_NODE, Bun: NEEDS_NODE }],
  renegotiation: [USE_NODE_FETCH, { Deno: /^TypeError: .*Deno cannot renegotiate/ }],
};

/** Starts those servers, which answer with `reply`. Gives their `urls`, and the `folder` and `tls` of a client for them. */
export async function startOldServers(reply = WHOLE) {
  const [server, client] = [makeKeys("server"), makeKeys("client")];
  const folder = folderOf({
    "server.key": server.privateKey,
    "server.pem": server.certificate,
    "client.key": client.privateKey,
    "client.pem": client.certificate,
    "reply.xml": reply,
  });
  const running = start("node", ["--no-warnings", join(PEERS, "old_servers.mjs"), folder]);
  const urls = JSON.parse((await running.expect(/at (.*)\n/))[1]);
  return {
    ...running,
    urls,
    folder,
    tls: { ca: server.certificate, cert: client.certificate, key: client.privateKey },
  };
}
