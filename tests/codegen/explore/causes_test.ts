import assert from "node:assert/strict";
import { elements, restriction, sequence } from "../../../fixtures/constructs.ts";
import { cli, folderOf } from "../../support/project.ts";
import { echoWsdl, PREFIXES, wsdlOf } from "../../support/wsdl.ts";

const type = (name, list) => `<complexType name="${name}">${sequence(list)}</complexType>`;
const derived = (name, base) =>
  `<complexType name="${name}"><complexContent><extension base="t:${base}"/></complexContent></complexType>`;
/** A WSDL in which each operation takes an element of its type, and gives an int. */
const service = (types, inputs) =>
  wsdlOf(
    types + Object.entries(inputs).map(([name, input]) => elements(`${name}:t:${input} ${name}Response:int`)).join(""),
    {
      operations: Object.keys(inputs),
    },
  );
const diff = (before, after, ...flags) => cli(folderOf({ before, after }), ["diff", "before", "after", ...flags]);
const linesOf = async (before, after) => (await diff(before, after)).stdout.trimEnd().split("\n");

Deno.test("an edit to a type that many operations reach is one line, which names three of them", async () => {
  const wsdl = (list) =>
    service(type("Ref", list) + type("Box", "ref:t:Ref"), { A: "Ref", B: "Box", C: "Box", D: "Ref", E: "Ref" });
  assert.deepEqual(await diff(wsdl("id:int"), wsdl("id:int tenant:int")), {
    code: 1,
    stdout: "type Ref: gains required `tenant` (breaking), in 5 operations: A, B, C and 2 more\n" +
      "1 change; 1 can break a client\n",
    stderr: "",
  });
});

Deno.test("--json lists each place, with the cause", async () => {
  const wsdl = (list) => service(type("Ref", list) + type("Box", "ref:t:Ref"), { A: "Ref", B: "Box" });
  const cause = { type: "Ref", message: "`id` changes from int to long" };
  assert.deepEqual(JSON.parse((await diff(wsdl("id:int"), wsdl("id:long"), "--json")).stdout).changes, [
    { subject: "A", message: "input `id` changes from int to long", breaking: false, cause },
    { subject: "B", message: "input `ref.id` changes from int to long", breaking: false, cause },
  ]);
});

Deno.test("an edit to a base type is put down to the base, and not to each subtype", async () => {
  const wsdl = (list) =>
    service(type("Base", list) + derived("Middle", "Base") + derived("Leaf", "Middle"), {
      A: "Leaf",
      B: "Middle",
      C: "Leaf",
    });
  assert.deepEqual((await linesOf(wsdl("id:int"), wsdl("id:long note:int?"))).slice(0, -1), [
    "type Base: gains optional `note`, in 3 operations: A, B, C",
    "type Base: `id` changes from int to long, in 3 operations: A, B, C",
  ]);
});

Deno.test("an edit to an enumeration is put down to the enumeration", async () => {
  const wsdl = (...enumeration) =>
    service(restriction("Size", "string", { enumeration }) + type("Box", "size:t:Size"), { A: "Box", B: "Size" });
  assert.equal((await linesOf(wsdl("S"), wsdl("S", "M")))[0], 'type Size: gains the value "M", in 2 operations: A, B');
});

Deno.test("a property that gets another existing type is put down to the type that has the property", async () => {
  const types = type("One", "id:int") + type("Two", "id:long");
  const wsdl = (name) => service(types + type("Box", `item:t:${name}`), { A: "Box", B: "Box" });
  assert.match((await linesOf(wsdl("One"), wsdl("Two")))[0], /^type Box: `item.id` changes from int to long/);
});

Deno.test("an edit breaks if it breaks anywhere, and the operations that it breaks are named first", async () => {
  const wsdl = (list) =>
    wsdlOf(type("Ref", list) + elements("A:int AResponse:t:Ref B:t:Ref BResponse:int"), { operations: ["A", "B"] });
  const [line] = await linesOf(wsdl("id:int"), wsdl("id:int tenant:int"));
  assert.equal(line, "type Ref: gains required `tenant` (breaking), in 2 operations: B, A");
});

Deno.test("an edit that reaches one operation is told for its input and its output, with the type", async () => {
  assert.deepEqual(await linesOf(echoWsdl(sequence("a:int")), echoWsdl(sequence("a:int b:int"))), [
    "Op: input gains required `b` (breaking), in type Data",
    "Op: output gains required `b`, in type Data",
    "2 changes; 1 can break a client",
  ]);
});

Deno.test("an edit to a schema's type counts the elements that it reaches", async () => {
  const schema = (list) =>
    `<schema ${PREFIXES} targetNamespace="urn:t">${type("Ref", list)}${elements("a:t:Ref b:t:Ref")}</schema>`;
  assert.equal(
    (await linesOf(schema("id:int"), schema("id:int x:int?")))[0],
    "type Ref: gains optional `x`, in 2 elements: a, b",
  );
});

Deno.test("more than three types that change alike, as by a shared group, get one line", async () => {
  const wsdl = (names, list) =>
    service(
      names.map((name) => type(`T${name}`, list)).join(""),
      Object.fromEntries(names.map((name) => [name, `T${name}`])),
    );
  const linesFor = (...names) => linesOf(wsdl(names, "id:int"), wsdl(names, "id:int x:int?"));
  assert.equal(
    (await linesFor("A", "B", "C", "D"))[0],
    "types TA, TB, TC and 1 more: gains optional `x`, in 4 operations: A, B, C and 1 more",
  );
  assert.equal((await linesFor("A", "B", "C"))[2], "C: input gains optional `x`, in type TC");
});
