import assert from "node:assert/strict";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ORDER_REPLY } from "../../support/orders.ts";
import { cli, folderOf, output, REFERENCE, ROOT } from "../../support/project.ts";

const ORDERS = join(ROOT, "fixtures/orders.wsdl");

async function assertCalls(cwd, entry) {
  const code = `import { createClient } from "./${entry}";
    console.log((await createClient({ fetch: () => new Response(Deno.args[0]) }).GetOrder({ id: 1n })).customer);`;
  writeFileSync(join(cwd, "main.mjs"), code);
  assert.equal(await output(Deno.execPath(), ["run", "main.mjs", ORDER_REPLY], { cwd }), "Ada\n");
}

Deno.test("a second command may point at the first one's runtime, in any order", async () => {
  const [first, second] = [[REFERENCE, "-o", "a"], [ORDERS, "-o", "far/b", "--runtime", "../../a/runtime.ts"]];
  await Promise.all([[first, second, first], [second, first]].map(async (commands) => {
    const cwd = folderOf({});
    for (const args of commands) await cli(cwd, args);
    await assertCalls(cwd, "far/b/mod.ts");
    assert.match((await cli(cwd, [...second, "--check"])).stdout, /Up to date/);
  }));
});

Deno.test("a folder that is generated anew serves the one beside it", async () => {
  const cwd = folderOf({});
  await cli(cwd, [ORDERS, "-o", "b", "--runtime", "../a/runtime.ts"]);
  rmSync(join(cwd, "a"), { recursive: true });
  await cli(cwd, [REFERENCE, "-o", "a"]);
  await assertCalls(cwd, "b/mod.ts");
});

Deno.test("a runtime of the user's own is left alone, and a folder may name its own", async () => {
  const cwd = folderOf({ "lib/runtime.ts": "// Mine." });
  await cli(cwd, [ORDERS, "--runtime", "../lib/runtime.ts"]);
  assert.equal(readFileSync(join(cwd, "lib/runtime.ts"), "utf8"), "// Mine.");
  await cli(cwd, [REFERENCE, ORDERS, "-o", "out", "--runtime", "../user_guide/runtime.ts"]);
  await assertCalls(cwd, "out/orders/mod.ts");
});

Deno.test("several WSDLs share one runtime, but a folder that has its own keeps it", async () => {
  const cwd = folderOf({ "package.json": '{ "type": "module" }' });
  await cli(cwd, [ORDERS]);
  await cli(cwd, [REFERENCE, "-o", "generated/user_guide"]);
  const { stdout } = await cli(cwd, [REFERENCE, ORDERS, "--bundle"], ["-A"]);
  assert.match(stdout, /change imports of generated.mod.ts to generated.<name>.mod.ts/);
  const hasRuntime = (folder) => existsSync(join(cwd, "generated", folder, "runtime.ts"));
  assert.deepEqual([".", "orders", "user_guide"].map(hasRuntime), [true, false, true]);
  assert.doesNotMatch(readFileSync(join(cwd, "generated/orders/bundle.js"), "utf8"), /\.\.\/runtime/);
  // The folder of a WSDL that is no longer named goes on working.
  await cli(cwd, [REFERENCE]);
  await assertCalls(cwd, "generated/orders/mod.ts");
});
