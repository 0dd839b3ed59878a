import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash, verify } from "node:crypto";
import { join } from "node:path";
import { makeKeys } from "../../support/keys.ts";
import { ORDER, ORDER_REPLY, shop } from "../../support/orders.ts";
import { call, status, stub } from "../../support/plugins.ts";
import { bytesOf, fixture, freePort, PEERS, REFERENCE, start, through } from "../../support/project.ts";
import { descendants, find, parseTree } from "../../support/xml.ts";

const { addressing, basicAuth, bearerAuth, cookieJar, createClient, mtom, retry, sign, timestamp, usernameToken } =
  stub;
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
  await call(jar, setting("session=; Max-Age=0; Path=/"));
  assert.equal((await call(jar)).header("cookie"), null);
});

Deno.test("security plugins share one header, in any order and with the caller's own", async () => {
  const namespace = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";
  const plugins = [sign(keys), usernameToken({ username: "<me>", password: "p&w" }), timestamp({ ttlSeconds: 60 })];
  for (const soapHeaders of [{}, { $any: [{ name: "Security", namespace, children: [] }] }]) {
    const tree = (await call(plugins, [], { soapHeaders })).tree();
    assert.deepEqual(find(tree, "Header").children.map(({ children }) => children.map(({ local }) => local)), [[
      "Timestamp",
      "UsernameToken",
      "BinarySecurityToken",
      "Signature",
    ]]);
    assert.deepEqual([find(tree, "Username").text, find(tree, "Password").text], ["<me>", "p&w"]);
    assert.equal(Date.parse(find(tree, "Expires").text) - Date.parse(find(tree, "Created").text), 60_000);
  }
});

Deno.test("node-soap's server agrees on the password digest", async () => {
  const guide = await fixture("user_guide");
  await using server = start("node", [join(PEERS, "guide_server.mjs"), REFERENCE, "pässword"]);
  const [, endpoint] = await server.expect(/at (\S+)\n/);
  const callWith = (password) =>
    guide.createClient({ endpoint, plugins: [guide.usernameToken({ username: "me", password, digest: true })] })
      .NoParameters();
  assert.deepEqual(await callWith("pässword"), {});
  await assert.rejects(callWith("wrong"), { name: "SoapFault" });
});

Deno.test("sign takes PKCS#8, PKCS#1 or a CryptoKey, and covers the body, the timestamp and addressing", async () => {
  const der = Buffer.from(keys.privateKey.replace(/-.*-/g, ""), "base64");
  const cryptoKey = await crypto.subtle.importKey("pkcs8", der, { name: "RSASSA-PKCS1-v1_5", hash: "SHA-1" }, false, [
    "sign",
  ]);
  for (
    const [privateKey, hash] of [[keys.privateKey, "sha256"], [keys.pkcs1.replaceAll("\n", "\\n"), "sha256"], [
      cryptoKey,
      "sha1",
    ]]
  ) {
    const { tree, requests: [{ body }] } = await call([
      sign({ privateKey, certificate: keys.certificate }),
      addressing(),
    ]);
    const { start, end, children } = find(tree(), "SignedInfo");
    assert.ok(
      verify(
        hash,
        bytesOf(body.slice(start, end)),
        keys.publicKey,
        Buffer.from(find(tree(), "SignatureValue").text, "base64"),
      ),
    );
    const signed = children.slice(2).map(({ attributes }) =>
      descendants(tree()).find((node) => Object.values(node.attributes).includes(attributes.URI.slice(1)))
    );
    assert.deepEqual(signed.map(({ local }) => local), ["Action", "MessageID", "ReplyTo", "To", "Timestamp", "Body"]);
    assert.equal(
      find(children[6], "DigestValue").text,
      createHash(hash).update(body.slice(signed[4].start, signed[4].end)).digest("base64"),
    );
  }
});

Deno.test("addressing sends the WSDL's action, else the specification's default", async () => {
  const fetch = through(stub.createHandler(shop(stub.SoapFault)));
  const client = createClient({ fetch, plugins: [addressing()] });
  await client.SaveOrder(ORDER);
  await client.ListOrders();
  const [first, second] = fetch.requests.map(({ body }) =>
    Object.fromEntries(find(parseTree(body), "Header").children.map(({ local, text }) => [local, text]))
  );
  assert.deepEqual([first.Action, second.Action, first.To], [
    "urn:example:orders:store",
    "urn:example:orders:Shop:ListOrdersRequest",
    "http://localhost:8080/orders",
  ]);
  assert.notEqual(first.MessageID, second.MessageID);
});

Deno.test("mtom sends bytes as attachments", async () => {
  const fetch = through(stub.createHandler(shop(stub.SoapFault)));
  const order = { ...ORDER, scan: Uint8Array.from({ length: 3000 }, (_, i) => i) };
  for (const port of ["Orders", "Orders12"]) {
    assert.deepEqual(await createClient({ fetch, port, plugins: [mtom()] }).SaveOrder(order), order);
  }
  assert.match(
    fetch.requests[1].headers.get("content-type"),
    /^multipart\/related;.*type="application\/xop\+xml".*action="urn:example:orders:store"$/,
  );
  assert.ok(Buffer.from(fetch.requests[0].body).includes(order.scan));
  for (const [plugins, id] of [[[], "a"], [[mtom()], "a>\r\nX: 1"]]) {
    assert.equal(
      (await call(plugins, [], { call: { attachments: [{ id, bytes: order.scan }] } })).result.name,
      "EncodeError",
    );
  }
});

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

Deno.test("an unset username or password is an error, and an empty password is not", () => {
  for (const plugin of [basicAuth, usernameToken]) {
    assert.throws(
      () => plugin({ username: "ada", password: undefined }),
      /`password` must be a string, but is not set/,
    );
    assert.throws(() => plugin({ username: null, password: "secret" }), /`username`/);
    assert.ok(plugin({ username: "ada", password: "" }));
  }
});

Deno.test("usernameToken can leave out the nonce and the time, also from its digest", async () => {
  const textsOf = async (options) => {
    const { requests } = await call([usernameToken({ username: "ada", password: "secret", digest: true, ...options })]);
    return Object.fromEntries(
      [...requests[0].body.matchAll(/>([^<]+)<\/ws\w+:(\w+)/g)].map(([, text, name]) => [name, text]),
    );
  };
  const sha1 = (...parts) => parts.reduce((hash, part) => hash.update(part), createHash("sha1")).digest("base64");
  assert.deepEqual(await textsOf({ nonce: false, created: false }), { Username: "ada", Password: sha1("secret") });
  const { Created, ...timed } = await textsOf({ nonce: false });
  assert.deepEqual(timed, { Username: "ada", Password: sha1(Created, "secret") });
  const { Nonce, ...salted } = await textsOf({ created: false });
  assert.deepEqual(salted, { Username: "ada", Password: sha1(Buffer.from(Nonce, "base64"), "secret") });
});

Deno.test("a Security header for another actor is left alone", async () => {
  const theirs = {
    name: "Security",
    namespace: "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd",
    attributes: { "{http://schemas.xmlsoap.org/soap/envelope/}actor": "urn:gateway" },
    children: [{ name: "Timestamp", children: [] }],
  };
  const plugins = [usernameToken({ username: "ada", password: "secret" }), sign(keys)];
  const { tree } = await call(plugins, [], { soapHeaders: { $any: [theirs] } });
  assert.deepEqual(find(tree(), "Header").children.map(({ children }) => children.length), [1, 4]);
});
