import assert from "node:assert/strict";
import { TreeBuilder } from "../../../runtime/xml/tree.ts";
import { feed, XSI } from "../../support/layers.ts";

const treeOf = (xml) => feed(new TreeBuilder(() => {}), xml).built;

Deno.test("events become elements, with text joined and declarations left out", () => {
  assert.deepEqual(treeOf('<a xmlns="urn:a" xmlns:p="urn:p" p:x="1">t&amp;<![CDATA[u]]><b xmlns=""/>v</a>'), {
    name: "a",
    namespace: "urn:a",
    attributes: { "{urn:p}x": "1" },
    children: ["t&u", { name: "b", children: [] }, "v"],
  });
});

Deno.test("elements that are written alike each have attributes of their own, whatever those are named", () => {
  const rows = Array.from({ length: 20 }, (_, i) => `<row id="${i}" __proto__="p${i}" constructor="c"/>`);
  assert.deepEqual(
    treeOf(`<rows>${rows.join("")}</rows>`).children.map(({ attributes }) => Object.entries(attributes)),
    rows.map((_, i) => [["id", `${i}`], ["__proto__", `p${i}`], ["constructor", "c"]]),
  );
});

Deno.test("xsi:type is expanded, and a prefix that a value may use is kept", () => {
  const [typed, text, clock] = treeOf(
    `<r ${XSI} xmlns:p="urn:p" xmlns:q1="urn:q"><a xsi:type="p:T"/><b at="q1:x">see p:y</b><c>12:30 1p:z no:z</c></r>`,
  ).children;
  assert.deepEqual([Object.values(typed.attributes), typed.prefixes], [["{urn:p}T"], undefined]);
  assert.deepEqual(text.prefixes, { q1: "urn:q", p: "urn:p" });
  assert.equal(clock.prefixes, undefined);
});

Deno.test("each element is counted", () => {
  let count = 0;
  feed(new TreeBuilder(() => count++), "<a><b>1</b><c><d/></c></a>");
  assert.equal(count, 4);
});
