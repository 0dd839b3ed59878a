import assert from "node:assert/strict";
import { answering, moduleOf, through } from "../../support/project.ts";
import { envelope, partsWsdl } from "../../support/wsdl.ts";

const endpoint = "http://127.0.0.1:9/";
const ENCODING_12 = "http://www.w3.org/2003/05/soap-encoding";

Deno.test("the only value of an encoded result may have any name", async () => {
  const { createClient } = await moduleOf(partsWsdl("", '<w:part name="a" type="int"/>', "rpc"));
  const read = (content, strict = false) =>
    createClient({ endpoint, strict, fetch: answering(envelope(`<t:OpResponse>${content}</t:OpResponse>`)) }).Op({
      a: 0,
    });
  assert.deepEqual(await read("<Count>7</Count>", true), { a: 7 });
  for (const content of ["<n>1</n><a>7</a>", "<a>7</a><n>1</n>", '<note xsi:type="xsd:string">x</note><a>7</a>']) {
    assert.deepEqual(await read(content), { a: 7 });
  }
});

Deno.test("an array of SOAP 1.2's encoding keeps its items and its dimensions", async () => {
  const grid = `<complexType name="Grid" xmlns:e="${ENCODING_12}"><complexContent><restriction base="e:Array">
    <attribute ref="e:itemType" w:itemType="int"/><attribute ref="e:arraySize" w:arraySize="* 2"/>
  </restriction></complexContent></complexType>`;
  const { createClient } = await moduleOf(partsWsdl(grid, '<w:part name="a" type="t:Grid"/>', "rpc"));
  const items = [1, 2, 3, 4].map((item) => `<item>${item}</item>`).join("");
  const fetch = answering(
    envelope(`<t:OpResponse><a xmlns:n="${ENCODING_12}" n:arraySize="* 2">${items}</a></t:OpResponse>`),
  );
  assert.deepEqual(await createClient({ endpoint, fetch, strict: true }).Op({ a: [[5, 6]] }), { a: [[1, 2], [3, 4]] });
  assert.match(fetch.requests[0].body, /enc:itemType="xsd:int" enc:arraySize="1 2"/);
});

Deno.test("a fault's entry is in the namespace that its binding names, and a nil one is not of its type", async () => {
  const wsdl = partsWsdl("", '<w:part name="a" type="int"/>', "rpc")
    .replace('<w:output message="t:M"/>', '$&<w:fault name="Bad" message="t:M"/>')
    .replace("</w:output>", '$&<w:fault name="Bad"><s:fault name="Bad" use="encoded" namespace="urn:o"/></w:fault>');
  const { createClient, createHandler, SoapFault } = await moduleOf(wsdl);
  const faultOf = (fetch) => createClient({ endpoint, fetch }).Op({ a: 1 }).catch((fault) => fault);
  const Op = () => Promise.reject(new SoapFault({ reason: "No", faultName: "Bad", detail: 4 }));
  const thrown = await faultOf(through(createHandler({ Op })));
  assert.deepEqual([thrown.detail, thrown.details[0].namespace], [4, "urn:o"]);
  const nil = await faultOf(answering(envelope('<e:Fault><detail><o:a xsi:nil="true"/></detail></e:Fault>')));
  assert.deepEqual([nil.faultName, nil.detail[0].name], [undefined, "a"]);
});
