import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { compile } from "../../../codegen/compile.ts";
import { emit } from "../../../codegen/generate.ts";
import { writeOutput } from "../../../codegen/io/output.ts";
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
