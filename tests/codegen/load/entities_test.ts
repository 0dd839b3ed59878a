import assert from "node:assert/strict";
import { parseXml, positionOf } from "../../../codegen/load/xml.ts";

const parse = (subset, body) => parseXml({ file: "a.xsd", url: "a", text: `<!DOCTYPE a [${subset}]>\n${body}` }, 99);
const valueOf = (subset, value) => parse(subset, `<a v="${value}"/>`).attributes.get("v");
const chain = (length, first, times = 1) =>
  Array.from({ length }, (_, i) => `<!ENTITY e${i} "${i ? `&e${i - 1};`.repeat(times) : first}">`).join("");

Deno.test("an entity is expanded with the entities and characters that it refers to", () => {
  const subset = `<!ENTITY slug "&part;(&dash;&part;)*"><!ENTITY dash "&#x2D;"><!ENTITY part '[a-z&#38;#38;&amp;]+'>`;
  assert.equal(valueOf(subset, "^&slug;"), "^[a-z&&]+(-[a-z&&]+)*");
});

Deno.test("an entity's quotes stay within the attribute", () => {
  assert.equal(valueOf(`<!ENTITY q '" w="&#39;'>`, "&q;"), `" w="'`);
});

Deno.test("the first declaration counts, and none in a comment or for a predefined name", () => {
  const subset = '<!-- <!ENTITY e "no"> --><!ENTITY % e "no"><!ENTITY e "yes"><!ENTITY e "no"><!ENTITY lt "no">';
  assert.equal(valueOf(subset, "&e;&lt;"), "yes<");
});

Deno.test("an entity may hold elements, and what follows keeps its line", () => {
  const { children } = parse('<!ENTITY two "<b/>\n<c/>">', "<a>&two;\n<d/></a>");
  assert.deepEqual(children.map(({ local }) => local), ["b", "c", "d"]);
  assert.equal(positionOf(children[2]).line, 4);
});

Deno.test("a reference in a CDATA section, or to an unknown entity, stays in the documentation", () => {
  assert.equal(parse('<!ENTITY e "x">', "<documentation>&e;<![CDATA[&e;]]>&nbsp;</documentation>").text, "x&e;&nbsp;");
});

Deno.test("an external entity is refused", () => {
  assert.throws(() => valueOf('<!ENTITY e SYSTEM "e.txt">', "&e;"), /not in this file's DOCTYPE/);
});

Deno.test("an entity that refers to itself is refused", () => {
  assert.throws(() => valueOf('<!ENTITY a "&b;"><!ENTITY b "&a;">', "&a;"), /&a; refers to itself/);
});

Deno.test("entities may nest 32 deep", () => {
  assert.equal(valueOf(chain(32, "x"), "&e31;"), "x");
  assert.throws(() => valueOf(chain(33, "x"), "&e32;"), /nest deeper than 32/);
});

Deno.test("what entities add is bounded, by nesting and by repeating alike", () => {
  const large = `<!ENTITY e "${"x".repeat(1 << 20)}">`;
  assert.equal(valueOf(large, "&e;".repeat(4)).length, 1 << 22);
  assert.throws(() => valueOf(large, "&e;".repeat(5)), /expand to more than 4194304/);
  assert.throws(() => valueOf(chain(20, "ha", 10), "&e19;"), /expand to more than/);
  assert.equal(valueOf(chain(20, "", 10), "&e19;"), "");
});
