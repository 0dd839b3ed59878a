import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { makeKeys } from "../../../support/keys.ts";
import { call, stub } from "../../../support/plugins.ts";
import { fixture, PEERS, REFERENCE, start } from "../../../support/project.ts";
import { find } from "../../../support/xml.ts";

const { basicAuth, sign, timestamp, usernameToken } = stub;
const keys = makeKeys();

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

Deno.test("a password of bytes goes into the digest as it is", async () => {
  const password = createHash("sha1").update("secret").digest();
  const { tree } = await call([usernameToken({ username: "ada", password, digest: true })]);
  const [nonce, created] = [Buffer.from(find(tree(), "Nonce").text, "base64"), find(tree(), "Created").text];
  assert.equal(
    find(tree(), "Password").text,
    createHash("sha1").update(nonce).update(created).update(password).digest("base64"),
  );
  assert.throws(() => usernameToken({ username: "ada", password }), /needs `digest`/);
});

Deno.test("node-soap's passwordType is refused where ignoring it would send the password as text", () => {
  const login = { username: "ada", password: "secret" };
  assert.throws(() => stub.usernameToken({ ...login, passwordType: "PasswordDigest" }), /digest: true/);
  stub.usernameToken({ ...login, passwordType: "PasswordDigest", digest: true });
  stub.usernameToken({ ...login, passwordType: "PasswordText" });
});

Deno.test("`noPassword` sends the username alone, unless a Nonce or a Created is asked for", async () => {
  const membersBy = async (options) => {
    const { tree } = await call([usernameToken({ username: "ada", noPassword: true, ...options })]);
    return find(tree(), "UsernameToken").children.map(({ local }) => local);
  };
  assert.deepEqual(await membersBy({}), ["Username"]);
  assert.deepEqual(await membersBy({ nonce: true, created: true }), ["Username", "Nonce", "Created"]);
});

Deno.test("`noPassword` goes with neither a password nor a digest", () => {
  for (const options of [{ password: "secret" }, { digest: true }]) {
    assert.throws(() => usernameToken({ username: "ada", noPassword: true, ...options }), /noPassword/);
  }
});
