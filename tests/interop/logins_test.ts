// NTLM and Digest, as other stacks judge them.
import assert from "node:assert/strict";
import { join } from "node:path";
import { ORDER, ORDER_REPLY, shop } from "../support/orders.ts";
import { PLATFORMS } from "../support/platforms.ts";
import { addonOf, cli, folderOf, listen, moduleOf, ROOT } from "../support/project.ts";
import { opensslKeys, startApache, startBoundNtlm, startGsoap, startJdkNtlm } from "./stacks/mod.ts";

const folder = folderOf({ "package.json": '{ "type": "module" }' });
await cli(folder, [join(ROOT, "fixtures/orders.wsdl"), "-o", ".", "--server", "--bundle", "--with", "ntlm,digest"], [
  "-A",
]);
const { createClient, createHandler, SoapFault } = await addonOf({ folder }, "mod");
const { digestAuth } = await addonOf({ folder }, "digest");
const ADA = { username: "ada", password: "secret" };

/** On each platform, what two rounds of `count` calls at once give: each one's id, or its status. */
async function* ntlmRounds(endpoint: string, login, count: number) {
  for (const name of ["Deno", "Node", "Bun"]) {
    yield await PLATFORMS[name](
      folder,
      `import { ntlmFetch } from "./ntlm.bundle.js";
      const client = stub.createClient({ endpoint: "${endpoint}", fetch: ntlmFetch(${
        JSON.stringify({ ...ADA, domain: "EXAMPLE", ...login })
      }) });
      const round = () => Promise.all(Array.from({ length: ${count} }, (_, i) =>
        client.GetOrder({ id: BigInt(i) }).then(({ id }) => Number(id), (error) => error.status ?? String(error))))`,
      "[await round(), await round()]",
    );
  }
}

async function expectRounds(endpoint: string, login, round: number[]) {
  for await (const rounds of ntlmRounds(endpoint, login, round.length)) assert.deepEqual(rounds, [round, round]);
}

Deno.test("Apache accepts NTLM from 20 calls at once, and refuses a wrong password", async () => {
  await using service = listen(createHandler(shop(SoapFault)));
  await using apache = await startApache(service.url);
  await expectRounds(`${apache.url}ntlm`, {}, [...Array(20).keys()]);
  await expectRounds(`${apache.url}ntlm`, { password: "wrong" }, [401]);
});

Deno.test("Apache serves concurrent first NTLM calls of an operation that outlasts its keep-alive", async () => {
  const handler = createHandler(shop(SoapFault));
  await using service = listen(async (request) => {
    await new Promise((resolve) => setTimeout(resolve, 6000));
    return handler(request);
  });
  await using apache = await startApache(service.url);
  const fetch = (await addonOf({ folder }, "ntlm")).ntlmFetch({ ...ADA, domain: "EXAMPLE" });
  const client = createClient({ endpoint: `${apache.url}ntlm`, fetch });
  const ids = [0n, 1n, 2n, 3n];
  assert.deepEqual(await Promise.all(ids.map(async (id) => (await client.GetOrder({ id })).id)), ids);
});

Deno.test("the JDK accepts NTLM, and refuses a wrong password", async () => {
  await using jdk = await startJdkNtlm(ORDER_REPLY);
  await expectRounds(jdk.url, {}, Array(20).fill(1));
  await expectRounds(jdk.url, { password: "wrong" }, [401]);
});

Deno.test("gss-ntlmssp accepts the channel binding, and refuses that of another certificate", async () => {
  const cwd = folderOf();
  const signatures = [
    ["sha256", ["-sha1"]],
    ["sha256", []],
    ["sha384", ["-sha384"]],
    ["sha512", ["-sha512", "-sigopt", "rsa_padding_mode:pss"]],
  ];
  // Only the binding is on trial, and a platform may refuse a certificate with SHA-1.
  const trusting = ({ certificate }) => ({ tls: { ca: certificate, rejectUnauthorized: false } });
  for (const [hash, options] of signatures) {
    const keys = await opensslKeys(cwd, "server", ...options);
    await using server = await startBoundNtlm(ORDER_REPLY, keys, keys, hash);
    await expectRounds(server.url, trusting(keys), [1]);
  }
  const relay = await opensslKeys(cwd, "relay");
  await using relayed = await startBoundNtlm(ORDER_REPLY, relay, await opensslKeys(cwd, "server"), "sha256");
  await expectRounds(relayed.url, trusting(relay), [401]);
});

/** Client options that log in with Digest, and the statuses that come back. */
function withDigest(endpoint: string, password = "secret") {
  const statuses = [];
  const watch = {
    order: Infinity,
    async send(request, next) {
      const response = await next(request);
      statuses.push(response.status);
      return response;
    },
  };
  return { statuses, endpoint, plugins: [digestAuth({ ...ADA, password }), watch] };
}

Deno.test("Apache accepts Digest, also after its nonce has gone stale, and refuses a wrong password", async () => {
  await using service = listen(createHandler(shop(SoapFault)));
  await using apache = await startApache(service.url);
  const call = (options) => createClient(options).GetOrder({ id: 1n });
  const lasting = withDigest(`${apache.url}digest?a=b,c`);
  assert.deepEqual([await call(lasting), await call(lasting), lasting.statuses], [ORDER, ORDER, [401, 200, 200]]);

  const brief = withDigest(`${apache.url}digest/brief`);
  await call(brief);
  await new Promise((resolve) => setTimeout(resolve, 1200));
  assert.deepEqual([await call(brief), brief.statuses], [ORDER, [401, 200, 401, 200]]);

  const wrong = withDigest(`${apache.url}digest`, "wrong");
  await assert.rejects(call(wrong), { status: 401, message: /offers Digest/ });
  assert.deepEqual(wrong.statuses, [401, 401]);
});

Deno.test("gSOAP accepts Digest with MD5 and SHA-256, and refuses a wrong password", async () => {
  for (const digest of ["md5", "sha256"]) {
    await using server = await startGsoap({ digest });
    const { createClient } = await moduleOf(server.wsdl);
    const add = async (options) => Object.values(await createClient(options).add({ a: 1, b: 2 }))[0];
    const right = withDigest(server.url);
    assert.deepEqual([await add(right), await add(right), right.statuses], [3, 3, [401, 200, 200]]);
    const many = withDigest(server.url);
    for (let round = 0; round < 2; round++) {
      assert.deepEqual(await Promise.all(Array.from({ length: 20 }, () => add(many))), Array(20).fill(3));
    }
    await assert.rejects(add(withDigest(server.url, "wrong")), { status: 401 });
  }
});
