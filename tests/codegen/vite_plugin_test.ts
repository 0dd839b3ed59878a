// The plugin's hooks, called as Vite calls them. tests/interop/vite_test.ts has the real Vite.
import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sequence } from "../../fixtures/constructs.ts";
import wsdl2ts from "../../codegen/entries/vite.ts";
import { folderOf, until } from "../support/project.ts";
import { echoWsdl } from "../support/wsdl.ts";

const WSDL = echoWsdl(sequence("id:int"));

function pluginIn(files, command) {
  const root = folderOf(files);
  const plugin = wsdl2ts({ format: false, runtime: "wsdl2ts/runtime" });
  const logged = [];
  const log = (level) => (message) => logged.push(`${level} ${message}`);
  plugin.configResolved({ root, command, logger: { info: log("info"), warn: log("warn"), error: log("error") } });
  return { root, plugin, logged };
}

async function serving(files) {
  const { root, plugin, logged } = pluginIn(files, "serve");
  const [sent, listeners, clients] = [[], [], new Set()];
  const ws = { clients, send: (payload) => sent.push(payload), on: (_, listener) => listeners.push(listener) };
  ws.close = () => Promise.resolve(logged.push("closed"));
  await plugin.configureServer({ ws });
  return {
    sent,
    logged,
    save: (name, text) => writeFileSync(join(root, name), text),
    openPage() {
      clients.add({});
      for (const listener of listeners) listener();
    },
    [Symbol.asyncDispose]: () => ws.close(),
  };
}

Deno.test("a build generates in Vite's root, logs warnings, and names the files that it read", async () => {
  const { root, plugin, logged } = pluginIn({ "a.wsdl": WSDL.replace('"int"', '"t:Gone"') }, "build");
  const watched = [];
  await plugin.buildStart.call({ addWatchFile: (path) => watched.push(path) });
  assert.deepEqual([watched, existsSync(join(root, "generated/mod.ts"))], [[join(root, "a.wsdl")], true]);
  assert.match(logged.join("\n"), /^warn wsdl2ts: .*Gone.*\ninfo wsdl2ts: generated .*generated$/);
});

Deno.test("a build fails on an error in the WSDL or the config", async () => {
  for (const [files, message] of [[{ "a.wsdl": "<a>" }, /a.wsdl:1:4: /], [{}, /no WSDL/]]) {
    await assert.rejects(pluginIn(files, "build").plugin.buildStart.call({ addWatchFile() {} }), message);
  }
});

Deno.test("the dev server does not generate a second time when its build starts", async () => {
  const { root, plugin } = pluginIn({ "a.wsdl": WSDL }, "serve");
  await plugin.buildStart.call({});
  assert.ok(!existsSync(join(root, "generated")));
});

Deno.test("an error waits for a page to open, and the overlay closes when the error is mended", async () => {
  await using server = await serving({ "a.wsdl": "<a>" });
  assert.deepEqual([server.sent, server.logged[0].split(" ")[0]], [[], "error"]);
  server.openPage();
  assert.deepEqual(server.sent.map(({ type, err }) => [type, err.loc.column]), [["error", 4]]);
  server.save("a.wsdl", WSDL);
  await until(() => server.sent.at(-1).type === "update");
});

Deno.test("the overlay of a wrong config closes when the config is mended", async () => {
  await using server = await serving({ "a.wsdl": WSDL, "deno.json": "{" });
  server.openPage();
  server.save("deno.json", "{}");
  await until(() => server.sent.at(-1).type === "update");
});

Deno.test("the dev server logs what an edit changed, and still closes", async () => {
  const server = await serving({ "a.wsdl": WSDL });
  server.save("a.wsdl", echoWsdl(sequence("id:int sku:int")));
  await until(() => server.logged.includes("info   Op: input gains required `sku` (breaking), in type Data"));
  await server[Symbol.asyncDispose]();
  assert.equal(server.logged.at(-1), "closed");
});
