// SOAP's literal styles, through a generated client.
import assert from "node:assert/strict";
import { elements } from "../../../fixtures/constructs.ts";
import { answering, bytesOf, fixture, moduleOf, through } from "../../support/project.ts";
import { envelope, partsWsdl, wsdlOf } from "../../support/wsdl.ts";
import { contentOf } from "../../support/xml.ts";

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

const LOCAL = { endpoint: "http://127.0.0.1:9/" };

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
