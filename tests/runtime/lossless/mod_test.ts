// With --lossless, what is read has its generated type, and is written back whole.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { elements, restriction, sequence } from "../../../fixtures/constructs.ts";
import { answering, AS_SHIPPED, moduleOf, output } from "../../support/project.ts";
import { resultOf } from "../../support/replies.ts";
import { echoWsdl } from "../../support/wsdl.ts";
import { contentOf } from "../../support/xml.ts";

const { createClient, folder, files } = await moduleOf(
  echoWsdl(
    sequence(
      "s:string?! d:decimal? any:anySimpleType? v:anyType*! m:t:Measure?! rows:t:Rows? note:t:Note? open:t:Open?",
    ),
    `${restriction("Guid", "string", {})}
    <complexType name="Measure"><simpleContent><extension base="int"><attribute name="why" type="string"/></extension></simpleContent></complexType>
    <complexType name="Coded"><simpleContent><extension base="string"><attribute name="lang" type="string"/></extension></simpleContent></complexType>
    <complexType name="Rows"><sequence maxOccurs="unbounded">${elements("a:int b:int")}</sequence></complexType>
    <complexType name="Note" mixed="true">${sequence("b:int*")}</complexType>
    <complexType name="Open"><sequence><any namespace="##other" maxOccurs="unbounded"/></sequence></complexType>`,
  ),
  { ...AS_SHIPPED, lossless: true },
);
const kept = (name, namespace = "urn:t") => ({ name, namespace, children: ["1"] });

/** Content, its value, how many departures it has, and how it is written where that is otherwise. */
const CASES = {
  "an undeclared element": ["<x>1</x><d>1</d>", { d: "1", $any: [kept("x")] }, 1, "<d>1</d><x>1</x>"],
  "one in a repeated group": [
    "<rows><a>1</a><x>1</x><b>2</b></rows>",
    { rows: { $items: [{ a: 1, b: 2, $any: [kept("x")] }] } },
    1,
    "<rows><a>1</a><b>2</b><x>1</x></rows>",
  ],
  "one in mixed content": ["<note>a<b>2</b><x>1</x>c</note>", {
    note: { $items: ["a", { b: 2 }, { $any: [kept("x")] }, "c"] },
  }, 1],
  "one beside a wildcard": [
    "<open><x>1</x><o:y>1</o:y></open>",
    { open: { $any: [kept("x"), kept("y", "urn:o")] } },
    1,
  ],
  "an undeclared attribute": ['<m o:z="1">2</m>', { m: { $value: 2, $attributes: { "{urn:o}z": "1" } } }, 1],
  "one on a simple element": ['<d z="1">2</d>', { d: { $value: "2", $attributes: { z: "1" } } }, 1],
  "a nil element's attributes": ['<m xsi:nil="true" why="ice"/>', { m: { $value: null, why: "ice" } }, 0],
  "those of a simple one": ['<s xsi:nil="true" z="1"/>', { s: { $value: null, $attributes: { z: "1" } } }, 1],
  "a nil element's type": ['<v xsi:nil="true" xsi:type="xsd:int"/>', { v: [{ $type: "xsd:int", $value: null }] }, 0],
  "a nil element with none": ['<s xsi:nil="true"/><m xsi:nil="true"/>', { s: null, m: null }, 0],
  "the declared type": ['<d xsi:type="xsd:decimal">1</d>', { d: "1" }, 0, "<d>1</d>"],
  "a derived type": ['<d xsi:type="xsd:int">1</d>', { d: { $type: "xsd:int", $value: 1 } }, 0],
  "an unknown type": ['<s xsi:type="o:char">1</s>', { s: { $type: "{urn:o}char", $value: "1" } }, 0],
  "anySimpleType": ['<any xsi:type="xsd:string">1</any>', { any: { $type: "xsd:string", $value: "1" } }, 0],
  "a complex type that extends the simple one": ['<s xsi:type="t:Coded" lang="en">x</s>', {
    s: { $type: "Coded", $value: "x", lang: "en" },
  }, 0],
  "anyType values that keep their type by themselves": [
    '<v xsi:type="xsd:int">1</v><v xsi:type="xsd:string">a</v><v xsi:type="xsd:double">1.5</v>',
    { v: [1, "a", 1.5] },
    0,
  ],
  "those that do not": [
    '<v xsi:type="xsd:decimal">9.50</v><v xsi:type="t:Guid">g</v><v xsi:type="xsd:double">1</v>',
    {
      v: [{ $type: "xsd:decimal", $value: "9.50" }, { $type: "Guid", $value: "g" }, { $type: "xsd:double", $value: 1 }],
    },
    0,
  ],
};

for (const [name, [content, value, departures, written = content]] of Object.entries(CASES)) {
  Deno.test(`lossless: ${name}`, async () => {
    const fetch = answering(resultOf(content));
    const { body, warnings } = await createClient({ fetch }).Op.withResponse(value);
    assert.deepEqual([body, warnings.length], [value, departures]);
    assert.deepEqual(contentOf(fetch.requests[0].body), contentOf(resultOf(written).replaceAll("OpResponse", "Op")));
  });
}

Deno.test("lossless: each value has its generated type, and a wrong one has not", async () => {
  const values = Object.values(CASES).map(([, value]) => `(${JSON.stringify(value)}) satisfies Data;`);
  const wrong = [{ d: 1 }, { d: { $value: null } }, { m: { $value: null, why: 1 } }]
    .map((value) => `// @ts-expect-error: not in the schema\n(${JSON.stringify(value)}) satisfies Data;`);
  writeFileSync(
    join(folder, "use.ts"),
    ['import type { Data } from "./mod.ts";', ...values, ...wrong].join("\n"),
  );
  await output(Deno.execPath(), ["check", "--quiet", "--no-config", join(folder, "use.ts")]);
});

Deno.test("lossless: its code is only in the folders that ask for it", async () => {
  assert.match(files["runtime.ts"], /lossless\/variants/);
  assert.doesNotMatch((await moduleOf(echoWsdl(sequence("v:anyType!")), AS_SHIPPED)).files["runtime.ts"], /lossless\//);
});
