import assert from "node:assert/strict";
import { elements } from "../../../fixtures/constructs.ts";
import { answering, generateFrom, moduleOf, through } from "../../support/project.ts";
import { definitions, echoWsdl, envelope, partsWsdl, PREFIXES, wsdlOf } from "../../support/wsdl.ts";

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
  assert.match(diagnostics[0].message, /asks for plugins: \[usernameToken\(.*\), timestamp\(\), addressing\(\)\]$/);
  const http = await generateFrom(echoWsdl("").replace("wsdl/soap/", "wsdl/http/"));
  assert.deepEqual([http.files, http.diagnostics.map(({ severity }) => severity)], [{}, ["note", "error"]]);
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
