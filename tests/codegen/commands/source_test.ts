import assert from "node:assert/strict";
import { elements, sequence } from "../../../fixtures/constructs.ts";
import { cli, folderOf } from "../../support/project.ts";
import { echoWsdl, wsdlOf } from "../../support/wsdl.ts";

const serviceOf = (...operations) =>
  wsdlOf(operations.map((name) => elements(`${name}:long ${name}Response:int`)).join(""), { operations });
const projectOf = (config, files) => folderOf({ "package.json": JSON.stringify({ wsdl2ts: config }), ...files });
const SEVERAL = projectOf(["api/shop.wsdl", "api/bank.wsdl"], {
  "api/shop.wsdl": serviceOf("Buy", "Ping"),
  "api/bank.wsdl": serviceOf("Transfer", "Ping"),
});

Deno.test("with no WSDL named, a command takes the config's, with its patch and its types", async () => {
  const config = { wsdl: "api/a.xml", patch: { "Data.note": { add: "element" } }, map: { long: "number" } };
  const cwd = projectOf(config, { "api/a.xml": echoWsdl(sequence("id:long")) });
  assert.match((await cli(cwd, ["inspect"])).stdout, /id: number; note\?: string/);
  assert.match((await cli(cwd, ["inspect", "Op"])).stdout, /"id": 1,/);
  assert.match((await cli(cwd, ["call", "Op", "--data", '{"id":1,"note":"x"}', "--dry-run"])).stdout, /note>x</);
  assert.match((await cli(cwd, ["openapi"])).stdout, /"note"/);
});

Deno.test("a WSDL that is named by its path leaves the config aside, and is read whole under --config", async () => {
  const cwd = projectOf({ wsdl: "a.wsdl", operations: ["Buy"] }, { "a.wsdl": serviceOf("Buy", "Ping") });
  assert.doesNotMatch((await cli(cwd, ["inspect"])).stdout, /Ping/);
  assert.match((await cli(cwd, ["inspect", "a.wsdl"])).stdout, /Ping/);
  assert.match((await cli(cwd, ["inspect", "a.wsdl", "--config", "package.json"])).stdout, /Ping/);
  assert.match((await cli(cwd, ["openapi", "--operations", "Ping"])).stdout, /Ping/);
});

Deno.test("two entries for one WSDL are one WSDL, and its warnings do not stop a command that only reads", async () => {
  const entries = [{ wsdl: "a.wsdl", out: "one", failOnWarnings: true }, { wsdl: "a.wsdl", out: "two" }];
  assert.equal((await cli(projectOf(entries, { "a.wsdl": echoWsdl(sequence("a:t:Gone")) }), ["inspect"])).code, 0);
});

Deno.test("of several WSDLs, a command takes the one that has the name", async () => {
  assert.match((await cli(SEVERAL, ["inspect", "Transfer"])).stdout, /^Transfer\(/);
  assert.match((await cli(SEVERAL, ["call", "Buy", "--data", "1", "--dry-run"])).stdout, /urn:Buy/);
});

Deno.test("of several WSDLs, one can be chosen by its file's name", async () => {
  for (const args of [["inspect", "bank"], ["openapi", "bank"]]) {
    assert.match((await cli(SEVERAL, args)).stdout, /Transfer/);
  }
  assert.equal((await cli(SEVERAL, ["inspect", "bank", "Ping"])).code, 0);
});

Deno.test("where no one WSDL is meant, the error lists them", async () => {
  const cases = [
    [["inspect"], /there are several WSDLs; name one of api\/shop.wsdl, api\/bank.wsdl/],
    [["mock"], /there are several WSDLs/],
    [["inspect", "api/*.wsdl"], /there are several WSDLs/],
    [["call", "Ping"], /several WSDLs have "Ping"; name one of api\/shop.wsdl, api\/bank.wsdl/],
    [["call", "Transfre"], /in api\/shop.wsdl, api\/bank.wsdl: .*did you mean "Transfer"/],
    [["call", "api/shop.wsdl"], /name the operation/],
  ];
  for (const [args, message] of cases) {
    const { code, stderr } = await cli(SEVERAL, args);
    assert.match(stderr, message);
    assert.equal(code, 2);
  }
});

Deno.test("a path that does not exist is not taken for a name", async () => {
  for (const [cwd, path] of [[SEVERAL, "shpo.wsdl"], [SEVERAL, "api/shpo"], [folderOf(), "shpo"]]) {
    assert.match((await cli(cwd, ["inspect", path])).stderr, RegExp(`^${path}:1:1: cannot be found`));
  }
  assert.match((await cli(folderOf(), ["inspect"])).stderr, /no WSDL/);
});
