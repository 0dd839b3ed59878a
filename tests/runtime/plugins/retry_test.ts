import assert from "node:assert/strict";
import { makeKeys } from "../../support/keys.ts";
import { ORDER } from "../../support/orders.ts";
import { call, status, stub } from "../../support/plugins.ts";
import { freePort } from "../../support/project.ts";
import { descendants, find, parseTree } from "../../support/xml.ts";

const { createClient, retry, sign, usernameToken } = stub;
const keys = makeKeys();

Deno.test("retry repeats only what the server cannot have acted on, each time with a fresh nonce and signature", async () => {
  const quick = (options = {}) => retry({ delayMs: 1, ...options });
  const { result, requests } = await call([usernameToken({ username: "a", password: "b" }), sign(keys), quick()], [
    status(503),
    status(429, { "retry-after": "0" }),
  ]);
  assert.deepEqual(result, ORDER);
  for (const name of ["Nonce", "SignatureValue"]) {
    assert.equal(new Set(requests.map(({ body }) => find(parseTree(body), name).text)).size, 3);
  }
  assert.equal(descendants(parseTree(requests[2].body)).filter(({ local }) => local === "Nonce").length, 1);

  const attempts = async (plugin, ...replies) => (await call([plugin], replies)).requests.length;
  for (const failure of [() => status(502), () => status(504), () => new TypeError("connection reset")]) {
    assert.deepEqual([
      await attempts(quick(), failure()),
      await attempts(quick({ idempotent: ["GetOrder"] }), failure()),
    ], [1, 2]);
  }
  assert.equal(await attempts(quick({ idempotent: true }), status(500)), 1);
  assert.equal(await attempts(quick({ attempts: 2 }), status(503), status(503)), 2);
  assert.equal(await attempts(quick(), status(503, { "retry-after": new Date(Date.now() + 1e6).toUTCString() })), 1);

  let sent = 0;
  const counter = { send: (request, next) => (sent++, next(request)) };
  await assert.rejects(
    createClient({ endpoint: `http://127.0.0.1:${freePort()}/`, plugins: [quick(), counter] }).GetOrder({ id: 1n }),
    TypeError,
  );
  assert.equal(sent, 3);
});

Deno.test("retry's wait ends with the caller's time-out", async () => {
  const { result, requests } = await call([retry()], [status(503, { "retry-after": "25" })], { timeoutMs: 50 });
  assert.deepEqual([result.name, requests.length], ["TimeoutError", 1]);
});

Deno.test("soapHeaders as a function is asked before each attempt, and a call's own win", async () => {
  let asked = 0;
  const soapHeaders = () => Promise.resolve({ session: { token: `t${++asked}` } });
  const tokensIn = ({ requests }) => requests.map(({ body }) => /token>(\w+)</.exec(body)[1]);
  const plugins = [retry({ delayMs: 0 })];
  assert.deepEqual(tokensIn(await call(plugins, [status(503), status(503)], { soapHeaders })), ["t1", "t2", "t3"]);
  const own = { soapHeaders: { session: { token: "own" } } };
  assert.deepEqual(tokensIn(await call(plugins, [], { soapHeaders, call: own })), ["own"]);
});
