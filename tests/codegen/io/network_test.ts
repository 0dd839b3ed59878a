import assert from "node:assert/strict";
import { build, stop } from "esbuild";
import { createPrivateKey, X509Certificate } from "node:crypto";
import { networkFor } from "../../../codegen/io/network.ts";
import { certify } from "../../support/certificates.ts";
import { makeKeys } from "../../support/keys.ts";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { startOldServers } from "../../support/network_faults.ts";
import { ORDER_REPLY } from "../../support/orders.ts";
import { cli, folderOf, freePort, listen, output, ROOT } from "../../support/project.ts";
import { echoWsdl } from "../../support/wsdl.ts";

Deno.test("a WSDL behind a client certificate is read with each kind of file, and each failure names its flag", async () => {
  await using servers = await startOldServers(echoWsdl(""));
  const { folder: cwd, urls, tls } = servers;
  writeFileSync(join(cwd, "both.pem"), tls.key + tls.cert);
  writeFileSync(join(cwd, "server.der"), new X509Certificate(tls.ca).raw);
  await output("openssl", "pkcs12 -export -in both.pem -passout pass:pw -out client.p12".split(" "), { cwd });
  const outcomes = {
    "--ca server.pem --cert client.pem --key client.key": /^$/,
    "--ca server.der --cert both.pem": /^$/,
    "--ca server.pem --cert client.p12": /^$/,
    "": /--ca FILE/,
    "--ca server.pem": /--cert FILE/,
    "--cert client.pem": /holds no private key/,
  };
  await Promise.all(
    Object.entries(outcomes).map(async ([flags, expected]) => {
      const args = ["inspect", urls.clientCertificate, ...flags.split(" ").filter(Boolean)];
      const { stderr } = await cli(cwd, args, ["-A"], { WSDL2TS_PASSPHRASE: "pw" });
      assert.match(stderr, expected, `${flags}: ${stderr}`);
    }),
  );
  const locked = await cli(cwd, ["inspect", urls.clientCertificate, "--cert", "client.p12"], ["-A"]);
  assert.match(locked.stderr, /WSDL2TS_PASSPHRASE/);
});

Deno.test("call presents the certificate too, and reaches a port that fetch bans", async () => {
  await using servers = await startOldServers(ORDER_REPLY);
  const call = (endpoint, ...flags) =>
    cli(servers.folder, [
      "call",
      join(ROOT, "fixtures/orders.wsdl"),
      "GetOrder",
      "--data",
      '{"id":1}',
      "--endpoint",
      endpoint,
      ...flags,
    ], ["-A"]);
  const certified = await call(
    servers.urls.clientCertificate,
    ..."--ca server.pem --cert client.pem --key client.key".split(" "),
  );
  for (const { stdout } of [certified, await call(servers.urls.bannedPort)]) assert.match(stdout, /"Ada"/);
});

Deno.test("--key takes a key in each form of DER", async () => {
  const [ec, rsa] = [certify("client"), makeKeys()];
  for (const [keys, type] of [[ec, "pkcs8"], [ec, "sec1"], [rsa, "pkcs1"]]) {
    const key = createPrivateKey(keys.privateKey);
    const folder = folderOf({ "own.pem": keys.certificate, "own.der": key.export({ type, format: "der" }) });
    const { tls } = await networkFor({ cert: `${folder}/own.pem`, key: `${folder}/own.der` });
    assert.equal(tls.key, key.export({ type: "pkcs8", format: "pem" }));
  }
});

Deno.test("a server on this machine is asked directly, and the proxy only where none listens", async () => {
  await using server = listen(() => new Response("<direct/>"));
  await using proxy = listen(() => new Response("<proxied/>"));
  const cwd = folderOf({ "ca.pem": certify("ca").certificate });
  const env = { http_proxy: proxy.url, no_proxy: "", NO_PROXY: "" };
  const inspect = async (url) => (await cli(cwd, ["inspect", url, "--ca", "ca.pem"], ["-A"], env)).stderr;
  assert.match(await inspect(server.url), /<direct>/);
  assert.match(await inspect(`http://127.0.0.1:${freePort()}/`), /<proxied>/);
});

Deno.test("on Node, a download goes through the environment's proxy, which Node's own fetch ignores", async () => {
  await using proxy = listen(() => new Response("<proxied/>"));
  const contents = `import { networkFor } from "./codegen/io/network.ts";
    const { fetch } = await networkFor({});
    process.stdout.write(await (await fetch("http://127.0.0.1:${freePort()}/", {})).text());`;
  const folder = folderOf({ "unused.cjs": "" });
  const [outfile, alias] = [join(folder, "main.mjs"), { "@libs/xml": join(folder, "unused.cjs") }];
  await build({
    stdin: { contents, resolveDir: ROOT },
    outfile,
    alias,
    bundle: true,
    format: "esm",
    platform: "node",
    logLevel: "error",
  });
  await stop();
  const env = { http_proxy: proxy.url, no_proxy: "", NO_PROXY: "" };
  assert.equal(await output("node", [outfile], { env }), "<proxied/>");
});
