// Whom a connection trusts, and who gets the client's certificate.
import assert from "node:assert/strict";
import { join } from "node:path";
import { createSecureContext } from "node:tls";
import { nodeFetch } from "../../../runtime/connections/node_fetch.ts";
import { makeKeys } from "../../support/keys.ts";
import { cli, folderOf, PEERS, start } from "../../support/project.ts";

const authority = makeKeys("ca", { isAuthority: true });
const client = makeKeys("client");
const byAuthority = { issuer: authority, issuerName: "ca" };
const ca = authority.certificate;

/** Starts a server for each chain, which begins with the server's own keys. For `await using`. */
async function serving(chains) {
  const pairOf = (chain) => ({ key: chain[0].privateKey, cert: chain.map((keys) => keys.certificate).join("") });
  const pairs = Object.fromEntries(Object.entries(chains).map(([name, chain]) => [name, pairOf(chain)]));
  const file = join(folderOf({ "keys.json": JSON.stringify(pairs) }), "keys.json");
  const running = start("node", [join(PEERS, "tls_servers.mjs"), file]);
  return { ...running, ports: JSON.parse((await running.expect(/at (.*)\n/))[1]) };
}

Deno.test("only signatures that lead to `ca` are trusted, also with certificates of version 1", async () => {
  const byTwin = { issuer: client, issuerName: "ca" };
  const below = (options, version = 3) => {
    const issuer = makeKeys("middle", options);
    return [makeKeys("localhost", { issuer, issuerName: "middle", version }), issuer];
  };
  await using servers = await serving({
    direct: [makeKeys("localhost", byAuthority)],
    indirect: below({ ...byAuthority, isAuthority: true }),
    old: [makeKeys("localhost", { ...byAuthority, version: 1 })],
    oldIndirect: below({ ...byAuthority, isAuthority: true }, 1),
    forged: [makeKeys("localhost", { ...byTwin, version: 1 })],
    expired: [makeKeys("localhost", { ...byAuthority, version: 1, until: "21" })],
    forgedIssuer: below({ ...byTwin, version: 1 }),
    issuerWithNoRight: below({ ...byAuthority, version: 1 }),
    byPinnedServer: [makeKeys("localhost", { issuer: client, issuerName: "client" })],
  });
  const trusted = [];
  for (const [name, port] of Object.entries(servers.ports)) {
    const url = `https://${/^(old.*|forged|expired)$/.test(name) ? "localhost" : "127.0.0.1"}:${port}/`;
    await nodeFetch({ tls: { ca: [ca, client.certificate] }, proxy: "" })(url).then(
      async (response) => trusted.push(name) && await response.text(),
      (error) => assert.match(error.message, /tls\.ca/),
    );
  }
  assert.deepEqual(trusted, ["direct", "indirect", "old", "oldIndirect"]);
  const withContext = nodeFetch({ tls: { secureContext: createSecureContext({ ca }) }, proxy: "" });
  await assert.rejects(withContext(`https://localhost:${servers.ports.forged}/`), /tls\.ca/);
});

Deno.test("the client's certificate follows a redirect on the named host, and to no other", async () => {
  await using servers = await serving({
    home: [makeKeys("home", byAuthority)],
    other: [makeKeys("localhost", { ...byAuthority, version: 1 })],
  });
  const [home, other] = [`https://127.0.0.1:${servers.ports.home}/`, `https://localhost:${servers.ports.other}/`];
  const fetch = nodeFetch({ tls: { ca, cert: client.certificate, key: client.privateKey }, proxy: "" });
  const names = [];
  for (const url of [other, `${home}?to=${home}`, `${home}?to=${other}`]) names.push(await (await fetch(url)).text());
  assert.deepEqual(names, ["<client/>", "<client/>", "<nobody/>"]);
  const unfollowed = await fetch(new Request(`${home}?to=${other}`, { redirect: "manual" }));
  assert.deepEqual([unfollowed.status, await unfollowed.text()], [307, ""]);

  const cwd = folderOf({
    "ca.pem": ca,
    "own.pem": client.certificate + client.privateKey,
    "more.pem": client.certificate,
  });
  const args = ["inspect", `${home}?to=${other}`, "--cert", "own.pem", "--ca", "more.pem"];
  const inspect = async (...more) => (await cli(cwd, [...args, ...more], ["-A"], { DENO_CERT: "ca.pem" })).stderr;
  assert.match(await inspect(), /<nobody>/);
  assert.match(await inspect("--catalog", `${other}=${other}`), /<client>/);
});
