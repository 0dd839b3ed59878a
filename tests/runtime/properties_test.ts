// Seeded, so each run is the same. FUZZ_RUNS and FUZZ_SEED make a longer or a different one.
import assert from "node:assert/strict";
import fc from "fast-check";
import { SaxesParser } from "saxes";
import { elements } from "../../fixtures/constructs.ts";
import { DecodeError } from "../../runtime/errors.ts";
import { limitsOf } from "../../runtime/limits.ts";
import { readMultipart } from "../../runtime/bytes/multipart.ts";
import { double } from "../../runtime/types/primitives.ts";
import { XmlReader } from "../../runtime/xml/reader.ts";
import { answering, bytesOf, moduleOf, through } from "../support/project.ts";
import { echoWsdl } from "../support/wsdl.ts";

const runs = Number(Deno.env.get("FUZZ_RUNS") ?? 3000);
const settings = (share = 1) => ({ seed: Number(Deno.env.get("FUZZ_SEED") ?? 1), numRuns: Math.ceil(runs * share) });
const cuts = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });

function split(whole, sizes: number[]) {
  const pieces = [];
  for (let at = 0; at < whole.length;) pieces.push(whole.slice(at, at += sizes[pieces.length % sizes.length]));
  return pieces;
}

const text = fc.string({
  unit: fc.oneof(
    fc.constantFrom(..."<>&\"' \t\r\n]a", "]]>", "é", "😀", "\ufeff", "\u0085"),
    fc.string({ unit: "grapheme-ascii", maxLength: 1 }),
  ),
});
const { data } = fc.letrec((tie) => ({
  data: fc.record({
    s: text,
    n: fc.option(fc.integer()),
    d: fc.array(fc.double(), { minLength: 1, maxLength: 3 }),
    l: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    bytes: fc.uint8Array(),
    label: text,
    $items: fc.array(
      fc.oneof(
        { maxDepth: 2 },
        fc.record({ yes: fc.boolean() }, { noNullPrototype: true }),
        fc.record({ next: tie("data") }, { noNullPrototype: true }),
      ),
      { minLength: 1, maxLength: 3 },
    ),
  }, { requiredKeys: ["s", "n"], noNullPrototype: true }),
}));
const stub = await moduleOf(echoWsdl(
  `<sequence>${
    elements("s:string n:int! d:double* l:long? bytes:base64Binary?")
  }<choice minOccurs="0" maxOccurs="unbounded">${
    elements("yes:boolean next:t:Data")
  }</choice></sequence><attribute name="label" type="string"/>`,
));
const echo = stub.createHandler({ Op: (value) => value });

Deno.test("values round-trip, inline or as attachments", () =>
  fc.assert(
    fc.asyncProperty(data, fc.boolean(), async (value, xop) => {
      assert.deepEqual(
        await stub.createClient({ fetch: through(echo), strict: true, plugins: xop ? [stub.mtom()] : [] }).Op(value),
        value,
      );
    }),
    settings(0.1),
  ));

Deno.test("the quick ways to read and write a number give what the plain ones do", () =>
  fc.assert(
    fc.property(
      fc.nat(2 ** 31).map(String),
      fc.nat(99999).map(String),
      fc.integer({ min: 0, max: 5 }),
      (whole, fraction, digits) => {
        const text = `${whole}.${fraction.padStart(5, "0").slice(0, digits)}`;
        assert.deepEqual([double.read(text), double.write(+text), double.write(+fraction / 100)], [
          +text,
          `${+text}`,
          `${+fraction / 100}`,
        ]);
      },
    ),
    settings(),
  ));

const NOISE = [
  "<",
  ">",
  "/",
  "&",
  ";",
  '"',
  "'",
  "=",
  " ",
  "\r",
  "\n",
  ":",
  "-",
  "--",
  "]]>",
  "<!--",
  "<?",
  "?>",
  "<![CDATA[",
  "&#0;",
  "&#x",
  "\0",
  "\uffff",
  "é",
  "×",
  "1",
  "xml",
  "xmlns",
  "<a>",
  "</a>",
  "<a/>",
  ' a="1"',
];
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom("", ...NOISE)), { maxLength: 3 });

function mutate(source: string, changes: Array<[number, number, string]>): string {
  return changes.reduce(
    (characters, [at, count, insert]) => characters.toSpliced(at % (characters.length + 1), count, insert),
    [...source],
  ).join("");
}

Deno.test("any split into chunks gives the same result or the same error", () =>
  fc.assert(
    fc.asyncProperty(data, edits, cuts, async (value, changes, sizes) => {
      let xml;
      await stub.createClient({
        fetch: through(async (request) => new Response(xml = await (await echo(request)).text())),
      }).Op(value);
      const bytes = bytesOf(mutate(xml, changes));
      const read = (body) =>
        stub.createClient({ fetch: answering(body) }).Op(value).catch((
          error,
        ) => (assert.ok(error instanceof stub.SoapError, error), error.name));
      assert.deepEqual(await read(ReadableStream.from(split(bytes, sizes))), await read(bytes));
    }),
    settings(0.1),
  ));

