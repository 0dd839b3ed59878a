import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { constants, sign, verify } from "node:crypto";
import { isSignedBy, trustedKeysIn } from "../../../../runtime/security/keys/public_keys.ts";
import { certifiedSignerOf, signerOf } from "../../../../runtime/security/keys/signer.ts";
import { makeKeys } from "../../../support/keys.ts";

const MESSAGE = Uint8Array.of(1, 2, 3);
const rsa = makeKeys("rsa");
const ec = makeKeys("ec", { curve: "P-256", issuer: rsa, issuerName: "rsa" });
const derOf = (pem) => Buffer.from(pem.replace(/-.*-/g, ""), "base64");
const sideBySide = (key) => ({ key, dsaEncoding: "ieee-p1363" });
const byFunction = ({ privateKey }) => (bytes) => sign("sha256", bytes, sideBySide(privateKey));
const ECDSA = { family: "ecdsa", hash: "SHA-256" };
const P256 = { name: "ECDSA", namedCurve: "P-256" };

Deno.test("an EC key signs by ECDSA, in whatever form it is given", async () => {
  const webKey = await crypto.subtle.importKey("pkcs8", derOf(ec.privateKey), P256, false, ["sign"]);
  const keys = [ec.privateKey, ec.pkcs1, derOf(ec.pkcs1), webKey].map((privateKey) => ({ privateKey }));
  for (const key of [...keys, { signer: byFunction(ec) }]) {
    const signer = certifiedSignerOf({ ...key, certificate: rsa.certificate + ec.certificate });
    assert.deepEqual(await signer.scheme(), ECDSA);
    assert.deepEqual(Buffer.from(await signer.certificate()), derOf(ec.certificate));
    assert.ok(verify("sha256", MESSAGE, sideBySide(ec.publicKey), await signer.sign(MESSAGE)));
  }
});

Deno.test("an EC key is refused with another key's certificate", async () => {
  const { certificate } = makeKeys("other", { curve: "P-256" });
  await assert.rejects(certifiedSignerOf({ ...ec, certificate }).sign(MESSAGE), /No certificate in `certificate`/);
});

Deno.test("a function that gives ECDSA in DER is told the right form", async () => {
  const signer = (bytes) => sign("sha256", bytes, ec.privateKey);
  await assert.rejects(
    certifiedSignerOf({ signer, certificate: ec.certificate }).sign(MESSAGE),
    /r and s side by side/,
  );
});

const foreignAuthority = makeKeys("authority", { curve: "secp256k1" });
const foreign = makeKeys("card", { curve: "secp256k1", issuer: foreignAuthority, issuerName: "authority" });

Deno.test("a function may sign on a curve that WebCrypto lacks, for the certificate at the chain's end", async () => {
  const certificate = foreignAuthority.certificate + foreign.certificate;
  const signer = certifiedSignerOf({ signer: () => new Uint8Array(64), certificate });
  assert.deepEqual([await signer.scheme(), Buffer.from(await signer.certificate())], [
    ECDSA,
    derOf(foreign.certificate),
  ]);
  await assert.rejects(
    certifiedSignerOf({ signer: () => new Uint8Array(70), certificate }).certificate(),
    /side by side/,
  );
});

Deno.test("a curve that WebCrypto lacks is refused as a private or a trusted key", () => {
  assert.throws(() => signerOf(foreign), /sign with `signer` instead/);
  assert.throws(() => trustedKeysIn(foreign.certificate), /which WebCrypto lacks/);
  assert.equal(trustedKeysIn(foreign.certificate + rsa.certificate).length, 1);
});

Deno.test("RSA-PSS has a salt as long as its hash", async () => {
  const pss = { name: "RSA-PSS", hash: "SHA-384" };
  const webKey = await crypto.subtle.importKey("pkcs8", derOf(rsa.privateKey), pss, false, ["sign"]);
  for (const options of [{ padding: "pss", hash: "SHA-384" }, { privateKey: webKey }]) {
    const signature = await certifiedSignerOf({ ...rsa, ...options }).sign(MESSAGE);
    const key = { key: rsa.publicKey, padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: 48 };
    assert.ok(verify("sha384", MESSAGE, key, signature));
  }
  assert.throws(() => signerOf({ privateKey: webKey, padding: "pkcs1" }), /must be for signing by RSASSA-PKCS1-v1_5/);
});

Deno.test("an option that does not fit the key is refused", () => {
  assert.throws(() => signerOf({ ...ec, padding: "pss" }), /`padding` is only for an RSA key/);
  assert.throws(() => signerOf({ secret: "AAAA", padding: "pss" }), /`padding` is only for an RSA key/);
  assert.throws(() => signerOf({ ...rsa, padding: "oaep" }), /`padding` must be/);
  assert.throws(() => signerOf({ ...rsa, referenceHash: "MD5" }), /`referenceHash` must be/);
});

Deno.test("of a file with both types of key, the RSA key signs", async () => {
  assert.equal((await signerOf({ privateKey: ec.privateKey + rsa.privateKey }).scheme()).family, "rsa");
});

Deno.test("a signature counts only for its own key and scheme", async () => {
  const signature = byFunction(ec)(MESSAGE);
  const webKey = await crypto.subtle.importKey("spki", derOf(ec.publicKey), P256, false, ["verify"]);
  for (const { key } of trustedKeysIn([ec.certificate, webKey])) {
    assert.ok(await isSignedBy(key, ECDSA, MESSAGE, signature));
    assert.ok(!await isSignedBy(key, { family: "rsa", hash: "SHA-256" }, MESSAGE, signature));
    assert.ok(!await isSignedBy(key, ECDSA, MESSAGE, new Uint8Array(64)));
  }
  assert.ok(!await isSignedBy(derOf(rsa.publicKey), ECDSA, MESSAGE, signature));
});

Deno.test("a hash that the platform lacks for a curve is named", async () => {
  const keys = makeKeys("ec", { curve: "P-384", issuer: rsa, issuerName: "rsa" });
  await assert.rejects(signerOf({ ...keys, hash: "SHA-1" }).sign(MESSAGE), /cannot sign by ECDSA with SHA-1/);
});

Deno.test("a `signer` must be a function that gives bytes", async () => {
  assert.throws(() => signerOf({ signer: "card" }), /must be a function/);
  await assert.rejects(signerOf({ signer: () => "AAAA" }).sign(MESSAGE), /as bytes/);
});

Deno.test("a `secret` must be bytes or base64", () => {
  for (const secret of ["%", 7]) assert.throws(() => signerOf({ secret }), /`secret` must be bytes/);
});

Deno.test("a CryptoKey that may not sign is refused", async () => {
  const privateKey = await crypto.subtle.importKey("spki", derOf(ec.publicKey), P256, false, ["verify"]);
  assert.throws(() => signerOf({ privateKey }), /must be for signing by ECDSA/);
});

Deno.test("a trusted CryptoKey for RSA-PSS takes no other padding, though it is extractable", async () => {
  const pss = { name: "RSA-PSS", hash: "SHA-256" };
  const key = await crypto.subtle.importKey("spki", derOf(rsa.publicKey), pss, true, ["verify"]);
  assert.ok(!await isSignedBy(key, { family: "rsa", hash: "SHA-256" }, MESSAGE, await signerOf(rsa).sign(MESSAGE)));
});
