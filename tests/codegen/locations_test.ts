import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { withPaths } from "../../codegen/locations.ts";
import { generate } from "../../mod.ts";
import { folderOf, listen } from "../support/project.ts";
import { echoWsdl, PREFIXES } from "../support/wsdl.ts";

Deno.test("a URL object becomes a path or an address, wherever an option takes one", () => {
  const path = join(folderOf(), "a b");
  const [file, remote] = [pathToFileURL(path), new URL("http://127.0.0.1/a?wsdl")];
  assert.deepEqual(
    withPaths({ wsdl: remote, schemas: [file, "b"], patch: file, catalog: { a: file }, offline: true }),
    {
      wsdl: remote.href,
      schemas: [path, "b"],
      patch: path,
      catalog: { a: path },
      offline: true,
    },
  );
});

Deno.test("sources lists each file and URL that was read, and none that was only looked for", async () => {
  await using server = listen(() => new Response(`<schema ${PREFIXES} targetNamespace="urn:o"/>`));
  const links = `<import namespace="urn:o" schemaLocation="${server.url}o.xsd?key=secret"/>
    <import namespace="urn:none" schemaLocation="none.xsd"/>`;
  const folder = folderOf({ "a.wsdl": echoWsdl("", links), "patch.json": "{}" });
  const [wsdl, patch] = [join(folder, "a.wsdl"), join(folder, "patch.json")];
  const { sources } = await generate({ wsdl: pathToFileURL(wsdl), patch, format: false });
  assert.deepEqual(sources, [wsdl, patch, `${server.url}o.xsd?key=***`]);
});

Deno.test("a failed run still lists what it has read", async () => {
  const wsdl = join(folderOf({ "a.wsdl": "<definitions" }), "a.wsdl");
  assert.deepEqual((await generate({ wsdl })).sources, [wsdl]);
});

Deno.test("options may be inherited from defaults or from a class", () => {
  class Settings {
    get wsdl() {
      return "a.wsdl";
    }
  }
  for (const given of [Object.create({ wsdl: "a.wsdl" }), new Settings()]) {
    assert.deepEqual(withPaths(Object.assign(given, { offline: true })), { wsdl: "a.wsdl", offline: true });
  }
});