const name = fc.constantFrom("a", "b", "ab", "p:a", "q:a", "é.1", "constructor");
const attribute = fc.oneof(
  fc.tuple(name, fc.constantFrom("", "1", "a\tb\r\n", "&lt;&#10;", ">", "]]>"), fc.constantFrom('"', "'")).map((
    [key, value, quote],
  ) => ` ${key}=${quote}${value}${quote}`),
  fc.constantFrom(' xmlns="u"', ' xmlns=""', ' xmlns:p="u"', ' xmlns:p="v"', ' xmlns:q="u"', '\nxml:lang = "en"'),
);
const { element } = fc.letrec((tie) => ({
  element: fc.tuple(
    name,
    fc.array(attribute, { maxLength: 3 }),
    fc.option(fc.array(tie("node"), { maxLength: 5 })),
    fc.constantFrom("", "", " "),
  )
    .map(([tag, attributes, content, space]) =>
      `<${tag}${attributes.join("")}${space}${content ? `>${content.join("")}</${tag}${space}>` : "/>"}`
    ),
  node: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(
      "t",
      " ",
      "\r\n",
      "\r",
      "😀",
      "]]",
      "&amp;",
      "&#x1F600;",
      "&#13;",
      "<![CDATA[<&]]]>",
      "<!-- - -->",
      "<?p i?>",
    ),
    tie("element"),
    tie("element"),
  ),
}));
const document = fc.tuple(
  fc.constantFrom("", '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n', "<!---->"),
  fc.array(element, { maxLength: 3 }),
  fc.constantFrom("", "\n", "<?p?>"),
  // What recurs is read by shortcuts.
  fc.constantFrom(1, 1, 2, 12),
)
  .map(([head, children, tail, times]) =>
    `${head}<r xmlns:p="p" xmlns:q="q">${children.join("").repeat(times)}</r>${tail}`
  );

/** Where saxes departs from the specifications, and this reader keeps to them. */
const SAXES_DEPARTS = [
  /\w:[-.\d]/, // It lets a local name start with any name character.
  /xmlns[^\s=]*\s*=\s*(["'])(\s|&#|[^"']*(\s|;)\1)/, // It trims a namespace name.
  /<\?[^\s?]+\?(?!>)/, // It needs no space after the target of a processing instruction.
];

/** A list of events in which neighbouring texts are one. */
function recorder() {
  const events = [];
  return {
    events,
    text: (text) => typeof events.at(-1) === "string" ? events[events.length - 1] += text : text && events.push(text),
  };
}

function readWithSaxes(xml: string) {
  const { events, text } = recorder();
  const parser = new SaxesParser({ xmlns: true, forceXMLVersion: true, defaultXMLVersion: "1.0" });
  let depth = 0;
  parser.on(
    "opentag",
    (
      { uri, local, attributes },
    ) => (depth++,
      events.push([uri, local, Object.values(attributes).map(({ uri, local, value }) => [uri, local, value])])),
  );
  parser.on("closetag", () => (depth--, events.push(null)));
  parser.on("text", (piece) => depth && text(piece));
  parser.on("cdata", text);
  try {
    parser.write(xml).close();
    return events;
  } catch {
    return "rejected";
  }
}

function readWithOurs(pieces: string[]) {
  const { events, text } = recorder();
  const open = ({ ns, local, attributes }, values) =>
    events.push([ns, local, values.map((value, i) => [attributes[i].ns, attributes[i].local, value])]);
  const reader = new XmlReader({ open, text, close: () => events.push(null) }, limitsOf());
  try {
    for (const piece of pieces) reader.write(piece);
    reader.write("", true);
    return events;
  } catch (error) {
    assert.ok(error instanceof DecodeError, error);
    return "rejected";
  }
}

Deno.test("the reader agrees with saxes, in content and in what it rejects", () =>
  fc.assert(
    fc.property(document, edits, cuts, (source, changes, sizes) => {
      const xml = mutate(source, changes);
      const ours = readWithOurs([xml]);
      assert.deepEqual(readWithOurs(split([...xml], sizes).map((piece) => piece.join(""))), ours);
      if (!SAXES_DEPARTS.some((pattern) => pattern.test(xml))) {
        assert.deepEqual(ours, readWithSaxes(xml), JSON.stringify(xml));
      }
    }),
    settings(),
  ));

Deno.test("the multipart reader keeps each part's bytes, and fails only with DecodeError", () => {
  const content = fc.string({ unit: fc.constantFrom("\r\n", "\n", "\r", "--", "--b", "--bx", "x", " ") }).filter((
    text,
  ) => !/(^|\n)--b(--|[ \r]*(\n|$))/.test(text));
  fc.assert(
    fc.property(fc.array(content, { minLength: 1 }), edits, (contents, changes) => {
      const body = `${
        contents.map((text, i) => `--b\r\n${i % 2 ? `Content-ID: <${i}>\r\n` : ""}\r\n${text}\r\n`).join("")
      }--b--`;
      const read = (text) => readMultipart(bytesOf(text), "multipart/related; boundary=b").map(({ bytes }) => bytes);
      assert.deepEqual(read(body), contents.map(bytesOf));
      try {
        read(mutate(body, changes));
      } catch (error) {
        assert.ok(error instanceof DecodeError, error);
      }
    }),
    settings(),
  );
});
