// Against a verifier that is written here. Apache and gSOAP judge in tests/interop/.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { ORDER, ORDER_REPLY } from "../../support/orders.ts";
import { addonOf, answering, fixture } from "../../support/project.ts";

const stub = await fixture("orders", { with: ["digest"] });
const { digestAuth } = await addonOf(stub, "digest");
const ADA = { username: "ada", password: "secret" };

/** A client, and the server that it calls. `offer` is the rest of the challenge; `nonce` may be changed. */
function setUp(offer: string, { user = ADA, login = user, plugins = [] } = {}) {
  const server = { nonce: "first", knowsOld: true, proofs: [], headers: {} };
  const fetch = answering(({ headers, body }) => {
    const refuse = (more = "") =>
      new Response("No", {
        status: 401,
        headers: {
          "www-authenticate": `Basic, Digest realm="a \\"b\\"", nonce="${server.nonce}", ${offer}${more}`,
          "set-cookie": "node=2; Path=/",
        },
      });
    if (!headers.has("authorization")) return refuse();
    const pairs = headers.get("authorization").matchAll(/([\w*]+)=(?:"((?:\\.|[^"])*)"|([^,]*))/g);
    const given = Object.fromEntries([...pairs].map(([, name, quoted, bare]) => [name, bare ?? quoted]));
    server.proofs.push(given);
    const { algorithm = "MD5", nonce, nc, cnonce, qop } = given;
    const hash = (...parts) =>
      createHash(/SHA/.test(algorithm) ? "sha256" : "md5").update(parts.join(":")).digest("hex");
    const secret = hash(user.username, 'a "b"', user.password);
    const target = hash("POST", "/a%20b?c=d", ...qop === "auth-int" ? [hash(body)] : []);
    const expected = hash(
      /sess/.test(algorithm) ? hash(secret, nonce, cnonce) : secret,
      nonce,
      ...qop ? [nc, cnonce, qop] : [],
      target,
    );
    if (given.response !== expected) return refuse();
    if (nonce !== server.nonce) return refuse(server.knowsOld ? ", stale=TRUE" : "");
    return new Response(ORDER_REPLY, { headers: server.headers });
  });
  const client = stub.createClient({
    endpoint: "http://127.0.0.1:9/a b?c=d",
    fetch,
    plugins: [digestAuth(login), ...plugins],
  });
  return { server, requests: fetch.requests, call: () => client.GetOrder({ id: 1n }) };
}

Deno.test("each algorithm and quality of protection is answered, with one challenge for all calls", async () => {
  const offers = [
    'qop="auth"',
    'algorithm=MD5-sess, qop="auth-int, auth", opaque="x"',
    'algorithm=SHA-256, qop="auth-int"',
    'algorithm="SHA-256-sess", qop=auth',
    "algorithm=MD5",
  ];
  for (const offer of offers) {
    const { call, requests, server } = setUp(offer);
    assert.deepEqual(
      [await call(), ...await Promise.all([call(), call()]), requests.length],
      [ORDER, ORDER, ORDER, 4],
      offer,
    );
    if (offer.includes("qop")) assert.deepEqual(server.proofs.map(({ nc }) => +nc).sort(), [1, 2, 3]);
    assert.equal(server.proofs[2].opaque, /opaque="(.)/.exec(offer)?.[1]);
    assert.equal(requests[1].headers.get("cookie"), "node=2");
  }
});

Deno.test("SHA-256 is preferred, and an unknown algorithm is a plain 401", async () => {
  const { call, server } = setUp('algorithm=MD5, Digest realm="a \\"b\\"", nonce="first", algorithm=SHA-256');
  await call();
  assert.equal(server.proofs[0].algorithm, "SHA-256");
  await assert.rejects(setUp("algorithm=SHA-512-256").call(), { status: 401 });
});

Deno.test("a nonce that is stale, forgotten or replaced is renewed", async () => {
  const { call, requests, server } = setUp('qop="auth"');
  await call();
  server.nonce = "second";
  await call();
  Object.assign(server, {
    nonce: "third",
    knowsOld: false,
    headers: { "authentication-info": 'nextnonce="fourth", qop=auth' },
  });
  await call();
  server.nonce = "fourth";
  await call();
  assert.deepEqual(server.proofs.map(({ nonce }) => nonce), ["first", "first", "second", "second", "third", "fourth"]);
  assert.equal(requests.length, 7);
});

Deno.test("a server that calls every nonce stale is given up on", async () => {
  const { call, requests } = setUp("stale=true", { login: { ...ADA, password: "wrong" } });
  await assert.rejects(call(), { status: 401 });
  assert.equal(requests.length, 4);
});

Deno.test("a wrong password is tried once, and an unset one never", async () => {
  const plugins = [stub.retry({ idempotent: true })];
  const { call, server } = setUp('qop="auth"', { login: { ...ADA, password: "wrong" }, plugins });
  await Promise.all(Array.from({ length: 20 }, () => assert.rejects(call(), { status: 401, body: "No" })));
  await assert.rejects(call(), { status: 401 });
  assert.equal(server.proofs.length, 1);
  assert.throws(() => digestAuth({ username: "ada" }), /`password` must be a string/);
  assert.throws(() => digestAuth({ ...ADA, username: "a\r\nb" }), /control character/);
});

Deno.test("a name stays text, and is encoded or hashed where the server asks", async () => {
  const nameSent = async (offer, username) => {
    const { call, server } = setUp(offer, { user: { username, password: "pä" } });
    await call();
    return server.proofs[0].username ?? decodeURIComponent(server.proofs[0]["username*"]);
  };
  assert.equal(await nameSent("qop=auth", 'a", realm="x'), 'a\\", realm=\\"x');
  assert.equal(await nameSent("charset=UTF-8", "Zoë"), "UTF-8''Zoë");
  assert.equal(await nameSent("userhash=true", "Zoë"), createHash("md5").update('Zoë:a "b"').digest("hex"));
});

Deno.test("a password that the server has changed is not tried again and again", async () => {
  const user = { ...ADA };
  const { call, server } = setUp('qop="auth"', { user, login: ADA });
  await call();
  user.password = "rotated";
  for (let i = 0; i < 5; i++) await assert.rejects(call(), { status: 401 });
  // The kept nonce might have been the reason, and so might this one call's input.
  assert.equal(server.proofs.length, 1 + 3);
});

Deno.test("with MD5-sess, the calls under one nonce keep the cnonce that made the key", async () => {
  const { call, server } = setUp('qop="auth", algorithm=MD5-sess');
  for (let i = 0; i < 3; i++) await call();
  assert.deepEqual([server.proofs.length, new Set(server.proofs.map(({ cnonce }) => cnonce)).size], [3, 1]);
});
