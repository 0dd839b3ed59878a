import assert from "node:assert/strict";
import { envelopeBy, secured } from "../../../support/guarded.ts";
import { makeKeys } from "../../../support/keys.ts";
import { through } from "../../../support/project.ts";
import { saml2 } from "../../../support/saml.ts";
import { find, parseTree } from "../../../support/xml.ts";

const { signWithToken, timestamp } = secured;
const token = saml2();
const secret = new Uint8Array(32).fill(7);
const tokensIn = (xml) => find(parseTree(xml), "Security").children.map(({ local }) => local).join(" ");

/** A plugin on a clock of its own, whose `getToken` counts its calls and gives what `answer` gives. */
function pluginWith(answer) {
  const state = { time: 0, fetches: 0 };
  const plugin = signWithToken(() => answer(++state.fetches), { now: () => new Date(state.time) });
  return Object.assign(state, { call: (options?) => envelopeBy([plugin], options) });
}

Deno.test("a token's secret signs by HMAC, and a private key by RSA", async () => {
  const byHmac = await envelopeBy([signWithToken(() => ({ token, secret }), { hash: "SHA-1" })]);
  const byRsa = await envelopeBy([signWithToken(() => ({ token }), makeKeys())]);
  assert.deepEqual([byHmac, byRsa].map(tokensIn), ["Timestamp Assertion Signature", "Timestamp Assertion Signature"]);
  assert.match(byHmac, /#hmac-sha1/);
  assert.match(byRsa, /#rsa-sha256/);
});

Deno.test("a token without a key is sent unchanged as a bearer token, with one Timestamp", async () => {
  const bearer = (options?) => signWithToken(() => ({ token }), options);
  assert.ok((await envelopeBy([bearer()])).includes(token));
  for (const plugins of [[bearer()], [bearer(), timestamp()]]) {
    assert.equal(tokensIn(await envelopeBy(plugins)), "Timestamp Assertion");
  }
  assert.equal(tokensIn(await envelopeBy([bearer({ timestamp: false })])), "Assertion");
});

Deno.test("a request that was to be signed is never sent with a bearer token", async () => {
  for (const options of [{ privateKey: undefined }, { signer: undefined }, { parts: ["Body"] }, { headers: ["To"] }]) {
    await assert.rejects(envelopeBy([signWithToken(() => ({ token }), options)]), /privateKey/);
  }
});

Deno.test("a token is kept until a minute before its end, half of a short life, or else four minutes", async () => {
  for (const [expires, renewal] of [[new Date(3_600_000), 3_540_000], [new Date(10_000), 5000], [undefined, 240_000]]) {
    const state = pluginWith(() => ({ token, expires }));
    for (const [time, fetches] of [[0, 1], [renewal - 1, 1], [renewal, 2]]) {
      state.time = time;
      await state.call();
      assert.equal(state.fetches, fetches);
    }
  }
});

Deno.test("concurrent calls fetch one token, even one that has expired", async () => {
  for (const expires of [undefined, new Date(-1)]) {
    const state = pluginWith(() => new Promise((resolve) => setTimeout(resolve, 25, { token, secret, expires })));
    await Promise.all(Array.from({ length: 20 }, () => state.call()));
    assert.equal(state.fetches, 1);
  }
});

Deno.test("concurrent calls share one failure, and the next call tries again", async () => {
  const state = pluginWith((count) => count > 1 ? { token } : new Promise((_, reject) => setTimeout(reject, 5, "no")));
  const outcomes = await Promise.allSettled([state.call(), state.call(), state.call()]);
  assert.deepEqual([outcomes.map(({ reason }) => reason), state.fetches], [["no", "no", "no"], 1]);
  assert.ok((await state.call()).includes(token));
});

Deno.test("a fetch that never ends holds the others up for ten seconds", async () => {
  const state = pluginWith((count) => count > 1 ? { token } : new Promise(() => {}));
  state.call();
  state.time = 9999;
  await assert.rejects(state.call({ timeoutMs: 30 }), { name: "TimeoutError" });
  assert.equal(state.fetches, 1);
  state.time = 10_000;
  assert.ok((await state.call()).includes(token));
});

Deno.test("what is no token is a TypeError", async () => {
  assert.throws(() => signWithToken({ token }), /needs a function/);
  assert.throws(() => signWithToken(() => ({ token }), { parts: [] }), /`parts`/);
  for (const given of [undefined, token, { token: "<a" }, { token, expires: "2030" }]) {
    await assert.rejects(envelopeBy([signWithToken(() => given)]), TypeError);
  }
});

Deno.test("while its renewal fails, a token serves until it expires", async () => {
  const state = pluginWith((count) =>
    count > 1 ? Promise.reject(new Error("down")) : { token, expires: new Date(200_000) }
  );
  await state.call();
  state.time = 199_999;
  for (const xml of await Promise.all([state.call(), state.call()])) assert.ok(xml.includes(token));
  state.time = 200_000;
  await assert.rejects(state.call(), /down/);
});

Deno.test("a token that the service rejects is not sent again", async () => {
  for (const [subcode, expected] of [["InvalidSecurityToken", 2], ["OutOfStock", 1]]) {
    let fetches = 0;
    const refuse = () =>
      Promise.reject(new secured.SoapFault({ code: "Client", subcodes: [`{urn:a}${subcode}`], reason: "No" }));
    const fetch = through(secured.createHandler({ GetOrder: refuse }, { understands: true }));
    const plugins = [signWithToken(() => (fetches++, { token }))];
    for (const soapVersion of ["1.2", "1.1"]) {
      await assert.rejects(secured.createClient({ fetch, plugins, soapVersion }).GetOrder({ id: 1n }), {
        reason: "No",
      });
    }
    assert.equal(fetches, expected);
  }
});
