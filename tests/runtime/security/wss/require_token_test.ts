import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { elementPattern, envelopeBy, guarded, secured } from "../../../support/guarded.ts";
import { ORDER } from "../../../support/orders.ts";

const { createClient, requireUsernameToken, timestamp, usernameToken } = secured;
const passwordOf = (username) => ({ ada: "secret", blank: "", " spaced ": " a " })[username];
const guardedBy = (options = {}) => guarded([requireUsernameToken({ passwordOf, ...options })]);
const tokenBy = (options = {}, ...more) =>
  envelopeBy([usernameToken({ username: "ada", password: "secret", ...options }), ...more]);
const at = (ms) => () => new Date(Date.UTC(2030, 0) + ms);
const REFUSAL = await guardedBy().post(await tokenBy({ password: "wrong" }));

/** The caller gets the one Fault, no method is called, and the owner hears the reason. */
async function assertRefused(xml, reason, service = guardedBy()) {
  const before = service.calls.length;
  assert.equal(await service.post(xml), REFUSAL);
  assert.equal(service.calls.length, before);
  assert.match(service.hears.at(-1), reason);
}

async function assertPasses(xml, service = guardedBy()) {
  assert.match(await service.post(xml), /SaveOrderResponse/, service.hears.join());
}

Deno.test("a right password, as text or digest, tells the method its caller", async () => {
  for (const [username, password, digest] of [["ada", "secret", false], ["ada", "secret", true], [" spaced ", " a "]]) {
    const { fetch, calls } = guardedBy();
    const plugins = [usernameToken({ username, password, digest })];
    assert.deepEqual(await createClient({ fetch, plugins }).SaveOrder(ORDER), ORDER);
    assert.deepEqual(calls[0].caller, { username });
  }
});

Deno.test("the refusal is WS-Security's FailedAuthentication, in the request's version of SOAP", async () => {
  assert.match(REFUSAL, /<faultcode[^>]*>\w+:FailedAuthentication</);
  const call = createClient({ fetch: guardedBy().fetch, soapVersion: "1.2" }).SaveOrder(ORDER);
  await assert.rejects(call, { code: "Sender", subcodes: ["FailedAuthentication"] });
});

