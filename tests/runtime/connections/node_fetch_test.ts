import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { brotliCompressSync, constants, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { nodeFetch } from "../../../runtime/connections/node_fetch.ts";
import { ntlmFetch } from "../../../runtime/logins/ntlm.ts";
import { checkNetworkFaults, faultsFolder, OLD_SERVERS, startOldServers } from "../../support/network_faults.ts";
import { PLATFORMS } from "../../support/platforms.ts";
import { listen } from "../../support/project.ts";

const folder = await faultsFolder();
const IMPORTS = 'import { nodeFetch } from "./node.bundle.js"; import { outcomesOf } from "./faults.mjs"';

for (const name of ["Deno", "Node", "Bun"]) {
  Deno.test(`${name}: nodeFetch meets the table of network faults`, () =>
    checkNetworkFaults(folder, (origin, cases) =>
      PLATFORMS[name](
        folder,
        `${IMPORTS}; const own = nodeFetch(); const createClient = (options) => stub.createClient({ ...options, fetch: own })`,
        `await outcomesOf({ ...stub, createClient }, "${origin}", ${JSON.stringify(cases)})`,
      )));

  Deno.test(`${name}: each old server is reached, or the error says what can reach it`, async () => {
    await using servers = await startOldServers();
    const outcomes = await PLATFORMS[name](
      folder,
      `${IMPORTS}; const [urls, tls] = ${JSON.stringify([servers.urls, servers.tls])};
      const call = (name, fetch) => stub.createClient({ endpoint: urls[name], fetch }).ListOrders()
        .then(({ orders }) => orders.order.length + " orders", String);
      const old = (name) => /tls10|smallGroup/.test(name) && { minVersion: "TLSv1", ciphers: "DEFAULT@SECLEVEL=0" }`,
      `await Promise.all(${JSON.stringify(Object.keys(OLD_SERVERS))}.map(async (name) =>
        [await call(name), await call(name, nodeFetch({ tls: { ...tls, ...old(name) } }))]))`,
    );
    Object.entries(OLD_SERVERS).forEach(([server, row], i) =>
      row.forEach((cell, column) => {
        const expected = cell.constructor === Object ? cell[name] ?? "2 orders" : cell;
        assert.match(outcomes[i][column], RegExp(expected), `${server}, column ${column}: ${outcomes[i][column]}`);
      })
    );
  });
}

Deno.test("a proxy forwards http and tunnels https, with the login of its URL", async () => {
  await using servers = await startOldServers("Done");
  const { urls, tls } = servers;
  const proxy = urls.proxy.replace("//", "//ada:p%40ss@");
  const text = async (fetch, url) => await (await fetch(url)).text();
  assert.equal(await text(nodeFetch({ proxy }), `${urls.plain}a?b`), "Done");
  await servers.expect(/forwarded http:.*\/a\?b/);
  assert.equal(await text(nodeFetch({ proxy, tls }), urls.clientCertificate), "Done");
  await servers.expect(/tunnel/);
  assert.equal(await text(ntlmFetch({ username: "ada", password: "", proxy }), urls.plain), "Done");
  await servers.expect(/tunnel/);
  const headers = { "proxy-authorization": `Basic ${btoa("ada:p@ss")}` };
  await using echo = listen((request) => new Response(`${request.headers.has("proxy-authorization")}`));
  const tunnelled = await ntlmFetch({ username: "ada", password: "", proxy: urls.proxy })(echo.url, { headers });
  assert.equal(await tunnelled.text(), "false");
  const direct = await ntlmFetch({ username: "ada", password: "", proxy: "" })(echo.url, { headers });
  assert.equal(await direct.text(), "true");
  await assert.rejects(
    text(nodeFetch({ proxy: urls.proxy, tls }), urls.clientCertificate),
    ({ cause }) => /407/.test(cause),
  );
  await assert.rejects(text(nodeFetch(), urls.privateAuthority), /`tls.ca`/);
  await assert.rejects(text(nodeFetch({ tls: { ca: tls.ca } }), urls.clientCertificate), /wants a client certificate/);
  assert.throws(
    () => nodeFetch({ proxy: "socks5://ada:secret@127.0.0.1:1" }),
    /^TypeError: The proxy must be an http\(s\) URL/,
  );
});

Deno.test("content codings are undone, and a broken or boundless one is a TypeError", async () => {
  const bodies = [
    ["gzip", gzipSync("Done")],
    ["deflate", deflateSync("Done")],
    ["deflate", deflateRawSync("Done")],
    ["br", brotliCompressSync("Done")],
    ["deflate, gzip", gzipSync(deflateSync("Done"))],
    ["utf-8", "Done"],
    ["gzip", gzipSync("Done", { finishFlush: constants.Z_SYNC_FLUSH })],
    ["deflate", deflateSync("Done", { finishFlush: constants.Z_SYNC_FLUSH })],
    ["gzip", "Not gzip"],
    [
      "gzip, gzip",
      gzipSync(Buffer.concat(Array(1100).fill(gzipSync(Buffer.alloc(65_536), { level: 0 }))), { level: 1 }),
    ],
  ];
  await using server = listen(({ url }) => {
    const [coding, body] = bodies[url.split("/").at(-1)];
    return new Response(body, { headers: { "content-encoding": coding } });
  });
  const fetch = nodeFetch();
  const texts = await Promise.all(
    bodies.map(async (_, i) => (await fetch(server.url + i)).text().catch(({ name }) => name)),
  );
  assert.deepEqual(texts, [...Array(8).fill("Done"), "TypeError", "TypeError"]);
});

Deno.test("it takes the bodies and follows the redirects that fetch does", async () => {
  await using other = listen(({ method, headers }) => Response.json([method, headers.get("authorization")]));
  await using server = listen(async (request) => {
    const status = +new URL(request.url).pathname.slice(1);
    const hash = createHash("md5").update(await request.bytes()).digest("hex");
    return status ? Response.redirect(other.url, status) : Response.json([request.headers.get("content-length"), hash]);
  });
  const fetch = nodeFetch();
  const post = async (path, init) => await (await fetch(server.url + path, { method: "POST", ...init })).json();
  const bytes = Buffer.alloc(3_000_000, "abc");
  const hash = createHash("md5").update(bytes).digest("hex");
  for (const body of [bytes, bytes.toString(), new Blob([bytes])]) {
    assert.deepEqual(await post("", { body }), ["3000000", hash]);
  }
  assert.deepEqual(await post("", { body: new Blob([bytes]).stream() }), [null, hash]);
  assert.deepEqual(await post(302, { body: "x", headers: { authorization: "a" } }), ["GET", null]);
  assert.deepEqual(await post(307, { body: "x" }), ["POST", null]);
  await assert.rejects(post(307, { redirect: "error" }), TypeError);
});
