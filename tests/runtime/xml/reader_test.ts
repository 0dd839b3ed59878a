import assert from "node:assert/strict";
import { limitsOf } from "../../../runtime/limits.ts";
import { XmlReader } from "../../../runtime/xml/reader.ts";
import { feed, recorder } from "../../support/layers.ts";

const eventsOf = (xml, options?) => feed(recorder(), xml, options).events;

/** An element that has been seen never, once, and often enough to have a shortcut. */
const REPEATS = [0, 1, 40];

Deno.test("a document becomes events, with names resolved and text unescaped", () => {
  const xml = `<?xml version="1.0"?>\n<a xmlns="urn:a" xmlns:p="urn:p" x="1 &lt;\t2" p:y='"'>` +
    "<p:b/>one\r\ntwo<!-- c --><![CDATA[<&>]]>&#x1F600;<c xmlns=''>3</c ></a>\n";
  const expected = [
    '<{urn:a}a x=1 < 2 {urn:p}y=">',
    ...["<{urn:p}b>", "</>", "one\ntwo<&>😀"],
    ...["<c>", "3", "</>", "</>"],
  ];
  assert.deepEqual(eventsOf(xml), expected);
  assert.deepEqual(eventsOf(xml.split("")), expected);
});

Deno.test("an element reads the same, however often one like it has come before", () => {
  const cases = [
    ["<i>x</i>", "<i>a&amp;b</i>", ["<i>", "a&b", "</>"]],
    ["<i>x</i>", "<i></i>", ["<i>", "</>"]],
    ["<i>x</i>", "<i>a]b</i >", ["<i>", "a]b", "</>"]],
    ["<i>x</i>", "<i>a<i>b</i></i>", ["<i>", "a", "<i>", "b", "</>", "</>"]],
    ["<i>x</i>", "<ii>y</ii>", ["<ii>", "y", "</>"]],
    ['<i a="1"/>', '<i a="&gt;>\n"/>', ["<i a=>> >", "</>"]],
    ['<i a="1"/>', '<i a="2" b="3"/>', ["<i a=2 b=3>", "</>"]],
    ['<i xmlns="urn:a"/>', '<i xmlns="urn:b>"/>', ["<{urn:b>}i>", "</>"]],
    ["\n <i>x</i>", "\n\t<i> </i>", ["\n\t", "<i>", " ", "</>"]],
  ];
  for (const [usual, last, expected] of cases) {
    for (const count of REPEATS) {
      const events = eventsOf(`<r>${usual.repeat(count)}${last}</r>`);
      assert.deepEqual(events.slice(-expected.length - 1, -1), expected, `${last} after ${count}`);
    }
  }
});

Deno.test("what is malformed is refused, however often its like was well-formed", () => {
  const cases = [
    ["<i>x</i>", "<i>x</j>", /expected <\/i>/],
    ["<i>x</i>", "<i>]]></i>", /]]> in text/],
    ["<i>x</i>", "<i>\0</i>", /illegal character/],
    ["<i>x</i>", "<i>&nbsp;</i>", /bad reference/],
    ['<i a="1"/>', '<i a="<"/>', /< in an attribute/],
    ['<i a="1"/>', '<i a="1" a="1"/>', /repeated attribute/],
    ['<i xmlns:p="u"><p:j/></i>', "<i><p:j/></i>", /undeclared prefix p/],
  ];
  for (const [usual, last, message] of cases) {
    for (const count of REPEATS) {
      assert.throws(() => eventsOf(`<r>${usual.repeat(count)}${last}</r>`), { name: "DecodeError", message }, last);
    }
  }
});

Deno.test("a document has one whole root, and no DTD", () => {
  assert.throws(() => eventsOf("<a>1</a><a>2</a>"), /a second root/);
  assert.throws(() => eventsOf("<a/>x"), /text outside the root/);
  assert.throws(() => eventsOf("<a><b>"), /cut off/);
  assert.throws(() => eventsOf('<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>'), /DOCTYPE is not allowed/);
});

Deno.test("depth and attributes are bounded, for an element of plain text too", () => {
  assert.equal(eventsOf("<a><b>1</b></a>", { limits: { depth: 2 } }).length, 5);
  assert.throws(() => eventsOf("<a><b><c>1</c></b></a>", { limits: { depth: 2 } }), /limits\.depth/);
  assert.throws(() => eventsOf('<a x="" y=""/>', { limits: { attributes: 1 } }), /limits\.attributes/);
});

Deno.test("names and namespace names are bounded, and values are not", () => {
  const long = "x".repeat(2049);
  for (const xml of [`<${long}/>`, `<a ${long}=""/>`, `<a xmlns="${long}"/>`, `<a xmlns:p="${long}"/>`]) {
    assert.throws(() => eventsOf(xml), /limits\.nameLength \(2048\)/);
    assert.equal(eventsOf(xml, { limits: { nameLength: 2049 } }).length, 2);
  }
  assert.equal(eventsOf(`<a xmlns:p="u" p:type="${long}" b="${long}"/>`).length, 2);
});

Deno.test("an event comes as soon as its text is there", () => {
  const handler = recorder();
  const reader = new XmlReader(handler, limitsOf());
  reader.write("<a><b>1</b><c>long te");
  assert.deepEqual(handler.events, ["<a>", "<b>", "1", "</>", "<c>", "long te"]);
  assert.equal(reader.ended, false);
  reader.write("xt</c></a>");
  assert.equal(reader.ended, true);
});

Deno.test("a handler may take plain elements whole, and pass an element's content to another", () => {
  const calls = [];
  const inner = { ...recorder(), leaf: (tag, _, text) => calls.push(`inner ${tag.local}=${text}`) };
  feed(
    { inner, open: (tag) => calls.push(`open ${tag.local}`), text() {}, close: () => calls.push("close") },
    "<a><b>1</b><c/></a>",
  );
  assert.deepEqual(calls, ["open a", "inner b=1", "inner c=", "close"]);
});

Deno.test("ever new tags are read as the first were", () => {
  const names = Array.from({ length: 10_000 }, (_, i) => `n${i}`);
  const events = eventsOf(`<r><s>${names.map((name) => `<${name}>${name}</${name}><same/>`).join("")}</s></r>`);
  assert.deepEqual(events.slice(2, -2), names.flatMap((name) => [`<${name}>`, name, "</>", "<same>", "</>"]));
});

Deno.test("a leniency hears of what is forgiven, and decides", () => {
  const heard = [];
  const leniency = {
    character: (code) => heard.push(code),
    namespace: ({ prefix }) => `urn:${prefix}`,
    trailer: (text) => text && heard.push(text),
  };
  assert.deepEqual(eventsOf("<p:a>\x01&#2;</p:a>rest", { leniency }), ["<{urn:p}a>", "\x01\x02", "</>"]);
  assert.deepEqual(heard, [1, 2, "rest"]);
});
