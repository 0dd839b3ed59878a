import assert from "node:assert/strict";
import { sequence } from "../../../fixtures/constructs.ts";
import { answering, fixture, moduleOf, through } from "../../support/project.ts";
import { envelope, partsWsdl } from "../../support/wsdl.ts";
import { contentOf, descendants, parseTree } from "../../support/xml.ts";

const stock = (name, content, after = "") =>
  envelope(`<k:${name} xmlns:k="urn:example:stock">${content}</k:${name}>${after}`);
const PART = { sku: "a", count: 2 };
const PART_XML = "<sku>a</sku><count>2</count>";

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
