import assert from "node:assert/strict";
import fc from "fast-check";
import { elementAt, nodesFrom } from "../../../runtime/xml/nodes.ts";
import { contentXml, readEditable, writtenDocument, writtenXml } from "../../../runtime/xml/source.ts";
import { settings } from "../../support/fuzz.ts";

const filler = fc.constantFrom(
  "",
  "",
  "1",
  "\r\n",
  "\r",
  "a\r\n\r\nb",
  "&lt;>",
  "<!-- <b> -->",
  "<![CDATA[</b>]]>",
  "<?p <?>",
);
const attributes = fc.constantFrom("", "", " ", ` x='>"'`, '\r\nx="\r\n"');
/** Each element as its text, its content, and the same for all elements within it. */
const { element } = fc.letrec((tie) => ({
  element: fc.tuple(attributes, fc.oneof({ maxDepth: 3 }, fc.constant([]), fc.array(tie("item"))), filler, fc.nat(3))
    .map(([written, items, last, form]) => {
      const content = items.map(([before, [[xml]]]) => before + xml).join("") + last;
      const end = form === 1 ? "</b\r\n>" : "</b>";
      const xml = !content && form === 0 ? `<b${written}/>` : `<b${written}>${content}${end}`;
      return [[xml, content], ...items.flatMap(([, inner]) => inner)];
    }),
  item: fc.tuple(filler, tie("element")),
}));

Deno.test("each element knows its own text, whatever its line ends, quotes and neighbors", () => {
  fc.assert(
    fc.property(element, fc.constantFrom("", "\ufeff\r\n", "<?xml version='1.0'?>\r\n"), (elements, prolog) => {
      // The reader takes its shortcuts once it has seen a tag some times.
      const content = elements[0][0].repeat(12);
      const xml = `${prolog}<a>${content}</a>\r\n`;
      const document = readEditable(xml);
      const found = nodesFrom(elementAt(document)).map((node) => [writtenXml(node), contentXml(node)]);
      assert.deepEqual(found, [[`<a>${content}</a>`, content], ...Array(12).fill(elements).flat()]);
      assert.equal(writtenDocument(document), xml);
    }),
    settings(0.05),
  );
});
