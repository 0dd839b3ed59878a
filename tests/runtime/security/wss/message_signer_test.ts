import assert from "node:assert/strict";
import { encryptedDataOf } from "../../../support/encrypter.ts";
import { envelopeBy, guarded, secured } from "../../../support/guarded.ts";
import { makeKeys } from "../../../support/keys.ts";
import { saml2 } from "../../../support/saml.ts";
import { find, parseTree } from "../../../support/xml.ts";

const { createClient, sign, signReply, verifyReply, verifyRequest } = secured;
const keys = makeKeys();
const secret = new Uint8Array(32);
const childrenOf = (xml, local) => find(parseTree(xml), local).children.map((child) => child.local);
const seal = { soapHeaders: { $any: [{ name: "Seal", namespace: "urn:seal", children: [] }] } };

async function assertAccepted(xml, options = {}) {
  const service = guarded([verifyRequest({ ...keys, ...options })]);
  assert.match(await service.post(xml), /OrderResponse/, service.hears.join());
  assert.match(await service.post(xml.replace("id>1<", "id>2<")), /FailedCheck/);
}

Deno.test("`holder` takes the Signature with its certificate, and there is no Security header", async () => {
  const xml = await envelopeBy([sign({ ...keys, holder: "Seal" })], seal);
  assert.deepEqual([childrenOf(xml, "Header"), childrenOf(xml, "Seal")], [["Seal"], ["Signature"]]);
  assert.deepEqual(childrenOf(xml, "X509Data"), ["X509Certificate"]);
  await assertAccepted(xml, { holder: "Seal", certificate: ([carried]) => carried });
  assert.match(await guarded([verifyRequest(keys)]).post(xml), /FailedCheck/);
});

Deno.test("with `holder`, a Timestamp and an issuer's serial are there when asked for", async () => {
  const xml = await envelopeBy(
    [sign({ ...keys, holder: "Seal", timestamp: true, keyReference: "issuerSerial" })],
    seal,
  );
  assert.deepEqual([childrenOf(xml, "Security"), childrenOf(xml, "X509Data")], [["Timestamp"], ["X509IssuerSerial"]]);
  const service = guarded([verifyRequest({ ...keys, holder: "Seal", requireTimestamp: true })]);
  assert.match(await service.post(xml), /OrderResponse/);
});

Deno.test("a `holder` that the operation declares is added, and any other must be given", async () => {
  const plugins = [sign({ ...keys, holder: "Session" })];
  assert.match(await envelopeBy(plugins, { soapHeaders: {} }), /<Session xmlns="urn:example:orders"><ds:Signature/);
  await assert.rejects(envelopeBy(plugins), /`holder` names Session/);
});

Deno.test("a refusal that has no `holder` is sent unsigned", async () => {
  const service = guarded([verifyRequest(keys), signReply({ ...keys, holder: "Quota" })]);
  assert.match(await service.post(await envelopeBy([])), /FailedCheck/);
});

Deno.test("the `holder` cannot be among the parts", async () => {
  await assert.rejects(envelopeBy([sign({ ...keys, holder: "Seal", headers: ["Seal"] })], seal), /cannot be signed/);
});

Deno.test("`idAttribute` names each part", async () => {
  for (const idAttribute of ["wsu:Id", "xml:id", "Id", "ID", "id"]) {
    const xml = await envelopeBy([sign({ ...keys, idAttribute })]);
    assert.match(xml, RegExp(`<soap:Body[^>]* ${idAttribute}="id-`));
    await assertAccepted(xml);
  }
});

Deno.test("`canonicalization` is that of the SignedInfo, and without comments that of the references", async () => {
  const uris = { exclusive: "xml-exc-c14n#", inclusive: "REC-xml-c14n-20010315" };
  for (const [name, uri] of Object.entries(uris)) {
    for (const [ending, uriEnding] of [["", '"'], ["-with-comments", '#?WithComments"']]) {
      const xml = await envelopeBy([sign({ ...keys, canonicalization: name + ending })]);
      assert.match(xml, RegExp(`CanonicalizationMethod [^>]*${uri}${uriEnding}.*<ds:Transform [^>]*${uri}"`));
      await assertAccepted(xml);
    }
  }
});

Deno.test("an EC key and RSA-PSS sign a message", async () => {
  const curved = makeKeys("curved", { curve: "P-256" });
  await assertAccepted(await envelopeBy([sign(curved)]), curved);
  await assertAccepted(await envelopeBy([sign({ ...keys, padding: "pss" })]));
});

Deno.test("an encrypted token is sent unchanged, and named by its `tokenId`", async () => {
  const data = encryptedDataOf(saml2(), secret);
  const wrapped = `<EncryptedAssertion xmlns="urn:oasis:names:tc:SAML:2.0:assertion">${data}</EncryptedAssertion>`;
  for (const [token, valueType] of [[data, "#SAMLAssertionID"], [wrapped, "#SAMLID"]]) {
    const xml = await envelopeBy([sign({ token, secret, tokenId: "a&b" })]);
    assert.ok(xml.includes(token) && xml.includes(`${valueType}">a&amp;b<`));
    assert.throws(() => sign({ token, secret }), /needs its `tokenId`/);
  }
});

Deno.test("an option that cannot be heeded is a TypeError that names it", () => {
  const wrong = [{ idAttribute: "name" }, { canonicalization: "c14n" }, { keyReference: "thumbprint", holder: "Seal" }];
  const withToken = [{ holder: "Seal" }, { tokenReference: "<a/>" }].map((options) => ({ ...options, token: saml2() }));
  for (const options of [...wrong, ...withToken]) {
    assert.throws(() => sign({ ...keys, ...options }), { name: "TypeError", message: RegExp(Object.keys(options)[0]) });
  }
});

Deno.test("verifyReply checks the Security header of its `actor`, at the time of its `now`", async () => {
  const now = () => new Date(0);
  const { fetch } = guarded([signReply({ ...keys, actor: "urn:a", now })]);
  const call = (options) =>
    createClient({ fetch, plugins: [verifyReply({ ...keys, ...options })] }).GetOrder({ id: 1n });
  assert.equal((await call({ actor: "urn:a", now })).customer, "Ada");
  await assert.rejects(call({ now }), /no Security header/);
  await assert.rejects(call({ actor: "urn:a" }), /has expired/);
});
