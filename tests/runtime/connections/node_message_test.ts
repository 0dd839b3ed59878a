import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { PassThrough } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { NodeBody, NodeHeaderFields } from "../../../runtime/connections/node_message.ts";

Deno.test("a body is read no further than 64 kB ahead, and goes on when that has been taken", async () => {
  const message = new PassThrough();
  const body = new NodeBody(message);
  const isPausedAfter = async (size) => {
    message.write(Buffer.alloc(size));
    await setImmediate();
    return message.isPaused();
  };
  assert.deepEqual([await isPausedAfter(65_536), await isPausedAfter(1)], [false, true]);
  assert.deepEqual([body.read().length, body.read().length], [65_536, 1]);
  const waiting = body.read();
  assert.equal(await isPausedAfter(2), false);
  assert.deepEqual(await waiting, new Uint8Array(2));
});

Deno.test("a failure comes after the bytes that have arrived", async () => {
  const message = new PassThrough();
  const body = new NodeBody(message);
  message.write("a");
  await setImmediate();
  body.fail(new Error("lost"));
  assert.deepEqual(body.read(), Uint8Array.of(97));
  await assert.rejects(body.read(), /lost/);
});

Deno.test("cancelling ends a waiting read, and gives up the connection only before all has arrived", async () => {
  for (const complete of [false, true]) {
    let isGivenUp = false;
    const body = new NodeBody(Object.assign(new PassThrough(), { complete }), () => isGivenUp = true);
    const waiting = body.read();
    body.cancel();
    assert.deepEqual([await waiting, isGivenUp], [undefined, !complete]);
  }
});

Deno.test("headers are read as a Headers would give them", () => {
  const fields = new NodeHeaderFields({ ":path": "/", "a": "1", "set-cookie": ["b=2", "c=3"] });
  const visited = [];
  fields.forEach((value, name) => visited.push(`${name} ${value}`));
  assert.deepEqual(visited, ["a 1", "set-cookie b=2", "set-cookie c=3"]);
  assert.deepEqual(["a", "set-cookie", "d"].map((name) => fields.get(name)), ["1", "b=2, c=3", null]);
  assert.deepEqual(fields.getSetCookie(), ["b=2", "c=3"]);
});
