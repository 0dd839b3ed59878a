import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { expandGlob, isGlob } from "../../../codegen/io/globs.ts";
import { folderOf } from "../../support/project.ts";

const NAMES =
  "a.wsdl b.wsdl ab.wsdl axwsdl c.xsd .d.wsdl [a].wsdl x/e.wsdl x/y/f.wsdl [id]/g.wsdl .git/h.wsdl node_modules/i.wsdl";
const folder = folderOf(Object.fromEntries(NAMES.split(" ").map((name) => [name, ""])));
symlinkSync(folder, join(folder, "x/loop"));
const matches = (glob) => expandGlob(join(folder, glob)).map((path) => relative(folder, path)).join(" ");

Deno.test("each wildcard matches as in a shell", () => {
  const cases = {
    "*.wsdl": "[a].wsdl a.wsdl ab.wsdl b.wsdl",
    "?.wsdl": "a.wsdl b.wsdl",
    "[b-c].*": "b.wsdl c.xsd",
    "[!a].*": "b.wsdl c.xsd",
    "{a*,c}.{wsdl,xsd}": "a.wsdl ab.wsdl c.xsd",
    ".*.wsdl": ".d.wsdl",
    "*/e.wsdl": "x/e.wsdl",
    "x/*": "x/e.wsdl",
  };
  for (const [glob, expected] of Object.entries(cases)) assert.equal(matches(glob), expected, glob);
});

Deno.test("** goes to any depth, but not into links, hidden folders or node_modules", () => {
  assert.equal(matches("**/[a-z].wsdl"), "[id]/g.wsdl a.wsdl b.wsdl x/e.wsdl x/y/f.wsdl");
  assert.equal(matches("x/**"), "x/e.wsdl x/y/f.wsdl");
});

Deno.test("a URL or a path that exists is no glob", () => {
  assert.deepEqual(["http://127.0.0.1:9/shop?wsdl", "file:///shop[1].wsdl"].filter(isGlob), []);
  assert.equal(matches("[a].wsdl"), "[a].wsdl");
  assert.equal(matches("[id]/*.wsdl"), "[id]/g.wsdl");
});

Deno.test("a glob that matches nothing stands for itself, so that reading it fails", () => {
  for (const glob of ["*.json", "[z-a].wsdl", "gone/**/*.wsdl"]) assert.equal(matches(glob), glob);
});
