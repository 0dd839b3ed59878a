import assert from "node:assert/strict";
import { addonOf, answering, moduleOf } from "../../support/project.ts";
import { echoWsdl, envelope } from "../../support/wsdl.ts";

const stub = await moduleOf(echoWsdl('<sequence><any processContents="lax"/></sequence>'), { with: ["xml"] });
const { parseXml, xmlText } = await addonOf(stub, "xml");
const TICKET =
  `<k:Ticket xmlns:k='urn:k' xmlns:spare="urn:s" a='>'>\r\n<!-- c --><Seal xmlns="urn:seal" k:by="&#65;"/><none/></k:Ticket>`;

async function sent(element, options = {}) {
  const fetch = answering(envelope("<t:OpResponse><a/></t:OpResponse>"));
  await stub.createClient({ fetch, ...options }).Op({ $any: [element] });
  return /Op[^>]*>([^]*)<\/[^<]*Op>/.exec(fetch.requests[0].body)[1];
}

Deno.test("what parseXml gives is sent exactly as it was written, until it is changed", async () => {
  const element = parseXml(`<?xml version="1.0"?>\n${TICKET}<!-- after -->`);
  assert.deepEqual([await sent(element), xmlText(element)], [TICKET, TICKET]);
  assert.equal(await sent(element, { prefixes: { "urn:t": "" } }), TICKET.replace(" ", ' xmlns="" '));
  element.children[1].attributes["{urn:k}by"] = "B";
  assert.equal(
    await sent(element),
    '<k:Ticket xmlns:k="urn:k" xmlns:spare="urn:s" a="&gt;">\n<Seal xmlns="urn:seal" k:by="B"></Seal><none></none></k:Ticket>',
  );
  assert.throws(() => parseXml("<!DOCTYPE a><a/>"), { name: "DecodeError" });
});

Deno.test("an element that was read keeps its prefixes, and compares equal to a plain one", async () => {
  const reply = envelope(
    '<t:OpResponse><o:A xsi:type="xsd:string" o:b="1"><C xmlns="urn:c" xsi:type="D"/></o:A></t:OpResponse>',
  );
  const { $any: [element] } = await stub.createClient({ fetch: answering(reply) }).Op({ $any: [parseXml("<a/>")] });
  const text =
    '<o:A xmlns:o="urn:o" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:xsd="http://www.w3.org/2001/XMLSchema" ' +
    'xsi:type="xsd:string" o:b="1"><C xmlns="urn:c" xsi:type="D"></C></o:A>';
  assert.deepEqual([xmlText(element), await sent(element)], [text, text]);
  assert.deepEqual(element, structuredClone(element));
  assert.deepEqual(parseXml(xmlText(structuredClone(element))), element);
});

Deno.test("an element that is renamed, or moved under another meaning of its prefix, keeps its namespaces", () => {
  const [outer, inner] = [
    parseXml('<p:a xmlns:p="urn:1" xmlns="urn:d"/>'),
    parseXml('<r xmlns:p="urn:2"><p:b p:c="1"/></r>'),
  ];
  outer.children.push(inner.children[0], { name: "bare", children: [] });
  delete outer.namespace;
  assert.deepEqual(parseXml(xmlText(outer)), { ...outer });
});
