import assert from "node:assert/strict";
import { elements } from "../../../fixtures/constructs.ts";
import { documentsOf, rootOf, schemaOf } from "../../support/schemas.ts";

const { readXml, streamXml } = await documentsOf(
  schemaOf(
    rootOf("list", `<sequence>${elements("row:t:Row*")}</sequence>`) +
      `<complexType name="Row"><sequence>${elements("n:int")}</sequence><attribute name="a" type="int"/></complexType>`,
  ),
);
const ROW = '<row a="1"><n>1</n></row>\n';
// The reader takes shortcuts for a row once it has seen enough of them.
const listWith = (row) => `<list xmlns="urn:t">\n${ROW.repeat(40)}${row}\n</list>`;
const CASES = [
  ['<row a="1"><n>x</n></row>', 42, 12],
  ['<row a="x"><n>1</n></row>', 42, 1],
  ['<row a="1&x"><n>1</n></row>', 42, 10],
  ['<row  a="1&x"><n>1</n></row>', 42, 11],
  ['<row a="1"><n>\n1 &amp;\n & 2</n></row>', 44, 2],
  ['<row a="1"><n>\n\x01</n></row>', 43, 1],
  ['<row a="1"><n>1</n>\n </rows>', 43, 2],
  ['<row a="1">\n </row>', 42, 1],
  ['<row a="1"><n>1</n><!-- & -->\n  <n/></row>', 43, 3],
];

Deno.test("an error has the line and the column of what is wrong", () => {
  for (const [row, line, column] of [...CASES, ["  <!-- & -->\n  stray", 43, 3]]) {
    const message = RegExp(` \\(line ${line}, column ${column}\\)($|; if)`);
    assert.throws(() => readXml("list", listWith(row), { strict: true }), { line, column, message }, row);
  }
});

Deno.test("an error in a stream has its line, wherever a chunk ends and however lines end", async () => {
  for (const [row, line] of CASES.slice(0, 7)) {
    const chunks = listWith(row).replaceAll("\n", "\r\n").match(/[^]{1,3}/g);
    await assert.rejects(Array.fromAsync(streamXml("list", ReadableStream.from(chunks), ["row"])), { line }, row);
  }
});

Deno.test("lines before the root count, and a byte-order mark does not", () => {
  assert.throws(() => readXml("list", "\ufeff\r\n\n <other/>"), { line: 3, column: 2 });
  assert.throws(() => readXml("list", "\ufeff<other/>"), { line: 1, column: 1 });
  assert.throws(() => readXml("list", "<!DOCTYPE a [\n\n]><other/>"), { line: 3, column: 3 });
});

Deno.test("each warning has its own line", () => {
  const lines = [];
  readXml("list", listWith("<row/>\n<row/>"), { onWarning: ({ line, kind }) => lines.push([line, kind]) });
  assert.deepEqual(lines, [[42, "missing"], [43, "missing"]]);
});

Deno.test("an error in an XmlElement has no line", () => {
  for (const name of ["list", "other"]) {
    const element = { name, namespace: "urn:t", children: ["stray"] };
    assert.throws(() => readXml("list", element, { strict: true }), (error) => !/line/.test(error) && !error.line);
  }
});

Deno.test("an error has the same line wherever a stream's pieces end, whatever the line ends", async () => {
  const xml = '<list xmlns="urn:t">\r\n<row><n>1</n></row>\r<row><n>2</n></row>\n<row><n>x</n></row></list>';
  for (let cut = 1; cut < xml.length; cut++) {
    const pieces = ReadableStream.from([xml.slice(0, cut), xml.slice(cut)]);
    await assert.rejects(Array.fromAsync(streamXml("list", pieces, ["row"])), { path: "row[2].n", line: 4 }, `${cut}`);
  }
});
