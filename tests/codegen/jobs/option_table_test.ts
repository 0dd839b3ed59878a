import assert from "node:assert/strict";
import { ADDONS } from "../../../codegen/addons.ts";
import { OPTION_ROWS } from "../../../codegen/jobs/option_table.ts";
import { read } from "../../support/pages.ts";
import { cli, ROOT } from "../../support/project.ts";

Deno.test("each option's flag is in its command's help", async () => {
  const commands = { generating: [], reading: ["inspect"], mock: ["mock"] };
  for (const [group, command] of Object.entries(commands)) {
    const { stdout } = await cli(ROOT, [...command, "--help"]);
    for (const [, { flag }] of OPTION_ROWS) assert.ok(flag?.[0] !== group || stdout.includes(flag[1]), flag?.[1]);
  }
});

Deno.test("the help lists each add-on", async () => {
  const { stdout } = await cli(ROOT, ["--help"]);
  for (const name of ADDONS) assert.match(stdout, RegExp(`^ {2}${name} +\\S`, "m"));
});

Deno.test("the manual has each option's flag and config key", () => {
  const page = read("docs/cli.md");
  for (const [key, { flag }] of OPTION_ROWS) {
    assert.ok(page.includes(`\`${key}\``), key);
    assert.ok(!flag || page.includes(/--\S+/.exec(flag[1])[0]), key);
  }
});

Deno.test("the manual's table has each add-on", () => {
  const [table] = /### Add-ons[^]*?### Config/.exec(read("docs/cli.md"));
  const firstColumn = table.match(/^\|[^|]*/gm).join("");
  assert.deepEqual(ADDONS.filter((name) => !firstColumn.includes(`\`${name}\``)), []);
});
