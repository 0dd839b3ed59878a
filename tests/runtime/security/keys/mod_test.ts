// Each kind of key file works, or gets an error that names it.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createPrivateKey, generateKeyPairSync, sign, verify } from "node:crypto";
import { isSignedBy, trustedKeysIn } from "../../../../runtime/security/keys/public_keys.ts";
import { certifiedSignerOf } from "../../../../runtime/security/keys/signer.ts";
import { makeKeys } from "../../../support/keys.ts";

const [keys, authority] = [makeKeys(), makeKeys("authority")];
const derOf = (pem) => Buffer.from(pem.replace(/-.*-/g, ""), "base64");
const MESSAGE = Uint8Array.of(1, 2, 3);
const algorithm = (hash) => ({ name: "RSASSA-PKCS1-v1_5", hash });
const webKey = await crypto.subtle.importKey("pkcs8", derOf(keys.privateKey), algorithm("SHA-256"), false, ["sign"]);
const remote = (bytes) => Promise.resolve(sign("sha256", bytes, keys.privateKey));

async function checkSigns(options) {
  const signer = certifiedSignerOf(options);
  assert.deepEqual(Buffer.from(await signer.certificate()), derOf(keys.certificate));
  assert.ok(verify("sha256", MESSAGE, keys.publicKey, await signer.sign(MESSAGE)));
}

Deno.test("a key and a certificate may be PEM or DER, as text or bytes", async () => {
  const forms = [
    (pem) => pem.replaceAll("\n", "\r\n"),
    (pem) => pem.replaceAll("\n", "\\n"),
    (pem) => `Bag Attributes\n    friendlyName: ada\n${pem}`,
    (pem) => Buffer.from(pem),
    (pem) => Buffer.from(`\ufeff${pem}`, "utf16le"),
    (pem) => btoa(pem),
    derOf,
    (pem) => new Uint8Array(derOf(pem)).buffer,
    (pem) => derOf(pem).toString("base64"),
  ];
  for (const form of forms) {
    for (const key of [keys.privateKey, keys.pkcs1]) {
      await checkSigns({ privateKey: form(key), certificate: form(keys.certificate) });
    }
  }
  const both = keys.certificate + keys.privateKey;
  await checkSigns({ privateKey: both, certificate: both });
});

Deno.test("of a chain, the key's own certificate is used, and another key's is an error", async () => {
  for (const key of [{ privateKey: keys.privateKey }, { privateKey: webKey }, { signer: remote }]) {
    await checkSigns({ ...key, certificate: authority.certificate + keys.certificate });
    await checkSigns({ ...key, certificate: keys.certificate + authority.certificate });
    await assert.rejects(
      async () => await certifiedSignerOf({ ...key, certificate: authority.certificate }).sign(MESSAGE),
      /No certificate in `certificate` belongs to the private key/,
    );
  }
});

Deno.test("a file that cannot be used is called by its name", () => {
  const edwards = generateKeyPairSync("ed25519").privateKey;
  const locked = { cipher: "aes-256-cbc", passphrase: "secret", format: "pem" };
  const rsa = createPrivateKey(keys.privateKey);
  const encrypted = rsa.export({ ...locked, type: "pkcs8" });
  const pkcs12 = Buffer.from("3082098102010330820947", "hex");
  const wrong = [
    [pkcs12, /PKCS#12.*openssl pkcs12/],
    [pkcs12.toString(), /PKCS#12/],
    [Buffer.concat([pkcs12, Buffer.alloc(200)]).toString("base64"), /PKCS#12/],
    [encrypted, /encrypted.*openssl pkey/],
    [derOf(encrypted), /encrypted/],
    [rsa.export({ ...locked, type: "pkcs1" }), /encrypted/],
    [edwards.export({ type: "pkcs8", format: "pem" }), /for Ed25519, not an RSA or EC key/],
    ["./certs/client.key", /is a path/],
    [keys.certificate, /`privateKey` is a certificate/],
    [keys.publicKey, /`privateKey` is a public key/],
    [keys.privateKey.slice(0, 300), /cut off/],
    [derOf(keys.privateKey).toString(), /read as text/],
    [undefined, /`privateKey` is not set/],
  ];
  for (const [privateKey, message] of wrong) {
    assert.throws(() => certifiedSignerOf({ ...keys, privateKey }), { name: "TypeError", message });
  }
  assert.throws(() => certifiedSignerOf({ ...keys, certificate: keys.privateKey }), /`certificate` is a private key/);
  assert.throws(() => certifiedSignerOf({ ...keys, hash: "MD5" }), /`hash` must be/);
  assert.throws(() => certifiedSignerOf({ ...keys, privateKey: webKey, hash: "SHA-1" }), /with SHA-1/);
  assert.throws(() => certifiedSignerOf({ ...keys, signer: remote }), /not both/);
});

Deno.test("a trusted key may be a certificate, a public key or a CryptoKey", async () => {
  const spki = await crypto.subtle.importKey("spki", derOf(keys.publicKey), algorithm("SHA-1"), true, ["verify"]);
  const signature = await remote(MESSAGE);
  for (const { key } of trustedKeysIn([keys.certificate, derOf(keys.certificate), keys.publicKey, spki])) {
    assert.ok(await isSignedBy(key, { family: "rsa", hash: "SHA-256" }, MESSAGE, signature));
    assert.ok(!await isSignedBy(key, { family: "rsa", hash: "SHA-256" }, MESSAGE.slice(1), signature));
  }
  assert.throws(() => trustedKeysIn(webKey), /must be a public key/);
});
