// The direction of imports, types included, and where tests go.
import assert from "node:assert/strict";
import { existsSync, globSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./support/project.ts";

const imports = new Map(
  globSync("{runtime,codegen}/**/*.ts", { cwd: ROOT }).filter((path) => !path.includes("/gen/")).map((path) => {
    const specifiers = readFileSync(join(ROOT, path), "utf8").match(/(?<=^(import|export|\}).* from ")\.[^"]+/gm) ?? [];
    return [path, specifiers.map((specifier) => join(dirname(path), specifier))];
  }),
);

Deno.test("no import leads in a circle", () => {
  const done = new Set();
  const visit = (path, trail) => {
    assert.ok(!trail.includes(path), [...trail, path].join(" > "));
    if (!done.has(path)) { for (const next of imports.get(path) ?? []) visit(next, [...trail, path]); }
    done.add(path);
  };
  for (const path of imports.keys()) visit(path, []);
  assert.ok(done.size > 100);
});

/** The runtime's folders and top-level files, lowest first. */
const LAYERS =
  `objects.ts tables.ts element.ts errors.ts api.ts blobs.ts interceptors.ts intercept.ts refusals.ts limits.ts
  bytes/ xml/ patterns/ types/ codec/ documents/ soap/ features/ lossless/ http/ connections/ plugins/
  security/keys/ security/xmldsig/ security/xmlenc/ security/wss/ security/trust/ logins/ streams.ts client.ts server/ server.ts addons/ json/ mod.ts`
    .split(/\s+/);

Deno.test("each layer of the runtime imports only those below it", () => {
  const levelOf = (path) => LAYERS.findIndex((layer) => path.startsWith(`runtime/${layer}`));
  for (const [path, targets] of imports) {
    if (!path.startsWith("runtime/")) continue;
    assert.ok(levelOf(path) >= 0, `${path} is in no layer`);
    assert.deepEqual(targets.filter((target) => levelOf(target) < 0 || levelOf(target) > levelOf(path)), [], path);
  }
});

Deno.test("each test file is named for a source file, or as mod_test.ts for a folder", () => {
  const tests = globSync("{runtime,codegen}/**/*_test.ts", { cwd: join(ROOT, "tests") });
  const subjectOf = (test) => test.endsWith("/mod_test.ts") ? dirname(test) : test.replace(/_test\.ts$/, ".ts");
  assert.deepEqual(tests.filter((test) => !existsSync(join(ROOT, subjectOf(test)))), []);
  assert.ok(tests.length > 50);
});
