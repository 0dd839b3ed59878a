import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { compile } from "../../../codegen/compile.ts";
import { emit } from "../../../codegen/generate.ts";
import { writeOutput } from "../../../codegen/io/output.ts";
import { stampOf } from "../../../codegen/print/stamp.ts";
import { folderOf, REFERENCE } from "../../support/project.ts";

const { tables } = await compile({ wsdl: REFERENCE });
const filesWith = (options) => emit(tables, { wsdl: REFERENCE, format: false, ...options });

Deno.test("writeOutput adds the directives of the tools around its folder, as the command would write them", async () => {
  const project = folderOf({ ".git": "", "eslint.config.js": "", "biome.json": "{}", ".prettierrc": "{}" });
  writeOutput(join(project, "soap"), await filesWith({ tools: ["deno"] }));
  const wanted = await filesWith({ tools: ["eslint", "biome", "prettier", "deno"] });
  for (const name in wanted) assert.equal(readFileSync(join(project, "soap", name), "utf8"), wanted[name]);
  assert.deepEqual(writeOutput(join(project, "soap"), wanted), []);
});

/** Runs `write` while another run puts its own types.ts into the folder after each of the first `times` rounds. */
function whileDisturbed(folder, times, write) {
  const { renameSync } = Deno;
  let left = times;
  Deno.renameSync = (from, to) => {
    renameSync(from, to);
    if (left-- > 0) Deno.writeTextFileSync(join(folder, "types.ts"), `${stampOf("types.ts")}// Another version.`);
  };
  try {
    return write();
  } finally {
    Deno.renameSync = renameSync;
  }
}

Deno.test("a run whose files another run has changed meanwhile writes them again", async () => {
  const [folder, files] = [folderOf(), await filesWith({})];
  assert.equal(whileDisturbed(folder, 5, () => writeOutput(folder, files)).length, 4);
  assert.equal(readFileSync(join(folder, "types.ts"), "utf8"), files["types.ts"]);
});

Deno.test("a run whose files keep being changed gives up, and says why", async () => {
  const [folder, files] = [folderOf(), await filesWith({})];
  assert.throws(() => whileDisturbed(folder, Infinity, () => writeOutput(folder, files)), /stop the other wsdl2ts/);
});

Deno.test("files that the caller has given a banner or Windows' line ends are written as they are", async () => {
  const [folder, files] = [folderOf(), await filesWith({})];
  const edited = { "mod.ts": `// Ours.\n${files["mod.ts"]}`, "types.ts": files["types.ts"].replaceAll("\n", "\r\n") };
  writeOutput(folder, edited);
  assert.equal(readFileSync(join(folder, "mod.ts"), "utf8"), edited["mod.ts"]);
  assert.equal(readFileSync(join(folder, "types.ts"), "utf8"), edited["types.ts"]);
});
