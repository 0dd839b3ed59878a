import assert from "node:assert/strict";
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { GUIDE_RESULTS } from "../peers/guide_calls.mjs";
import { checkNetworkFaults, faultsFolder } from "../support/network_faults.ts";
import { ORDER_REPLY } from "../support/orders.ts";
import { cli, cliArguments, folderOf, listen, output, PEERS, REFERENCE, start } from "../support/project.ts";
import { keys, verified } from "./signatures.ts";

Deno.test("Chromium calls node-soap's server and, across origins, the mock; and it signs", async () => {
  const folder = folderOf();
  await cli(folder, [REFERENCE, "-o", ".", "--bundle"], ["-A"]);
  copyFileSync(join(PEERS, "guide_calls.mjs"), join(folder, "calls.js"));
  await using server = start("node", [join(PEERS, "guide_server.mjs"), REFERENCE]);
  await using mock = start(Deno.execPath(), cliArguments(["mock", REFERENCE, "--port", "0"], ["-A"]));
  const [[, service], [, mocked]] = [await server.expect(/at (\S+)\n/), await mock.expect(/at (\S+)\n/)];
  // node-soap allows no cross-origin calls, so the page's own server passes them on.
  await using site = listen(async (request) => {
    const { pathname } = new URL(request.url);
    if (request.method === "POST") {
      return fetch(service, { method: "POST", headers: request.headers, body: await request.bytes() });
    }
    return pathname.endsWith(".js")
      ? new Response(readFileSync(folder + pathname), { headers: { "content-type": "text/javascript" } })
      : new Response("A page");
  });

  const expression =
    `Promise.all([import("/bundle.js"), import("/calls.js")]).then(([stub, { guideCalls, signedEnvelope }]) =>
    Promise.all([guideCalls(stub.createClient, "/soap"), guideCalls(stub.createClient, "${mocked}"), signedEnvelope(stub, ${
      JSON.stringify(keys)
    })]))`;
  const [real, samples, signed] = JSON.parse(await output("node", [join(PEERS, "browser.mjs"), site.url, expression]));
  assert.deepEqual([real, samples[3]], [GUIDE_RESULTS, { itemId: 1, successfulAdd: true }]);
  assert.equal(await verified(signed), 6);
});

Deno.test("Chromium meets the table of network faults, except that it sends a dropped request again", async () => {
  const resent = ["2 orders", 2];
  await checkNetworkFaults(await faultsFolder(), async (origin, cases) => {
    const expression = `(await import("/faults.mjs")).outcomesOf(await import("/bundle.js"), "${origin}", ${
      JSON.stringify(cases)
    })`;
    return JSON.parse(await output("node", [join(PEERS, "browser.mjs"), origin, expression]));
  }, { 0: resent, 1: resent });
});

Deno.test("on a page over plain http the plugins work, and sign says what it lacks", async () => {
  const bundle = readFileSync(join(await faultsFolder(), "bundle.js"));
  await using site = listen(({ method }) =>
    new Response(method === "POST" ? ORDER_REPLY : bundle, { headers: { "content-type": "text/javascript" } })
  );
  const options = JSON.stringify({ ...keys, username: "ada", password: "secret", digest: true });
  const expression = `import("/bundle.js").then((stub) => Promise.all(
    ["usernameToken", "timestamp", "addressing", "mtom", "sign"].map((name) =>
      stub.createClient({ endpoint: "/", plugins: [stub[name](${options})] }).GetOrder({ id: 1n })
        .then(({ customer }) => customer, ({ message }) => message.split(",")[0]))))`;
  const page = site.url.replace("127.0.0.1", "intranet.test");
  const results = JSON.parse(await output("node", [join(PEERS, "browser.mjs"), page, expression]));
  assert.deepEqual(results, ["Ada", "Ada", "Ada", "Ada", "This needs WebCrypto"]);
});

Deno.test("in Chromium a redirect is an HttpError with status 0", async () => {
  const bundle = readFileSync(join(await faultsFolder(), "bundle.js"));
  await using site = listen(({ method, url }) =>
    method === "POST"
      ? Response.redirect(`${url}moved`, 307)
      : new Response(bundle, { headers: { "content-type": "text/javascript" } })
  );
  const expression =
    `(await import("/bundle.js")).createClient({ endpoint: "/" }).ListOrders().catch(({ message }) => message)`;
  assert.match(
    await output("node", [join(PEERS, "browser.mjs"), site.url, expression]),
    /HTTP 0: redirect not followed/,
  );
});
