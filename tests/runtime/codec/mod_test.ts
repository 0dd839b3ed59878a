// The rules for reading and writing that go beyond a construct's round trip.
import assert from "node:assert/strict";
import { elements, restriction, sequence } from "../../../fixtures/constructs.ts";
import { codecOf } from "../../support/codec.ts";
import { moduleOf, through } from "../../support/project.ts";
import { echoWsdl, envelope } from "../../support/wsdl.ts";
import { contentOf, find, parseTree } from "../../support/xml.ts";

Deno.test("reading forgives departures from the schema, and reports each", async () => {
  const { read } = await codecOf(
    sequence("a:int b:string? c:int+ d:date?! e:t:Size?"),
    restriction("Size", "string", { enumeration: "S" }),
  );
  assert.deepEqual(await read("<a> +1 </a><c>2</c>"), [{ a: 1, c: [2] }, []]);
  assert.deepEqual(await read("<c>2</c><a>1</a><c>3</c>"), [{ a: 1, c: [2, 3] }, ["a"]]);
  assert.deepEqual(await read("<o:a>1</o:a><c>2</c>"), [{ a: 1, c: [2] }, ["a"]]);
  assert.deepEqual(await read("<a>1</a><x><a>5</a></x><c>2</c>"), [{ a: 1, c: [2] }, ["x"]]);
  assert.deepEqual(await read(""), [{ c: [] }, ["a", "c"]]);
  assert.deepEqual(await read("<a/><b/><c>2</c><d/>"), [{ b: "", c: [2], d: null }, ["a", "d"]]);
  assert.deepEqual(await read('<a xsi:nil="true"/><c>2</c><d xsi:nil="1"/>'), [{ c: [2], d: null }, ["a"]]);
  assert.deepEqual(await read('<a xsi:nil="false">1</a><c>2</c><e>XL</e>'), [{ a: 1, c: [2], e: "XL" }, ["e"]]);
  assert.deepEqual(await read("<a>1</a><c>2</c><e/>"), [{ a: 1, c: [2] }, ["e"]]);
  assert.deepEqual(await read('<a z="1">1</a>stray<c>2</c>'), [{ a: 1, c: [2] }, ["a", ""]]);
});

Deno.test("reading is never wrong", async () => {
  const { read } = await codecOf(
    sequence("a:int? l:long* d:dateTime? b:boolean? x:base64Binary? f:float? next:t:Data*"),
  );
  const refused = {
    "<a>abc</a>": "a",
    "<a>1.5</a>": "a",
    "<a>0x1</a>": "a",
    "<a>9007199254740993</a>": "a",
    "<a>1</a><a>1</a>": "a",
    "<a/><a>1</a>": "a",
    "<l>1</l><l>9223372036854775808</l>": "l[1]",
    "<b>yes</b>": "b",
    "<x>*</x>": "x",
    "<f>1,5</f>": "f",
    "<next><a>1</a></next><next><a>2</a></next><next><a>z</a></next>": "next[2].a",
    "<next><a>1</a></next><next><a>2</a><a>3</a></next>": "next[1].a",
  };
  for (const [xml, path] of Object.entries(refused)) {
    await assert.rejects(read(xml), { name: "DecodeError", path }, xml);
  }
});

Deno.test("defaults and fixed values are filled in", async () => {
  const { read, write } = await codecOf(
    '<sequence><element name="a" type="int" default="5" minOccurs="0"/></sequence>' +
      '<attribute name="unit" type="string" default="kg"/><attribute name="v" type="int" fixed="2" use="required"/>',
  );
  assert.deepEqual(await read("<a/>", 'v="2"'), [{ a: 5, unit: "kg", v: 2 }, []]);
  assert.deepEqual(await read("", 'v="2" unit=""'), [{ unit: "", v: 2 }, []]);
  assert.deepEqual(find(parseTree(await write({})), "Op").attributes, { v: "2" });
});

Deno.test("writing takes a safe number for a bigint or a decimal, a Date for a dateTime, and undefined as absent", async () => {
  const { write } = await codecOf(sequence("l:long? d:decimal? t:dateTime? s:string? v:anyType?"));
  const xml = await write({
    t: new Date(0),
    d: 0.5,
    l: 7,
    s: undefined,
    unknown: undefined,
    v: { $type: "xsd:short", $value: 3 },
  });
  assert.deepEqual(
    contentOf(xml),
    contentOf(
      envelope(
        '<t:Op><t:l>7</t:l><t:d>0.5</t:d><t:t>1970-01-01T00:00:00.000Z</t:t><t:v xsi:type="xsd:short">3</t:v></t:Op>',
      ),
    ),
  );
  const wrong = [
    { l: 2 ** 53 },
    { l: 1.5 },
    { l: 2n ** 63n },
    { d: "1e3" },
    { d: NaN },
    { t: new Date(NaN) },
    { t: "today" },
    { s: "\0" },
    { s: "\ud800" },
    { s: "\uffff" },
    { v: {} },
  ];
  for (const value of wrong) await assert.rejects(write(value), { name: "EncodeError", path: Object.keys(value)[0] });
  for (const value of [null, [], "text", new Map()]) {
    await assert.rejects(write(value), { name: "EncodeError", path: "" });
  }
});

