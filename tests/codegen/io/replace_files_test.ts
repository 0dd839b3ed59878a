import assert from "node:assert/strict";
import { readdirSync, readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { stepsFor, takeSteps } from "../../../codegen/io/replace_files.ts";
import { folderOf } from "../../support/project.ts";

const REPLACEMENTS = [
  { name: "types.ts", before: "old", after: "new" },
  { name: "added.ts", before: undefined, after: "new" },
  { name: "tables.ts", before: "old", after: "new" },
  { name: "gone.ts", before: "old", after: undefined },
  { name: "mod.ts", before: "old", after: "new" },
];

Deno.test("wherever a run stops, no old file stands whole beside a new one", () => {
  const texts = new Map(REPLACEMENTS.map(({ name, before }) => [name, before]));
  for (const [name, text] of stepsFor(REPLACEMENTS)) {
    texts.set(name, text);
    assert.ok(!["old", "new"].every((version) => [...texts.values()].includes(version)), `after ${name}`);
  }
  assert.deepEqual([...texts], REPLACEMENTS.map(({ name, after }) => [name, after]));
});

Deno.test("a change to one file is one step", () => {
  assert.deepEqual(stepsFor(REPLACEMENTS.slice(0, 1)), [["types.ts", "new"]]);
});

Deno.test("a file that a stopped run has spoilt fails to load, and the error says what to do", async () => {
  const folder = folderOf();
  const steps = stepsFor(["a.ts", "b.ts"].map((name) => ({ name, before: "export {}; // Old", after: "" })));
  takeSteps(folder, steps.slice(0, 1));
  await assert.rejects(import(pathToFileURL(join(folder, "b.ts")).href), /run it again/);
});

Deno.test("no file is replaced unless all texts could be written", () => {
  const folder = folderOf({ "a.ts": "old" });
  assert.throws(() => takeSteps(folder, [["a.ts", "new"], ["no/such/folder.ts", "new"]]));
  assert.deepEqual([readdirSync(folder), readFileSync(join(folder, "a.ts"), "utf8")], [["a.ts"], "old"]);
});

Deno.test("only a temporary file that is old and wsdl2ts's own is cleared away", () => {
  const [abandoned, recent] = [0, 1].map(() => `.mod.ts.wsdl2ts-${crypto.randomUUID()}.tmp`);
  const folder = folderOf({ [abandoned]: "", [recent]: "", ".mod.ts.tmp": "" });
  for (const name of [abandoned, ".mod.ts.tmp"]) utimesSync(join(folder, name), 1000, 1000);
  takeSteps(folder, []);
  assert.deepEqual(readdirSync(folder).sort(), [".mod.ts.tmp", recent]);
});
