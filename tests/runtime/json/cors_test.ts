import assert from "node:assert/strict";
import { withCors } from "../../../runtime/json/cors.ts";

const SHOP = "https://shop.example.com";
const PREFLIGHT = { "access-control-request-method": "POST", "access-control-request-headers": "authorization" };

async function answer(cors, method, headers) {
  const gateway = withCors(() => Promise.resolve(new Response(null, { status: 422 })), cors);
  const response = await gateway(new Request("http://localhost/Op", { method, headers }));
  return { status: response.status, ...Object.fromEntries(response.headers) };
}

Deno.test("a listed origin's preflight is answered", async () => {
  assert.deepEqual(await answer([`${SHOP}/`], "OPTIONS", { origin: SHOP, ...PREFLIGHT }), {
    "status": 204,
    "access-control-allow-origin": SHOP,
    "access-control-allow-methods": "GET, HEAD, POST",
    "access-control-allow-headers": "authorization",
    "access-control-max-age": "600",
    "vary": "Origin",
  });
});

Deno.test("another origin's preflight is refused", async () => {
  const answered = await answer([SHOP], "OPTIONS", { origin: `${SHOP}.test`, ...PREFLIGHT });
  assert.deepEqual([answered.status, answered["access-control-allow-origin"]], [403, undefined]);
});

Deno.test("only a listed origin may read a response", async () => {
  const allowed = async (cors, origin) => (await answer(cors, "POST", { origin }))["access-control-allow-origin"];
  assert.equal(await allowed(SHOP, SHOP), SHOP);
  assert.equal(await allowed("*", SHOP), "*");
  assert.equal(await allowed(["capacitor://localhost"], "capacitor://localhost"), "capacitor://localhost");
  assert.equal(await allowed(["capacitor://localhost"], "null"), undefined);
});

Deno.test("an OPTIONS request that is no preflight goes to the gateway", async () => {
  assert.equal((await answer("*", "OPTIONS", { origin: SHOP })).status, 422);
});

Deno.test("what is no origin is refused", () => {
  for (const cors of [true, ["shop.example.com"], [`${SHOP}/app`], ["https://*.example.com"], ["null"]]) {
    assert.throws(() => withCors(assert.fail, cors), /takes origins/);
  }
});
