import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createPrivateKey, randomBytes } from "node:crypto";
import { createRequire } from "node:module";
import { promisify } from "node:util";
import fc from "fast-check";
import { decryptXml, encryptXml } from "../../../../runtime/security/xmlenc/mod.ts";
import { encryptedDataOf, encryptedKeyOf, listOf, XENC, XENC11 } from "../../../support/encrypter.ts";
import { edits, mutate, settings } from "../../../support/fuzz.ts";
import { makeKeys } from "../../../support/keys.ts";
import { PEERS } from "../../../support/project.ts";

const [keys, stranger] = [makeKeys(), makeKeys()];
const { privateKey, certificate } = keys;
const key = randomBytes(16);
const keyInfo = encryptedKeyOf(keys, key);
const FAILURE = {
  name: "DecryptionError",
  message: "The document cannot be decrypted. It must be encrypted for this private key by RSA-OAEP with one hash, " +
    "and by AES-GCM or the `cipher` that is named",
};
const decrypt = (xml, options = {}) => decryptXml(xml, { privateKey, ...options });
const fails = (xml, options?) =>
  assert.rejects(decrypt(xml, options), (error) => {
    assert.deepEqual([error.name, error.message, error.cause], [FAILURE.name, FAILURE.message, undefined]);
    return true;
  });
const within = (plain, options = {}) => `<a>${encryptedDataOf(plain, key, { keyInfo, ...options })}</a>`;

Deno.test("what the package xml-encryption encrypts is decrypted", async () => {
  const encrypt = promisify(createRequire(`${PEERS}/`)("xml-encryption").encrypt);
  const transports = [
    { keyEncryptionAlgorithm: `${XENC}rsa-oaep-mgf1p` },
    { keyEncryptionAlgorithm: `${XENC11}rsa-oaep`, keyEncryptionDigest: "sha512", keyEncryptionMgf: "sha512" },
  ];
  for (const transport of transports) {
    const options = { rsa_pub: keys.publicKey, pem: certificate, encryptionAlgorithm: `${XENC11}aes128-gcm` };
    assert.equal((await decrypt(await encrypt("<a>é</a>", { ...options, ...transport }))).trim(), "<a>é</a>");
  }
});

Deno.test("the key is found inline, by a RetrievalMethod, by its ReferenceList and beside the data", async () => {
  const other = `<x>${encryptedKeyOf(keys, randomBytes(16))}</x>`;
  const layouts = [
    [other, keyInfo],
    [`<x>${encryptedKeyOf(keys, key, { attributes: ' Id="k"' })}</x>`, '<RetrievalMethod URI="#k"/>'],
    [`<x>${encryptedKeyOf(keys, key, { more: listOf("data") })}</x>`, ""],
    [keyInfo, "<KeyName>ours</KeyName>"],
  ];
  for (const [aside, keyInfo] of layouts) {
    const xml = `<a>${other}${encryptedDataOf("<b/>", key, { keyInfo })}${aside}</a>`;
    assert.equal(await decrypt(Buffer.from(xml)), `<a>${other}<b/>${aside}</a>`);
  }
});

Deno.test("a key whose id is repeated is not guessed at", async () => {
  const named = encryptedKeyOf(keys, key, { attributes: ' Id="k"' });
  await fails(`<a>${encryptedDataOf("<b/>", key, { keyInfo: '<RetrievalMethod URI="#k"/>' })}${named}${named}</a>`);
});

Deno.test("the keys of up to fifteen other recipients are passed over", async () => {
  const others = (count) => Array.from({ length: count }, () => encryptedKeyOf(stranger, key)).join("");
  assert.equal(await decrypt(within("b", { keyInfo: others(15) + keyInfo })), "<a>b</a>");
  await fails(within("b", { keyInfo: others(16) + keyInfo }));
});

