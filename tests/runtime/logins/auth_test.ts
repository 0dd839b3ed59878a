import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { makeKeys } from "../../support/keys.ts";
import { call, stub } from "../../support/plugins.ts";

const { basicAuth, bearerAuth, sign, usernameToken } = stub;
const keys = makeKeys();

Deno.test("basicAuth and bearerAuth set Authorization, and no error holds a secret", async () => {
  assert.equal(
    (await call([basicAuth({ username: "zoë", password: "a:b" })])).header("authorization"),
    `Basic ${Buffer.from("zoë:a:b").toString("base64")}`,
  );
  assert.equal((await call([bearerAuth(() => Promise.resolve("t0k\n"))])).header("authorization"), "Bearer t0k");
  for (const plugin of [bearerAuth("hunter2\r\nX: 1"), usernameToken({ username: "a", password: "hunter2\0" })]) {
    const { result, requests } = await call([plugin]);
    assert.ok(result instanceof Error && !result.message.includes("hunter2") && !requests.length);
  }
  const { result } = await call([], [], { headers: { authorization: "hunter2\nx" } });
  assert.ok(result instanceof TypeError && !result.message.includes("hunter2"));
  assert.throws(() => sign({ ...keys, privateKey: "hunter2" }), (error) => !error.message.includes("hunter2"));
});
