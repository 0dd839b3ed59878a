// A valid reply with any one departure put in reads as the same value, or fails by name, wherever it is cut.
import assert from "node:assert/strict";
import fc from "fast-check";
import { sequence } from "../../../fixtures/constructs.ts";
import { answering, bytesOf, moduleOf } from "../../support/project.ts";
import { getterWsdl, resultOf } from "../../support/replies.ts";

const { createClient } = await moduleOf(getterWsdl(
  sequence("row:t:Row*"),
  `<complexType name="Row">${
    sequence("name:string n:int ok:boolean day:date list:t:List")
  }<attribute name="tag" type="string"/></complexType>
  <complexType name="List">${sequence("n:int+")}</complexType>`,
));

const word = fc.string({ unit: fc.constantFrom(..."ab <&é😀"), minLength: 1 });
const escape = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
// With up to 30 rows, the reader has learned its shortcuts before many a departure comes.
const rows = fc.array(
  fc.record({
    tag: word,
    name: word,
    n: fc.integer(),
    ok: fc.boolean(),
    day: fc.constant("2031-02-01"),
    list: fc.record({ n: fc.array(fc.nat(), { minLength: 1 }) }, { noNullPrototype: true }),
  }, { noNullPrototype: true }),
  { minLength: 1, maxLength: 30, size: "max" },
);

function rowXml({ tag, name, n, ok, day, list }) {
  return `\n <row tag="${escape(tag)}"><name>${escape(name)}</name><n>${n}</n><ok>${ok}</ok><day>${day}</day>` +
    `<list>${list.n.map((item) => `<n>${item}</n>`).join("")}</list></row>`;
}

const latin1 = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
const asReferences = (text) => text.replace(/[^\0-\xff]/gu, (character) => `&#${character.codePointAt(0)};`);

/** Each changes one row's XML or the whole reply. It may change the row's value to match, or name the error. */
const DEPARTURES = {
  "a control character": {
    row: (xml) => xml.replace("<name>", "$&\x1f"),
    value: ({ name }) => ({ name: `\x1f${name}` }),
  },
  "one as a reference": { row: (xml) => xml.replace('tag="', "$&&#x1;"), value: ({ tag }) => ({ tag: `\x01${tag}` }) },
  "one in CDATA": {
    row: (xml) => xml.replace("<name>", "$&<![CDATA[\0]]>"),
    value: ({ name }) => ({ name: `\0${name}` }),
  },
  "surrogates": {
    row: (xml) => xml.replace("<name>", "$&&#xD83D;&#xDE00;"),
    value: ({ name }) => ({ name: `😀${name}` }),
  },
  "a zero date": { row: (xml) => xml.replace("2031-02-01", "0000-00-00"), value: () => ({ day: "0000-00-00" }) },
  "True": { row: (xml) => xml.replace(/(?<=<ok>)./, (letter) => letter.toUpperCase()) },
  "14.0": { row: (xml) => xml.replace("</n>", ".0$&") },
  "out of range": { row: (xml) => xml.replace(/<n>[^<]*/, "<n>4294967296"), value: () => ({ n: 2 ** 32 }) },
  "markup": { row: (xml) => xml.replace("<name>", "$&<b>x</b>"), value: ({ name }) => ({ name: `<b>x</b>${name}` }) },
  "a reference": { row: (xml) => xml.replace(/<list>(.*)<\/list>/, '<list href="#r"/><spare id="r">$1</spare>') },
  "an encoded array": {
    row: (xml) =>
      xml.replace(/<list>(.*)/, (_, items) => `<list xsi:type="enc:Array">${items.replaceAll("n>", "item>")}`),
  },
  "an undeclared prefix": { row: (xml) => xml.replaceAll("ok>", "q:ok>") },
  "an unknown element": { row: (xml) => xml.replace("<ok>", "<extra>1</extra>$&") },
  "another result name": { reply: (xml) => xml.replaceAll("OpResponse", "Answer") },
  "a notice before": { reply: (xml) => `<b>Notice</b>: é & more<br>\n<?xml version="1.0"?>${xml}` },
  "text after": { reply: (xml) => `${xml}<p>é & more` },
  "a wrong Content-Type": {
    reply: (xml) => latin1(`<?xml version="1.0" encoding="ISO-8859-1"?><!--é-->${asReferences(xml)}`),
  },
  "1,5": { row: (xml) => xml.replace("</n>", ",5$&"), error: /\.n: ".*,5" is not a valid int; .*--patch/ },
  "a bare &": { row: (xml) => xml.replace("<name>", "$&& "), error: /bad reference after &/ },
  "a second copy": { row: (xml) => xml.replace("<day>", "<ok>1</ok>$&"), error: /\.ok: occurs twice; .*--patch/ },
  "a wrong charset": { reply: (xml) => latin1(asReferences(xml).replace("<name>", "$&\xff")), error: /`charset`/ },
};

function* chunked(bytes, sizes) {
  for (let at = 0, i = 0; at < bytes.length; i++) yield bytes.slice(at, at += sizes[i % sizes.length]);
}

for (const [name, departure] of Object.entries(DEPARTURES)) {
  Deno.test(`${name}, in any row and at any chunk boundary`, () =>
    fc.assert(
      fc.asyncProperty(
        rows,
        fc.nat(),
        fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 }),
        async (rows, pick, sizes) => {
          const { row = (xml) => xml, reply = (xml) => xml, value = () => ({}), error } = departure;
          const at = pick % rows.length;
          const body = reply(resultOf(
            rows.map((each, i) => i === at ? row(rowXml(each)) : rowXml(each)).join(""),
          ));
          const bytes = typeof body === "string" ? bytesOf(body) : body;
          const init = { headers: { "content-type": "text/xml; charset=utf-8" } };
          const method = (options = {}) =>
            createClient({ fetch: answering(ReadableStream.from(chunked(bytes, sizes)), init), ...options }).Op;
          if (error) return await assert.rejects(method()(), { name: "DecodeError", message: error });
          const expected = rows.with(at, { ...rows[at], ...value(rows[at]) });
          const { body: result, warnings } = await method().withResponse();
          assert.deepEqual(result, { row: expected });
          assert.deepEqual(await Array.fromAsync(method().stream({}, ["row"])), expected);
          await assert.rejects(method({ strict: true })(), { name: "DecodeError", message: warnings[0].message });
        },
      ),
      {
        seed: Number(Deno.env.get("FUZZ_SEED") ?? 1),
        numRuns: Math.ceil(Number(Deno.env.get("FUZZ_RUNS") ?? 3000) / 100),
      },
    ));
}
