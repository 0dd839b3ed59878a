import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { generate } from "../../../mod.ts";
import { ntlmServer } from "../../support/ntlm_server.ts";
import { ORDER_REPLY } from "../../support/orders.ts";
import { cli, folderOf, listen, ROOT } from "../../support/project.ts";

const WSDL = readFileSync(join(ROOT, "fixtures/orders.wsdl"), "utf8");
const ADA = { WSDL2TS_USERNAME: "ada", WSDL2TS_PASSWORD: "secret" };
const answerTo = ({ method }) => method === "GET" ? WSDL : ORDER_REPLY;
const md5 = (...parts) => createHash("md5").update(parts.join(":")).digest("hex");

/** A server that takes a request where `accepts` takes its Authorization, which is counted as a proof. */
function guarded(challenge: string, accepts) {
  const seen = { proofs: 0 };
  const server = listen((request) => {
    const given = request.headers.get("authorization") ?? "";
    const isProof = given.startsWith(challenge.split(" ")[0]);
    if (isProof) seen.proofs++;
    if (isProof && accepts(given, request)) return new Response(answerTo(request));
    return new Response("No", { status: 401, headers: { "www-authenticate": challenge } });
  });
  return { ...server, seen };
}

const SERVERS = {
  basic: () => guarded('Basic realm="r"', (given) => given === `Basic ${btoa("ada:secret")}`),
  digest: () =>
    guarded(
      'Digest realm="r", nonce="n"',
      (given, { method, url }) => given.includes(md5(md5("ada:r:secret"), "n", md5(method, url.replace(/.*\//, "/")))),
    ),
  ntlm: () => ntlmServer((request, response) => response.end(answerTo(request))),
};

for (const [auth, startServer] of Object.entries(SERVERS)) {
  Deno.test(`--auth ${auth} logs in for the WSDL and for the call`, async () => {
    await using server = await startServer();
    const wsdl = `${server.url}?wsdl`;
    const run = (args, env = ADA, files = {}) => cli(folderOf({ "o.wsdl": WSDL, ...files }), args, ["-A"], env);
    const call = ["GetOrder", "--data", '{"id":1}', "--endpoint", server.url];
    assert.match((await run(["call", wsdl, ...call, "--auth", auth])).stdout, /"customer": "Ada"/);
    assert.equal((await run([], ADA, { "deno.json": JSON.stringify({ wsdl2ts: { wsdl, auth } }) })).code, 0);
    assert.equal((await run([wsdl.replace("//", "//ada:secret@")], {})).code, 0);

    const advice = RegExp(`HTTP 401.*offers .*--auth ${auth}`);
    assert.match((await run([wsdl])).stderr, advice);
    assert.match((await run(["call", "o.wsdl", ...call], {})).stderr, advice);
    for (const args of [[wsdl], ["call", "o.wsdl", ...call]]) {
      assert.match((await run([...args, "--auth", auth], { WSDL2TS_USERNAME: "ada" })).stderr, /set both/);
    }
  });
}

Deno.test("a wrong password for a WSDL is tried once, however often that is read", async () => {
  for (const auth of ["digest", "ntlm"]) {
    await using server = await SERVERS[auth]();
    for (let run = 0; run < 2; run++) {
      const { diagnostics } = await generate({ wsdl: server.url.replace("//", "//ada:wrong@"), auth });
      assert.match(diagnostics[0].message, /HTTP 401/);
    }
    assert.equal(server.seen.proofs, 1);
  }
});

Deno.test("another origin gets no login", async () => {
  await using other = SERVERS.digest();
  await using home = listen(() => Response.redirect(other.url));
  const { diagnostics } = await generate({ wsdl: home.url.replace("//", "//ada:secret@"), auth: "digest" });
  assert.deepEqual([/HTTP 401/.test(diagnostics[0].message), other.seen.proofs], [true, 0]);
});

Deno.test("guarded imports of an open WSDL try a wrong password once between them", async () => {
  let proofs = 0;
  const imports = [1, 2, 3, 4].map((i) => `<xs:include schemaLocation="${i}.xsd"/>`).join("");
  await using server = listen(({ url, headers }) => {
    if (!url.endsWith(".xsd")) return new Response(WSDL.replace(/<xs:schema [^>]*>/, `$&${imports}`));
    if (headers.has("authorization")) proofs++;
    return new Response("No", { status: 401, headers: { "www-authenticate": 'Digest realm="r", nonce="n"' } });
  });
  await generate({ wsdl: server.url.replace("//", "//ada:wrong@"), auth: "digest" });
  assert.equal(proofs, 1);
});

Deno.test("a cookie that comes with a 401 goes with the login", async () => {
  await using server = listen(({ headers }) => {
    const isIn = headers.has("authorization") && headers.get("cookie") === "node=2";
    const asking = { "www-authenticate": 'Digest realm="r", nonce="n"', "set-cookie": "node=2" };
    return isIn ? new Response(WSDL) : new Response("No", { status: 401, headers: asking });
  });
  const { diagnostics } = await generate({ wsdl: server.url.replace("//", "//ada:secret@"), auth: "digest" });
  assert.deepEqual(diagnostics, []);
});
