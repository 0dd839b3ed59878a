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
