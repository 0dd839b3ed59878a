import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { watch } from "../../codegen/watch.ts";
import { sequence } from "../../fixtures/constructs.ts";
import { folderOf, until } from "../support/project.ts";
import { echoWsdl } from "../support/wsdl.ts";

const wsdl = (list) => echoWsdl(sequence(list));
const QUICK = { format: false, runtime: "wsdl2ts/runtime" };

/** Watches a new folder, for `await using`. `next` waits for a result that has not been taken yet. */
async function watching(files, options = {}) {
  const cwd = folderOf(files);
  const results = [];
  const watcher = await watch({ cwd, ...QUICK, ...options }, (result) => results.push(result));
  const path = (name) => join(cwd, name);
  return {
    results,
    path,
    read: (name) => readFileSync(path(name), "utf8"),
    save: (name, text) => writeFileSync(path(name), text),
    async next(isWanted = () => true) {
      const index = await until(() => results.findIndex(isWanted) + 1, () => JSON.stringify(results));
      return results.splice(0, index).at(-1);
    },
    [Symbol.asyncDispose]: () => watcher.close(),
  };
}

const errorOf = (result) => result.diagnostics.find(({ severity }) => severity === "error");

Deno.test("watch resolves once the first result is written", async () => {
  await using project = await watching({ "a.wsdl": wsdl("id:int") }, { wsdl: "a.wsdl", out: "out" });
  const [{ written, ...rest }] = project.results;
  assert.deepEqual(rest, { out: project.path("out"), diagnostics: [], changes: [], sources: [project.path("a.wsdl")] });
  assert.deepEqual(written.map((path) => basename(path)).sort(), readdirSync(project.path("out")).sort());
});

Deno.test("watch takes a file's URL, as an object or as text", async () => {
  const folder = folderOf({ "a.wsdl": wsdl("id:int") });
  const [input, out] = ["a.wsdl", "out"].map((name) => pathToFileURL(join(folder, name)));
  await using _ = await watching({}, { wsdl: input.href, out });
  assert.ok(existsSync(join(folder, "out/mod.ts")));
});

Deno.test("watch fits the project, and tells what it chose in a note", async () => {
  await using project = await watching({ "a.wsdl": wsdl("id:int"), "tsconfig.json": "{}" });
  assert.match(project.read("generated/mod.ts"), /"\.\/tables"/);
  assert.match(project.results[0].diagnostics[0].message, /^Chose --import-extension none/);
});

Deno.test("the changes after an error are those since the last good result", async () => {
  await using project = await watching({ "a.wsdl": wsdl("id:int") });
  project.save("a.wsdl", "<broken");
  assert.deepEqual((await project.next(errorOf)).written, []);
  assert.match(project.read("generated/types.ts"), /id: number/);
  project.save("a.wsdl", wsdl("id:int sku:int"));
  const { changes } = await project.next((result) => !errorOf(result));
  assert.deepEqual(changes[0].cause, { type: "Data", message: "gains required `sku`" });
});

Deno.test("an error that stays the same is reported once", async () => {
  await using project = await watching({ "a.wsdl": "<broken", "b.wsdl": wsdl("id:int") });
  project.save("a.wsdl", "<broken");
  project.save("b.wsdl", wsdl("id:long"));
  await until(() => project.results.some(({ changes }) => changes.length));
  assert.equal(project.results.filter(errorOf).length, 1);
});

Deno.test("a wrong config is reported once, and each folder reports anew when it is mended", async () => {
  await using project = await watching({ "a.wsdl": wsdl("id:int"), "deno.json": "{}" });
  project.save("deno.json", '{ "wsdl2ts": { "outt": "x" } }');
  const result = await project.next((result) => /did you mean "out"/.test(errorOf(result)?.message));
  assert.equal(result.out, undefined);
  project.save("a.wsdl", wsdl("id:long"));
  await until(() => project.results.some(({ changes }) => changes.length));
  assert.deepEqual(project.results.filter(errorOf), []);
  project.save("deno.json", "{}");
  await project.next(({ out, written }) => out && !written.length);
});

Deno.test("having no WSDL is an error in a result, and the first WSDL is picked up", async () => {
  await using project = await watching({});
  assert.match(errorOf(await project.next()).message, /^no WSDL/);
  project.save("a.wsdl", wsdl("id:int"));
  await project.next(({ written }) => written.length);
});

Deno.test("watch follows a glob's new matches, each in a subfolder", async () => {
  await using project = await watching({ "wsdl/a.wsdl": wsdl("id:int") }, { wsdl: "wsdl/*.wsdl" });
  assert.deepEqual(readdirSync(project.path("generated")), ["a"]);
  project.save("wsdl/b.wsdl", wsdl("id:int"));
  await project.next(({ out, written }) => out === project.path("generated/b") && written.length);
});

Deno.test("watch restores a file of its own that was removed or changed", async () => {
  await using project = await watching({ "a.wsdl": wsdl("id:int") });
  await project.next();
  const good = project.read("generated/types.ts");
  rmSync(project.path("generated/tables.ts"));
  assert.deepEqual((await project.next()).written, [project.path("generated/tables.ts")]);
  project.save("generated/types.ts", good.replace("id:", "other:"));
  await project.next();
  assert.equal(project.read("generated/types.ts"), good);
});

Deno.test("watch reports a file of the user's in the place of its own, and goes on once that is gone", async () => {
  await using project = await watching({ "a.wsdl": wsdl("id:int") }, { pollMs: 1 });
  project.save("generated/types.ts", "mine");
  assert.match(errorOf(await project.next(errorOf)).message, /was not generated by wsdl2ts/);
  rmSync(project.path("generated/types.ts"));
  await project.next(({ written }) => written.length);
});

Deno.test("two watchers of one folder end in an error, and do not undo each other for ever", async () => {
  const out = folderOf();
  await using one = await watching({ "a.wsdl": wsdl("id:int") }, { out });
  await using two = await watching({ "a.wsdl": wsdl("id:string") }, { out });
  const error = await until(() => [...one.results, ...two.results].map(errorOf).find(Boolean));
  assert.match(error.message, /keeps being changed by another program/);
});

Deno.test("nothing is written after close", async () => {
  const project = await watching({ "a.wsdl": wsdl("id:int") });
  project.save("a.wsdl", wsdl("id:long"));
  await project[Symbol.asyncDispose]();
  await sleep(50);
  assert.match(project.read("generated/types.ts"), /id: number/);
});

Deno.test("a broken WSDL that a glob no longer matches gets a last result, without the error", async () => {
  await using project = await watching({ "a.wsdl": wsdl("id:int"), "b.wsdl": "<broken" }, { wsdl: "*.wsdl" });
  const { out } = await project.next(errorOf);
  rmSync(project.path("b.wsdl"));
  assert.deepEqual(await project.next(), { out, diagnostics: [], changes: [], written: [], sources: [] });
});
