import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { toolsAround } from "../../../codegen/io/tools.ts";
import { cli, folderOf, output, REFERENCE, ROOT } from "../../support/project.ts";

Deno.test("a project's tools are known by their configs and by package.json, also further up", () => {
  const cases = [
    [["deno"], {}],
    [[], { "package.json": "{}" }],
    [["deno"], { "package.json": "{}", "deno.jsonc": "{}" }],
    [["eslint", "prettier"], { "package.json": '{ "devDependencies": { "eslint": "9", "prettier": "3" } }' }],
    [["oxlint", "biome"], { "app/package.json": "{}", ".oxlintrc.json": "{}", "biome.json": "{}" }],
    [[], { "package.json": "{}", ".prettierrc": "{}", ".prettierignore": "# generated\n/app/soap/\n" }],
  ];
  for (const [tools, files] of cases) {
    const folder = folderOf({ ...files, ".git": "" });
    assert.deepEqual(toolsAround(join(folder, "app/soap"), () => true), tools, JSON.stringify(files));
  }
});

Deno.test("a project with no such tools gets no directives", async () => {
  const cwd = folderOf({ "package.json": "{}", ".git": "" });
  await cli(cwd, [REFERENCE]);
  assert.doesNotMatch(readFileSync(join(cwd, "generated/types.ts"), "utf8"), /ignore|lint/);
});

Deno.test("generate tells the linters around the current folder to skip its files", async () => {
  const script = `import { generate } from ${JSON.stringify(pathToFileURL(join(ROOT, "mod.ts")))};
    console.log((await generate({ wsdl: Deno.args[0], format: false })).files["types.ts"]);`;
  const cwd = folderOf({ "package.json": "{}", ".git": "", "eslint.config.js": "", "build.mjs": script });
  const args = ["run", "-A", "--config", join(ROOT, "deno.json"), "build.mjs", REFERENCE];
  assert.match(await output(Deno.execPath(), args, { cwd }), /eslint-disable/);
});
