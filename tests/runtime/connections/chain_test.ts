// Whom a connection trusts, and who gets the client's certificate.
import assert from "node:assert/strict";
import { join } from "node:path";
import { createSecureContext } from "node:tls";
import { nodeFetch } from "../../../runtime/connections/node_fetch.ts";
import { certify } from "../../support/certificates.ts";
import { cli, folderOf, output, PEERS, ROOT, start } from "../../support/project.ts";

const authority = certify("ca", { isAuthority: true });
const client = certify("client");
const byAuthority = { issuer: authority };
const ca = authority.certificate;

/** Starts a server for each chain, which begins with the server's own keys. For `await using`. */
async function serving(chains) {
  const pairOf = (chain) => ({ key: chain[0].privateKey, cert: chain.map((keys) => keys.certificate).join("") });
  const pairs = Object.fromEntries(Object.entries(chains).map(([name, chain]) => [name, pairOf(chain)]));
  const file = join(folderOf({ "keys.json": JSON.stringify(pairs) }), "keys.json");
  const running = start("node", [join(PEERS, "tls_servers.mjs"), file]);
  return { ...running, ports: JSON.parse((await running.expect(/at (.*)\n/))[1]) };
}

const byTwin = { issuer: certify("ca", { isAuthority: true }) };
const oldRoot = certify("old", { version: 1 });
const oldIssuer = certify("old middle", { ...byAuthority, version: 1 });
const expiredRoot = certify("expired", { isAuthority: true, until: "21" });
const pinned = certify("localhost");
const pinnedOld = certify("localhost", { version: 1 });
const pinnedAuthority = certify("localhost", { isAuthority: true, keyUsage: 0x80 });
const listed = [authority, client, oldRoot, oldIssuer, expiredRoot, pinned, pinnedOld, pinnedAuthority];
const tls = { ca: listed.map(({ certificate }) => certificate) };

const server = (options) => [certify("localhost", options)];
function below(issuerOptions, options = {}) {
  const issuer = certify("middle", { isAuthority: true, ...issuerOptions });
  return [...server({ issuer, ...options }), issuer];
}

const [TRUSTED, UNTRUSTED] = [/^<nobody\/>$/, /`tls\.ca`/];
const OWN_VERSION_1 = /use Node, or have them reissued.*the server's certificate is of X.509 version 1/;
const OTHER_VERSION_1 = /use Node, or have them reissued.*in the server's chain is of X.509 version 1/;
const MALFORMED = /use Node, or have them reissued.*is not well-formed/;
const BAD_DATE = /has a date that is not well-formed/;
const lastAuthority = certify("last", { ...byAuthority, isAuthority: true, isLastAuthority: true });
const CHAINS = {
  "a certificate from the authority": [server(byAuthority), TRUSTED],
  "a certificate from an intermediate": [below({ ...byAuthority, keyUsage: 0x04 }), TRUSTED],
  "a listed root of version 1": [server({ issuer: oldRoot }), TRUSTED],
  "a listed root of version 1 that the server sends too": [[...server({ issuer: oldRoot }), oldRoot], TRUSTED],
  "a listed self-signed certificate": [[pinned], TRUSTED],
  "a listed self-signed authority": [[pinnedAuthority], TRUSTED],
  "a genuine certificate of version 1": [server({ ...byAuthority, version: 1 }), OWN_VERSION_1],
  "version 1 without its key": [server({ ...byAuthority, version: 1, lacksKey: true }), OWN_VERSION_1],
  "version 1 from an intermediate": [below(byAuthority, { version: 1 }), OWN_VERSION_1],
  "a forged certificate of version 1": [server({ ...byTwin, version: 1 }), OWN_VERSION_1],
  "an expired certificate of version 1": [server({ ...byAuthority, version: 1, until: "21" }), OWN_VERSION_1],
  "a listed self-signed certificate of version 1": [[pinnedOld], OWN_VERSION_1],
  "a forged intermediate of version 1": [below({ ...byTwin, version: 1 }), OTHER_VERSION_1],
  "a genuine intermediate of version 1": [below({ ...byAuthority, version: 1 }), OTHER_VERSION_1],
  "version 2 without its key": [server({ ...byAuthority, version: 2, lacksKey: true }), MALFORMED],
  "a respelled genuine certificate without its key": [
    server({ ...byAuthority, isPadded: true, lacksKey: true }),
    MALFORMED,
  ],
  "a respelled intermediate": [below({ ...byAuthority, isPadded: true }), MALFORMED],
  "an intermediate on which Deno's parser throws": [below({ ...byTwin, hasUniqueId: true }), /^fetch failed/],
  "a forged certificate with a malformed usage": [server({ ...byTwin, isUsageMalformed: true }), UNTRUSTED],
  "a malformed usage from an issuer that is no authority": [
    below({ ...byAuthority, isAuthority: false }, { isUsageMalformed: true }),
    UNTRUSTED,
  ],
  "an intermediate that may not sign certificates": [below({ ...byAuthority, keyUsage: 0x80 }), UNTRUSTED],
  "an issuer that is listed but is no authority": [server({ issuer: client }), UNTRUSTED],
  "a listed issuer of version 1 that is no root": [server({ issuer: oldIssuer }), UNTRUSTED],
  "a genuine certificate without its key": [server({ ...byAuthority, lacksKey: true }), /^fetch failed/],
  "a name outside its issuer's constraints": [below({ ...byAuthority, onlyFor: "partner.test" }), UNTRUSTED],
  "a path that is longer than an issuer allows": [[...below({ issuer: lastAuthority }), lastAuthority], UNTRUSTED],
  "a date without seconds": [below({ ...byAuthority, onlyFor: "partner.test" }, { from: "2001010000Z" }), BAD_DATE],
  "a date that does not exist": [server({ ...byAuthority, from: "200230000000Z" }), /^fetch failed/],
  "a date before 1970": [server({ ...byAuthority, from: "690101000000Z" }), BAD_DATE],
  "an expired root": [server({ issuer: expiredRoot }), UNTRUSTED],
};