Deno.test("a key that many parts repeat is unwrapped once", async () => {
  let count = 0;
  const xml = `<a>${encryptedDataOf("b", key, { keyInfo }).repeat(20)}</a>`;
  assert.equal(await decryptXml(xml, { unwrapKey: () => (count++, key) }), `<a>${"b".repeat(20)}</a>`);
  assert.equal(count, 1);
});

Deno.test("CBC is refused unless it is named", async () => {
  const xml = await encryptXml("<a/>", { certificate, cipher: "aes128-cbc" });
  for (const cipher of [undefined, "aes256-cbc", "aes128-gcm"]) await fails(xml, { cipher });
  assert.equal(await decrypt(xml, { cipher: ["aes256-gcm", "aes128-cbc"] }), "<a/>");
});

Deno.test("CBC's padding may be any bytes, of which the last counts one block at most", async () => {
  const padded = (text, ...padding) => within(Buffer.from([...Buffer.from(text), ...padding]), { mode: "cbc" });
  const cipher = "aes128-cbc";
  assert.equal(await decrypt(padded("thirteen byte", 200, 0, 3), { cipher }), "<a>thirteen byte</a>");
  assert.equal(await decrypt(padded("fifteen bytes..", 1), { cipher }), "<a>fifteen bytes..</a>");
  assert.equal(await decrypt(padded("fifteen bytes..", 16), { cipher }), "<a></a>");
  await fails(padded("x".repeat(31), 17), { cipher });
  await fails(padded("fifteen bytes..", 0), { cipher });
});

Deno.test("every failure is the same error, and tells nothing of the content", async () => {
  await fails(within("<secret"));
  await fails(within("</a><a>"));
  await fails(within(Buffer.from([0xff])));
  await fails(within("b"), { privateKey: stranger.privateKey });
  await fails(within("b", { keyInfo: "" }));
  await fails(within("b").replace(/<e:CipherValue>[^<]{1,99}<\/e:CipherValue>/, '<e:CipherReference URI="#a"/>'));
  await fails(within("b").replace(/<e:CipherValue>[^<]{1,99}<\/e:CipherValue>/, "$&$&"));
  await fails(encryptedDataOf("<secret", key, { keyInfo }));
});

Deno.test("a key of another size than the cipher's is refused", async () => {
  await fails(within("b").replace("aes128-gcm", "aes256-gcm"));
});

Deno.test("a key by RSA 1.5 is left to `unwrapKey`, and only where `keyTransport` names it", async () => {
  const xml = within("b").replace("rsa-oaep-mgf1p", "rsa-1_5");
  await fails(xml);
  const unwrapKey = (wrapped, { name }) => wrapped.length === 256 && name === "rsa-1_5" && key;
  await fails(xml, { privateKey: undefined, unwrapKey });
  assert.equal(await decryptXml(xml, { unwrapKey, keyTransport: "rsa-1_5" }), "<a>b</a>");
  await fails(within("b"), { privateKey: undefined, unwrapKey: () => Promise.reject(new Error("bad padding")) });
});

Deno.test("OAEP's label is heeded", async () => {
  const parameters = `<e:OAEPparams>${btoa("label")}</e:OAEPparams>`;
  const keyInfo = encryptedKeyOf(keys, key, { parameters, oaepLabel: Buffer.from("label") });
  assert.equal(await decrypt(within("b", { keyInfo })), "<a>b</a>");
});

Deno.test("a key is not decrypted with another mask function than it names", async () => {
  const parameters = `<DigestMethod xmlns="http://www.w3.org/2000/09/xmldsig#" Algorithm="${XENC}sha256"/>`;
  await fails(within("b", { keyInfo: encryptedKeyOf(keys, key, { parameters, oaepHash: "sha256" }) }));
});

