// The manual's vite.config.ts, with the npm package, in a real build and a real dev server.
import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { read } from "../support/pages.ts";
import { folderOf, freePort, NPM_INSTALL, output, ROOT, run, start, tarball, until } from "../support/project.ts";

const WSDL = read("fixtures/orders.wsdl");

const cwd = folderOf();
const save = (name, text) => writeFileSync(join(cwd, name), text);
const bin = (name) => join(cwd, "node_modules/.bin", name);
cpSync(join(ROOT, "tests/interop/projects/vite"), cwd, { recursive: true });
await output("npm", [...NPM_INSTALL, await tarball()], { cwd });
save("vite.config.ts", /\/\/ vite\.config\.ts\n[^`]*/.exec(read("docs/cli.md"))[0]);
save("src/main.ts", 'import { createClient } from "./orders/mod.ts";\n\nconsole.log(createClient());\n');

Deno.test("vite build generates the client first, and the config and the client type-check", async () => {
  save("orders.wsdl", WSDL);
  await output(bin("vite"), ["build"], { cwd });
  const [script] = readdirSync(join(cwd, "dist/assets"));
  assert.match(readFileSync(join(cwd, "dist/assets", script), "utf8"), /urn:example:orders:get/);
  await output(bin("tsc"), ["-b"], { cwd });
});

Deno.test("vite build fails on a broken WSDL, and names the place", async () => {
  save("orders.wsdl", "<definitions>\n<a></b>");
  const { code, stderr } = await run(bin("vite"), ["build"], { cwd });
  assert.deepEqual([code, /orders.wsdl:2:\d+: malformed/.test(stderr)], [1, true], stderr);
});

Deno.test("the dev server follows the WSDL, and its overlay shows an error until that is mended", async () => {
  save("orders.wsdl", WSDL);
  rmSync(join(cwd, "src/orders"), { recursive: true, force: true });
  const address = `127.0.0.1:${freePort()}`;
  await using vite = start(bin("vite"), ["--host", "127.0.0.1", "--port", address.split(":")[1], "--strictPort"], {
    cwd,
  });
  await vite.expect(/ready in/);
  const tables = async () => (await fetch(`http://${address}/src/orders/tables.ts`)).text();
  assert.match(await tables(), /customer/);

  const messages = [];
  const socket = new WebSocket(`ws://${address}/`, "vite-hmr");
  socket.onmessage = ({ data }) => messages.push(JSON.parse(data));
  const received = (type) => until(() => messages.find((message) => message.type === type), vite.output);
  await received("connected");
  save("orders.wsdl", "<definitions>\n<a></b>");
  const { err } = await received("error");
  assert.deepEqual([err.plugin, err.loc.file, err.loc.line], ["wsdl2ts", "orders.wsdl", 2]);

  save("orders.wsdl", WSDL.replace('"customer"', '"buyer"'));
  await received("update");
  await vite.expect(/type Order: loses `customer` \(breaking\)/);
  await until(async () => (await tables()).includes("buyer"));
  socket.close();
});

Deno.test("a program ends once it has closed the dev server, also after a restart", async () => {
  save("orders.wsdl", WSDL);
  save(
    "restart.mjs",
    `import { readFileSync, writeFileSync } from "node:fs";
    import { setTimeout as sleep } from "node:timers/promises";
    import { createServer } from "vite";
    const server = await createServer({ server: { middlewareMode: true, ws: false } });
    await server.restart();
    writeFileSync("orders.wsdl", readFileSync("orders.wsdl", "utf8").replace('"customer"', '"patron"'));
    while (!readFileSync("src/orders/types.ts", "utf8").includes("patron")) await sleep(20);
    await server.close();`,
  );
  await output("node", ["restart.mjs"], { cwd, signal: AbortSignal.timeout(60_000) });
});
