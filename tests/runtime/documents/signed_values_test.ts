import assert from "node:assert/strict";
import { elements } from "../../../fixtures/constructs.ts";
import { documentsOf, rootOf, schemaOf } from "../../support/schemas.ts";

const DS = "http://www.w3.org/2000/09/xmldsig#";
const { readXml, writeXml } = await documentsOf(
  schemaOf(
    `<complexType name="Sale"><sequence>${elements("n:int* seal:hexBinary? at:dateTime?")}` +
      '<any namespace="##other" minOccurs="0"/></sequence></complexType>' +
      elements("Slip:t:Sale Copy:t:Sale") +
      rootOf("Batch", '<sequence><element ref="t:Slip" maxOccurs="unbounded"/></sequence>'),
  ),
  { map: { dateTime: "Date" } },
);
const CONTENT = "\n <s:n>007</s:n><!-- a --><s:seal>0a</s:seal><s:at>2020-01-01T00:00:00Z</s:at>" +
  `<Signature xmlns='${DS}'><SignatureValue>AA==</SignatureValue></Signature>`;
const SLIP = `<s:Slip xmlns:s='urn:t'>${CONTENT}</s:Slip>`;

Deno.test("an unchanged signed document is written as it was read, with its processing instructions", () => {
  const value = readXml("Slip", `<?xml version="1.0"?>\r\n<?a b?>${SLIP.replace("\n", "\r\n")}<?c d?>`);
  assert.equal(writeXml("Slip", value, { indent: true }), `<?a b?>${SLIP}<?c d?>`);
});

Deno.test("a signed document goes into a batch as it was read, outside the batch's default namespace", () => {
  const inner = SLIP.replace("<s:Slip", '$& xmlns=""');
  assert.equal(writeXml("Batch", { Slip: [readXml("Slip", SLIP)] }), `<Batch xmlns="urn:t">${inner}</Batch>`);
});

Deno.test("a signed element leaves its batch with the declarations that it inherited", () => {
  const slip = `<s:Slip xmlns:o="urn:inner">${CONTENT}</s:Slip>`;
  const batch = readXml("Batch", `<?a b?><Batch xmlns="urn:t" xmlns:s="urn:t" xmlns:o="urn:outer">${slip}</Batch>`);
  assert.equal(writeXml("Slip", batch.Slip[0]), slip.replace("<s:Slip", '$& xmlns="urn:t" xmlns:s="urn:t"'));
});

Deno.test("any change to a signed value is written", () => {
  const changes = [
    (value) => value.n[0]++,
    (value) => value.n.push(1),
    (value) => delete value.n,
    (value) => value.seal[0]++,
    (value) => value.seal = Uint8Array.of(10, 1),
    (value) => value.at.setUTCFullYear(2021),
    (value) => value.$any[0].children.pop(),
  ];
  for (const change of changes) {
    const value = readXml("Slip", SLIP);
    change(value);
    assert.match(writeXml("Slip", value), /^<Slip xmlns="urn:t">/, `${change}`);
  }
});

Deno.test("a signed value is written anew under another name or with a schema's location", () => {
  assert.match(writeXml("Copy", readXml("Slip", SLIP)), /^<Copy xmlns="urn:t"><n>7</);
  assert.match(writeXml("Slip", readXml("Slip", SLIP), { schemaLocation: "a.xsd" }), /a\.xsd"><n>7</);
});

Deno.test("a value that holds no Signature is written anew", () => {
  const unsigned = SLIP.replaceAll("Signature", "KeyInfo");
  assert.match(writeXml("Slip", readXml("Slip", unsigned)), /<n>7</);
  const batch = readXml("Batch", `<Batch xmlns="urn:t">${SLIP}${SLIP.replace(DS, "urn:other")}</Batch>`);
  assert.deepEqual(writeXml("Batch", { ...batch }).match(/\d+(?=<\/(s:)?n>)/g), ["007", "7"]);
});

Deno.test("a value whose Signature is only a placeholder is written anew", () => {
  for (const empty of ["<SignatureValue> </SignatureValue>", "<SignatureValue />text", ""]) {
    assert.match(writeXml("Slip", readXml("Slip", SLIP.replace(/<SignatureValue.*Value>/, empty))), /<n>7</);
  }
});

Deno.test("indentation and prefixes apply to the elements around an exclusive signature's target", () => {
  const batchOf = (uri, transform = "xml-exc-c14n") => {
    const reference = `<Reference URI="${uri}"><Transform Algorithm="${transform}"/></Reference>`;
    return `<Batch xmlns='urn:t'>${SLIP.replace(">", " Id='a'>").replace("<SignatureValue", `${reference}$&`)}</Batch>`;
  };
  const saved = (xml, options) => writeXml("Batch", readXml("Batch", xml), options);
  assert.match(saved(batchOf("#a"), { indent: 1 }), /^<Batch xmlns="urn:t">\n <s:Slip [^]*>007</);
  assert.match(saved(batchOf("#a"), { prefixes: { "urn:t": "p" } }), /^<p:Batch [^]*>007</);
  assert.equal(saved(batchOf("#a")), batchOf("#a"));
  for (const xml of [batchOf(""), batchOf("#b"), batchOf("#a", "inclusive")]) {
    assert.equal(saved(xml, { indent: 1 }), xml);
  }
});
