import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash, createPublicKey, X509Certificate } from "node:crypto";
import { signXml, verifyXml } from "../../../../runtime/mod.ts";
import { makeKeys } from "../../../support/keys.ts";
import { DS, ENVELOPED } from "../../../support/signer.ts";
import { digestOf, MORE, propertiesOf, referenceOf, SHA256, templateOf } from "../../../support/templates.ts";
import { descendants, find, parseTree } from "../../../support/xml.ts";

const authority = makeKeys("Authority", { curve: "P-256" });
const keys = makeKeys("Zoë", { issuer: authority, issuerName: "Authority" });
const { raw } = new X509Certificate(keys.certificate);
const hashOf = (name, bytes) => createHash(name).update(bytes).digest("base64");
const signWith = (parts, options = {}, xml = "<a>1</a>") =>
  signXml(xml, { ...keys, template: templateOf(parts), ...options });
const textsIn = (xml, name) =>
  descendants(parseTree(xml)).filter(({ local }) => local === name).map(({ text }) => text);
const DS11 = 'xmlns="http://www.w3.org/2009/xmldsig11#"';

Deno.test("a template is sent as it was written, but for its empty values", async () => {
  const template = templateOf({ rest: "<ds:KeyInfo><ds:KeyName >mine</ds:KeyName><!-- c --><o/></ds:KeyInfo>" });
  const signed = await signXml("<a>1</a>", { ...keys, template: `<?xml version="1.0"?>\n${template}\n` });
  const emptied = signed.replace(' URI=""', "").replace(/(?<=<ds:DigestValue>)[^<]+/, "")
    .replace(/<ds:SignatureValue>.*<\/ds:SignatureValue>/, "<ds:SignatureValue/>");
  assert.equal(emptied, `<a>1${template}</a>`);
  assert.equal(await verifyXml(signed, keys), "<a>1</a>");
});

const jwk = createPublicKey(keys.publicKey).export({ format: "jwk" });
const FILLED = [
  ["", "X509Certificate", raw.toString("base64")],
  ["<ds:KeyName/>", "KeyName", "CN=Zoë"],
  ["<ds:X509Data><ds:X509SubjectName> </ds:X509SubjectName></ds:X509Data>", "X509SubjectName", "CN=Zoë"],
  ["<ds:X509Data><ds:X509IssuerSerial/></ds:X509Data>", "X509IssuerName", "CN=Authority"],
  ["<ds:X509Data><ds:X509IssuerSerial/></ds:X509Data>", "X509SerialNumber", "1"],
  [
    "<ds:X509Data><ds:X509SKI/></ds:X509Data>",
    "X509SKI",
    hashOf("sha1", createPublicKey(keys.publicKey).export({ type: "pkcs1", format: "der" })),
  ],
  [`<ds:X509Data><X509Digest ${DS11} Algorithm="${SHA256}"/></ds:X509Data>`, "X509Digest", hashOf("sha256", raw)],
  ["<ds:KeyValue/>", "Modulus", Buffer.from(jwk.n, "base64url").toString("base64")],
  ["<ds:KeyValue/>", "Exponent", "AQAB"],
  [`<DEREncodedKeyValue ${DS11}/>`, "DEREncodedKeyValue", keys.publicKey.replace(/-.*-|\n/g, "")],
  ['<KeyName xmlns="urn:other"/>', "KeyName", ""],
];
for (const [content, name, expected] of FILLED) {
  Deno.test(`a KeyInfo of ${content || "nothing"} has the right ${name}`, async () => {
    assert.deepEqual(textsIn(await signWith({ rest: `<ds:KeyInfo>${content}</ds:KeyInfo>` }), name), [expected]);
  });
}

Deno.test("an EC key's KeyValue has its curve and its point", async () => {
  const signed = await signXml("<a/>", { ...authority, keyInfo: "keyValue" });
  const point = Buffer.from(authority.publicKey.replace(/-.*-/g, ""), "base64").subarray(-65).toString("base64");
  assert.ok(signed.includes(`<ECKeyValue ${DS11}><NamedCurve URI="urn:oid:1.2.840.10045.3.1.7">`), signed);
  assert.deepEqual(textsIn(signed, "PublicKey"), [point]);
});

