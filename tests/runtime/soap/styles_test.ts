// SOAP's styles, and the forms of WSDL.
import assert from "node:assert/strict";
import { elements, sequence } from "../../../fixtures/constructs.ts";
import { answering, bytesOf, fixture, generateFrom, moduleOf, through } from "../../support/project.ts";
import { definitions, echoWsdl, envelope, PREFIXES, wsdlOf } from "../../support/wsdl.ts";
import { contentOf, descendants, parseTree } from "../../support/xml.ts";

const stock = (name, content, after = "") =>
  envelope(`<k:${name} xmlns:k="urn:example:stock">${content}</k:${name}>${after}`);
const PART = { sku: "a", count: 2 };
const PART_XML = "<sku>a</sku><count>2</count>";

Deno.test("rpc/literal wraps unqualified parts, and a result of no parts is void", async () => {
  const { createClient } = await fixture("stock_literal");
  const fetch = answering(stock("reserveResponse", `<reserved><part>${PART_XML}</part></reserved>`));
  assert.deepEqual(await createClient({ fetch }).reserve({ times: 1, parts: { part: [PART] } }), {
    reserved: { part: [PART] },
  });
  assert.deepEqual(
    contentOf(fetch.requests[0].body),
    contentOf(stock("reserve", `<parts><part>${PART_XML}</part></parts><times>1</times>`)),
  );
  assert.equal(await createClient({ fetch: answering(stock("resetResponse", "")) }).reset(), undefined);
  await assert.rejects(createClient({ fetch }).reset(), { name: "DecodeError" });
});

const encoded = await fixture("stock_encoded");
const reserve = (body, options = {}) =>
  encoded.createClient({ fetch: answering(body), strict: true, ...options }).reserve({ parts: [], times: 1 });

Deno.test("rpc/encoded writes types and arrays", async () => {
  const fetch = through(encoded.createHandler({ reserve: ({ parts }) => ({ reserved: parts }) }));
  assert.deepEqual(await encoded.createClient({ fetch }).reserve({ parts: [PART], times: 1 }), { reserved: [PART] });
  const content =
    '<parts xsi:type="k:Parts" enc:arrayType="k:Part[1]"><item xsi:type="k:Part"><sku xsi:type="xsd:string">a</sku><count xsi:type="xsd:int">2</count></item></parts><times xsi:type="xsd:int">1</times>';
  assert.deepEqual(
    contentOf(fetch.requests[0].body),
    contentOf(
      stock("reserve", content).replace("xmlns:k", 'e:encodingStyle="http://schemas.xmlsoap.org/soap/encoding/" $&'),
    ),
  );
});

Deno.test("references are resolved forward, backward and through each other", async () => {
  const replies = [
    stock(
      "reserveResponse",
      '<reserved href="#r"/>',
      `<multiRef id="p">${PART_XML}</multiRef><multiRef id="q" href="#p"/><enc:Array id="r"><i href="#p"/><i href="#q"/></enc:Array>`,
    ),
    stock("reserveResponse", `<reserved><item id="p">${PART_XML}</item><item href="#p"/></reserved>`),
    stock("reserveResponse", '<reserved><i href="#p"/><i href="#p"/></reserved>').replace(
      "<e:Body>",
      `$&<o:Part id="p" enc:root="0">${PART_XML}</o:Part>`,
    ),
    stock("reserveResponse", `<reserved><x>${PART_XML}</x><y><o:sku>a</o:sku><count>2</count></y></reserved>`),
  ];
  for (const body of replies) assert.deepEqual(await reserve(body), { reserved: [PART, PART] });
  await assert.rejects(reserve(stock("reserveResponse", '<reserved href="#gone"/>')), /leads nowhere/);
  await assert.rejects(
    reserve(stock("reserveResponse", `<reserved><i enc:position="[3]">${PART_XML}</i></reserved>`)),
    /sparse/,
  );
  await assert.rejects(reserve(stock("resetResponse", "")), { name: "DecodeError" });
});

/** A WSDL of one operation whose input and output have these parts. */
function partsWsdl(schema: string, parts: string, style: string, input = '<s:body use="encoded" namespace="urn:t"/>') {
  return definitions(
    `<schema targetNamespace="urn:t">${schema}</schema>`,
    `<w:message name="M">${parts}</w:message>
    <w:portType name="T"><w:operation name="Op"><w:input message="t:M"/><w:output message="t:M"/></w:operation></w:portType>
    <w:binding name="B" type="t:T"><s:binding style="${style}"/><w:operation name="Op"><w:input>${input}</w:input><w:output>${input}</w:output></w:operation></w:binding>`,
  );
}

