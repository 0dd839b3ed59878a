import assert from "node:assert/strict";
import { join } from "node:path";
import { makeKeys } from "../../support/keys.ts";
import { ntlmServer } from "../../support/ntlm_server.ts";
import { LIST_START, ORDER_XML, reply } from "../../support/orders.ts";
import { PLATFORMS } from "../../support/platforms.ts";
import { addonOf, cli, folderOf, freePort, listen, ROOT } from "../../support/project.ts";

const folder = folderOf({ "package.json": '{ "type": "module" }' });
await cli(folder, [join(ROOT, "fixtures/orders.wsdl"), "-o", ".", "--bundle", "--with", "ntlm"], ["-A"]);
const keys = makeKeys();

function echo(_, response, body) {
  response.end(reply("GetOrder", ORDER_XML.replace("1", /id>(\d+)/.exec(body)[1])));
}

for (const name of ["Deno", "Node", "Bun"]) {
  /** The value of `code`, in which `client` logs in to the server, and `ids(n)` makes n calls at once. */
  const run = ({ url }, code, login = {}) =>
    PLATFORMS[name](
      folder,
      `import { ntlmFetch } from "./${name === "Node" ? "ntlm.bundle.js" : "ntlm.ts"}";
      const fetch = ntlmFetch(${JSON.stringify({ username: "EXAMPLE\\ada", password: "secret", ...login })});
      const client = stub.createClient({ endpoint: "${url}", fetch, plugins: [stub.retry({ delayMs: 1 })] });
      const outcome = (error) => error.status ?? error.name ?? error;
      const ids = (length) => Promise.all(Array.from({ length }, (_, i) =>
        client.GetOrder({ id: BigInt(i) }).then(({ id }) => Number(id), outcome)))`,
      `await (async () => { ${code} })()`,
    );
  const upTo = (length) => Array.from({ length }, (_, i) => i);

  Deno.test(`${name}: 20 calls at once get their own replies, and later ones need no login`, async () => {
    await using server = await ntlmServer(echo);
    assert.deepEqual(await run(server, "return [await ids(20), await ids(20), await ids(1)]"), [upTo(20), upTo(20), [
      0,
    ]]);
    assert.deepEqual(server.seen, { proofs: 20, connections: 20, user: "EXAMPLE\\ada" });
  });

  Deno.test(`${name}: a server that wants Negotiate, and a login for each request, keeps its connection`, async () => {
    await using server = await ntlmServer(echo, { scheme: "Negotiate", perRequest: true, password: "pä😀" });
    const login = { username: "zoë@example.com", password: "pä😀" };
    assert.deepEqual(await run(server, "return [await ids(1), await ids(1), await ids(1)]", login), [[0], [0], [0]]);
    assert.deepEqual(server.seen, { proofs: 3, connections: 2, user: "\\zoë@example.com" });
  });

  Deno.test(`${name}: a wrong password is tried once, however many calls there are`, async () => {
    await using server = await ntlmServer(echo);
    const statuses = await run(server, "return [...await ids(20), ...await ids(1)]", { password: "wrong" });
    assert.deepEqual([new Set(statuses), server.seen.proofs], [new Set([401]), 1]);
  });

  Deno.test(`${name}: over HTTPS the login is bound to the certificate, which must be trusted`, async () => {
    await using server = await ntlmServer(echo, { keys });
    assert.deepEqual(await run(server, "return ids(3)", { tls: { ca: keys.certificate } }), upTo(3));
    assert.deepEqual(await run(server, "return ids(1)", { tls: { ca: makeKeys("another").certificate } }), [
      "TypeError",
    ]);
    assert.equal(server.seen.proofs, 3);
  });

  Deno.test(`${name}: records come before the reply ends, and an abort or a time-out ends the call`, async () => {
    let requests = 0;
    await using server = await ntlmServer((request, response, body) => {
      requests++;
      if (body.includes("ListOrders")) response.write(`${LIST_START}<order>${ORDER_XML}</order><order>`);
      else if (!body.includes("id>404<")) echo(request, response, body);
    });
    const code = `const [controller, seen] = [new AbortController(), []];
      try {
        for await (const { customer } of client.ListOrders.stream({}, ["orders", "order"], { signal: controller.signal })) {
          seen.push(customer);
          setTimeout(() => controller.abort("stop"), 10);
        }
      } catch (error) { seen.push(error); }
      for await (const _ of client.ListOrders.stream({}, ["orders", "order"])) break;
      return [...seen, await client.GetOrder({ id: 404n }, { timeoutMs: 300 }).catch(outcome), await ids(2)]`;
    assert.deepEqual(await run(server, code), ["Ada", "stop", "TimeoutError", [0, 1]]);
    assert.equal(requests, 5);
  });

  Deno.test(`${name}: a call whose connection drops is not sent again, and a large body is sent once`, async () => {
    const sizes = [];
    await using server = await ntlmServer((request, response, body) => {
      sizes.push(body.length > 1e6);
      if (body.includes("id>13<")) return response.socket.destroy();
      if (body.includes("id>14<")) return response.write(LIST_START.slice(0, 20), () => response.socket.destroy());
      if (body.includes("SaveOrder")) return response.end(reply("SaveOrder", ORDER_XML));
      echo(request, response, body);
    });
    const code = `const failing = (id) => client.GetOrder({ id }).catch(outcome);
      const large = { id: 1n, customer: "x".repeat(2e6), total: "1" };
      return [(await client.SaveOrder(large)).customer, await failing(13n), await failing(14n), await ids(1)]`;
    assert.deepEqual(await run(server, code), ["Ada", "TypeError", "TypeError", [0]]);
    assert.deepEqual(sizes, [true, false, false, false]);
    assert.deepEqual(await run({ url: `http://127.0.0.1:${freePort()}/` }, "return ids(1)"), ["TypeError"]);
  });
}

