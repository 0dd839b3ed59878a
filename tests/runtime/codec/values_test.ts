// The rules for reading and writing that go beyond a construct's round trip.
import assert from "node:assert/strict";
import { elements, restriction, sequence } from "../../../fixtures/constructs.ts";
import { answering, moduleOf, through } from "../../support/project.ts";
import { echoWsdl, envelope } from "../../support/wsdl.ts";
import { contentOf, find, parseTree } from "../../support/xml.ts";

/** Reads and writes a type. `read` also checks that `strict` refuses exactly what gives a warning. */
async function codecOf(content: string, globals = "", options = {}) {
  const { createClient } = await moduleOf(
    echoWsdl(content, globals).replace('element="t:Op"', 'element="t:In"').replace(
      "</schema>",
      '<element name="In"><complexType/></element></schema>',
    ),
    options,
  );
  const writer = await moduleOf(echoWsdl(content, globals), options);
  return {
    async read(children: string, attributes = "") {
      const fetch = answering(envelope(`<OpResponse xmlns="urn:t" ${attributes}>${children}</OpResponse>`));
      const warnings = [];
      const value = await createClient({ fetch, onWarning: ({ path }) => warnings.push(path) }).Op();
      assert.deepEqual(await createClient({ fetch }).Op(), value);
      const strict = createClient({ fetch, strict: true }).Op();
      if (warnings.length) await assert.rejects(strict, { name: "DecodeError", path: warnings[0] });
      else assert.deepEqual(await strict, value);
      return [value, warnings];
    },
    async write(value, clientOptions = {}) {
      const fetch = answering(envelope("<t:OpResponse/>"));
      await writer.createClient({ fetch, ...clientOptions }).Op(value);
      return fetch.requests[0].body;
    },
  };
}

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

Deno.test("a choice with no branch or two is reported, and a repeated group starts empty", async () => {
  const { read } = await codecOf(
    `<sequence><choice>${elements("a:int b:int")}</choice><choice maxOccurs="9">${
      elements("c:int? d:int?")
    }</choice></sequence>`,
  );
  assert.deepEqual(await read("<a>1</a>"), [{ a: 1, $items: [] }, []]);
  assert.deepEqual(await read("<a>1</a><b>2</b>"), [{ a: 1, b: 2, $items: [] }, ["b"]]);
  assert.deepEqual(await read("<c>1</c><x/><d>2</d>"), [{ $items: [{ c: 1 }, { d: 2 }] }, ["$items[0].x", ""]]);
});

