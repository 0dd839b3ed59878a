import assert from "node:assert/strict";
import { sequence } from "../../../fixtures/constructs.ts";
import { codecOf } from "../../support/codec.ts";

Deno.test("an xsi:type that is not known reads as the declared type", async () => {
  const globals = `<complexType name="A">${
    sequence("n:int")
  }</complexType><complexType name="B"><complexContent><extension base="t:A"/></complexContent></complexType>`;
  const { read } = await codecOf(sequence("a:t:A"), globals);
  assert.deepEqual(await read('<a xsi:type="A"><n>1</n></a>'), [{ a: { n: 1 } }, []]);
  assert.deepEqual(await read('<a xsi:type="B"><n>1</n></a>'), [{ a: { $type: "B", n: 1 } }, []]);
  assert.deepEqual(await read('<a xsi:type="C"><n>1</n></a>'), [{ a: { n: 1 } }, ["a"]]);
});

Deno.test("a forgotten or wrong $type gets the subtypes that would do, and the schema's own name counts", async () => {
  const sub = (name, content) =>
    `<complexType name="${name}"><complexContent><extension base="t:Base">${
      sequence(content)
    }</extension></complexContent></complexType>`;
  const globals = `<complexType name="Base"/>${
    sub("Account", "Name:string") + sub("File", "Name:string") + sub("Case", "Subject:string")
  }`;
  const { write } = await codecOf(sequence("all:t:Base* v:anyType?"), globals);
  await assert.rejects(write({ all: [{ Name: "a" }] }), {
    message: "all[0].Name: is not in the schema; set $type to a subtype that has it: Account, File_",
  });
  for (const value of [{ all: [{ $type: "Acount" }] }, { v: { $type: "acount" } }]) {
    await assert.rejects(write(value), /\$type: .*did you mean "Account"/);
  }
  const named = ($type) => write({ all: [{ $type, Name: "a" }], v: { $type, Name: "b" } });
  assert.equal(await named("File"), await named("File_"));
  const abstract = await codecOf(sequence("all:t:Base*"), globals.replace('"Base"', '$& abstract="true"'));
  await assert.rejects(abstract.write({ all: [{ Subject: "a" }] }), { message: "all[0].$type: must be one of Case" });
});
