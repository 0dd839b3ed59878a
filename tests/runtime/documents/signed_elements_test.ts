import assert from "node:assert/strict";
import { xmlText } from "../../../runtime/documents/write.ts";
import { TreeBuilder } from "../../../runtime/xml/tree.ts";
import { feed, XSI } from "../../support/layers.ts";

const signature = (content = "") => `<Signature xmlns="http://www.w3.org/2000/09/xmldsig#">${content}</Signature>`;
const kept = (xml) => feed(new TreeBuilder(() => {}), `<s:Body xmlns:s="urn:soap">${xml}</s:Body>`).built.children[0];

Deno.test("a signed element gains no declaration from its envelope", () => {
  for (const start of ['<r xmlns="urn:r" xmlns:q="urn:q">', "<r>"]) {
    const xml = `${start}<note>s:three q:x</note><deep>${signature()}</deep></r>`;
    assert.equal(xmlText(kept(xml)), xml);
  }
});

Deno.test("an element that is unsigned, signed exclusively or copied declares what its text uses", () => {
  const exclusive = signature('<Transform Algorithm="http://www.w3.org/2001/10/xml-exc-c14n#"></Transform>');
  const element = (content) => kept(`<r xmlns="urn:r"><note>s:three</note>${content}</r>`);
  const unsigned = element(signature().replaceAll("Signature", "KeyInfo"));
  for (const each of [unsigned, element(exclusive), { ...element(signature()) }]) {
    assert.match(xmlText(each), /<note xmlns:s="urn:soap"/);
  }
});

Deno.test("a word before a colon and a space is no prefix", () => {
  assert.equal(kept("<r>Time in s: 3</r>").prefixes, undefined);
});

Deno.test("an xsi:type keeps its prefix where several stand for its namespace", () => {
  const types = ["Cash", "p:Cash", "q:Cash"].map((type) => `<x xsi:type="${type}"></x>`).join("");
  const xml = `<r xmlns:q="urn:r" xmlns="urn:r" xmlns:p="urn:r" ${XSI}>${types}</r>`;
  assert.equal(xmlText(kept(xml)), xml);
});
