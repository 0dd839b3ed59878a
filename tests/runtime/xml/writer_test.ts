import assert from "node:assert/strict";
import { TreeBuilder } from "../../../runtime/xml/tree.ts";
import { XmlWriter } from "../../../runtime/xml/writer.ts";
import { feed } from "../../support/layers.ts";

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