const arrayOf = (name, type) =>
  `<complexType name="${name}"><complexContent><restriction base="enc:Array"><attribute ref="enc:arrayType" w:arrayType="${type}"/></restriction></complexContent></complexType>`;
const LOCAL = { endpoint: "http://127.0.0.1:9/" };

Deno.test("arrays may be nested, rectangular or of any type", async () => {
  const parts =
    '<w:part name="jagged" type="t:J"/><w:part name="grid" type="t:G"/><w:part name="any" type="enc:Array"/>';
  const { createClient, createHandler } = await moduleOf(
    partsWsdl(arrayOf("J", "int[][]") + arrayOf("G", "enc:string[,]"), parts, "rpc"),
  );
  const fetch = through(createHandler({ Op: (value) => value }));
  const value = { jagged: [[1], [], [2, 3]], grid: [["a", "b", "c"], ["d", "e", "f"]], any: [1, "b", null, [true]] };
  assert.deepEqual(await createClient({ ...LOCAL, fetch }).Op(value), value);
  assert.match(fetch.requests[0].body, /arrayType="xsd:int\[\]\[3\]".*arrayType="xsd:string\[2,3\]"/);
  const untyped = answering(envelope('<t:OpResponse><any enc:arrayType="xsd:int[1]"><i>4</i></any></t:OpResponse>'));
  assert.deepEqual(await createClient({ ...LOCAL, fetch: untyped }).Op(value), { any: [4] });
});

Deno.test("references can neither loop nor multiply without bound", async () => {
  const { createClient } = await moduleOf(
    partsWsdl(`<complexType name="N">${sequence("n:t:N*")}</complexType>`, '<w:part name="n" type="t:N"/>', "rpc"),
  );
  const call = (refs) =>
    createClient({
      ...LOCAL,
      fetch: answering(envelope(`<t:OpResponse><n href="#0"/></t:OpResponse>${refs}`)),
      limits: { expansion: 1e5 },
    }).Op({ n: {} });
  await assert.rejects(call('<r id="0"><n href="#0"/></r>'), /circular/);
  await assert.rejects(call('<r id="0" href="#0"/>'), /limits\.depth/);
  const bomb = Array.from(
    { length: 60 },
    (_, i) => `<r id="${i}">${i < 59 ? `<n href="#${i + 1}"/>`.repeat(2) : ""}</r>`,
  ).join("");
  const once = `<r id="0">${Array.from({ length: 9999 }, (_, i) => `<n href="#${i + 1}"/>`).join("")}</r>`;
  assert.equal(
    (await call(once + Array.from({ length: 9999 }, (_, i) => `<r id="${i + 1}"/>`).join(""))).n.n.length,
    9999,
  );
  const nested = `<r id="0">${Array.from({ length: 99 }, (_, i) => `<n href="#${i + 1}"/>`).join("")}</r>${
    Array.from({ length: 99 }, (_, i) => `<n id="${i + 1}">`).join("")
  }${"<n/>".repeat(999)}${"</n>".repeat(99)}`;
  await assert.rejects(call(nested), /limits\.expansion/);
  await assert.rejects(call(bomb), { name: "DecodeError", message: /limits\.expansion/ });
});

Deno.test("a document of several parts is keyed by part name", async () => {
  const wsdl = partsWsdl(
    elements("A:int B:string"),
    '<w:part name="first" element="t:A"/><w:part name="second" element="t:B"/>',
    "document",
    '<s:body use="literal"/>',
  );
  const body = envelope("<t:A>1</t:A><t:B>b</t:B>");
  const fetch = answering(body);
  assert.deepEqual(await (await moduleOf(wsdl)).createClient({ ...LOCAL, fetch }).Op({ second: "b", first: 1 }), {
    first: 1,
    second: "b",
  });
  assert.deepEqual(contentOf(fetch.requests[0].body), contentOf(body));
});