Deno.test("a row of certificates gets the signer's own, and then the rest of the chain", async () => {
  const rest = "<ds:KeyInfo><ds:X509Data><ds:X509Certificate/><ds:X509Certificate/></ds:X509Data></ds:KeyInfo>" +
    propertiesOf("<xades:SigningCertificate><xades:Cert/><xades:Cert/></xades:SigningCertificate>");
  const signed = await signWith({ rest }, { certificate: authority.certificate + keys.certificate });
  const chain = [raw, new X509Certificate(authority.certificate).raw];
  assert.deepEqual(textsIn(signed, "X509Certificate"), chain.map((der) => der.toString("base64")));
  assert.deepEqual(textsIn(signed, "DigestValue").slice(1), chain.map((der) => hashOf("sha256", der)));
  await assert.rejects(signWith({ rest }), /more X509Certificate elements to fill than/);
});

Deno.test("an empty SigningTime is that of `now`", async () => {
  const now = () => new Date("2030-01-02T03:04:05.678Z");
  const signed = await signWith({ rest: propertiesOf("<xades:SigningTime/>") }, { now });
  assert.deepEqual(textsIn(signed, "SigningTime"), ["2030-01-02T03:04:05Z"]);
  await assert.rejects(signXml("<a/>", { ...keys, xades: true, now: () => new Date(NaN) }), /`now` must give/);
});

Deno.test("a CertDigest is made by the hash that it names", async () => {
  const cert = `<xades:Cert><xades:CertDigest>${digestOf(`${DS}sha1`)}</xades:CertDigest></xades:Cert>`;
  const signed = await signWith({ rest: propertiesOf(`<xades:SigningCertificate>${cert}</xades:SigningCertificate>`) });
  assert.equal(textsIn(signed, "DigestValue")[1], hashOf("sha1", raw));
});

Deno.test("SigningCertificateV2 has the issuer and the serial in DER", async () => {
  const [text] = textsIn(await signWith({ rest: propertiesOf("<xades:SigningCertificateV2/>") }), "IssuerSerialV2");
  const name = `30143112301006035504030c09${Buffer.from("Authority").toString("hex")}`;
  assert.equal(Buffer.from(text, "base64").toString("hex"), `301d3018a416${name}020101`);
});

Deno.test("a Manifest is filled before the Reference to it", async () => {
  const rest = `<ds:Object><ds:Manifest Id="List">${referenceOf("", [ENVELOPED])}</ds:Manifest></ds:Object>`;
  const signed = await signWith({ references: referenceOf('URI="#List"'), rest });
  assert.ok((await verifyXml(signed, keys)).includes(hashOf("sha256", "<a>1</a>")));
});

Deno.test("a Manifest's References to the document are checked, unless the Manifest is asked for", async () => {
  const listed = referenceOf("", [ENVELOPED]) + referenceOf('URI="file.pdf"', [], digestOf(SHA256, "AAAA"));
  const rest = `<ds:Object><ds:Manifest Id="List">${listed}</ds:Manifest></ds:Object>`;
  const signed = await signWith({ references: referenceOf('URI="#List"'), rest });
  assert.ok(await verifyXml(signed, keys));
  const changed = signed.replace("<a>1", "<a>2");
  await assert.rejects(verifyXml(changed, keys), /a is not what was signed/);
  assert.match(await verifyXml(changed, { ...keys, element: "Manifest" }), /^<ds:Manifest/);
});

Deno.test("a URI that was copied from a sample leaves no item of a batch unsigned", async () => {
  const parts = { references: referenceOf('URI="#x"', [ENVELOPED]) };
  assert.ok(await signWith(parts, { element: "b" }, '<a><b><c Id="x"/></b></a>'));
  await assert.rejects(
    signWith(parts, { element: "b" }, '<a><b Id="x"/><b Id="y"/></a>'),
    /No Reference .* covers the b/,
  );
});

Deno.test("a Reference that has its digest is left as it is", async () => {
  const references = referenceOf("", [ENVELOPED]) + referenceOf('URI="file.pdf"', [], digestOf(SHA256, "AAAA"));
  assert.equal(textsIn(await signWith({ references }), "DigestValue")[1], "AAAA");
});

Deno.test("an element gets no Id where each Reference has its URI", async () => {
  const signed = await signWith({ references: referenceOf('URI=""', [ENVELOPED]) }, { element: "b" }, "<a><b/></a>");
  assert.equal(await verifyXml(signed, keys), "<a><b></b></a>");
});

