import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { requireBasicAuth } from "../../../runtime/mod.ts";
import { ORDER } from "../../support/orders.ts";
import { stub } from "../../support/plugins.ts";
import { getOrder, served } from "../../support/serving.ts";

const PASSWORDS = new Map([["ada", "plum:tree"], ["zoë", "café"], ["nobody", ""]]);
const plugins = [requireBasicAuth({ passwordOf: (username) => Promise.resolve(PASSWORDS.get(username)) })];
const methods = { GetOrder: (_, { caller }) => ({ ...ORDER, customer: caller.username }) };
const basic = (text, encoding = "utf8") => `Basic ${Buffer.from(text, encoding).toString("base64")}`;
const as = (authorization?) =>
  served(getOrder(), { plugins, methods, headers: authorization ? { authorization } : {} });

Deno.test("a user's password lets the request through, and the method learns the caller", async () => {
  assert.match((await as(basic("ada:plum:tree"))).text, /customer>ada</);
  assert.equal((await as(basic("ada:plum:tree").replace("Basic", "basic "))).status, 200);
});

Deno.test("credentials may be UTF-8 or ISO-8859-1", async () => {
  for (const encoding of ["utf8", "latin1"]) assert.match((await as(basic("zoë:café", encoding))).text, />zoë</);
});

Deno.test("every refusal is the same 401 with a challenge", async () => {
  const wrong = ["ada:plum", "ada:", "eve:undefined", "eve:no such user", "nobody:", "ada", ":plum:tree"].map((text) =>
    basic(text)
  );
  const replies = await Promise.all([undefined, "Bearer YWRhOnBsdW06dHJlZQ==", "Basic %", "Basic A", ...wrong].map(as));
  const seen = replies.map(({ status, headers, text }) => `${status} ${headers.get("www-authenticate")} ${text}`);
  assert.equal(new Set(seen).size, 1);
  assert.match(seen[0], /^401 Basic realm=.*soap:Client/);
});

Deno.test("the owner hears why a caller was refused", async () => {
  assert.match((await as()).heard[0].message, /no Basic credentials/);
  assert.match((await as(basic("ada:x"))).heard[0].message, /password is not the user's/);
});

Deno.test("a stranger's body is not read", async () => {
  const request = new Request("http://127.0.0.1/", { method: "POST", body: getOrder() });
  await stub.createHandler(methods, { plugins })(request);
  assert.equal(request.bodyUsed, false);
});

Deno.test("a passwordOf that fails lets nobody in", async () => {
  const broken = [requireBasicAuth({ passwordOf: () => Promise.reject(new Error("down")) })];
  const { status, errors } = await served(getOrder(), { plugins: broken, headers: { authorization: basic("a:b") } });
  assert.deepEqual([status, errors[0].message], [500, "down"]);
});

Deno.test("the guard needs a source of passwords", () => {
  assert.throws(() => requireBasicAuth({}), TypeError);
});

Deno.test("a control character in the credentials reaches no check", async () => {
  const lax = [requireBasicAuth({ check: () => true })];
  for (const text of ["a:\0", "a\n:b"]) {
    assert.equal((await served(getOrder(), { plugins: lax, headers: { authorization: basic(text) } })).status, 401);
  }
});

Deno.test("a Fault of the service that knows the passwords does not reach the caller", async () => {
  const lookUp = () => Promise.reject(new stub.SoapFault({ reason: "No user at ldap.internal" }));
  for (const options of [{ check: lookUp }, { passwordOf: lookUp }]) {
    const headers = { authorization: basic("a:b") };
    const { text, errors } = await served(getOrder(), { plugins: [requireBasicAuth(options)], headers });
    assert.deepEqual([/ldap/.test(text), /ldap/.test(errors[0].message)], [false, true]);
  }
});
