import assert from "node:assert/strict";
import { sequence } from "../../../fixtures/constructs.ts";
import { addonOf, answering, generateFrom, moduleOf } from "../../support/project.ts";
import { echoWsdl, envelope } from "../../support/wsdl.ts";

const derived = (name, base, content, attributes = "") =>
  `<complexType name="${name}" ${attributes}><complexContent><extension base="t:${base}">${
    sequence(content)
  }</extension></complexContent></complexType>`;
const TYPES = [
  `<complexType name="Pet" abstract="true">${sequence("name:string")}</complexType>`,
  derived("Dog", "Pet", "collar:t:Collar"),
  derived("Puppy", "Dog", "weeks:int"),
  derived("Bird", "Pet", "wings:int", 'abstract="true"'),
  derived("Parrot", "Bird", "words:int"),
  derived("Cat", "Pet", "bowl:t:Bowl"),
  `<complexType name="Collar">${sequence("size:int")}</complexType><complexType name="Bowl"/>`,
].join("");
const WSDL = echoWsdl(sequence("pet:t:Pet"), TYPES);
const interfacesIn = ({ files }) => files["types.ts"].match(/(?<=^export interface )\w+/gm);

const dogs = await moduleOf(WSDL, { subtypes: ["Dog"], with: ["schema"] });

function replyOf(module, type, content) {
  const reply = `<OpResponse xmlns="urn:t"><pet xsi:type="${type}"><name>Rex</name>${content}</pet></OpResponse>`;
  const pet = { $type: "Dog", name: "Rex", collar: { size: 1 } };
  return module.createClient({ fetch: answering(envelope(reply)) }).Op.withResponse({ pet });
}

Deno.test("--subtypes keeps the named types and what those reach, and no other subtype", () => {
  assert.deepEqual(interfacesIn(dogs), ["Collar", "Data", "Dog", "Pet"]);
});

Deno.test("a subtype that an element declares stays, though --subtypes does not name it", async () => {
  const result = await generateFrom(echoWsdl(sequence("pet:t:Pet cat:t:Cat"), TYPES), { subtypes: [], format: false });
  assert.deepEqual(interfacesIn(result), ["Cat", "Data", "Pet"]);
  assert.match(result.files["types.ts"], /type Pet\$Any =\s+\| Pet\s+\| \(Cat & /);
});

Deno.test("a kept subtype is read with no warning", async () => {
  const { body, warnings } = await replyOf(dogs, "t:Dog", "<collar><size>2</size></collar>");
  assert.deepEqual([body.pet, warnings], [{ $type: "Dog", name: "Rex", collar: { size: 2 } }, []]);
});

Deno.test("a subtype that was left out is read as its nearest kept base, with a warning", async () => {
  const { body, warnings } = await replyOf(dogs, "t:Puppy", "<collar><size>2</size></collar><weeks>3</weeks>");
  assert.deepEqual(body.pet, { $type: "Dog", name: "Rex", collar: { size: 2 } });
  assert.match(warnings[0].message, /type \{urn:t\}Puppy is unknown or was left out by --subtypes, read as Dog/);
});

Deno.test("where the nearest kept base is the declared type, the value has no $type", async () => {
  const { body, warnings } = await replyOf(dogs, "t:Parrot", "");
  assert.deepEqual(body.pet, { name: "Rex" });
  assert.match(warnings[0].message, /Parrot is unknown or was left out by --subtypes, read as Pet/);
});

Deno.test("a type of another namespace is not taken for one that was left out", async () => {
  assert.match((await replyOf(dogs, "o:Puppy", "")).warnings[0].message, /\{urn:o\}Puppy .* read as Pet/);
});

Deno.test("writing a subtype that was left out is refused, with the flag's name", async () => {
  await assert.rejects(dogs.createClient().Op({ pet: { $type: "Cat" } }), /is unknown or was left out by --subtypes$/);
  await assert.rejects(dogs.createClient().Op({ pet: { $type: "Dogg" } }), /did you mean "Dog"/);
});

Deno.test("an abstract base is still not written, even with all its subtypes left out", async () => {
  const none = await moduleOf(WSDL, { subtypes: [] });
  await assert.rejects(none.createClient().Op({ pet: { name: "Rex" } }), /all were left out; add one to --subtypes/);
});

Deno.test("the tables for JSON leave out the same subtypes", async () => {
  const { schemas } = await addonOf(dogs, "schema");
  const text = JSON.stringify(schemas.Op.input["~standard"].jsonSchema.input({ target: "draft-2020-12" }));
  assert.deepEqual([text.includes("Dog"), text.includes("Cat")], [true, false]);
});

Deno.test("with every subtype named, the tables have nothing of --subtypes", async () => {
  const { files } = await generateFrom(WSDL, { subtypes: ["Dog", "Puppy", "Bird", "Parrot", "Cat"], format: false });
  assert.equal(files["tables.ts"], (await generateFrom(WSDL, { format: false })).files["tables.ts"]);
});

Deno.test("a misspelt subtype is an error with a suggestion", async () => {
  const { diagnostics } = await generateFrom(WSDL, { subtypes: ["Parot"] });
  assert.match(diagnostics[0].message, /unknown subtype "Parot"; did you mean "Parrot"\?/);
});

Deno.test("a kept subtype that a server puts in another namespace is still read as itself", async () => {
  assert.equal((await replyOf(dogs, "o:Dog", "<collar><size>2</size></collar>")).body.pet.$type, "Dog");
});

Deno.test("a subtype that was left out is not taken for a kept one of the same local name", async () => {
  const schemas = `<schema targetNamespace="urn:o"><import namespace="urn:t"/>${
    derived("Dog", "Pet", "age:int")
  }</schema>`;
  const module = await moduleOf(echoWsdl(sequence("pet:t:Pet"), TYPES, { schemas }), { subtypes: ["Dog$urn_t"] });
  assert.deepEqual((await replyOf(module, "o:Dog", "")).body.pet, { name: "Rex" });
});

Deno.test("the tables list only the left-out subtypes that would be read as another type", () => {
  assert.deepEqual(dogs.files["tables.ts"].match(/standsFor: .*?\]/g), [
    'standsFor: ["{urn:t}Puppy"]',
    "standsFor: []",
  ]);
});
