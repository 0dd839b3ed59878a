import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { ADDON_MANIFEST } from "../../codegen/addons.ts";
import * as entry from "../../codegen/entries/load.ts";
import { loadService, WsdlError } from "../../codegen/entries/load.ts";
import * as nodeEntry from "../../codegen/entries/node.ts";
import { PUBLIC_VALUES } from "../../codegen/print/public_names.ts";
import { restriction, sequence } from "../../fixtures/constructs.ts";
import { folderOf, ROOT, through } from "../support/project.ts";
import { echoWsdl } from "../support/wsdl.ts";

const WSDL = echoWsdl(sequence("id:long code:t:Code"), restriction("Code", "string", { maxLength: "2" }));
const wsdl = join(folderOf({ "my shop.wsdl": WSDL }), "my shop.wsdl");

async function echo(source, input) {
  const service = await loadService(source);
  return service.createClient({ fetch: through(service.createHandler({ Op: (given) => given })) }).Op(input);
}

Deno.test("loadService takes a path or a URL object, alone or in options", async () => {
  for (const source of [wsdl, pathToFileURL(wsdl), { wsdl: pathToFileURL(wsdl) }]) {
    assert.deepEqual(await echo(source, { id: 1n, code: "a" }), { id: 1n, code: "a" });
  }
});

Deno.test("loadService heeds map", async () => {
  assert.equal((await echo({ wsdl, map: "json" }, { id: "1", code: "a" })).id, "1");
});

Deno.test("loadService checks facets unless validate is false", async () => {
  await assert.rejects(echo(wsdl, { id: 1n, code: "long" }), /code/);
  assert.equal((await echo({ wsdl, validate: false }, { id: 1n, code: "long" })).code, "long");
});

Deno.test("loadService says what it takes, when it is given XML or no location", async () => {
  await assert.rejects(loadService(WSDL), (error) => error instanceof WsdlError && /was given XML/.test(error.message));
  await assert.rejects(loadService(), /must be an object, such as/);
  await assert.rejects(loadService({ url: wsdl }), /wsdl must be the path or the URL/);
});

Deno.test("the entry ./load imports nothing of the formatter, the bundler or the command", () => {
  const reached = new Set([join(ROOT, "codegen/entries/load.ts")]);
  for (const path of reached) {
    const specifiers = path.endsWith(".ts")
      ? readFileSync(path, "utf8").match(/(?<=from "|import\(")[^"]+(?="\)|";$)/gm)
      : [];
    for (const each of specifiers ?? []) {
      reached.add(each[0] === "." ? join(dirname(path), each) : each.replace(/\.ts$/, ""));
    }
  }
  assert.ok(reached.has("@libs/xml"));
  assert.deepEqual(
    [...reached].filter((path) => /dprint|esbuild|commander|\/commands\/|print\/gen\//.test(path)),
    [],
  );
});

Deno.test("the entries ./load and ./node have every plugin that a generated folder can have", () => {
  const { xml: _noPlugins, ...addons } = ADDON_MANIFEST;
  const names = [...PUBLIC_VALUES, ...Object.values(addons).flatMap(({ exports = [] }) => exports)];
  assert.deepEqual(names.filter((name) => !(name in entry) && !(name in nodeEntry)), []);
});

Deno.test("a loaded service's client and handler run their interceptors", async () => {
  const service = await loadService(wsdl);
  const adding = (letter) => (call, next) =>
    next({ ...call, input: { ...call.input, code: call.input.code + letter } });
  const fetch = through(service.createHandler({ Op: (input) => input }, { interceptors: [adding("h")] }));
  const client = service.createClient({ fetch, interceptors: [adding("c")] });
  assert.equal((await client.Op({ id: 1n, code: "" })).code, "ch");
});
