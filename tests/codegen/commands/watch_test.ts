import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sequence } from "../../../fixtures/constructs.ts";
import { cliArguments, folderOf, listen, start, until } from "../../support/project.ts";
import { echoWsdl, PREFIXES } from "../../support/wsdl.ts";

const WSDL = echoWsdl(sequence("a:o:A"), '<import namespace="urn:o" schemaLocation="xsd/a.xsd"/>');
const schema = (list: string) =>
  `<schema ${PREFIXES} targetNamespace="urn:o"><complexType name="A">${sequence(list)}</complexType></schema>`;

function watching(files, args = [], permissions?) {
  const folder = folderOf(files);
  const process = start(Deno.execPath(), cliArguments(["--watch", ...args], permissions), { cwd: folder });
  const path = (name) => join(folder, name);
  const types = (out = "generated") =>
    existsSync(path(`${out}/types.ts`)) ? readFileSync(path(`${out}/types.ts`), "utf8") : "";
  return {
    ...process,
    path,
    types,
    save: (name, text) => writeFileSync(path(name), text),
    shows: (text, out?) => until(() => types(out).includes(text), process.output),
  };
}

Deno.test("watch follows imports through rename-saves, bursts, breakage and deletion", async () => {
  await using watch = watching({ "a.wsdl": WSDL, "xsd/a.xsd": schema("one:int") });
  await watch.expect(/Watching/);
  for (const name of ["two", "three"]) {
    watch.save("xsd/.swap", schema(`one:int ${name}:int`));
    renameSync(watch.path("xsd/.swap"), watch.path("xsd/a.xsd"));
    await watch.expect(RegExp(`Op: input gains required \`a.${name}\` \\(breaking\\)`));
  }
  for (let i = 10; i < 60; i++) watch.save("xsd/a.xsd", schema(`n${i}:int`));
  await watch.shows("n59");

  const good = watch.types();
  watch.save("xsd/a.xsd", "<schema>\n<a></b>");
  await watch.expect(/xsd\/a.xsd:2:\d+: malformed/);
  rmSync(watch.path("xsd"), { recursive: true });
  await watch.expect(/a.wsdl:\d+:\d+: "xsd\/a.xsd" cannot be found/);
  assert.equal(watch.types(), good);
  mkdirSync(watch.path("xsd"));
  watch.save("xsd/a.xsd", schema("back:int"));
  await watch.shows("back");

  renameSync(watch.path("generated"), watch.path("moved"));
  await watch.shows("back");
  rmSync(watch.path("a.wsdl"));
  await watch.expect(/no WSDL/);
  watch.save("a.wsdl", echoWsdl(sequence("again:int")));
  await watch.shows("again");
});

Deno.test("watch follows the config, also one that is broken for a while", async () => {
  await using watch = watching({ "a.wsdl": echoWsdl(sequence("id:long")) });
  await watch.shows("id: bigint");
  watch.save("deno.json", '{ "wsdl2ts": { "mapp": {} } }');
  await watch.expect(/did you mean "map"/);
  watch.save("deno.json", '{ "wsdl2ts": { "map": { "long": "string" }, "out": "next" } }');
  await watch.shows("id: string", "next");
});

Deno.test("watch polls a URL, and is silent while nothing changes", async () => {
  let name = "first";
  let requests = 0;
  await using server = listen(() => (requests++, new Response(echoWsdl(sequence(`${name}:int`)))));
  await using watch = watching({}, [server.url, "--poll", "10"], ["-RW", "--allow-net=127.0.0.1"]);
  await until(() => requests > 3);
  assert.doesNotMatch(watch.output(), /Up to date/);
  name = "second";
  await watch.shows("second");
});

Deno.test("watch prints a message once, also where two folders share it", async () => {
  const config = '{ "wsdl2ts": [{ "wsdl": "a.wsdl", "out": "one" }, { "wsdl": "a.wsdl", "out": "two" }] }';
  await using watch = watching({ "a.wsdl": "<a>", "deno.json": config }, ["--no-format"]);
  await watch.expect(/Watching/);
  for (const name of ["first", "second"]) {
    watch.save("a.wsdl", echoWsdl(sequence(`a:t:Gone ${name}:int`)));
    await watch.expect(/Generated two.*\n(.*\n)*? {2}with 1 warning from above/);
  }
  assert.deepEqual(watch.output().match(/cut off|is not defined/g), ["cut off", "is not defined"]);
});
