import assert from "node:assert/strict";
import { bytesOf, moduleOf } from "../support/project.ts";
import { learnFrom, misfits, withWarnings } from "./replies.ts";
import { startGsoap } from "./stacks/mod.ts";

const BOX = {
  code: "c",
  name: "box",
  big: 2n ** 63n - 1n,
  price: 0.1,
  when: "2024-02-29T13:05:00Z",
  rights: ["Read", "Write"],
  nil: null,
  pet: { $type: "Dog", name: "Rex", barks: true },
  tag: ["x", ""],
  bytes: new Uint8Array([1, 2, 255]),
};

Deno.test("gSOAP", async ({ step }) => {
  await using server = await startGsoap();
  const { createClient, folder } = await moduleOf(server.wsdl);
  const lenient = createClient({ endpoint: server.url });
  const client = createClient({ endpoint: server.url, strict: true });

  await step("classes, and null pointers that are absent or nil, both ways", async () => {
    assert.deepEqual(await client.add({ a: 1, b: 2 }), { sum: 3 });
    const items = ["Müller & 😀", "pepper"].map((name) => ({ ...BOX, name, parent: BOX }));
    assert.deepEqual(await client.getItems(), { items: { item: items } });
    for (const input of [{ item: items[0] }, { item: { ...BOX, absent: 1, nil: 2 } }, {}]) {
      assert.deepEqual(await client.echoItem(input), input);
    }
  });

  await step("emoji and control characters", async () => {
    const text = "é😀<\r\n\t";
    assert.deepEqual(await client.toBytes({ text }), { bytes: bytesOf(text) });
    assert.deepEqual(await client.fromBytes({ bytes: bytesOf(text) }), { text });
    const controls = { bytes: bytesOf("a\x01\x1fb") };
    assert.deepEqual(await withWarnings(lenient.fromBytes, controls), [{ text: "a\x01\x1fb" }, [
      "text: holds U+0001, which XML does not allow",
      "text: holds U+001F, which XML does not allow",
    ]]);
    await assert.rejects(client.fromBytes(controls), { name: "DecodeError", path: "text" });
  });

  await step("declared headers, both ways", async () => {
    const { body, soapHeaders } = await client.whoAmI.withResponse({}, { soapHeaders: { user: "Ada" } });
    assert.deepEqual([body, soapHeaders], [{ name: "Ada" }, { quota: 99 }]);
    assert.deepEqual(await client.whoAmI(), { name: "nobody" });
  });

  await step("a declared fault", async () => {
    await assert.rejects(client.find({ id: 4 }), {
      name: "SoapFault",
      code: "Client",
      reason: "no such item",
      faultName: "Missing",
      detail: { id: 4 },
    });
  });

  const names = ["name 1", "name 2", "name 3"];

  await step("learn mends a bare vector that is declared as one item", async () => {
    assert.deepEqual(await client.getNamesRpc({ count: 1 }), { name: "name 1" });
    const refuses = (client) => assert.rejects(client.getNamesRpc({ count: 3 }), { name: "DecodeError", path: "name" });
    const patch = await learnFrom(server, refuses);
    assert.deepEqual(JSON.parse(Deno.readTextFileSync(patch)), { "getNamesRpcResponse.name": { repeated: true } });
    const patched = await moduleOf(server.wsdl, { patch });
    const strict = patched.createClient({ endpoint: server.url, strict: true });
    assert.deepEqual(await strict.getNamesRpc({ count: 3 }), { name: names });
    assert.deepEqual(await strict.getNamesRpc({ count: 1 }), { name: ["name 1"] });
    assert.deepEqual(await misfits(folder, { getNamesRpc: { name: names } }), ["getNamesRpc"]);
    assert.deepEqual(await misfits(patched.folder, { getNamesRpc: { name: names } }), []);
  });

  await step("a patch mends a bare vector that is declared as never empty", async () => {
    assert.deepEqual(await withWarnings(lenient.getNames, { count: 0 }), [{ name: [] }, ["name: is missing"]]);
    const patched = await moduleOf(server.wsdl, { patch: { "getNamesResponse.name": { optional: true } } });
    const strict = patched.createClient({ endpoint: server.url, strict: true });
    assert.deepEqual(await strict.getNames({ count: 0 }), {});
    assert.deepEqual(await strict.getNames({ count: 3 }), { name: names });
  });
});

for (const [digest, algorithm] of [["md5", "MD5"], ["sha256", "SHA-256"]] as const) {
  Deno.test(`gSOAP's demand for HTTP Digest with ${algorithm} is a fault with its status`, async () => {
    await using server = await startGsoap({ digest });
    let challenge;
    const client = (await moduleOf(server.wsdl)).createClient({
      endpoint: server.url,
      async fetch(url, init) {
        const response = await fetch(url, init);
        challenge = response.headers.get("www-authenticate");
        return response;
      },
    });
    await assert.rejects(client.add({ a: 1, b: 2 }), { name: "SoapFault", code: "Client", status: 401 });
    assert.equal(challenge.split(",")[0], `Digest algorithm=${algorithm}`);
  });
}
