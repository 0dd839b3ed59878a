import assert from "node:assert/strict";
import { join } from "node:path";
import { sequence } from "../../../fixtures/constructs.ts";
import { folderOf, generateFrom } from "../../support/project.ts";
import { rootOf, schemaOf } from "../../support/schemas.ts";
import { echoWsdl } from "../../support/wsdl.ts";

const DS = "http://www.w3.org/2000/09/xmldsig#";
const messagesOf = ({ diagnostics }) => diagnostics.map(({ message }) => message);

Deno.test("the schema of XML Signature is built in, wherever it is imported from", async () => {
  const content = `<sequence><element ref="ds:Signature" xmlns:ds="${DS}"/></sequence>`;
  const w3c = "https://www.w3.org/TR/xmldsig-core/xmldsig-core-schema.xsd";
  for (const [location, offline] of [["", true], ["missing.xsd", true], [w3c, true], [w3c, false]]) {
    const wsdl = echoWsdl(content, `<import namespace="${DS}" schemaLocation="${location}"/>`);
    const generated = await generateFrom(wsdl, { offline });
    assert.deepEqual(messagesOf(generated), []);
    assert.match(generated.files["types.ts"], /\n {2}Signature: SignatureType;[^]*Modulus: CryptoBinary;/);
  }
});

Deno.test("an import is found among the named schemas, whose wildcards alone may be empty", async () => {
  const other = schemaOf(rootOf("Memo", "<sequence><any/></sequence>"), "urn:o");
  const schemas = [join(folderOf({ "memo.xsd": other }), "memo.xsd")];
  for (const location of ["", 'schemaLocation="https://example.invalid/memo.xsd"']) {
    const wsdl = echoWsdl(
      '<sequence><element ref="o:Memo"/><any/></sequence>',
      `<import namespace="urn:o" ${location}/>`,
    );
    const generated = await generateFrom(wsdl, { schemas });
    assert.deepEqual(messagesOf(generated), []);
    assert.match(generated.files["types.ts"], /Memo: Memo;\n {2}\$any: [^]*interface Memo \{\n {2}\$any\?: /);
  }
});

Deno.test("a misspelt element or attribute of XML Schema is a warning, once", async () => {
  const content = sequence("a:int b:int").replaceAll("<element", '$& minOccur="0" o:any=""').replace(
    "</seq",
    "<elemnt/>$&",
  );
  assert.deepEqual(
    messagesOf(await generateFrom(echoWsdl(`<annotation><appinfo><own/></appinfo></annotation>${content}`))),
    [
      'XML Schema has no attribute "minOccur", so it is ignored; did you mean "minOccurs"?',
      'XML Schema has no element "elemnt", so it is ignored; did you mean "element"?',
    ],
  );
});
