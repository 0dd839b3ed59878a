import assert from "node:assert/strict";
import { challengesOf } from "../../../runtime/http/challenges.ts";
import { call, status } from "../../support/plugins.ts";
import { envelope } from "../../support/wsdl.ts";

const HEADER =
  'Negotiate, NTLM TlRM+/==, Digest realm="a, Basic \\"b\\"",qop = "auth,auth-int" , stale=TRUE, Hoba, Basic realm=""';

Deno.test("a header of several challenges is taken apart", () => {
  assert.deepEqual(challengesOf(HEADER).map(({ scheme, token }) => [scheme, token]), [
    ["negotiate", undefined],
    ["ntlm", "TlRM+/=="],
    ["digest", undefined],
    ["hoba", undefined],
    ["basic", undefined],
  ]);
  assert.deepEqual(Object.fromEntries(challengesOf(HEADER)[2].parameters), {
    realm: 'a, Basic "b"',
    qop: "auth,auth-int",
    stale: "TRUE",
  });
});

Deno.test("a 401 names each scheme that is offered, and what speaks it", async () => {
  const { result } = await call([], [status(401, { "www-authenticate": HEADER })]);
  assert.match(
    result.message,
    /^HTTP 401: .*offers Negotiate \(ntlmFetch.*NTLM \(ntlmFetch, from --with ntlm\), Digest \(digestAuth.*Hoba, Basic \(basicAuth\)$/,
  );
  assert.equal((await call([], [status(401)])).result.message, "HTTP 401: the call failed");
});

Deno.test("so does a Fault with that status, whose reason stays the server's", async () => {
  const fault = envelope("<e:Fault><faultcode>e:Client</faultcode><faultstring>No</faultstring></e:Fault>");
  const { result } = await call([], [new Response(fault, { status: 401, headers: { "www-authenticate": "Basic" } })]);
  assert.deepEqual([result.reason, result.message], ["No", "No; the server offers Basic (basicAuth)"]);
});
