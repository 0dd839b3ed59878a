import assert from "node:assert/strict";
import { limitsOf } from "../../../runtime/limits.ts";
import {
  addAttribute,
  addQualified,
  insertXml,
  removeAttribute,
  replaceContent,
  replaceXml,
  setContent,
} from "../../../runtime/xml/editing.ts";
import { elementAt, NodeBuilder, nodesIn } from "../../../runtime/xml/nodes.ts";
import { XmlReader } from "../../../runtime/xml/reader.ts";
import { contentXml, readEditable, serializedXml, writtenDocument, writtenXml } from "../../../runtime/xml/source.ts";

function readPlain(xml) {
  const builder = new NodeBuilder([], limitsOf());
  new XmlReader(builder, limitsOf()).write(xml, true);
  return builder.document;
}

const XML = '<?p i?><a xmlns:p="urn:p">1<b x="1"/><!--c--><c>&lt;</c></a>';
const EDITS = {
  "an element is inserted first": [(a) => insertXml(a, "<p:n/>", "first"), ['p">1', 'p"><p:n/>1']],
  "an element is inserted last": [(a) => insertXml(a, "<n/>"), ["</a>", "<n/></a>"]],
  "an element is inserted after a child": [(a, b) => insertXml(a, "<n/>", b), ["<!--", "<n/><!--"]],
  "an empty element gets a child": [(_, b) => insertXml(b, "<n/>"), ['"1"/>', '"1"><n/></b>']],
  "an element is replaced by mixed content": [(_, b) => replaceXml(b, "2<n/>3"), ['<b x="1"/>', "2<n/>3"]],
  "an element's content is replaced": [(_, __, c) => replaceContent(c, "2<p:n/>"), ["&lt;", "2<p:n/>"]],
  "a child is left out": [(a, _, c) => setContent(a, ["&", c]), ['1<b x="1"/><!--c-->', "&amp;"]],
  "an attribute is added": [(_, b) => addAttribute(b, "y", '"'), ['"1"/>', '"1" y="&quot;"/>']],
  "an attribute is removed": [(_, b) => removeAttribute(b, "x"), [' x="1"', ""]],
  "an absent attribute is removed": [(_, b) => removeAttribute(b, "y"), ["", ""]],
  "a prefix in scope is used": [(_, __, c) => addQualified(c, "p", "urn:p", "y", "2"), ["<c>", '<c p:y="2">']],
  "a taken prefix is avoided": [
    (_, __, c) => addQualified(c, "p", "urn:q", "y", "2"),
    ["<c>", '<c xmlns:p_="urn:q" p_:y="2">'],
  ],
};
for (const [name, [edit, change]] of Object.entries(EDITS)) {
  Deno.test(`the text and the tree agree once ${name}`, () => {
    for (const document of [readEditable(XML), readPlain(XML)]) {
      const root = elementAt(document);
      edit(root, ...nodesIn(root));
      assert.equal(writtenDocument(document), XML.replace(...change));
      assert.equal(`<?p i?>${serializedXml(root)}`, XML.replace(...change));
    }
  });
}

Deno.test("an edit leaves the rest of the text as it was written", () => {
  const root = elementAt(readEditable("<a  x='>'>&#65;\r\n<b /><![CDATA[<b>]]></a >"));
  assert.equal(contentXml(root), "&#65;\r\n<b /><![CDATA[<b>]]>");
  replaceXml(nodesIn(root)[0], "<n  y='1'/>");
  assert.equal(writtenXml(root), "<a  x='>'>&#65;\r\n<n  y='1'/><![CDATA[<b>]]></a >");
});

Deno.test("new elements belong to their parent, and have its namespaces", () => {
  const root = elementAt(readEditable('<a xmlns="urn:a"><b/></a>'));
  const [added] = replaceXml(nodesIn(root)[0], "<n/>");
  assert.deepEqual([added.parent === root, added.tag.ns], [true, "urn:a"]);
});

Deno.test("the limit on depth counts the elements around new content", () => {
  const [b] = nodesIn(elementAt(readEditable("<a><b/></a>")));
  const limits = limitsOf({ depth: 3 });
  replaceContent(b, "<c/>", { limits });
  assert.throws(() => replaceContent(b, "<c><d/></c>", { limits }), /limits.depth/);
});

Deno.test("new content cannot close the element that it goes into", () => {
  const root = elementAt(readEditable("<a/>"));
  for (const xml of ["</a><a>", "</within><within>", "</within><!--"]) {
    assert.throws(() => replaceContent(root, xml), /malformed XML/);
  }
});