Deno.test("a MIME binding sends its declared parts", async () => {
  const mime =
    '<multipartRelated xmlns="http://schemas.xmlsoap.org/wsdl/mime/"><part><s:body use="literal"/></part><part><content part="photo" type="image/png"/></part></multipartRelated>';
  const { createClient, createHandler } = await moduleOf(
    partsWsdl(
      elements("A:int"),
      '<w:part name="a" element="t:A"/><w:part name="photo" type="base64Binary"/>',
      "document",
      mime,
    ),
  );
  let received;
  const fetch = through(createHandler({ Op: (value, { attachments }) => (received = attachments, value) }));
  const client = createClient({ ...LOCAL, fetch });
  assert.equal(await client.Op(5, { attachments: [{ id: "photo", bytes: bytesOf("png") }] }), 5);
  assert.match(fetch.requests[0].headers.get("content-type"), /^multipart\/related;.*type="text\/xml"/);
  assert.deepEqual(received.map(({ id, ...rest }) => [id.split("=")[0], rest]), [["photo", {
    contentType: "image/png",
    bytes: bytesOf("png"),
  }]]);
  await assert.rejects(client.Op(5), { name: "EncodeError", path: "attachments" });
});

Deno.test("WSDL 2.0 has inherited operations, headers, faults and both SOAP versions", async () => {
  const { createClient, createHandler, SoapFault, diagnostics } = await moduleOf(
    `<description xmlns="http://www.w3.org/ns/wsdl" xmlns:s="http://www.w3.org/ns/wsdl/soap" xmlns:t="urn:t" targetNamespace="urn:t">
    <types><schema ${PREFIXES} targetNamespace="urn:t">${
      elements("In:int Out:int Key:string Oops:string")
    }</schema></types>
    <interface name="Base"><fault name="Bad" element="t:Oops"/>
      <operation name="twice"><input element="t:In"/><output element="t:Out"/><outfault ref="t:Bad"/></operation></interface>
    <interface name="I" extends="t:Base"><operation name="ping" pattern="http://www.w3.org/ns/wsdl/in-only"><input element="#none"/></operation>
      <operation name="raw"><input element="#any"/><output element="#any"/></operation></interface>
    <binding name="B" interface="t:I" type="http://www.w3.org/ns/wsdl/soap"><operation ref="t:twice" s:action="urn:twice"><input><s:header element="t:Key"/></input></operation></binding>
    <binding name="Old" type="http://www.w3.org/ns/wsdl/soap" s:version="1.1"/>
    <binding name="Rest" interface="t:I" type="http://www.w3.org/ns/wsdl/http"/>
    <service name="S" interface="t:I"><endpoint name="E" binding="t:B" address="http://127.0.0.1:9/"/><endpoint name="Old" binding="t:Old" address="http://127.0.0.1:9/"/></service>
  </description>`,
  );
  assert.deepEqual(diagnostics.map(({ severity, message }) => [severity, message]), [[
    "note",
    'binding "Rest" is not SOAP and is skipped',
  ]]);
  const twice = (n, { soapHeaders }) =>
    soapHeaders.Key ? 2 * n : Promise.reject(new SoapFault({ reason: "", faultName: "Bad", detail: "no key" }));
  const fetch = through(createHandler({ twice, ping() {}, raw: (elements) => elements }));
  const client = createClient({ fetch });
  assert.equal(await client.twice(2, { soapHeaders: { Key: "k" } }), 4);
  assert.match(fetch.requests[0].headers.get("content-type"), /soap\+xml.*action="urn:twice"/);
  await assert.rejects(createClient({ fetch, port: "Old" }).twice(2), { code: "Server", detail: "no key" });
  assert.equal(await client.ping(), undefined);
  const raw = [{ name: "a", children: [] }, { name: "b", children: ["c"] }];
  assert.deepEqual(await client.raw(raw), raw);
});

