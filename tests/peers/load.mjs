// Usage: load.mjs BUNDLE. Makes 10,000 calls, 100 at a time, to a loopback server that drops, cuts and stalls some.
// It never exits by force, so a timer or a connection that is left over keeps it running.
import assert from "node:assert/strict";
import { createServer } from "node:http";
import process from "node:process";

const { createClient } = await import(`file://${process.argv[2]}`);
const FAULTS = { 17: "drop", 42: "cut", 71: "stall", 93: "stall midway" };
let unanswered = 0;
const stalls = new Map();

const server = createServer(async (request, response) => {
  let body = "";
  for await (const chunk of request) body += chunk;
  const id = /echoString>(\d+)/.exec(body)[1];
  const reply =
    `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><TwoWayOneParameterEchoResponse><echoString>${id}</echoString></TwoWayOneParameterEchoResponse></s:Body></s:Envelope>`;
  const fault = FAULTS[id % 100];
  unanswered++;
  response.on("close", () => unanswered--);
  if (!fault) response.end(reply);
  else if (fault === "drop") request.socket.destroy();
  else if (fault === "stall") stalls.get(id)();
  else response.write(reply.slice(0, 120), () => fault === "cut" ? request.socket.destroy() : void 0);
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", 1000, resolve));

const client = createClient({ endpoint: `http://127.0.0.1:${server.address().port}/`, timeoutMs: 3_600_000 });
const counts = {};
let next = 0;
await Promise.all(Array.from({ length: 100 }, async () => {
  while (next < 10_000) {
    const id = `${next++}`;
    const fault = FAULTS[id % 100];
    const controller = new AbortController();
    stalls.set(id, () => controller.abort());
    const options = fault === "stall midway" ? { timeoutMs: 300 } : { signal: controller.signal };
    const outcome = await client.TwoWayOneParameterEcho({ echoString: id }, options).then(
      ({ echoString }) => echoString === id ? "own result" : "other result",
      (error) => error.name,
    );
    assert.equal(
      outcome,
      { drop: "TypeError", cut: "TypeError", stall: "AbortError", "stall midway": "TimeoutError" }[fault] ??
        "own result",
    );
    counts[outcome] = (counts[outcome] ?? 0) + 1;
  }
}));
// A stalled exchange ends only when the client closes its connection.
while (unanswered) await new Promise((resolve) => setTimeout(resolve, 10));
// What is still open is the idle pool of the platform's fetch.
server.close();
server.closeAllConnections();
console.log(JSON.stringify(counts));