function outcomeOf(options, port) {
  return nodeFetch({ tls: options, proxy: "" })(`https://localhost:${port}/`).then(
    (response) => response.text(),
    (error) => `${error.message}: ${error.cause.message}`,
  );
}

Deno.test("whom Deno trusts", async (t) => {
  await using servers = await serving(
    Object.fromEntries(Object.entries(CHAINS).map(([name, [chain]]) => [name, chain])),
  );
  for (const [name, [, expected]] of Object.entries(CHAINS)) {
    await t.step(`${name} is ${expected === TRUSTED ? "trusted" : "refused"}`, async () => {
      assert.match(await outcomeOf(tls, servers.ports[name]), expected);
    });
  }
  await t.step("the authorities of a secureContext are checked as those of `ca` are", async () => {
    const options = { secureContext: createSecureContext(tls) };
    assert.match(await outcomeOf(options, servers.ports["a certificate from an intermediate"]), TRUSTED);
    assert.match(await outcomeOf(options, servers.ports["a forged certificate with a malformed usage"]), UNTRUSTED);
  });
  await t.step("authorities that a program has made the default are checked too", async () => {
    const names = ["a certificate from an intermediate", "a forged intermediate of version 1"];
    const script = `import tls from "node:tls";
      import { nodeFetch } from "${join(ROOT, "runtime/connections/node_fetch.ts")}";
      tls.setDefaultCACertificates([${JSON.stringify(ca)}]);
      for (const port of Deno.args) {
        console.log(await nodeFetch({ proxy: "" })("https://localhost:" + port).then(() => "trusted", () => "refused"));
      }`;
    const ports = names.map((name) => `${servers.ports[name]}`);
    assert.equal(await output(Deno.execPath(), ["eval", script, ...ports]), "trusted\nrefused\n");
  });
  await t.step("`rejectUnauthorized: false` turns the checks off", async () => {
    const port = servers.ports["a genuine certificate of version 1"];
    assert.match(await outcomeOf({ ...tls, rejectUnauthorized: false }, port), TRUSTED);
  });
});

Deno.test("the client's certificate follows a redirect on the named host, and to no other", async () => {
  await using servers = await serving({
    home: [certify("home", byAuthority)],
    other: [certify("localhost", byAuthority)],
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

Deno.test("--ca adds to the system's store", async () => {
  await using servers = await serving({ office: server(byAuthority) });
  const cwd = folderOf({ "office.pem": ca, "partner.pem": client.certificate, "none/empty": "" });
  const env = { DENO_TLS_CA_STORE: "system", SSL_CERT_FILE: "office.pem", SSL_CERT_DIR: "none" };
  const args = ["inspect", `https://127.0.0.1:${servers.ports.office}/`, "--ca", "partner.pem"];
  assert.match((await cli(cwd, args, ["-A"], env)).stderr, /<nobody>/);
});

Deno.test("the authority of DENO_CERT is trusted without `ca`", async () => {
  await using servers = await serving({ office: server(byAuthority) });
  const cwd = folderOf({ "office.pem": ca, "own.pem": client.certificate + client.privateKey });
  const args = ["inspect", `https://127.0.0.1:${servers.ports.office}/`, "--cert", "own.pem"];
  assert.match((await cli(cwd, args, ["-A"], { DENO_CERT: "office.pem" })).stderr, /<client>/);
});