Deno.test("a server that needs no login gets each request's body once, and a bad challenge is an error", async () => {
  const { ntlmFetch } = await addonOf({ folder }, "ntlm");
  assert.throws(() => ntlmFetch({ username: "ada" }), /`password` must be a string/);
  const lengths = [];
  await using server = listen(async (request) => {
    lengths.push((await request.bytes()).length);
    const challenge = { "www-authenticate": `NTLM ${btoa("NTLMSSP\0\x02\0\0\0")}` };
    return new Response("Done", { status: request.url.endsWith("bad") ? 401 : 200, headers: challenge });
  });
  const post = async (path, length) => {
    const init = { method: "POST", body: "x".repeat(length) };
    return await (await ntlmFetch({ username: "ada", password: "" })(server.url + path, init)).text();
  };
  assert.deepEqual([await post("", 10), await post("", 1e5), lengths], ["Done", "Done", [10, 0, 1e5]]);
  await assert.rejects(post("bad", 1), /challenge is malformed/);
});

Deno.test("a connection that the server closes during a handshake is no wrong password, and the next is bound too", async () => {
  const { ntlmFetch } = await addonOf({ folder }, "ntlm");
  for (const closesAfter of [3, 4, 5]) {
    await using server = await ntlmServer((_, response) => response.end("Done"), {
      keys,
      perRequest: true,
      closesAfter,
    });
    const fetch = ntlmFetch({ username: "ada", password: "secret", tls: { ca: keys.certificate } });
    for (let i = 0; i < 4; i++) {
      assert.equal(await (await fetch(server.url, { method: "POST", body: "x" })).text(), "Done");
    }
  }
});

Deno.test("calls that wait for a slow first one log in anew, where their connections have been closed meanwhile", async () => {
  const { ntlmFetch } = await addonOf({ folder }, "ntlm");
  await using server = await ntlmServer((_, response) => setTimeout(() => response.end("Done"), 700), { idleMs: 250 });
  const fetch = ntlmFetch({ username: "ada", password: "secret" });
  const call = async () => await (await fetch(server.url, { method: "POST", body: "x" })).text();
  assert.deepEqual(await Promise.all([call(), call(), call()]), Array(3).fill("Done"));
});

Deno.test("operations that have no action are told apart, so that a refused one holds back no other", async () => {
  await using server = await ntlmServer((_, response, body) =>
    response.writeHead(/Delete/.test(body) ? 401 : 200).end()
  );
  const { ntlmFetch } = await addonOf({ folder }, "ntlm");
  const fetch = ntlmFetch({ username: "ada", password: "secret" });
  const statuses = [];
  for (const name of ["Delete", "List"]) {
    const body = `<s:Envelope><s:Body><t:${name}/></s:Body></s:Envelope>`;
    const response = await fetch(server.url, { method: "POST", headers: { soapaction: '""' }, body });
    await response.text();
    statuses.push(response.status);
  }
  assert.deepEqual(statuses, [401, 200]);
});
