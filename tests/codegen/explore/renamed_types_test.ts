import assert from "node:assert/strict";
import { join } from "node:path";
import { sequence } from "../../../fixtures/constructs.ts";
import { diff } from "../../../mod.ts";
import { folderOf } from "../../support/project.ts";
import { echoWsdl } from "../../support/wsdl.ts";

const type = (name, list = "id:int") => `<complexType name="${name}">${sequence(list)}</complexType>`;

/** The changes to types, between two WSDLs that are each given as the properties of `Data` and the other types. */
async function typeChanges([oldList, oldTypes], [newList, newTypes]) {
  const folder = folderOf({ a: echoWsdl(sequence(oldList), oldTypes), b: echoWsdl(sequence(newList), newTypes) });
  const changes = await diff({ wsdl: join(folder, "a") }, { wsdl: join(folder, "b") });
  const ofTypes = changes.filter(({ subject }) => subject.startsWith("type "));
  assert.ok(ofTypes.every(({ breaking }) => !breaking));
  return ofTypes.map(({ subject, message }) =>
    `${subject} ${message.replace(", so an import of it no longer compiles", "")}`
  );
}

Deno.test("a type is renamed where a new name takes its place, also if its content changes", async () => {
  const found = await typeChanges(["a:t:Order", type("Order")], ["a:t:Purchase", type("Purchase", "id:int b:int")]);
  assert.deepEqual(found, ["type Order is renamed to Purchase"]);
});

Deno.test("a type is replaced where only an existing type takes its place", async () => {
  const before = ["a:t:Order b:t:Order", type("Order") + type("Other")];
  assert.deepEqual(await typeChanges(before, ["a:t:Other b:t:Other", type("Other")]), [
    "type Order is replaced by Other",
  ]);
  assert.deepEqual(await typeChanges(before, ["a:t:Purchase b:t:Other", type("Purchase") + type("Other")]), [
    "type Order is renamed to Purchase",
  ]);
});

Deno.test("a type that no message uses is renamed if one new type has its content, and else removed", async () => {
  const before = ["a:anyType", type("Spare")];
  const cases = [
    [type("Extra") + type("Unlike", "x:int"), "type Spare is renamed to Extra"],
    [type("Extra") + type("Alike"), "type Spare is removed"],
    ["", "type Spare is removed"],
  ];
  for (const [types, expected] of cases) assert.deepEqual(await typeChanges(before, ["a:anyType", types]), [expected]);
});

Deno.test("a type whose place a built-in type takes is removed", async () => {
  assert.deepEqual(await typeChanges(["a:t:Order", type("Order")], ["a:int", ""]), ["type Order is removed"]);
});

Deno.test("a type that goes with its property gets no change of its own", async () => {
  assert.deepEqual(await typeChanges(["a:t:Order b:int", type("Order", "c:t:Line") + type("Line")], ["b:int", ""]), []);
});

Deno.test("no twin is looked for among very many new types", async () => {
  const many = (prefix) => Array.from({ length: 101 }, (_, i) => type(prefix + i, `p${i}:int`)).join("");
  assert.equal((await typeChanges(["a:int", many("Old")], ["a:int", many("New")]))[0], "type Old0 is removed");
});
