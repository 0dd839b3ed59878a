import assert from "node:assert/strict";
import { MAX_NONCES, nonceMemory } from "../../../../runtime/security/wss/nonces.ts";

Deno.test("a nonce is new once, until it expires", () => {
  let time = 0;
  const claim = nonceMemory(() => time);
  assert.deepEqual(["a", "b", "a"].map((nonce) => claim(nonce, new Date(10))), [true, true, false]);
  time = 9;
  assert.equal(claim("a", new Date(20)), false);
  time = 10;
  assert.equal(claim("a", new Date(20)), true);
});

Deno.test("a full store forgets nothing early, and refuses until a nonce expires", () => {
  let time = 0;
  const claim = nonceMemory(() => time);
  for (let i = 0; i < MAX_NONCES; i++) claim(`${i}`, new Date(i ? 20 : 10));
  assert.throws(() => claim("new", new Date(20)), /give a `claimNonce`/);
  assert.equal(claim("0", new Date(20)), false);
  time = 10;
  assert.equal(claim("new", new Date(20)), true);
  assert.equal(claim("1", new Date(20)), false);
});
