import assert from "node:assert/strict";
import { call } from "../../support/plugins.ts";

Deno.test("a header whose value is undefined or null is left as it was", async () => {
  for (const unset of [{ Authorization: undefined, SOAPAction: null, "x-a": undefined }, [["x-a", undefined]]]) {
    const { header } = await call([], [], { headers: { authorization: "Basic a" }, call: { headers: unset } });
    assert.deepEqual([header("authorization"), header("x-a")], ["Basic a", null]);
    assert.equal(header("soapaction"), '"urn:example:orders:get"');
  }
});

Deno.test("headers that are a Promise or a function are refused, and nothing is sent", async () => {
  const late = Promise.resolve({ session: { token: "t" } });
  const cases = [{ soapHeaders: late }, { call: { soapHeaders: late } }, { call: { soapHeaders: () => ({}) } }];
  for (const options of [...cases, { headers: late }, { call: { headers: late } }]) {
    const { result, requests } = await call([], [], options);
    assert.match(result.message, /^soapHeaders: expected an object|^`headers` .* Promise/);
    assert.equal(requests.length, 0);
  }
});

Deno.test("a call's endpoint wins over the client's", async () => {
  const { requests } = await call([], [], { endpoint: "http://127.0.0.1/a", call: { endpoint: "http://127.0.0.1/b" } });
  assert.equal(requests[0].url, "http://127.0.0.1/b");
});

Deno.test("soapVersion changes the envelope and the HTTP headers", async () => {
  const { requests, header } = await call([], [], { soapVersion: "1.2" });
  assert.match(requests[0].body, /2003\/05\/soap-envelope/);
  assert.equal(header("content-type"), 'application/soap+xml; charset=utf-8; action="urn:example:orders:get"');
  assert.equal(header("soapaction"), null);
});

Deno.test("a soapVersion that there is none of is refused", async () => {
  for (const soapVersion of [1.2, "1.3"]) await assert.rejects(call([], [], { soapVersion }), /`soapVersion` is/);
});