Deno.test("overloaded operations and ports of one name stay apart, and `then` is renamed", async () => {
  const operation = (name, message) =>
    `<w:operation name="${name}"><w:input name="${message}" message="t:${message}"/></w:operation>`;
  const bound = (name, input) =>
    `<w:operation name="${name}"><w:input name="${input}"><s:body use="literal"/></w:input></w:operation>`;
  const service = (name) =>
    `<w:service name="${name}"><w:port name="P" binding="t:B"><s:address location="http://127.0.0.1:9/${name}"/></w:port></w:service>`;
  const { createClient, createHandler } = await moduleOf(definitions(
    "",
    `
    <w:message name="One"><w:part name="a" type="int"/></w:message><w:message name="Two"><w:part name="b" type="int"/></w:message>
    <w:portType name="T">${
      operation("put", "Two") + operation("put", "One") + operation("then", "One") + operation("__proto__", "One")
    }</w:portType>
    <w:binding name="B" type="t:T"><s:binding style="rpc"/>${
      bound("put", "One") + bound("put", "Two") + bound("then", "One") + bound("__proto__", "One")
    }</w:binding>
    ${service("A") + service("B")}`,
  ));
  const calls = [];
  const fetch = through(
    createHandler({ put: (input) => void calls.push([1, input]), put$2: (input) => void calls.push([2, input]) }),
  );
  const client = await createClient({ fetch, port: "B.P" });
  assert.deepEqual(Object.keys(client), ["put", "put$2", "then_", "__proto__"]);
  await client.put$2({ b: 2 });
  await client.put({ a: 1 });
  assert.deepEqual([calls, fetch.requests[0].url], [[[2, { b: 2 }], [1, { a: 1 }]], "http://127.0.0.1:9/B"]);
});

Deno.test("a dangling reference is a warning with its position, and costs only what depends on it", async () => {
  const wsdl = wsdlOf(`<element name="Op" type="int"/>\n  <element name="OpResponse" type="t:Gone"/>`, {
    operations: ["Op", "Lost"],
  }).replace('message="t:LostIn"', 'message="t:Nowhere"');
  const { createClient, diagnostics } = await moduleOf(wsdl);
  assert.deepEqual(diagnostics.map(({ severity }) => severity), ["warning", "warning", "warning"]);
  assert.deepEqual([diagnostics[0].line, diagnostics[0].column], [4, 3]);
  assert.match(diagnostics[0].message, /type "\{urn:t\}Gone" is not defined/);
  const client = createClient({ fetch: answering(envelope("<t:OpResponse>x</t:OpResponse>")) });
  assert.deepEqual([Object.keys(client), (await client.Op(1)).children], [["Op"], ["x"]]);
});

Deno.test("a policy's demands are named, and a WSDL with no SOAP binding is refused", async () => {
  const policy =
    '<p:Policy xmlns:p="urn:p" xml:id="x"><p:UsernameToken/><p:IncludeTimestamp/><p:OptimizedMimeSerialization p:Optional="true"/></p:Policy>';
  const { diagnostics } = await generateFrom(
    echoWsdl("").replace("<w:types>", `${policy}$&`).replace(
      "<s:binding",
      '<o:PolicyReference URI="#x"/><o:UsingAddressing/>$&',
    ),
  );
  assert.match(diagnostics[0].message, /asks for usernameToken\(\), timestamp\(\), addressing\(\);/);
  const http = await generateFrom(echoWsdl("").replace("wsdl/soap/", "wsdl/http/"));
  assert.deepEqual([http.files, http.diagnostics.map(({ severity }) => severity)], [{}, ["note", "error"]]);
});

Deno.test("an encoded result may go by another conventional name, and by no other", async () => {
  const warnings = [];
  const renamed = stock("reserveResult", `<return><i>${PART_XML}</i></return>`);
  assert.deepEqual(await reserve(renamed, { strict: false, onWarning: (warning) => warnings.push(warning) }), {
    reserved: [PART],
  });
  assert.equal(warnings.length, 2);
  for (const name of ["Error", "reset", "resetResult"]) {
    await assert.rejects(reserve(stock(name, "<return/>"), { strict: false }), { name: "DecodeError" });
  }
  assert.deepEqual(await reserve(stock("reserveResponse", "<debug>x</debug><reserved/>"), { strict: false }), {
    reserved: [],
  });
});

Deno.test("a null item keeps its place in an array, and an encoded part may be null", async () => {
  const fetch = answering(stock("reserveResponse", `<reserved><i xsi:nil="true"/><i>${PART_XML}</i></reserved>`));
  assert.deepEqual(await encoded.createClient({ fetch }).reserve({ parts: null, times: 1 }), {
    reserved: [null, PART],
  });
  await assert.rejects(encoded.createClient({ fetch, strict: true }).reserve({ parts: [], times: 1 }), {
    path: "reserved[0]",
  });
});

