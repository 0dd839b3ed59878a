import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import fc from "fast-check";
import { SignatureError, signXml, verifyXml } from "../../../../runtime/mod.ts";
import { mutate, settings } from "../../../support/fuzz.ts";
import { makeKeys } from "../../../support/keys.ts";
import { ENVELOPED, EXCLUSIVE } from "../../../support/signer.ts";
import { MORE, propertiesOf, referenceOf, templateOf } from "../../../support/templates.ts";

const [keys, notary] = ["signer", "notary"].map((name) => makeKeys(name, { curve: "P-256" }));
const method = `${MORE}ecdsa-sha256`;

Deno.test("a countersignature is no content, whatever part of the Signature it covers", async () => {
  const rest = `${
    propertiesOf("<xades:SigningTime/>").replace("<ds:Object", '$& Id="Object"')
  }<ds:Object><slot/></ds:Object>`;
  const template = templateOf({ method, rest }).replace("<ds:SignatureValue", '$& Id="Value"');
  const signed = await signXml("<deal>5</deal>", { ...keys, template });
  for (const id of ["Value", "Object", "Properties"]) {
    const counter = templateOf({ method, references: referenceOf(`URI="#${id}"`) });
    const twice = await signXml(signed, { ...notary, template: counter, place: { inside: "slot" } });
    assert.equal(await verifyXml(twice, keys), "<deal>5</deal>");
    await assert.rejects(verifyXml(twice, notary), /not that of a trusted/);
    assert.match(await verifyXml(twice, { ...notary, id }), new RegExp(`^<[^>]* Id="${id}"`));
  }
});

Deno.test("an Object that holds content is content", async () => {
  for (const content of ["5", "<deal>5</deal>"]) {
    const rest = `<ds:Object Id="o">${content}</ds:Object>`;
    const template = templateOf({ method, references: referenceOf('URI="#o"'), rest });
    assert.ok((await verifyXml(await signXml("<a/>", { ...keys, template }), keys)).includes(`>${content}<`));
  }
});

const declared = (charset, text) => `<?xml version="1.0" encoding="${charset}"?><a>${text}</a>`;

Deno.test("ISO-8859-1 has control characters where Windows has a dash", async () => {
  const signed = await signXml(declared("ISO-8859-1", "\x80 \x96 \x9f ñ"), keys);
  assert.equal(await verifyXml(Buffer.from(`\n ${signed}`, "latin1"), keys), "<a>\x80 \x96 \x9f ñ</a>");
});

Deno.test("a document that was signed with Windows' dash is read with it", async () => {
  for (const charset of ["ISO-8859-1", "windows-1252"]) {
    const signed = await signXml(declared(charset, "–"), keys);
    assert.equal(await verifyXml(Buffer.from(signed.replace("–", "\x96"), "latin1"), keys), "<a>–</a>");
  }
});

Deno.test("half of a surrogate pair does not pass for the replacement character", async () => {
  const signed = await signXml("<a>\ufffd</a>", keys);
  await assert.rejects(verifyXml(signed.replace("\ufffd", "\ud800"), keys), SignatureError);
});

Deno.test("a document that was indented is said to have changed", async () => {
  const signed = await signXml("<a/>", keys);
  await assert.rejects(verifyXml(signed.replace(/><(?!\/)/g, ">\n<"), keys), /has changed since it was signed/);
});

Deno.test("version 1.1 of the inclusive form inherits only lang, space and base", async () => {
  const template = templateOf({
    method,
    references: referenceOf("", [ENVELOPED, "http://www.w3.org/2006/12/xml-c14n11"]),
  });
  const xml = '<a xml:lang="en" xml:id="a" xml:other="1"><b Id="b"/></a>';
  const signed = await signXml(xml, { ...keys, template, element: "b" });
  assert.equal(await verifyXml(signed, keys), '<b Id="b" xml:lang="en"></b>');
});