Deno.test("a CryptoKey decrypts with its own hash", async () => {
  const der = createPrivateKey(privateKey).export({ type: "pkcs8", format: "der" });
  const imported = (name, hash, use) => crypto.subtle.importKey("pkcs8", der, { name, hash }, false, [use]);
  assert.equal(await decrypt(within("b"), { privateKey: await imported("RSA-OAEP", "SHA-1", "decrypt") }), "<a>b</a>");
  await fails(within("b"), { privateKey: await imported("RSA-OAEP", "SHA-256", "decrypt") });
  for (const wrong of [["RSA-PSS", "SHA-1", "sign"], ["RSA-OAEP", "SHA-1", "unwrapKey"]]) {
    await assert.rejects(decrypt(within("b"), { privateKey: await imported(...wrong) }), /decrypts by RSA-OAEP/);
  }
});

Deno.test("the plain text is read with the declarations around it", async () => {
  const xml = within("<p:b/>");
  assert.equal(await decrypt(xml.replace("<a>", "<a xmlns:p='urn:p'>")), "<a xmlns:p='urn:p'><p:b/></a>");
  await fails(xml);
});

Deno.test("a file that was encrypted with its declaration does not bring a second one", async () => {
  const file = "<?xml version='1.0'?><a/>";
  assert.equal(
    await decrypt(`<?xml version="1.0"?>${encryptedDataOf(file, key, { keyInfo })}`),
    file.replaceAll("'", '"'),
  );
});

Deno.test("limits hold for the document and its plain text", async () => {
  await fails(within("<b>".repeat(20) + "</b>".repeat(20)), { limits: { depth: 10 } });
  await assert.rejects(decrypt(within("b"), { limits: { replyBytes: 100 } }), /replyBytes/);
});

Deno.test("declarations and keys that are read again for each part count as expansion", async () => {
  const limits = { expansion: 5000 };
  const parts = (count) => encryptedDataOf("b", key, { keyInfo }).repeat(count);
  assert.equal(await decrypt(`<a>${parts(5)}</a>`, { limits }), "<a>bbbbb</a>");
  await fails(`<a xmlns:p="${"u".repeat(1000)}">${parts(5)}</a>`, { limits });
  await fails(`<a>${parts(15)}</a>`, { limits });
});

Deno.test("a document with nothing encrypted is refused", async () => {
  await assert.rejects(decrypt("<a/>"), { name: "DecryptionError", message: "The document is not encrypted" });
});

Deno.test("a wrong option is a TypeError", async () => {
  const wrong = [{ cipher: [] }, { cipher: "des" }, { unwrapKey: () => key }, { privateKey: undefined }];
  for (const options of [...wrong, { privateKey: undefined, unwrapKey: "key" }]) {
    await assert.rejects(decrypt(within("b"), options), TypeError);
  }
});

Deno.test("a changed document gives its plain text or none of it", async () => {
  const xml = encryptedDataOf("<secret>é</secret>", key, { keyInfo });
  const unwrapKey = () => key;
  await fc.assert(
    fc.asyncProperty(edits, async (changes) => {
      const outcome = await decryptXml(mutate(xml, changes), { unwrapKey }).catch((error) => error);
      if (typeof outcome === "string") return assert.ok(outcome.includes("<secret>é</secret>"));
      assert.match(outcome.name, /^(Decryption|Decode)Error$/);
      assert.doesNotMatch(outcome.message, /secret/);
    }),
    settings(0.3),
  );
});

Deno.test("the elements of all plain texts count together", async () => {
  const xml = `<a>${encryptedDataOf("<b/>".repeat(100), key, { keyInfo }).repeat(2)}</a>`;
  assert.ok(await decrypt(xml, { limits: { keptElements: 250 } }));
  await fails(xml, { limits: { keptElements: 200 } });
});

Deno.test("a root by CBC is read for damage", async () => {
  const damaged = Buffer.from("<a>&& damag</a>\x01");
  await fails(encryptedDataOf(damaged, key, { keyInfo, mode: "cbc" }), { cipher: "aes128-cbc" });
});
