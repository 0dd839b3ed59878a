import assert from "node:assert/strict";
import { ORDER_REPLY } from "../../support/orders.ts";
import { call, stub } from "../../support/plugins.ts";

const { cookieJar } = stub;

Deno.test("cookieJar returns cookies to their origin and path until they expire", async () => {
  const jar = [cookieJar()];
  const setting = (
    ...cookies
  ) => [new Response(ORDER_REPLY, { headers: cookies.map((cookie) => ["set-cookie", cookie]) })];
  await call(
    jar,
    setting(
      'session="a b"; Path=/; HttpOnly',
      "deep=1; Path=/orders/deep",
      "near=1; Path=/order",
      "old=1; Expires=Thu, 01 Jan 1970 00:00:00 GMT",
    ),
  );
  assert.equal((await call(jar)).header("cookie"), 'session="a b"');
  assert.equal((await call(jar, [], { endpoint: "http://localhost:9/orders" })).header("cookie"), null);
  const given = { headers: { cookie: "session=old; own=1" } };
  assert.equal((await call(jar, [], given)).header("cookie"), 'session=old; own=1; session="a b"');
  await call(jar, setting("session=; Max-Age=0; Path=/"));
  assert.equal((await call(jar)).header("cookie"), null);
});