Deno.test("in a batch, each Signature after the first gets ids of its own", async () => {
  const references = referenceOf("", [ENVELOPED]) + referenceOf('URI="#Properties"') +
    referenceOf(`URI="#xpointer(id('Properties'))"`);
  const parts = { references, id: "Seal", rest: propertiesOf("<xades:SigningTime/>") };
  const signed = await signWith(parts, { element: "b" }, '<a><b Id="x"/><b Id="y"/></a>');
  const [first, second] = parseTree(signed).children.map(({ children }) => children[0]);
  assert.equal(first.attributes.Id, "Seal");
  assert.equal(signed.match(/id\('Properties'\)/g).length, 1);
  assert.equal(find(second, "QualifyingProperties").attributes.Target, `#${second.attributes.Id}`);
  for (const id of ["x", "y"]) assert.equal(await verifyXml(signed, { ...keys, id }), `<b Id="${id}"></b>`);
});

Deno.test("the SignatureMethod chooses the hash and the padding", async () => {
  for (const method of [`${MORE}rsa-sha512`, "http://www.w3.org/2007/05/xmldsig-more#rsa-pss"]) {
    assert.equal(await verifyXml(await signWith({ method }), keys), "<a>1</a>");
  }
});

const whole = referenceOf("", [ENVELOPED]);
const REFUSED = {
  "an unknown signature": [{ method: `${DS}dsa-sha1` }, /SignatureMethod ".*dsa-sha1" is not supported/],
  "an HMAC": [{ method: `${DS}hmac-sha1` }, /hmac-sha1" is not supported/],
  "an unknown canonicalization": [{ form: "urn:c14n" }, /"urn:c14n" is not supported/],
  "an unknown transform": [{ references: referenceOf("", ["urn:xslt"]) }, /"urn:xslt" is not supported/],
  "an unknown digest": [{ references: referenceOf("", [], digestOf(`${MORE}md5`)) }, /md5" is not supported/],
  "no Reference": [{ references: "" }, /no Reference/],
  "a Reference to a file": [{ references: referenceOf('URI="a.pdf"') }, /"a.pdf", which is no id/],
  "a Reference to no element": [{ references: referenceOf('URI="#b"') }, /"#b", which is no id/],
  "a Reference that covers itself": [{ references: referenceOf() }, /needs the enveloped-signature transform/],
  "a Reference to nothing": [
    { references: whole + referenceOf('URI="#Key"', [ENVELOPED]), rest: '<ds:KeyInfo Id="Key"/>' },
    /leave nothing of the KeyInfo/,
  ],
  "a Reference to its KeyInfo alone": [
    { references: referenceOf('URI="#Key"'), rest: '<ds:KeyInfo Id="Key"/>' },
    /No Reference of `template` covers the a/,
    { element: "a" },
  ],
  "a Reference to its own SignatureValue": [{}, /a SignatureValue that is filled only afterwards/, {
    template: templateOf({ references: referenceOf('URI="#v"') }).replace("<ds:SignatureValue", '$& Id="v"'),
  }],
  "an empty digest of a policy": [
    { rest: propertiesOf(`<xades:SigPolicyHash>${digestOf()}</xades:SigPolicyHash>`) },
    /must give the DigestValue of its SigPolicyHash/,
  ],
  "another type of key": [{ method: `${MORE}ecdsa-sha256` }, /asks for .*ecdsa-sha256, but the key signs by RSASSA/],
  "another type of KeyValue": [{ rest: `<ds:KeyInfo><ECKeyValue ${DS11}/></ds:KeyInfo>` }, /has no EC key/],
  "an id of the document": [{ id: "taken" }, /"taken" of `template` is also that of the a/],
  "another `hash`": [{}, /the key signs by .* with SHA-1/, { hash: "SHA-1" }],
  "`xades` beside it": [{}, /leave out `xades`/, { xades: true }],
  "no text": [{}, /must be the text/, { template: new Uint8Array() }],
  "malformed text": [{}, /`template` cannot be used: malformed/, { template: "<ds:Signature/>" }],
  "no Signature": [{}, /must be a Signature in the namespace/, { template: "<Signature/>" }],
  "a sample's own signature": [{}, /must be empty/, {
    template: templateOf().replace("<ds:SignatureValue/>", "<ds:SignatureValue>AA==</ds:SignatureValue>"),
  }],
};
for (const [fault, [parts, message, options]] of Object.entries(REFUSED)) {
  Deno.test(`a template is refused for ${fault}`, async () => {
    await assert.rejects(signWith(parts, options, '<a Id="taken"/>'), { name: "TypeError", message });
  });
}