Deno.test("encoded faults of one part name, and items with no type of their own, are told apart by type", async () => {
  const types = `<complexType name="A">${
    sequence("a:int")
  }</complexType><complexType name="B"><complexContent><extension base="t:A">${
    sequence("b:int")
  }</extension></complexContent></complexType>`;
  const wsdl = partsWsdl(types + arrayOf("As", "t:A[]"), '<w:part name="all" type="t:As"/>', "rpc")
    .replace(
      "<w:portType",
      '<w:message name="A"><w:part name="fault" type="t:A"/></w:message><w:message name="B"><w:part name="fault" type="t:B"/></w:message>$&',
    )
    .replace("</w:operation>", '<w:fault name="A" message="t:A"/><w:fault name="B" message="t:B"/>$&');
  const { createClient, createHandler, SoapFault } = await moduleOf(wsdl);
  const failing = createHandler({
    Op: () => Promise.reject(new SoapFault({ reason: "", faultName: "B", detail: { a: 1, b: 2 } })),
  });
  await assert.rejects(createClient({ ...LOCAL, fetch: through(failing) }).Op({ all: [] }), {
    faultName: "B",
    detail: { a: 1, b: 2 },
  });
  const fetch = answering(
    envelope('<t:OpResponse><all enc:arrayType="t:B[1]"><i><a>1</a><b>2</b></i></all></t:OpResponse>'),
  );
  assert.deepEqual(await createClient({ ...LOCAL, fetch }).Op({ all: [] }), { all: [{ $type: "B", a: 1, b: 2 }] });
});

Deno.test("operations of one element are told apart by their action, or not at all", async () => {
  const wsdl = wsdlOf(elements("A:int AResponse:int BResponse:int"), { operations: ["A", "B"] }).replace(
    'element="t:B"',
    'element="t:A"',
  ).replace('message="t:BIn"', '$& o:Action="urn:other"');
  const { addressing, createClient, createHandler } = await moduleOf(wsdl);
  const fetch = through(createHandler({ A: () => 1, B: () => 2 }));
  assert.deepEqual([
    await createClient({ fetch }).B(0),
    await createClient({ fetch, plugins: [addressing()], headers: { soapaction: '""' } }).B(0),
  ], [2, 2]);
  await assert.rejects(createClient({ fetch, headers: { soapaction: "" } }).B(0), {
    code: "Client",
    reason: /action must be one of/,
  });
});

Deno.test("common slips are read as they were meant", async () => {
  const schema =
    '<complexType name="Ints"><restriction base="enc:Array"><attribute ref="enc:arrayType" arrayType="int[]"/></restriction></complexType>' +
    `<element name="e" type="int"/><complexType name="S"><sequence><element ref="t:e" nillable="true"/>${
      elements("2nd:int?")
    }</sequence></complexType>` +
    '<simpleType name="long"><restriction base="t:long"/></simpleType>';
  const jms = '<w:binding name="J" type="t:T"><s:binding transport="http://www.w3.org/2010/soapjms/"/></w:binding>';
  const { files, diagnostics } = await generateFrom(
    partsWsdl(schema, '<w:part name="s" type="t:S"/>', "RPC").replace("<w:binding", `${jms}$&`),
  );
  assert.match(
    files["types.ts"],
    /type Ints = number\[\];[^]*interface S \{\n {2}e: number \| null;\n\}[^]*type long = bigint/,
  );
  assert.match(files["mod.ts"], /s: S \| null;[^]*SoapPorts = "B"/);
  assert.equal(diagnostics.filter(({ severity }) => severity === "warning").length, 2);
});

Deno.test("a type's name stays text in xsi:type and arrayType", async () => {
  const name = "A&quot; evil=&quot;1";
  const wsdl = partsWsdl(
    `<complexType name="${name}"/>${arrayOf("As", `t:${name}[]`)}`,
    '<w:part name="all" type="t:As"/>',
    "rpc",
  );
  const fetch = answering(envelope("<t:OpResponse/>"));
  await (await moduleOf(wsdl)).createClient({ ...LOCAL, fetch }).Op({ all: [{}] });
  const attributes = descendants(parseTree(fetch.requests[0].body)).flatMap(({ attributes }) =>
    Object.entries(attributes)
  );
  assert.deepEqual(attributes.filter(([key]) => key === "evil"), []);
  assert.equal(attributes.filter(([, value]) => value.includes('A" evil="1')).length, 2);
});
