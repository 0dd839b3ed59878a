import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { elements, sequence } from "../../../fixtures/constructs.ts";
import { answering, bytesOf, fixture, moduleOf } from "../../support/project.ts";
import { readerOf, resultOf } from "../../support/replies.ts";
import { envelope, wsdlOf } from "../../support/wsdl.ts";

const WCF = 'xmlns:z="http://schemas.microsoft.com/2003/10/Serialization/"';
const read = await readerOf(
  sequence("s:string* next:t:Data*! list:t:List? link:t:Link?"),
  `<complexType name="List">${sequence("n:int*")}</complexType>
  <complexType name="Link"><attribute name="href" type="string"/></complexType>`,
);

Deno.test("elements inside a string are part of it", async () => {
  const markup = '<b o:x="&quot;">1 &lt; 2<br/></b><i></i>';
  const [value, warnings] = await read(resultOf(`<s>a &amp; ${markup}!</s>`));
  assert.deepEqual([value, warnings[0]], [
    { s: [`a & ${markup}!`] },
    "s[0]: holds the element b, which is read as text",
  ]);
});

Deno.test("a reference in literal XML reads as the value referred to", async () => {
  const twice = { next: [{ s: ["a"] }, { s: ["a"] }] };
  const replies = [
    resultOf('<next id="r"><s>a</s></next><next href="#r"/>'),
    resultOf('<next href="#r"/><next id="r"><s>a</s></next>'),
    resultOf('<next><s id="r">a</s></next><next><s href="#r"/></next>'),
    resultOf('<next z:Id="1"><s z:Id="2">a</s></next><next z:Ref="1" xsi:nil="true"/>', WCF),
    resultOf('<next href="#r"/><next href="#r"/>').replace("</e:Body>", '<multiRef id="r"><t:s>a</t:s></multiRef>$&'),
  ];
  for (const reply of replies) {
    const [value, warnings] = await read(reply);
    assert.deepEqual(value, twice);
    assert.notEqual(value.next[0], value.next[1]);
    assert.match(warnings.join(), /is a reference to #/);
    const records = read.stub.createClient({ fetch: answering(reply) }).Op.stream({}, ["next"]);
    assert.deepEqual(await Array.fromAsync(records), twice.next);
  }
  assert.deepEqual(await read(resultOf('<link href="#r"/>')), [{ link: { href: "#r" } }, []]);
  assert.deepEqual(await read(resultOf('<s href="#top">up</s>')), [{ s: ["up"] }, ["s[0]: unknown attribute href"]]);
  await assert.rejects(read(resultOf('<next href="#gone"/>')), { path: "next[0]", message: /leads nowhere/ });
  await assert.rejects(read(resultOf('<next id="r"><next href="#r"/></next>')), /circular/);
});

Deno.test("a stream does not keep every record that has an id", async () => {
  const records = Array.from({ length: 2000 }, (_, i) => `<next id="r${i}"><s>a</s></next>`).join("");
  const stream = (last) =>
    Array.fromAsync(
      read.stub.createClient({ fetch: answering(resultOf(records + last)), limits: { recordBytes: 20_000 } })
        .Op.stream({}, ["next"]),
    );
  assert.equal((await stream("")).length, 2000);
  await assert.rejects(stream('<next href="#r0"/>'), /leads nowhere/);
});

Deno.test("an encoded array fills a type of one repeated element", async () => {
  for (const attribute of ['enc:arrayType="xsd:int[2]"', 'xsi:type="enc:Array"']) {
    assert.deepEqual(await read(resultOf(`<list ${attribute}><item>1</item><item>2</item></list>`)), [
      { list: { n: [1, 2] } },
      ["list: is an encoded array, read as n"],
    ]);
  }
});

Deno.test("one result element of another name is the result, unless it is plainly something else", async () => {
  const named = (name, content = "<t:s>a</t:s>") => `<t:${name}>${content}</t:${name}>`;
  assert.deepEqual(await read(envelope(named("Answer"))), [{ s: ["a"] }, ["Answer is read as OpResponse"]]);
  for (const body of [named("Answer") + named("More"), named("Answer", "<why/>"), named("ServiceError"), named("In")]) {
    await assert.rejects(read(envelope(body)), { name: "DecodeError", message: /expected OpResponse, got \{urn:t\}/ });
  }
  const wsdl = wsdlOf(elements("A:int AResponse:int B:int BResponse:int"), { operations: ["A", "B"] });
  for (const options of [{}, { operations: ["A"] }]) {
    const { createClient } = await moduleOf(wsdl, options);
    await assert.rejects(
      createClient({ fetch: answering(envelope(named("BResponse", "1"))) }).A(1),
      /expected AResponse/,
    );
  }
});

Deno.test("an empty Body is {} only where the result needs no content", async () => {
  assert.deepEqual(await read(envelope(" ")), [{}, ["the Body lacks OpResponse, which is read as empty"]]);
  for (const content of [`<choice>${elements("a:int b:int")}</choice>`, '<attribute name="a" use="required"/>']) {
    await assert.rejects((await readerOf(content))(envelope("")), /expected OpResponse in the Body/);
  }
});

Deno.test("an encrypted reply is called by its name", async () => {
  const encrypted = '<EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#"/>';
  for (const reply of [envelope(encrypted), resultOf(encrypted)]) await assert.rejects(read(reply), /is encrypted/);
});

Deno.test("an encoded reply may be in its request's namespace, as Axis sends it", async () => {
  const wsdl = (await Deno.readTextFile(new URL("../../../fixtures/stock_encoded.wsdl", import.meta.url)))
    .replace(/(<(\w+:)?output>\s*<[^>]*namespace=")[^"]*/g, "$1urn:elsewhere");
  assert.match(wsdl, /urn:elsewhere/);
  const { createClient } = await moduleOf(wsdl);
  const call = (ns) =>
    createClient({
      strict: true,
      fetch: answering(envelope(`<k:reserveResponse xmlns:k="${ns}"><reserved/></k:reserveResponse>`)),
    })
      .reserve({ parts: [], times: 1 });
  assert.deepEqual(await call("urn:example:stock"), { reserved: [] });
  await assert.rejects(call("urn:third"), /namespace/);
});

Deno.test("a fault has its actor, its headers and every entry of its detail", async () => {
  const { createClient, createHandler, SoapFault } = await fixture("orders");
  const faultOf = (content, header) =>
    createClient({ fetch: answering(envelope(`<e:Fault>${content}</e:Fault>`, header)) }).GetOrder({ id: 1n })
      .catch((error) => error);
  const quota = (text) => `<Quota xmlns="urn:example:orders">${text}</Quota>`;
  const detail =
    '<detail><o:host>a</o:host><MissingOrder xmlns="urn:example:orders"><id>4</id></MissingOrder></detail>';
  const fault = await faultOf(`<faultactor>urn:gateway</faultactor>${detail}`, quota(7));
  assert.deepEqual([fault.actor, fault.soapHeaders, fault.detail], ["urn:gateway", { quota: 7 }, { id: 4n }]);
  assert.deepEqual(fault.details.map(({ name }) => name), ["host", "MissingOrder"]);
  assert.equal((await faultOf("", quota("n/a"))).soapHeaders.$any[0].name, "Quota");
  assert.equal((await faultOf("<e:Node>urn:node</e:Node><e:Role>urn:role</e:Role>")).actor, "urn:role");
  assert.equal((await faultOf("<e:Node>urn:node</e:Node>")).actor, "urn:node");

  const handler = createHandler({ GetOrder: () => Promise.reject(new SoapFault({ reason: "", actor: "urn:a&b" })) });
  for (const port of ["Orders", "Orders12"]) {
    const client = createClient({ port, fetch: (url, init) => handler(new Request(url, init)) });
    await assert.rejects(client.GetOrder({ id: 1n }), { actor: "urn:a&b", soapHeaders: {}, details: [] });
  }
});

Deno.test("what has two readings, or content that is dropped, does not pass in silence", async () => {
  const read = await readerOf(
    `<sequence><element name="item" type="t:Item" minOccurs="0" maxOccurs="unbounded" nillable="true"/><element name="sum" type="t:Sum" minOccurs="0"/></sequence>`,
    `<complexType name="Item">${sequence("a:int?")}</complexType>
    <complexType name="Big"><complexContent><extension base="t:Item"/></complexContent></complexType>
    <complexType name="Sum"><simpleContent><extension base="decimal"><attribute name="unit" type="string"/></extension></simpleContent></complexType>`,
  );
  assert.deepEqual(
    await read(resultOf('<item xsi:nil="true"><a>1</a></item><item xsi:nil="untrue"/><item xsi:nil="1"> </item>')),
    [
      { item: [null, {}, null] },
      ["item[0]: is nil, so its content is skipped"],
    ],
  );
  assert.deepEqual((await read(resultOf('<item i:type="t:Big"/>')))[0], { item: [{ $type: "Big" }] });
  await assert.rejects(read(resultOf('<item id="r"/><item id="r"/><item href="#r"/>')), /leads to more than one/);
  await assert.rejects(read(resultOf('<sum unit="EUR">1,5</sum>')), /"Sum\.\$value"/);
  const fault = "<e:Fault><faultstring><b>Fatal</b>: no user</faultstring></e:Fault>";
  await assert.rejects(read(envelope(fault)), { reason: "<b>Fatal</b>: no user" });
});

Deno.test("a declared fault's element is not taken for the result", async () => {
  const fetch = answering(envelope('<MissingOrder xmlns="urn:example:orders"><id>1</id></MissingOrder>'));
  await assert.rejects(
    (await fixture("orders")).createClient({ fetch }).GetOrder({ id: 1n }),
    /expected GetOrderResponse/,
  );
});

Deno.test("a notice in another charset after the envelope does not decide the charset", async () => {
  const read = await readerOf(sequence("a:string"));
  const xml = bytesOf(`<?xml version="1.0" encoding="ISO-8859-1"?>${resultOf("<a>é</a>")}`);
  assert.deepEqual((await read(Uint8Array.from([...xml, 0x67, 0xfc, 0x6c]), "text/xml; charset=utf-8"))[0], { a: "é" });
});

Deno.test("an element of another namespace gives way to the declared one of its name", async () => {
  for (
    const content of [sequence("a:int"), sequence("a:int").replace("</seq", '<any namespace="urn:x" minOccurs="0"/>$&')]
  ) {
    const read = await readerOf(content);
    assert.deepEqual(await read(resultOf("<a>1</a><o:a>2</o:a>")), [{ a: 1 }, ["a: unknown element {urn:o}a"]]);
    assert.deepEqual((await read(resultOf("<o:a>2</o:a><a>1</a>")))[0], { a: 1 });
    await assert.rejects(read(resultOf("<o:a>2</o:a><o:a>1</o:a>")), /occurs twice/);
  }
});

Deno.test("href is data in a subtype that takes any attribute", async () => {
  const types = `<complexType name="Item"/><complexType name="Open"><complexContent><extension base="t:Item">
    <anyAttribute/></extension></complexContent></complexType>`;
  const read = await readerOf(sequence("item:t:Item"), types);
  const item = { $type: "Open", $attributes: { href: "#top" } };
  assert.deepEqual(await read(resultOf('<item xsi:type="t:Open" href="#top"/>')), [{ item }, []]);
});

Deno.test("neither a style sheet nor a comment is taken for the declaration", async () => {
  const read = await readerOf(sequence("a:string"));
  const declaring = (charset) => `<?xml version="1.0" encoding="${charset}"?>`;
  for (const aside of ['<?xml-stylesheet href="a.xsl"?>', `<!-- ${declaring("UTF-8")} -->`]) {
    const bytes = Buffer.from(declaring("ISO-8859-1") + aside + resultOf("<a>Zoë</a>"), "latin1");
    assert.deepEqual(await read(bytes), [{ a: "Zoë" }, []]);
  }
});
