// Usage: node crowd.mjs FOLDER COMMAND... Has 200 callers at once use a guarded handler, which COMMAND runs by this same
// script. A fifth of the callers send slowly, and a fifth hang up. Prints the counts and the server's heap.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";
import { once } from "node:events";
import http from "node:http";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";

const CALLERS = 200;
const ROUNDS = 4;
const CALLS_IN_ROUND = 10_000;
const [folder, ...command] = process.argv.slice(2);
const load = (name) => import(pathToFileURL(`${folder}/${name}`).href);

/** Serves until standard input ends, and answers each line there with the heap after a collection. */
async function serve() {
  const { createHandler } = await load("bundle.js");
  const { requireBasicAuth } = await load("guards.bundle.js");
  async function GetOrder({ id }, { caller }) {
    await sleep(Number(id % 3n));
    return { id, customer: caller.username, total: "1" };
  }
  const handler = createHandler({ GetOrder }, { plugins: [requireBasicAuth({ passwordOf: () => "plum-tree" })] });
  if (globalThis.Deno) {
    Deno.serve({ hostname: "127.0.0.1", port: 0, onListen: ({ port }) => console.log(`${port}`) }, handler);
  } else {
    const server = http.createServer((await load("node.bundle.js")).createListener(handler));
    server.listen(0, "127.0.0.1", () => console.log(`${server.address().port}`));
  }
  process.stdin.on("end", () => process.exit()).on("data", () => {
    globalThis.gc();
    console.log(`${process.memoryUsage().heapUsed}`);
  });
}

/** Makes one call, and gives the reply's text, or nothing where the caller hangs up. */
async function call(port, agent, id, manner) {
  const body = '<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>' +
    `<GetOrder xmlns="urn:example:orders"><id>${id}</id></GetOrder></s:Body></s:Envelope>`;
  const headers = { "content-length": body.length, "authorization": `Basic ${btoa(`user${id}:plum-tree`)}` };
  const request = http.request({ host: "127.0.0.1", port, method: "POST", agent, headers });
  if (manner === "usual") request.end(body);
  else {
    request.write(body.slice(0, 100));
    await sleep(20);
    const hangsUpEarly = manner === "hangs up" && id % 2 === 0;
    if (!hangsUpEarly) request.end(body.slice(100));
  }
  if (manner === "hangs up") return void request.on("error", () => {}).destroy();
  const [reply] = await once(request, "response");
  return Buffer.concat(await reply.toArray()).toString();
}

async function crowd() {
  const [program, ...flags] = command;
  const server = spawn(program, [...flags, fileURLToPath(import.meta.url), folder], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const said = async () => Number((await once(server.stdout, "data"))[0]);
  const port = await said();
  const agent = new http.Agent({ keepAlive: true });
  const result = { answered: 0, hungUp: 0, heaps: [] };
  let id = 0;
  for (let round = 1; round <= ROUNDS; round++) {
    await Promise.all(Array.from({ length: CALLERS }, async (_, caller) => {
      const manner = ["slow", "hangs up"][caller % 5] ?? "usual";
      while (id < round * CALLS_IN_ROUND) {
        const own = ++id;
        const text = await call(port, agent, own, manner);
        if (text !== undefined) assert.match(text, RegExp(`:id>${own}<.*:customer>user${own}<`), "a crossed reply");
        result[text === undefined ? "hungUp" : "answered"]++;
      }
    }));
    await sleep(200);
    server.stdin.write("\n");
    result.heaps.push(await said());
  }
  server.stdin.end();
  agent.destroy();
  console.log(JSON.stringify(result));
}

await (command.length ? crowd() : serve());
