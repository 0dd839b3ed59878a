import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { compile } from "../../../codegen/compile.ts";
import { filesFor, writeJob } from "../../../codegen/io/job_files.ts";
import { folderOf, REFERENCE } from "../../support/project.ts";

const { tables } = await compile({ wsdl: REFERENCE });

async function runJob(settings, check = false) {
  const job = { wsdl: REFERENCE, format: false, ...settings };
  return writeJob(job, await filesFor(job, tables), check);
}

const entryOf = (job) => import(pathToFileURL(join(job.out, "mod.ts")).href);

async function twoCommands() {
  const parent = folderOf();
  const north = { out: join(parent, "north"), parent };
  const west = { out: join(parent, "west"), runtime: "../north/runtime.ts" };
  await runJob(north);
  await runJob(west);
  return { north, west };
}

Deno.test("a folder whose runtime is above it stays current when another command points into it", async () => {
  const { north, west } = await twoCommands();
  assert.deepEqual([await runJob(north, true), await runJob(west, true)], [[], []]);
});

Deno.test("a folder that points into one whose runtime is above gets the same classes", async () => {
  const { north, west } = await twoCommands();
  assert.equal((await entryOf(west)).SoapFault, (await entryOf(north)).SoapFault);
});

Deno.test("a folder that passed on the runtime above gets a whole one when it is generated alone", async () => {
  const { north } = await twoCommands();
  await runJob({ out: north.out });
  assert.match(readFileSync(join(north.out, "runtime.ts"), "utf8"), /The whole runtime/);
});

Deno.test("where the user has a runtime of their own above the subfolders, each subfolder gets its own", async () => {
  for (const name of ["runtime.ts", "runtime.js", "runtime/index.ts"]) {
    const parent = folderOf({ [name]: "// Mine." });
    const changed = await runJob({ out: join(parent, "north"), parent });
    assert.deepEqual(changed.filter((path) => path.endsWith("runtime.ts")), [join(parent, "north/runtime.ts")]);
    assert.equal(readFileSync(join(parent, name), "utf8"), "// Mine.");
  }
});
