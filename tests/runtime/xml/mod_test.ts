import assert from "node:assert/strict";
import fc from "fast-check";
import { SaxesParser } from "saxes";
import { DecodeError } from "../../../runtime/errors.ts";
import { limitsOf } from "../../../runtime/limits.ts";
import { XmlReader } from "../../../runtime/xml/reader.ts";
import { cuts, edits, mutate, settings, split } from "../../support/fuzz.ts";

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
