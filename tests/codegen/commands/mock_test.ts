import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { sequence } from "../../../fixtures/constructs.ts";
import { cli, cliArguments, folderOf, listen, start } from "../../support/project.ts";
import { echoWsdl, envelope } from "../../support/wsdl.ts";

Deno.test("mock --watch answers by the last good WSDL, with the config's saved replies", async () => {
  const cwd = folderOf({
    "deno.json": '{ "wsdl2ts": { "wsdl": "a.wsdl", "replies": "saved" } }',
    "a.wsdl": "<broken",
    "saved/Opp.json": "{}",
  });
  const args = cliArguments(["mock", "--watch", "--port", "0"], ["-R", "--allow-net=127.0.0.1"]);
  await using mock = start(Deno.execPath(), args, { cwd });
  const [, url] = await mock.expect(/Mock service at (\S+)/);
  const call = async () => {
    const response = await fetch(url, {
      method: "POST",
      headers: { "content-type": "text/xml" },
      body: envelope("<t:Op/>"),
    });
    return `${response.status} ${await response.text()}`;
  };
  assert.match(await call(), /^503 /);

  writeFileSync(join(cwd, "a.wsdl"), echoWsdl(sequence("first:int?")));
  await mock.expect(/Loaded a.wsdl/);
  writeFileSync(join(cwd, "a.wsdl"), "<broken>\n\n");
  await mock.expect(/a.wsdl:1:9: /);
  assert.match(await call(), /^200 .*first>1</);
  assert.match(mock.output(), /Opp.json:1:1: warning: .*did you mean "Op"/);

  writeFileSync(join(cwd, "saved/Op.json"), '{ "second": 42 }');
  writeFileSync(join(cwd, "a.wsdl"), echoWsdl(sequence("second:int?")));
  await mock.expect(/gains optional `second`/);
  assert.match(await call(), /^200 .*second>42</);
});

Deno.test("mock ends where its port is in use, also with --watch", async () => {
  await using server = listen(() => new Response());
  for (const flags of [[], ["--watch"]]) {
    const { code, stderr } = await cli(folderOf({ "a.wsdl": echoWsdl("") }), [
      "mock",
      "--port",
      new URL(server.url).port,
      ...flags,
    ]);
    assert.deepEqual([code, /is in use; choose another with --port/.test(stderr)], [1, true]);
  }
});
