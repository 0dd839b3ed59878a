// xmlsec1 judges the documents that signXml and signBody sign, and signs those that verifyXml checks.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { signBody, signXml, verifyXml } from "../../runtime/mod.ts";
import { makeKeys } from "../support/keys.ts";
import { answering, fixture, folderOf, listen, moduleOf, output, PEERS, ROOT, run } from "../support/project.ts";
import { DS, ENVELOPED, EXCLUSIVE, INCLUSIVE } from "../support/signer.ts";
import { digestOf, MORE, propertiesOf, referenceOf, templateOf } from "../support/templates.ts";
import { startWorker } from "../support/workerd.ts";
import { echoWsdl, envelope } from "../support/wsdl.ts";
import { descendants, find, parseTree } from "../support/xml.ts";
import { keys as rsa } from "./signatures.ts";

const ec = makeKeys("ec", { curve: "P-256" });
const IDS = ["Id:deal", "Id:SignedProperties", "Id:KeyInfo", "Id:Op", "RequestID:Op", "ID:Documento", "ID:SetDTE"]
  .flatMap((each) => [`--id-attr:${each.split(":")[0]}`, each.split(":")[1]]);

/** How many references xmlsec1 verifies in a document's nth Signature; 0 where it rejects that. */
async function judged(document, { certificate } = rsa, nth = 1) {
  const cwd = folderOf({ "signed.xml": document, "signer.pem": certificate });
  const key = ["--enabled-key-data", "key-name", "--pubkey-cert-pem", "signer.pem"];
  const node = ["--node-xpath", `(//*[local-name() = 'Signature'])[${nth}]`];
  const { code, stderr } = await run("xmlsec1", ["--verify", ...key, ...node, ...IDS, "signed.xml"], { cwd });
  return code ? 0 : Number(/References \(ok\/all\): (\d+)\/\1\n/.exec(stderr)[1]);
}

async function signedByXmlsec(template, { privateKey }) {
  const cwd = folderOf({ "template.xml": template, "key.pem": privateKey });
  await output("xmlsec1", ["--sign", "--privkey-pem", "key.pem", ...IDS, "--output", "out.xml", "template.xml"], {
    cwd,
  });
  return readFileSync(join(cwd, "out.xml"));
}

const DEAL = '<deal xmlns="urn:t" xmlns:c="urn:c" Id="d"><code>c:paid</code><sum>5</sum></deal>';
const namesIn = (node) => node.children.map(({ local }) => local);

Deno.test("xmlsec1 and we take each other's ECDSA, on each curve and with each hash", async () => {
  // Deno has no ECDSA with SHA-1 on P-384.
  const HASHES = { "P-256": [1, 256, 384, 512], "P-384": [256, 384, 512], "P-521": [256, 384, 512] };
  for (const [curve, lengths] of Object.entries(HASHES)) {
    const keys = makeKeys("ec", { curve, issuer: rsa, issuerName: "wsdl2ts test" });
    for (const bits of lengths) {
      const signed = await signXml(DEAL, { ...keys, hash: `SHA-${bits}` });
      assert.equal(await judged(signed, keys), 1, `${keys.curve} with SHA-${bits}`);
      const template = templateOf({
        method: `${MORE}ecdsa-sha${bits}`,
        references: referenceOf('URI=""', [ENVELOPED]),
      });
      assert.equal(await verifyXml(await signedByXmlsec(DEAL.replace("</deal>", `${template}$&`), keys), keys), DEAL);
    }
  }
});

Deno.test("xmlsec1 finds that an exclusive signature covers the prefix of a value", async () => {
  const signed = await signXml(DEAL, { ...ec, canonicalization: "exclusive", element: "deal", place: "first" });
  assert.deepEqual([await judged(signed, ec), await judged(signed.replace("urn:c", "urn:e"), ec)], [1, 0]);
});

