import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import fc from "fast-check";
import { SignatureError, signXml, verifyXml } from "../../../../runtime/mod.ts";
import { settings } from "../../../support/fuzz.ts";
import { makeKeys } from "../../../support/keys.ts";
import { DS, ENVELOPED, INCLUSIVE, signatureOf } from "../../../support/signer.ts";
import { encodings, tamper, tamperings } from "../../../support/tampering.ts";
import { descendants, find, parseTree } from "../../../support/xml.ts";

const [keys, stranger] = [makeKeys("Zoë"), makeKeys()];
const SIGNATURES = /<(ds:)?Signature .*?<\/(ds:)?Signature>/g;
const bill = (id) => `<bill Id="${id}"><to>Zoë</to><sum>5</sum></bill>`;
const batch = (content) => `<batch xmlns="urn:b" xmlns:spare="urn:s">${content}</batch>`;
const signedBill = (id) => bill(id).replace("<bill", '$& xmlns="urn:b" xmlns:spare="urn:s"');

Deno.test("signXml changes nothing of the text but for what it adds, which is ASCII", async () => {
  const xml = `\ufeff<?xml version='1.0'?>\r\n<?style a?><a  b='>'>&#x41;<![CDATA[</a>]]>\r\n<!-- </a> --><c /></a >\n`;
  for (
    const options of [{}, { xades: true }, { keyInfo: ["keyValue", "issuerSerial"], canonicalization: "exclusive" }]
  ) {
    const signed = await signXml(xml, { ...keys, ...options });
    assert.equal(signed.replace(SIGNATURES, ""), xml);
    assert.doesNotMatch(signed, /ë/);
    assert.equal(await verifyXml(signed, keys), '<?style a?>\n<a b=">">A&lt;/a&gt;\n<c></c></a>');
    await assert.rejects(verifyXml(signed.replace("style a", "style b"), keys), /not what was signed/);
    await assert.rejects(verifyXml(signed, stranger), /not that of a trusted/);
  }
});

Deno.test("a plain Signature has no prefix, and the enveloped transform before the canonicalization", async () => {
  const signed = await signXml("<a/>", keys);
  assert.doesNotMatch(signed, /<\w+:/);
  assert.deepEqual(find(parseTree(signed), "Transforms").children.map(({ attributes }) => attributes.Algorithm), [
    ENVELOPED,
    INCLUSIVE,
  ]);
});

Deno.test("each element of a name is signed, and verifyXml gives just the one that is named", async () => {
  const signed = await signXml(batch(bill("a") + bill("b")), { ...keys, element: "bill", place: "after" });
  assert.deepEqual(parseTree(signed).children.map(({ local }) => local), ["bill", "Signature", "bill", "Signature"]);
  assert.equal(await verifyXml(signed, { ...keys, id: "b" }), signedBill("b"));
  for (const options of [{}, { element: "bill" }]) {
    await assert.rejects(verifyXml(signed, { ...keys, ...options }), /name just one/);
  }
  await assert.rejects(verifyXml(signed, { ...keys, element: "batch" }), /no signature of batch/);

  const sealed = await signXml(signed, stranger);
  assert.equal(
    await verifyXml(await verifyXml(sealed, { ...stranger, element: "batch" }), { ...keys, id: "a" }),
    signedBill("a"),
  );
});

Deno.test("an Id is added where there is none, and a place is the first empty element of its name", async () => {
  const signed = await signXml("<a><slot>full</slot><b/><slot/></a>", {
    ...keys,
    element: "b",
    place: { inside: "slot" },
  });
  assert.match(signed.replace(SIGNATURES, "|"), /^<a><slot>full<\/slot><b Id="[^"]+"\/><slot>\|<\/slot><\/a>$/);
  assert.match(await verifyXml(signed, keys), /^<b Id="[^"]+"><\/b>$/);
});

