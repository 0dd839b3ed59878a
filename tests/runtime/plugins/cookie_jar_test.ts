import assert from "node:assert/strict";
import { Cookies } from "../../../runtime/plugins/cookie_jar.ts";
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

const keep = (jar, origin, cookies) =>
  jar.keep(new URL(origin), { headers: new Headers(cookies.map((cookie) => ["set-cookie", cookie])) });
const namesFor = (jar, origin) => jar.headerFor(new URL(origin), null).match(/\w+(?==)/g) ?? [];
const numbered = (count) => Array.from({ length: count }, (_, i) => `c${i}=1`);

Deno.test("an origin keeps the 180 cookies that were set last", () => {
  const jar = new Cookies();
  keep(jar, "http://b.test", ["other=1"]);
  keep(jar, "http://a.test", ["session=1", ...numbered(179)]);
  keep(jar, "http://a.test", ["session=2", "late=1", "gone=; Max-Age=0"]);
  const names = namesFor(jar, "http://a.test");
  assert.deepEqual([names.length, names[0], names[1], names.at(-1)], [180, "session", "c1", "late"]);
  assert.deepEqual(namesFor(jar, "http://b.test"), ["other"]);
});

Deno.test("a jar keeps 3,000 cookies in all", () => {
  const jar = new Cookies();
  for (let host = 0; host <= 30; host++) keep(jar, `http://h${host}.test`, numbered(100));
  assert.deepEqual([0, 1].map((host) => namesFor(jar, `http://h${host}.test`).length), [0, 100]);
});

Deno.test("a cookie of more than 16,384 characters is not kept", () => {
  const jar = new Cookies();
  keep(jar, "http://a.test", ["a=".padEnd(16_384, "x"), "b=".padEnd(16_385, "x")]);
  assert.deepEqual(namesFor(jar, "http://a.test"), ["a"]);
});