Deno.test("a document that xmlsec1 has signed in ISO-8859-1 is accepted with its control characters", async () => {
  const template = templateOf({ references: referenceOf('URI=""', [ENVELOPED]) });
  const bytes = Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?><a>ñ \x96${template}</a>`, "latin1");
  assert.equal(await verifyXml(await signedByXmlsec(bytes, rsa), rsa), "<a>ñ \x96</a>");
});

// xmlsec1 has RSA-PSS only from version 1.3.
Deno.test("the JDK accepts RSA-PSS with each hash, and rejects a changed document", async () => {
  const files = {};
  for (const hash of ["SHA-256", "SHA-384", "SHA-512"]) {
    files[hash] = await signXml(DEAL, { ...rsa, hash, padding: "pss" });
  }
  files.changed = files["SHA-256"].replace(">5<", ">6<");
  const cwd = folderOf({ ...files, "signer.pem": rsa.certificate });
  const judge = join(ROOT, "tests/interop/stacks/CheckSignature.java");
  const verdicts = await output("java", [judge, "signer.pem", ...Object.keys(files)], { cwd });
  assert.deepEqual(verdicts.trim().split("\n"), ["true", "true", "true", "false"]);
});

/** A module that signs `DEAL` in each way, checks each result, and gives the signed documents. */
const SIGNING = `import { signXml, verifyXml } from "./xmldsig.bundle.js";
  const sign = async (keys) => {
    const signed = await signXml(${JSON.stringify(DEAL)}, keys);
    await verifyXml(signed, { certificate: ([carried]) => carried });
    return signed;
  };
  export const signAll = () => Promise.all(${JSON.stringify([rsa, ec, { ...rsa, padding: "pss" }])}.map(sign));
  export default { fetch: async () => Response.json(await signAll()) };`;

async function checkSignedElsewhere([byRsa, byEc, byPss]) {
  assert.deepEqual([await judged(byRsa), await judged(byEc, ec), await verifyXml(byPss, rsa)], [1, 1, DEAL]);
}

Deno.test("RSA, ECDSA and RSA-PSS work on each platform", async ({ step }) => {
  const { folder } = await fixture("orders", { with: ["xmldsig"], bundle: true });
  writeFileSync(join(folder, "signing.mjs"), SIGNING);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  await step("Node", async () => {
    const script = 'import("./signing.mjs").then(({ signAll }) => signAll()).then(JSON.stringify).then(console.log)';
    await checkSignedElsewhere(JSON.parse(await output("node", ["-e", script], { cwd: folder })));
  });
  await step("workerd", async () => {
    await using worker = await startWorker(folder, "signing.mjs");
    await checkSignedElsewhere(await (await fetch(worker.url)).json());
  });
  await step("Chromium", async () => {
    await using site = listen(({ url }) => {
      const [name] = /[\w.]+\.m?js$/.exec(url) ?? [];
      const type = name ? "text/javascript" : "text/html";
      return new Response(name ? readFileSync(join(folder, name)) : "<p>", { headers: { "content-type": type } });
    });
    const expression = 'import("/signing.mjs").then(({ signAll }) => signAll())';
    await checkSignedElsewhere(JSON.parse(await output("node", [join(PEERS, "browser.mjs"), site.url, expression])));
  });
});

// The forms below are those that each service's open-source SDKs send. The documents are invented.

const SIGNED_PROPERTIES = 'Type="http://uri.etsi.org/01903#SignedProperties" URI="#Properties"';

/** XAdES-EPES with a signer's role, over the document, the KeyInfo and the properties. */
function roleTemplateOf({ time, description, role }) {
  const policy =
    `<xades:SigPolicyId><xades:Identifier>urn:example:policy</xades:Identifier>${description}</xades:SigPolicyId>
    <xades:SigPolicyHash>${digestOf(`${DS}sha1`, btoa("a".repeat(20)))}</xades:SigPolicyHash>`;
  const properties = `<xades:SigningTime>${time}</xades:SigningTime><xades:SigningCertificate/>
    <xades:SignaturePolicyIdentifier><xades:SignaturePolicyId>${policy}</xades:SignaturePolicyId></xades:SignaturePolicyIdentifier>
    <xades:SignerRole><xades:ClaimedRoles><xades:ClaimedRole>${role}</xades:ClaimedRole></xades:ClaimedRoles></xades:SignerRole>`;
  return templateOf({
    id: "Seal",
    references: referenceOf("", [ENVELOPED]) + referenceOf('URI="#Key"') + referenceOf(SIGNED_PROPERTIES),
    rest: `<ds:KeyInfo Id="Key"><ds:X509Data/><ds:KeyValue/></ds:KeyInfo>${propertiesOf(properties)}`,
  });
}

Deno.test("Spain's FACe: XAdES-EPES with a signer's role and a described policy", async () => {
  const description = "<xades:Description>Política de firma</xades:Description>";
  const template = roleTemplateOf({ time: "", description, role: "emisor" });
  const signed = await signXml('<fe:Facturae xmlns:fe="urn:example:f"><Invoices/></fe:Facturae>', { ...rsa, template });
  assert.equal(await judged(signed), 3);
  assert.equal(await judged(signed.replace("emisor", "tercero")), 0);
  assert.match(find(parseTree(signed), "SigningTime").text, /^\d{4}-.*Z$/);
});

Deno.test("Colombia's DIAN: XAdES-EPES in the second extension, with a role and Bogotá's time", async () => {
  const time = "2030-01-02T03:04:05-05:00";
  const extensions = "<UBLExtension><ExtensionContent><Dian/></ExtensionContent></UBLExtension>" +
    "<UBLExtension><ExtensionContent/></UBLExtension>";
  const signed = await signXml(
    `<Invoice xmlns="urn:example:ubl"><UBLExtensions>${extensions}</UBLExtensions></Invoice>`,
    {
      ...rsa,
      template: roleTemplateOf({ time, description: "", role: "supplier" }),
      place: { inside: "ExtensionContent" },
    },
  );
  assert.equal(await judged(signed), 3);
  const holders = descendants(parseTree(signed)).filter(({ local }) => local === "ExtensionContent");
  assert.deepEqual(holders.map(namesIn), [["Dian"], ["Signature"]]);
  assert.equal(find(holders[1], "SigningTime").text, time);
});

Deno.test("Chile's SII: one transform, RSA-SHA1 and the key's value, on each document and on their set", async () => {
  const template = `<Signature xmlns="${DS}"><SignedInfo>
    <CanonicalizationMethod Algorithm="${INCLUSIVE}"/><SignatureMethod Algorithm="${DS}rsa-sha1"/>
    <Reference><Transforms><Transform Algorithm="${INCLUSIVE}"/></Transforms>
    <DigestMethod Algorithm="${DS}sha1"/><DigestValue/></Reference></SignedInfo>
    <SignatureValue/><KeyInfo><KeyValue/><X509Data/></KeyInfo></Signature>`;
  const documents = ["F1", "F2"].map((id) => `<DTE><Documento ID="${id}">Ñuñoa</Documento></DTE>`).join("");
  let xml = '<?xml version="1.0" encoding="ISO-8859-1"?>' +
    `<EnvioDTE xmlns="urn:example:dte"><SetDTE ID="Set">${documents}</SetDTE></EnvioDTE>`;
  for (const element of ["Documento", "SetDTE"]) {
    xml = await signXml(xml, { ...rsa, template, element, place: "after" });
  }
  for (const nth of [1, 2, 3]) assert.equal(await judged(Buffer.from(xml, "latin1"), rsa, nth), 1);
  assert.equal(xml.match(/<Transform /g).length, 3);
  assert.deepEqual(namesIn(find(parseTree(xml), "KeyInfo")), ["KeyValue", "X509Data"]);
});

/** The request that signBody sends for a Body's element with one child, and with an id in `attribute`. */
async function sentBody(attribute, options) {
  const content =
    `<sequence><element name="query" type="string"/></sequence><attribute name="${attribute}" type="ID"/>`;
  const { createClient } = await moduleOf(echoWsdl(content));
  const fetch = answering(envelope("<t:OpResponse><t:query/></t:OpResponse>"));
  await createClient({ fetch, plugins: [signBody({ ...rsa, ...options })] }).Op({ query: "q", [attribute]: "r1" });
  return fetch.requests[0].body;
}

Deno.test("Belgium's eHealth: the token request is signed by its RequestID, with the Signature first", async () => {
  const xml = await sentBody("RequestID", { element: "*", place: "first", canonicalization: "exclusive" });
  assert.equal(await judged(xml), 1);
  assert.deepEqual(namesIn(find(parseTree(xml), "Op")), ["Signature", "query"]);
  assert.equal(find(parseTree(xml), "Reference").attributes.URI, "#r1");
});

Deno.test("Croatia's Fiskalizacija 2.0: XAdES-B in the Body's element, with SigningCertificateV2", async () => {
  const template = templateOf({
    id: "Seal",
    form: EXCLUSIVE,
    references: referenceOf("", [ENVELOPED, EXCLUSIVE]) + referenceOf(SIGNED_PROPERTIES, [EXCLUSIVE]),
    rest: `<ds:KeyInfo/>${propertiesOf("<xades:SigningTime/><xades:SigningCertificateV2/>")}`,
  });
  const xml = await sentBody("Id", { element: "*", template });
  assert.equal(await judged(xml), 2);
  assert.deepEqual(namesIn(find(parseTree(xml), "Cert")), ["CertDigest", "IssuerSerialV2"]);
});