Deno.test("an xsi:type that is not known reads as the declared type", async () => {
  const globals = `<complexType name="A">${
    sequence("n:int")
  }</complexType><complexType name="B"><complexContent><extension base="t:A"/></complexContent></complexType>`;
  const { read } = await codecOf(sequence("a:t:A"), globals);
  assert.deepEqual(await read('<a xsi:type="A"><n>1</n></a>'), [{ a: { n: 1 } }, []]);
  assert.deepEqual(await read('<a xsi:type="B"><n>1</n></a>'), [{ a: { $type: "B", n: 1 } }, []]);
  assert.deepEqual(await read('<a xsi:type="C"><n>1</n></a>'), [{ a: { n: 1 } }, ["a"]]);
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

const FACETS = restriction("Code", "string", { pattern: ["[A-Z-[IO]]{2}\\d", "\\i\\c*\\.x$"], maxLength: "5" }) +
  restriction("Short", "t:Code", { length: "3" }) + restriction("Size", "string", { enumeration: "S" }) +
  restriction("Price", "decimal", { minExclusive: "0", maxInclusive: "99999999999999999999.5", fractionDigits: "2" }) +
  restriction("Day", "date", { minInclusive: "2020-01-01" }) + restriction("Blob", "base64Binary", { maxLength: "2" });
const FACETED = sequence("code:t:Code? short:t:Short? size:t:Size? price:t:Price? day:t:Day? blob:t:Blob?");

Deno.test("facets are checked with validate, and only then", async () => {
  const [checked, unchecked] = [await codecOf(FACETED, FACETS, { validate: true }), await codecOf(FACETED, FACETS)];
  await checked.write({
    code: "é.x$",
    short: "AB1",
    size: "S",
    price: "99999999999999999999.500",
    day: "2020-01-01",
    blob: Uint8Array.of(1, 2),
  });
  const wrong = [
    { code: "AI1" },
    { code: "AB12" },
    { code: "abcd.x$" },
    { short: "a.x$" },
    { short: "ab1" },
    { size: "M" },
    { price: "0" },
    { price: "0.001" },
    { price: "99999999999999999999.51" },
    { day: "2019-12-31" },
    { blob: Uint8Array.of(1, 2, 3) },
  ];
  for (const value of wrong) {
    await assert.rejects(checked.write(value), { name: "EncodeError", path: Object.keys(value)[0] });
    await unchecked.write(value);
  }
  assert.deepEqual(await checked.read("<code>no</code>"), [{ code: "no" }, ["code"]]);
});

Deno.test("a mapping to number refuses what a number cannot hold, and a dateTime with no offset is UTC", async () => {
  const { read } = await codecOf(sequence("l:long? t:dateTime?"), "", { map: { long: "number", dateTime: "Date" } });
  await assert.rejects(read("<l>9007199254740992</l>"), { name: "DecodeError", path: "l" });
  assert.deepEqual(await read("<t>1970-01-01T00:00:01.5</t>"), [{ t: new Date(1500) }, []]);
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

Deno.test("a decimal is spelled as its pattern says, also by a patch, and clients without one do not grow", async () => {
  const globals = restriction("Cents", "decimal", { pattern: "\\d+\\.\\d{2}" });
  const { write } = await codecOf(sequence("d:t:Cents* b:boolean"), globals, {
    patch: { "Data.b": { pattern: "0|1" } },
  });
  assert.match(await write({ d: ["9.5", ".5", "1.2300", "1.234"], b: true }), />9.50<.*>0.50<.*>1.23<.*>1.234<.*b>1</);
  const plain = await moduleOf(echoWsdl(sequence("s:t:Code"), restriction("Code", "string", { pattern: "\\d" })));
  assert.doesNotMatch(plain.files["runtime.ts"], /Automaton/);
});

Deno.test("enumerations and fixed values compare as values", async () => {
  const cases = [
    ["dateTime", "2002-01-01T12:00:00-00:00", "2002-01-01T13:00:00.000+01:00", "2002-01-01T12:00:00"],
    ["dateTime", "2002-01-01T12:00:00.12340Z", "2002-01-01T12:00:00.1234Z", "2002-01-01T12:00:00.1235Z"],
    ["time", "12:00:00Z", "13:00:00+01:00", "12:00:01Z"],
    ["duration", "P1DT1H", "PT25H", "P25D"],
    ["decimal", "100000000000000000000.10", "+0100000000000000000000.1", "100000000000000000000.2"],
  ];
  for (const [base, listed, same, other] of cases) {
    const content = `<sequence>${
      elements("e:t:E?")
    }<element name="f" type="${base}" fixed="${listed}" minOccurs="0"/></sequence>`;
    const { read, write } = await codecOf(content, restriction("E", base, { enumeration: listed }), { validate: true });
    assert.deepEqual(await read(`<e>${same}</e><f>${same}</f>`), [{ e: same, f: same }, []]);
    assert.deepEqual(await read(`<e>${other}</e>`), [{ e: other }, ["e"]]);
    await write({ e: same, f: same });
    await assert.rejects(write({ f: other }), { name: "EncodeError", path: "f" });
  }
});

Deno.test("with map json, a result goes through JSON and comes back as an input, inline or as attachments", async () => {
  const stub = await moduleOf(
    echoWsdl(sequence("l:long u:positiveInteger b:base64Binary h:hexBinary v:anyType*")),
    { map: "json" },
  );
  assert.match(stub.files["types.ts"], /l: string;\s+u: string;\s+b: string;\s+h: string;/);
  const reply = envelope(
    '<OpResponse xmlns="urn:t"><l>9007199254740993</l><u>1</u><b>AQ\nI=</b><h>caFE</h>' +
      '<v xsi:type="xsd:unsignedLong">1</v></OpResponse>',
  );
  const value = { l: "9007199254740993", u: "1", b: "AQI=", h: "CAFE", v: ["1"] };
  const result = await stub.createClient({ fetch: answering(reply) }).Op(value);
  assert.deepEqual(JSON.parse(JSON.stringify(result)), value);
  for (const plugins of [[], [stub.mtom()]]) {
    const client = stub.createClient({ plugins, fetch: through(stub.createHandler({ Op: (input) => input })) });
    assert.deepEqual(await client.Op(value), value);
    await assert.rejects(client.Op({ ...value, b: "*" }), { name: "EncodeError", path: "b" });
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

Deno.test("a forgotten or wrong $type gets the subtypes that would do, and the schema's own name counts", async () => {
  const sub = (name, content) =>
    `<complexType name="${name}"><complexContent><extension base="t:Base">${
      sequence(content)
    }</extension></complexContent></complexType>`;
  const globals = `<complexType name="Base"/>${
    sub("Account", "Name:string") + sub("File", "Name:string") + sub("Case", "Subject:string")
  }`;
  const { write } = await codecOf(sequence("all:t:Base* v:anyType?"), globals);
  await assert.rejects(write({ all: [{ Name: "a" }] }), {
    message: "all[0].Name: is not in the schema; set $type to a subtype that has it: Account, File_",
  });
  for (const value of [{ all: [{ $type: "Acount" }] }, { v: { $type: "acount" } }]) {
    await assert.rejects(write(value), /\$type: .*did you mean "Account"/);
  }
  const named = ($type) => write({ all: [{ $type, Name: "a" }], v: { $type, Name: "b" } });
  assert.equal(await named("File"), await named("File_"));
  const abstract = await codecOf(sequence("all:t:Base*"), globals.replace('"Base"', '$& abstract="true"'));
  await assert.rejects(abstract.write({ all: [{ Subject: "a" }] }), { message: "all[0].$type: must be one of Case" });
});