const DEAL = '<r xmlns:c="urn:c" xml:lang="en"><deal Id="d" code="c:paid"><sum>5</sum></deal></r>';
const ADDITIONS = [
  ' xmlns="urn:e"',
  ' xmlns:c="urn:e"',
  ' xml:lang="fr"',
  ' Id="d"',
  "<sum>6</sum>",
  "<?p?>",
  "\ud800",
];
const changes = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom("", "A", "6", " ", "<!---->", ...ADDITIONS)), {
  minLength: 1,
  maxLength: 2,
});
const FORMS = {
  "ECDSA": () => [keys, { place: "first" }],
  "exclusive ECDSA": () => [keys, { canonicalization: "exclusive", keyInfo: [] }],
  "RSA-PSS by a template": () => [makeKeys(), {
    template: templateOf({
      method: "http://www.w3.org/2007/05/xmldsig-more#sha256-rsa-MGF1",
      form: EXCLUSIVE,
      references: referenceOf("", [ENVELOPED]) + referenceOf('URI="#Properties"'),
      rest: `<ds:KeyInfo/>${propertiesOf("<xades:SigningTime/>")}`,
    }),
  }],
};
for (const [name, form] of Object.entries(FORMS)) {
  Deno.test(`whichever characters of a document change, nothing changed is given as signed: ${name}`, async () => {
    const [signer, options] = form();
    const genuine = await signXml(DEAL, { ...signer, ...options, element: "deal" });
    const expected = await verifyXml(genuine, signer);
    // Most of the text is the Signature, so half of the changes go to the content before it.
    const places = fc.constantFrom(genuine.length, genuine.indexOf("Signature"));
    let refused = 0;
    await fc.assert(
      fc.asyncProperty(changes, places, async (steps, end) => {
        const changed = mutate(genuine.slice(0, end), steps) + genuine.slice(end);
        const result = await verifyXml(changed, signer).catch((error) => error);
        if (result instanceof SignatureError) refused++;
        else assert.equal(result, expected);
      }),
      settings(0.1),
    );
    assert.ok(refused > settings(0.05).numRuns);
  });
}

Deno.test("an element may have 32 signatures and no more", async () => {
  const [signature] = /<Signature .*<\/Signature>/.exec(
    await signXml('<a><b Id="b"/></a>', { ...keys, element: "b", place: "after" }),
  );
  const verify = (count) => verifyXml(`<a><b Id="b"/>${signature.repeat(count)}</a>`, keys);
  assert.ok(await verify(32));
  await assert.rejects(verify(33), /too many signatures/);
});

Deno.test("a transform may list 256 prefixes and no more", async () => {
  const signListing = (count) => {
    const list = `<InclusiveNamespaces xmlns="${EXCLUSIVE}" PrefixList="${"p ".repeat(count)}"/>`;
    const references = referenceOf("", [ENVELOPED, `<ds:Transform Algorithm="${EXCLUSIVE}">${list}</ds:Transform>`]);
    return signXml("<a/>", { ...keys, template: templateOf({ method, references }) });
  };
  assert.ok(await verifyXml(await signListing(256), keys));
  await assert.rejects(signListing(257), /too many prefixes/);
});

Deno.test("a SignedInfo whose canonical form repeats a declaration without end is refused", async () => {
  const signed = await signXml(`<a xmlns:p="urn:${"p".repeat(2000)}"/>`, { ...keys, canonicalization: "exclusive" });
  await assert.rejects(verifyXml(signed.replace("</SignedInfo>", `${"<p:b/>".repeat(600)}$&`), keys), /too large/);
});

Deno.test("a document is no longer than `limits.replyBytes`", async () => {
  await assert.rejects(verifyXml("<a/>", { ...keys, limits: { replyBytes: 3 } }), /limits.replyBytes/);
});

Deno.test("a document in UTF-8 has only one reading", async () => {
  const signed = await signXml("<a>–</a>", keys);
  let asked = 0;
  await assert.rejects(verifyXml(Buffer.from(signed), { certificate: () => void asked++ }), /gave none/);
  assert.equal(asked, 1);
});