Deno.test("writing refuses wrong counts, a circular value, and mixed content out of order", async () => {
  const { write } = await codecOf(
    `<sequence><element name="a" type="int" minOccurs="2" maxOccurs="3"/>${elements("next:t:Data? m:t:M?")}</sequence>`,
    `<complexType name="M" mixed="true">${sequence("x:int y:int")}</complexType>`,
  );
  for (const a of [[], [1], [1, 2, 3, 4]]) await assert.rejects(write({ a }), { name: "EncodeError", path: "a" });
  const circular = { a: [1, 2] };
  await assert.rejects(write(circular.next = circular), { name: "EncodeError", message: /limits\.depth/ });
  await assert.rejects(write({ a: [1, 2], m: { $items: [{ y: 1 }, { x: 1 }] } }), {
    name: "EncodeError",
    path: "m.$items",
  });
});

Deno.test("an XmlElement's names cannot break out, and its prefixes cannot capture ours", async () => {
  const { write } = await codecOf('<sequence><any maxOccurs="unbounded"/></sequence><anyAttribute/>');
  const good = { name: "a", children: [] };
  for (
    const element of [
      { ...good, name: "a><b" },
      { ...good, attributes: { 'x="1" y': "" } },
      { ...good, attributes: { xmlns: "u" } },
      { ...good, prefixes: { "a b": "u" } },
      "<a/>",
    ]
  ) {
    await assert.rejects(write({ $any: [element] }), { name: "EncodeError", path: "$any[0]" });
  }
  await assert.rejects(write({ $any: [good], $attributes: { "a b": "" } }), { name: "EncodeError" });
  const xml = await write({
    $any: [{ name: "a", namespace: "urn:t", prefixes: { ns2: "urn:z" }, children: ["ns2:q"] }],
  });
  assert.deepEqual(contentOf(xml), contentOf(envelope('<t:Op><t:a xmlns:z="urn:z">z:q</t:a></t:Op>')));
});

Deno.test("prefixes are the caller's, and may make a namespace the default", async () => {
  const { write } = await codecOf(
    `<sequence><element name="a" type="t:Data" form="unqualified" minOccurs="0"/>${elements("b:int?")}</sequence>`,
  );
  const value = { a: { b: 1 }, b: 2 };
  assert.match(
    await write(value, { prefixes: { "urn:t": "web", "http://schemas.xmlsoap.org/soap/envelope/": "E" } }),
    /<E:Body><web:Op><a><web:b>/,
  );
  const xml = await write(value, { prefixes: { "urn:t": "" } });
  assert.match(xml, /<Op xmlns="urn:t">/);
  assert.deepEqual(contentOf(xml), contentOf(await write(value)));
  await assert.rejects(write(value, { prefixes: { "urn:t": "a b" } }), { name: "EncodeError" });
});

Deno.test("optional properties named like Object's own are ordinary data", async () => {
  const { createClient, createHandler } = await moduleOf(
    echoWsdl(
      sequence("toString:int* constructor:int? __proto__:t:Data?") +
        '<attribute name="valueOf" type="int"/><anyAttribute/>',
    ),
  );
  const client = createClient({ fetch: through(createHandler({ Op: (value) => value })) });
  for (
    const value of [
      {},
      JSON.parse('{"toString":[1],"valueOf":2,"__proto__":{"constructor":3},"$attributes":{"__proto__":"x"}}'),
    ]
  ) {
    assert.deepEqual(await client.Op(value), value);
  }
});

Deno.test("a string of digits is taken for a bigint, but stays a string where a union has one", async () => {
  const { write } = await codecOf(
    sequence("l:long? u:t:U?"),
    '<simpleType name="U"><union memberTypes="long string"/></simpleType>',
  );
  assert.match(await write({ l: "-9007199254740993", u: "007" }), />-9007199254740993<.*>007</);
  for (const l of ["", "1.0", " 1", "9223372036854775808"]) await assert.rejects(write({ l }), { path: "l" });
});