Deno.test("XAdES also signs its KeyInfo and its properties, with the policy among them", async () => {
  const policy = { id: "urn:policy?a&b", digest: `AAEC${"A".repeat(23)}=`, hash: "SHA-1" };
  const signed = await signXml("<a/>", { ...keys, xades: { policy } });
  assert.equal(descendants(parseTree(signed)).filter(({ local }) => local === "Reference").length, 3);
  assert.equal(find(parseTree(signed), "Identifier").text, policy.id);
  await assert.rejects(verifyXml(signed.replace("AAEC", "AAED"), keys), /SignedProperties is not what was signed/);
  await assert.rejects(
    verifyXml(signed.replace("X509Certificate>M", "X509Certificate>N"), keys),
    /KeyInfo is not what/,
  );
});

Deno.test("what cannot be signed as asked is an error", async () => {
  const wrong = [
    ["<a/>", { element: "b" }, /no element b/],
    ["<a/>", { place: "after" }, /after the root/],
    ["<a/>", { place: { inside: "b" } }, /no b to hold/],
    [batch(bill("a") + bill("a")), { element: "bill" }, /occurs twice/],
    ["<a/>", { canonicalization: "none" }, /`canonicalization`/],
    ["<a/>", { keyInfo: ["name"] }, /`keyInfo`/],
    ["<a/>", { xades: { policy: { id: "a", digest: "<", hash: "SHA-1" } } }, /`xades.policy`/],
    ["<!DOCTYPE a><a/>", {}, /DOCTYPE/],
  ];
  for (const [xml, options, message] of wrong) await assert.rejects(signXml(xml, { ...keys, ...options }), message);
});

Deno.test("verifyXml reads bytes in their own charset, and knows the XPath that leaves out signatures", async () => {
  const signed = await signXml(`<?xml version="1.0" encoding="ISO-8859-1"?>${bill("a")}`, keys);
  assert.equal(await verifyXml(Buffer.from(signed, "latin1"), keys), bill("a"));
  const byPath = (path) => {
    const transforms =
      `<Transform Algorithm="http://www.w3.org/TR/1999/REC-xpath-19991116"><XPath>${path}</XPath></Transform>`;
    const signature = signatureOf(keys, [{ uri: "", transforms, digested: `<a xmlns:d="${DS}">1</a>` }]);
    return verifyXml(`<a xmlns:d="${DS}">1${signature}</a>`, keys);
  };
  assert.equal(await byPath("not(ancestor-or-self::d:Signature)"), `<a xmlns:d="${DS}">1</a>`);
  await assert.rejects(byPath("self::d:a"), /is not supported/);
});

const FORMS = {
  whole: [{}, {}, batch(bill("a"))],
  after: [{ element: "bill", place: "after" }, { element: "bill" }, signedBill("a")],
  xades: [
    { element: "bill", xades: true, canonicalization: "exclusive" },
    {},
    signedBill("a").replace(/ xmlns:spare\S+/, ""),
  ],
};
for (const [name, [signing, verifying, expected]] of Object.entries(FORMS)) {
  Deno.test(`whatever is done to a signed document, verifyXml fails or gives what was signed: ${name}`, async () => {
    const genuine = await signXml(batch(bill("a")), { ...keys, ...signing });
    const outcomes = { accepted: 0, refused: 0 };
    await fc.assert(
      fc.asyncProperty(tamperings, encodings, async (steps, encode) => {
        const [bytes] = encode(tamper(genuine, steps, (xml) => xml.replaceAll("Zoë", "Eve")));
        const result = await verifyXml(bytes, { ...keys, ...verifying }).catch((error) => error);
        if (!(result instanceof SignatureError)) assert.equal(result, expected);
        outcomes[result === expected ? "accepted" : "refused"]++;
      }),
      settings(0.2),
    );
    assert.ok(Math.min(outcomes.accepted, outcomes.refused) > settings(0.02).numRuns, JSON.stringify(outcomes));
  });
}
