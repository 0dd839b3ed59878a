import assert from "node:assert/strict";
import { generateFrom } from "../../support/project.ts";
import { echoWsdl } from "../../support/wsdl.ts";

/** The notes for a service with so many subtypes of one base, and so many other types, beside Data and that base. */
async function notesFor(subtypes, others, options = { operations: ["Op"] }) {
  const many = (count, text) => Array.from({ length: count }, (_, i) => text(i)).join("");
  const globals = '<complexType name="Base"/>' +
    many(
      subtypes,
      (i) => `<complexType name="S${i}"><complexContent><extension base="t:Base"/></complexContent></complexType>`,
    ) +
    many(others, (i) => `<complexType name="O${i}"/>`);
  const fields = `<element name="base" type="t:Base"/>${many(others, (i) => `<element name="o${i}" type="t:O${i}"/>`)}`;
  const wsdl = echoWsdl(`<sequence>${fields}</sequence>`, globals);
  const { diagnostics } = await generateFrom(wsdl, { format: false, runtime: "runtime", ...options });
  return diagnostics.map(({ severity, message }) => `${severity}: ${message}`);
}

Deno.test("where subtypes are most of a large output, a note names their base and the flag", async () => {
  assert.match((await notesFor(101, 97)).join(), /^note: 101 of the 200 types .* those of Base; .* --subtypes/);
});

Deno.test("there is no note where the output is small, or only half of it is subtypes", async () => {
  assert.deepEqual([await notesFor(197, 0), await notesFor(100, 98)], [[], []]);
});

Deno.test("there is no note without --operations, or with --subtypes", async () => {
  assert.deepEqual(await notesFor(200, 0, {}), []);
  const subtypes = Array.from({ length: 200 }, (_, i) => `S${i}`);
  assert.deepEqual(await notesFor(200, 0, { operations: ["Op"], subtypes }), []);
});
