import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { signXml, verifyXml } from "../../../../runtime/mod.ts";
import { makeKeys } from "../../../support/keys.ts";

const keys = makeKeys("signer", { curve: "P-256" });

Deno.test("a Reference points to the id that a receiver looks up", async () => {
  const CHOICES = {
    'id="a" Id="b"': "b",
    'ID="7" Id="b"': "b",
    'id="a" Id="7"': "7",
    'id="7"': "7",
    'ID="a" Id="b"': "a",
  };
  for (const [attributes, id] of Object.entries(CHOICES)) {
    const signed = await signXml(`<r ${attributes}/>`, { ...keys, element: "*" });
    assert.equal(/URI="#(.*?)"/.exec(signed)[1], id, attributes);
  }
});

Deno.test("an empty id is refused", async () => {
  await assert.rejects(signXml('<r Id=""/>', { ...keys, element: "*" }), /is empty or occurs twice/);
});

Deno.test("a document is as deep as a check allows, unless `limits` says otherwise", async () => {
  const nested = (depth) => "<a>".repeat(depth) + "</a>".repeat(depth);
  assert.ok(await verifyXml(await signXml(nested(512), keys), keys));
  await assert.rejects(signXml(nested(513), keys), /limits.depth \(512\)/);
  assert.ok(await signXml(nested(513), { ...keys, limits: { depth: 513 } }));
});

Deno.test("half of a surrogate pair is not signed", async () => {
  await assert.rejects(signXml("<a>\ud800</a>", keys), /illegal character/);
});

const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const PREFIX_LISTS = [
  ["<t:b>c:paid</t:b>", "c"],
  ["<t:b> c:é plain d:x </t:b>", "c d"],
  ['<t:b code="c:paid"/>', "c"],
  [`<t:b ${XSI} xsi:type="Paid"/>`, "#default"],
  ["<t:b>t:paid</t:b>", undefined],
  ["<t:b>urn:paid</t:b>", undefined],
  ["<t:b>c: a remark</t:b>", undefined],
  ['<t:b xmlns:e="c:x"/>', undefined],
];
for (const [content, list] of PREFIX_LISTS) {
  Deno.test(`an exclusive signature of ${content} lists ${list ?? "no prefix"}`, async () => {
    const xml = `<t:a xmlns:t="urn:t" xmlns:c="urn:c" xmlns:d="urn:d" xmlns="urn:default">${content}</t:a>`;
    const signed = await signXml(xml, { ...keys, canonicalization: "exclusive" });
    assert.equal(/PrefixList="(.*?)"/.exec(signed)?.[1], list);
    assert.equal((await verifyXml(signed, keys)).includes('xmlns:c="urn:c"'), !!list?.includes("c"));
    assert.doesNotMatch(await signXml(xml, keys), /PrefixList/);
  });
}

const DIGEST = Buffer.alloc(32, 7);
const signUnder = (digest) => signXml("<a/>", { ...keys, xades: { policy: { id: "urn:p", digest, hash: "SHA-256" } } });

Deno.test("a policy's digest is written in plain base64", async () => {
  for (const digest of [DIGEST.toString("base64").slice(0, -1), DIGEST.toString("hex")]) {
    assert.ok((await signUnder(digest)).includes(`>${DIGEST.toString("base64")}<`));
  }
});

Deno.test("a policy's digest of another hash's length is refused", async () => {
  for (const digest of [DIGEST.toString("base64", 0, 20), DIGEST.toString("hex", 0, 20), "z".repeat(64)]) {
    await assert.rejects(signUnder(digest), /the 32 bytes of SHA-256/);
  }
});

Deno.test("`referenceHash` is the hash of the digests alone", async () => {
  const signed = await signXml("<a/>", { ...keys, hash: "SHA-256", referenceHash: "SHA-512" });
  assert.deepEqual(signed.match(/#[-\w]*sha\d+/g), ["#ecdsa-sha256", "#sha512"]);
  assert.ok(await verifyXml(signed, keys));
});

Deno.test("a policy needs its id, its digest and its hash", async () => {
  const policy = { id: "urn:p", digest: DIGEST.toString("base64"), hash: "SHA-256" };
  for (const fault of [{ id: "" }, { id: 1 }, { digest: DIGEST }, { hash: "MD5" }]) {
    await assert.rejects(signXml("<a/>", { ...keys, xades: { policy: { ...policy, ...fault } } }), /needs an `id`/);
  }
});

Deno.test("XAdES needs a KeyInfo", async () => {
  await assert.rejects(signXml("<a/>", { ...keys, xades: true, keyInfo: [] }), /`keyInfo` takes/);
});

Deno.test("a KeyInfo has its kinds in the order given", async () => {
  const kindsOf = async (keyInfo) => (await signXml("<a/>", { ...keys, keyInfo })).match(/(?<=<)(X509Data|KeyValue)/g);
  assert.deepEqual(await kindsOf(["keyValue", "certificate"]), ["KeyValue", "X509Data"]);
  assert.deepEqual(await kindsOf(["certificate", "keyValue"]), ["X509Data", "KeyValue"]);
});

Deno.test("a document must be text", async () => {
  await assert.rejects(signXml(Buffer.from("<a/>"), keys), /as text/);
});

Deno.test("an element within a Signature is not one to sign", async () => {
  await assert.rejects(signXml(await signXml("<a/>", keys), { ...keys, element: "KeyInfo" }), /no element KeyInfo/);
});