Deno.test("an unknown user, a wrong password and an empty one get the same Fault", async () => {
  for (const digest of [false, true]) {
    for (
      const [username, password] of [["eve", "secret"], ["ada", "secret "], ["blank", ""], ["eve", "no such user"]]
    ) {
      await assertRefused(await tokenBy({ username, password, digest }), /not the user's/);
    }
  }
});

Deno.test("`check` takes the place of `passwordOf`, and refuses a digest", async () => {
  const service = guardedBy({ passwordOf: undefined, check: () => Promise.resolve(true) });
  await assertPasses(await tokenBy(), service);
  await assertRefused(await tokenBy({ digest: true }), /not the user's/, service);
});

Deno.test("a digest needs both a Nonce and a Created, and text needs neither", async () => {
  for (const lack of [{ nonce: false }, { created: false }]) {
    await assertRefused(await tokenBy({ digest: true, ...lack }), /lacks a Nonce or a Created/);
    await assertPasses(await tokenBy(lack));
  }
});

Deno.test("a token without a Nonce may be sent again", async () => {
  const [service, xml] = [guardedBy(), await tokenBy({ nonce: false })];
  await assertPasses(xml, service);
  await assertPasses(xml, service);
});

Deno.test("a Created counts for five minutes, or for `maxAgeMs`", async () => {
  const xml = await tokenBy({ digest: true, now: at(0) });
  await assertPasses(xml, guardedBy({ now: at(299_999) }));
  await assertRefused(xml, /too old/, guardedBy({ now: at(300_000) }));
  await assertRefused(xml, /too old/, guardedBy({ now: at(1000), maxAgeMs: 1000 }));
});

Deno.test("a Created may be a minute ahead", async () => {
  const xml = await tokenBy({ now: at(0) });
  await assertPasses(xml, guardedBy({ now: at(-60_000) }));
  await assertRefused(xml, /from the future/, guardedBy({ now: at(-60_001) }));
});

Deno.test("an expired Timestamp is refused beside a good token", async () => {
  await assertPasses(await tokenBy({}, timestamp()));
  await assertRefused(await tokenBy({}, timestamp({ ttlSeconds: -1 })), /has expired/);
});

Deno.test("a Nonce is taken once, however its base64 is spelled", async () => {
  const [service, xml] = [guardedBy(), await tokenBy({ digest: true })];
  await assertPasses(xml, service);
  for (const again of [xml, xml.replace("==</wsse:Nonce>", "\n$&"), xml.replace("==</wsse:Nonce>", "</wsse:Nonce>")]) {
    await assertRefused(again, /seen before/, service);
  }
});

Deno.test("of the same request sent many times at once, one passes", async () => {
  const [service, xml] = [guardedBy(), await tokenBy({ digest: true })];
  await Promise.all(Array.from({ length: 10 }, () => service.post(xml)));
  assert.equal(service.calls.length, 1);
});

Deno.test("`claimNonce` is asked once the password has passed, with the token's last moment", async () => {
  const asked = [];
  const service = guardedBy({ now: at(5000), claimNonce: (...args) => Promise.resolve(asked.push(args) > 0) });
  await assertRefused(await tokenBy({ password: "wrong", now: at(0) }), /not the user's/, service);
  const xml = await tokenBy({ now: at(0) });
  await assertPasses(xml, service);
  await assertPasses(await tokenBy({ created: false }), service);
  assert.deepEqual(asked[0], [/([^>]*)<\/wsse:Nonce>/.exec(xml)[1], at(300_000)()]);
  assert.deepEqual(asked[1][1], at(305_000)());
});

Deno.test("only `true` from `claimNonce` lets a request through", async () => {
  await assertRefused(await tokenBy(), /seen before/, guardedBy({ claimNonce: () => ({ ok: false }) }));
});

Deno.test("a store that fails lets nobody in, and only the owner hears its error", async () => {
  const down = () => Promise.reject(new Error("the store is down"));
  for (const service of [guardedBy({ claimNonce: down }), guardedBy({ passwordOf: down })]) {
    assert.match(await service.post(await tokenBy()), /Internal server error/);
    assert.deepEqual([service.calls, service.hears], [[], ["the store is down"]]);
  }
});

Deno.test("a token that grows too old while it is checked is refused", async () => {
  let time = 299_999;
  const service = guardedBy({ now: () => at(time)(), passwordOf: () => (time++, "secret") });
  await assertRefused(await tokenBy({ now: at(0) }), /too old/, service);
});

Deno.test("a Nonce has at most 128 bytes", async () => {
  const withNonce = async (size) => (await tokenBy()).replace(/[^>]*(?=<\/wsse:Nonce>)/, btoa("n".repeat(size)));
  await assertPasses(await withNonce(128));
  await assertRefused(await withNonce(129), /at most 128 bytes/);
});

Deno.test("a Password without a Type is text", async () => {
  const xml = (await tokenBy()).replace(/ Type="[^"]*"/, "");
  await assertPasses(xml);
  await assertRefused(xml.replace(">secret<", `>${createHash("sha1").update("secret").digest("base64")}<`), /not the/);
});

Deno.test("a token that is missing, repeated or malformed is refused", async () => {
  const xml = await tokenBy();
  for (const local of ["Security", "UsernameToken", "Username", "Password"]) {
    await assertRefused(xml.replace(elementPattern(local), ""), RegExp(`no ${local}`));
  }
  for (const local of ["Header", "Security", "UsernameToken", "Username", "Password", "Nonce", "Created"]) {
    await assertRefused(xml.replace(elementPattern(local), "$&$&"), RegExp(`more than one ${local}`));
  }
  await assertRefused(xml.replace("#PasswordText", "#Other"), /unknown Type/);
  await assertRefused(xml.replace("#Base64Binary", "#HexBinary"), /not base64/);
  await assertRefused(xml.replace("</wsse:Nonce>", "!$&"), /not base64/);
  await assertRefused(xml.replace("<wsu:Created>", "$&1"), /not a time/);
  await assertRefused(await tokenBy({ actor: "urn:gateway" }), /no Security header/);
});

Deno.test("a stranger's Body is not read", async () => {
  await assertRefused((await tokenBy({ password: "wrong" })).replace("</soap:Body>", "<<"), /not the user's/);
});

Deno.test("a stranger's Header is held within a bound", async () => {
  const service = guarded([requireUsernameToken({ passwordOf })], { limits: { keptElements: 20 } });
  assert.match(
    await service.post((await tokenBy()).replace("</soap:Header>", `${"<a/>".repeat(20)}$&`)),
    /keptElements/,
  );
});

Deno.test("by default, a stranger's Header may have 1,048,576 elements", async () => {
  const crowded = (await tokenBy()).replace("</soap:Header>", `${"<a/>".repeat(1_048_576)}$&`);
  assert.match(await guardedBy().post(crowded), /keptElements \(1048576\)/);
});

Deno.test("options with which the guard could not work are a TypeError", () => {
  for (const options of [{ passwordOf: undefined }, { claimNonce: new Set() }, { maxAgeMs: 0 }, { maxAgeMs: NaN }]) {
    assert.throws(() => guardedBy(options), TypeError);
  }
});

Deno.test("the longest `maxAgeMs` still stops a replay", async () => {
  const [service, xml] = [guardedBy({ maxAgeMs: Number.MAX_SAFE_INTEGER }), await tokenBy({ digest: true })];
  await assertPasses(xml, service);
  await assertRefused(xml, /seen before/, service);
});

Deno.test("a username or a password has at most 16,384 characters", async () => {
  const service = guardedBy({ passwordOf: undefined, check: () => true });
  for (const name of ["username", "password"]) {
    await assertPasses(await tokenBy({ [name]: "a".repeat(16_384) }), service);
    await assertRefused(await tokenBy({ [name]: "a".repeat(16_385) }), /too long/, service);
  }
});

Deno.test("a backend's Fault or HTTP error is the owner's error, and no refusal", async () => {
  for (const error of [new secured.SoapFault({ reason: "backend" }), new secured.HttpError("backend", 503, "")]) {
    const service = guardedBy({ passwordOf: () => Promise.reject(error) });
    assert.match(await service.post(await tokenBy()), /Internal server error/);
    assert.match(service.hears[0], /backend/);
  }
});
