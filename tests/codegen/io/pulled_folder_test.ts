import assert from "node:assert/strict";
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { savePulled } from "../../../codegen/io/pulled_folder.ts";
import { folderOf } from "../../support/project.ts";

const wsdl = (version, ns = "urn:shop") => `<w:definitions targetNamespace="${ns}">\n${version}</w:definitions>`;
const schema = (version, ns = "urn:types") => `<schema targetNamespace="${ns}">\n${version}</schema>`;
const pulled = (version) => new Map([["shop.wsdl", wsdl(version)], ["types.xsd", schema(version)]]);
const read = (folder, name) => readFileSync(join(folder, name), "utf8");

Deno.test("pull replaces the files that it wrote, whatever git did to their line ends", () => {
  const folder = folderOf();
  savePulled(folder, pulled(1));
  writeFileSync(join(folder, "types.xsd"), schema(1).replace("\n", "\r\n"));
  assert.deepEqual(savePulled(folder, pulled(2)), []);
  assert.equal(read(folder, "types.xsd"), schema(2));
});

Deno.test("pull refuses a file that it did not write, and writes nothing", () => {
  const cases = [
    { "types.xsd": schema("mine") },
    { "types.xsd": "notes" },
    { "shop.wsdl": "notes" },
    { "shop.wsdl": wsdl(1), "types.xsd": `<!-- ${schema(1)} -->${schema("mine", "urn:mine")}` },
  ];
  for (const files of cases) {
    const folder = folderOf(files);
    assert.throws(
      () => savePulled(folder, pulled(2)),
      RegExp(`${Object.keys(files).at(-1)}:1:1: was not saved by pull`),
    );
    assert.deepEqual(Object.fromEntries(readdirSync(folder).map((name) => [name, read(folder, name)])), files);
  }
});

Deno.test("pull refuses a link in the place of a file", () => {
  const folder = folderOf({ "target.xsd": schema(1) });
  symlinkSync("target.xsd", join(folder, "types.xsd"));
  assert.throws(() => savePulled(folder, pulled(1)), /types.xsd:1:1: was not saved by pull/);
});

Deno.test("pull keeps each edited version of a pulled file under a name of its own", () => {
  const folder = folderOf();
  savePulled(folder, pulled(1));
  for (const edit of ["first edit", "second edit"]) {
    writeFileSync(join(folder, "types.xsd"), edit);
    savePulled(folder, pulled(2));
  }
  const texts = ["types.xsd", "types.xsd.orig", "types.xsd.2.orig"].map((name) => read(folder, name));
  assert.deepEqual(texts, [schema(2), "first edit", "second edit"]);
});

Deno.test("pull updates a folder that has no usable record, and keeps the text that differed", () => {
  for (const record of [{}, { ".wsdl2ts-pull.json": "<<<<<<<" }]) {
    const folder = folderOf({ "shop.wsdl": wsdl(2), "types.xsd": schema(1), ...record });
    const path = join(folder, "types.xsd");
    assert.deepEqual(savePulled(folder, pulled(2)), [{ path, copy: `${path}.orig` }]);
    assert.deepEqual([read(folder, "types.xsd"), read(folder, "types.xsd.orig")], [schema(2), schema(1)]);
  }
});

Deno.test("pull updates a folder that has no record to a version of its service with new namespaces", () => {
  const version = (ns) => ({
    "shop.wsdl": wsdl('<import schemaLocation="types.xsd"/>', ns),
    "types.xsd": schema("", ns),
  });
  const next = new Map(Object.entries(version("urn:v2")));
  assert.equal(savePulled(folderOf(version("urn:v1")), next).length, 2);
});
