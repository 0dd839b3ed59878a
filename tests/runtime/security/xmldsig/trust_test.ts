import assert from "node:assert/strict";
import { X509Certificate } from "node:crypto";
import { signXml, verifyXml } from "../../../../runtime/mod.ts";
import { makeKeys } from "../../../support/keys.ts";
import { read } from "../../../support/pages.ts";

const curve = "P-256";
const authority = makeKeys("authority", { curve, isAuthority: true });
const issuedTo = (name, issuer = authority) => makeKeys(name, { curve, issuer, issuerName: "authority" });
const service = issuedTo("agency.example.com");
const signed = await signXml("<a/>", service);
const base64Of = ({ certificate }) => certificate.replace(/-.*-/g, "");
const carrying = (texts) =>
  signed.replace("</X509Data>", `${texts.map((text) => `<X509Certificate>${text}</X509Certificate>`).join("")}$&`);

Deno.test("the function gets each carried certificate once, and the time", async () => {
  const calls = [];
  const certificate = (...args) => Promise.resolve(calls.push(args) && args[0][0]);
  const xml = carrying([base64Of(authority), base64Of(service), "AAAA", "<!-- -->%"]);
  assert.equal(await verifyXml(xml, { certificate, now: () => new Date(5) }), "<a></a>");
  assert.deepEqual(calls, [[[service.certificate, authority.certificate], new Date(5)]]);
});

Deno.test("only the certificate that the function gives is trusted", async () => {
  const REFUSALS = [
    [undefined, /`certificate` gave none/],
    [authority.certificate, /not that of a trusted certificate$/],
    [true, /neither text nor bytes/],
    [[], /cannot be checked/],
  ];
  for (const [chosen, message] of REFUSALS) {
    await assert.rejects(verifyXml(signed, { certificate: () => chosen }), { name: "SignatureError", message });
  }
});

Deno.test("the function's own error is the cause of a refusal", async () => {
  const cause = new RangeError("invalid serial");
  await assert.rejects(verifyXml(signed, { certificate: () => Promise.reject(cause) }), {
    name: "SignatureError",
    cause,
  });
});

Deno.test("a certificate in DER is never taken for a PEM block in one of its fields", async () => {
  const inner = makeKeys("inner", { curve });
  const outer = issuedTo(inner.certificate);
  const { raw } = new X509Certificate(outer.certificate);
  const byInner = await signXml("<a/>", inner);
  for (const certificate of [raw, raw.toString("base64")]) {
    await assert.rejects(verifyXml(byInner, { certificate }), /not that of a trusted/);
  }
  for (const certificate of [raw.toString(), raw.toString("latin1")]) {
    await assert.rejects(verifyXml(byInner, { certificate }), /a binary file read as text/);
  }
});

Deno.test("a message may carry 32 certificates and no more", async () => {
  const verify = (more) =>
    verifyXml(carrying(Array.from({ length: more }, (_, i) => `${i}`)), { certificate: ([pem]) => pem });
  assert.ok(await verify(31));
  await assert.rejects(verify(32), /too many certificates/);
});

Deno.test("the manual's recipe trusts only a current certificate that the authority issued to the service", async () => {
  const [recipe] = /function issuedToService[^]*?\n}/.exec(read("docs/signed-documents.md"));
  const certificate = new Function("X509Certificate", "authority", `return ${recipe}`)(
    X509Certificate,
    new X509Certificate(authority.certificate),
  );
  assert.ok(await verifyXml(signed, { certificate }));
  await assert.rejects(verifyXml(signed, { certificate, now: () => new Date("2060") }), /gave none/);
  const impostor = issuedTo("agency.example.com", makeKeys("authority", { curve }));
  for (const keys of [issuedTo("customer"), impostor]) {
    await assert.rejects(verifyXml(await signXml("<a/>", keys), { certificate }), /gave none/);
  }
});
