import assert from "node:assert/strict";
import { parseXml } from "../../../runtime/addons/parse_xml.ts";
import { TreeBuilder } from "../../../runtime/xml/tree.ts";
import { XmlWriter } from "../../../runtime/xml/writer.ts";
import { feed, XSI } from "../../support/layers.ts";

function written(element, prefixes = {}) {
  const writer = new XmlWriter(prefixes, 8);
  const xml = writer.kept(element);
  return `<root${writer.declarations}>${xml}</root>`;
}

Deno.test("a namespace gets the caller's prefix, else the hint, else a number, and is declared once", () => {
  const writer = new XmlWriter({ "urn:a": "ns2" }, 8);
  const prefixes = [
    writer.prefix("urn:b", "b"),
    writer.prefix("urn:c"),
    writer.prefix("urn:a"),
    writer.prefix("urn:b"),
  ];
  assert.deepEqual(prefixes, ["b", "ns2_", "ns2", "b"]);
  assert.equal(writer.declarations, ' xmlns:b="urn:b" xmlns:ns2_="urn:c" xmlns:ns2="urn:a"');
});

Deno.test("an element is read back as it was written, also where its prefixes hide the message's", () => {
  const element = {
    name: "a",
    namespace: "urn:a",
    attributes: { "{urn:a}x": '<"\t\n>', "{http://www.w3.org/2001/XMLSchema-instance}type": "{urn:a}T" },
    prefixes: { ns1: "urn:other" },
    children: ["ns1:name & \r]]>", { name: "b", children: [] }],
  };
  for (const prefixes of [{}, { "urn:a": "" }]) {
    assert.deepEqual(feed(new TreeBuilder(() => {}), written(element, prefixes)).built.children, [element]);
  }
});

Deno.test("what XML cannot hold is refused", () => {
  const circular = { name: "a", children: [] };
  circular.children.push(circular);
  const cases = [
    [{ name: "a b", children: [] }, /is no XML name/],
    [{ name: "a", attributes: { xmlns: "urn:a" }, children: [] }, /is no XML name/],
    [{ name: "a", attributes: { x: 1 }, children: [] }, /expected a string/],
    [{ name: "a", children: ["\ud800"] }, /XML cannot carry/],
    [{ name: "a" }, /expected an XmlElement/],
    [circular, /limits\.depth/],
  ];
  for (const [element, message] of cases) assert.throws(() => written(element), { name: "EncodeError", message });
});

const read = (xml) => feed(new TreeBuilder(() => {}), xml).built;
const TK = { "urn:tickets": "tk" };
const TICKET = '<Ticket xmlns="urn:tickets"><id>41</id></Ticket>';

Deno.test("the caller's prefix replaces the one that an element was read with", () => {
  assert.equal(
    written(read(TICKET), TK),
    '<root xmlns:tk="urn:tickets"><tk:Ticket><tk:id>41</tk:id></tk:Ticket></root>',
  );
});

Deno.test("the caller's prefix replaces that of an attribute and of a type", () => {
  const xml = written(read(`<o:a xmlns:o="urn:o" xmlns:t="urn:tickets" ${XSI} t:x="1" xsi:type="t:T"/>`), TK);
  assert.match(xml, /<o:a .* tk:x="1" xsi:type="tk:T">/);
});

Deno.test("an element keeps its own prefix in a namespace for which the caller has none", () => {
  assert.equal(written(read(TICKET), { "urn:other": "o" }), `<root>${TICKET}</root>`);
});

Deno.test("an element that holds an XML Signature keeps its prefixes", () => {
  const signed = TICKET.replace("</id>", '<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"></Signature>$&');
  assert.equal(written(read(signed), TK), `<root>${signed}</root>`);
  assert.match(written(read(signed.replace("xmldsig#", "other")), TK), /<tk:Ticket/);
  assert.match(written(read(signed.replaceAll("Signature", "KeyInfo")), TK), /<tk:Ticket/);
});

Deno.test("a Signature in one element does not hold back the caller's prefix in the next", () => {
  const writer = new XmlWriter(TK, 8);
  writer.kept(read('<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"/>'));
  assert.match(writer.kept(read(TICKET)), /^<tk:Ticket/);
});

Deno.test("an element from parseXml keeps its prefixes when it is changed or taken from its parent", () => {
  const changed = parseXml(TICKET);
  changed.children.push("!");
  assert.doesNotMatch(written(changed, TK), /tk/);
  assert.doesNotMatch(written(parseXml(`<a><b>${TICKET}</b></a>`).children[0].children[0], TK), /tk/);
});
