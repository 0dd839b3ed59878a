import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createRequire } from "node:module";
import { promisify } from "node:util";
import { cipherNamed, freshKeyFor } from "../../../../runtime/security/xmlenc/ciphers.ts";
import { decryptXml, encryptXml } from "../../../../runtime/security/xmlenc/mod.ts";
import { makeKeys } from "../../../support/keys.ts";
import { PEERS } from "../../../support/project.ts";

const keys = makeKeys();
const { certificate, privateKey } = keys;
const ORDER = "<o:order xmlns:o='urn:o' n='1'><o:card>4111</o:card>\r\n<card>Zoë &amp; <b/></card><c/></o:order>";
const CIPHERS = ["aes256-gcm", "aes192-gcm", "aes128-gcm", "aes256-cbc", "aes192-cbc", "aes128-cbc", "tripledes-cbc"];

for (const cipher of CIPHERS) {
  Deno.test(`a document comes back to the byte from ${cipher}`, async () => {
    const encrypted = await encryptXml(ORDER, { certificate, cipher });
    assert.match(encrypted, RegExp(`^<xenc:EncryptedData [^>]*#Element"><[^>]*#${cipher}"`));
    assert.equal(await decryptXml(encrypted, { privateKey, cipher }), ORDER);
  });
}

Deno.test("the package xml-encryption decrypts each key transport of OAEP", async () => {
  const decrypt = promisify(createRequire(`${PEERS}/`)("xml-encryption").decrypt);
  for (const keyTransport of [undefined, "rsa-oaep-mgf1p", "rsa-oaep"]) {
    const encrypted = await encryptXml(ORDER, { certificate, keyTransport });
    assert.ok(encrypted.includes(`#${keyTransport ?? "rsa-oaep-mgf1p"}"`));
    assert.equal(await decrypt(encrypted, { key: privateKey }), ORDER);
    assert.equal(await decryptXml(encrypted, { privateKey }), ORDER);
  }
});

Deno.test("what stands around the root stays as it is", async () => {
  for (
    const [before, after] of [["<?xml version='1.0'?>\n<!-- <a> --><?p >?>", "\n"], ["", "<!-- a -->"], ["", "<?p?>"]]
  ) {
    const encrypted = await encryptXml(before + ORDER + after, keys);
    assert.ok(encrypted.startsWith(`${before}<xenc:EncryptedData`) && encrypted.endsWith(`EncryptedData>${after}`));
    assert.equal(await decryptXml(encrypted, keys), before + ORDER + after);
  }
});

Deno.test("`element` encrypts each element of that name", async () => {
  const encrypted = await encryptXml(ORDER, { certificate, element: "card" });
  assert.equal(
    encrypted.replace(/<xenc:EncryptedData[^]*?EncryptedData>/g, "#"),
    ORDER.replace(/<o:c[^]*d>/, "#\r\n#"),
  );
  assert.equal(await decryptXml(encrypted, keys), ORDER);
  assert.match(await encryptXml(ORDER, { certificate, element: "order" }), /^<xenc:EncryptedData/);
});

Deno.test("`content` leaves the element's tags readable", async () => {
  for (const [element, start] of [[undefined, "n='1'>"], ["card", "<card>"]]) {
    const encrypted = await encryptXml(ORDER, { certificate, element, content: true });
    assert.match(encrypted, RegExp(`${start}<xenc:EncryptedData [^>]*#Content"`));
    assert.equal(await decryptXml(encrypted, keys), ORDER);
  }
  assert.equal(await decryptXml(await encryptXml("<a/>", { certificate, content: true }), keys), "<a></a>");
});

Deno.test("`keyInfo` chooses how the certificate is named", async () => {
  assert.ok((await encryptXml(ORDER, keys)).includes(certificate.replace(/-.*-|\s/g, "")));
  assert.match(await encryptXml(ORDER, { certificate, keyInfo: "issuerSerial" }), /X509IssuerName>CN=wsdl2ts test</);
});

Deno.test("each call uses the key that it is given", async () => {
  const other = makeKeys();
  const [first, second] = [await encryptXml(ORDER, keys), await encryptXml(ORDER, other)];
  assert.deepEqual([await decryptXml(first, keys), await decryptXml(second, other)], [ORDER, ORDER]);
  await assert.rejects(decryptXml(second, keys), { name: "DecryptionError" });
});

Deno.test("no two parts share an initialization vector", async () => {
  const encrypted = await encryptXml("<a><b/><b/></a>", { certificate, element: "b" });
  const values = [...encrypted.matchAll(/CipherValue>([^<]{1,99})</g)].map(([, text]) => Buffer.from(text, "base64"));
  assert.equal(values.length, 2);
  assert.notDeepEqual(values[0].subarray(0, 12), values[1].subarray(0, 12));
});

Deno.test("each byte of a Triple DES key has odd parity", () => {
  const bytes = Array.from({ length: 20 }, () => [...freshKeyFor(cipherNamed("tripledes-cbc"))]).flat();
  assert.deepEqual(bytes.filter((byte) => byte.toString(2).replaceAll("0", "").length % 2 === 0), []);
  assert.ok(new Set(bytes).size > 100);
});

Deno.test("a wrong option is a TypeError that names it", async () => {
  const wrong = { cipher: "toString", keyTransport: "rsa", keyInfo: "ski", element: "absent", certificate: privateKey };
  for (const [name, value] of Object.entries(wrong)) {
    await assert.rejects(encryptXml(ORDER, { certificate, [name]: value }), {
      name: "TypeError",
      message: RegExp(name),
    });
  }
});

Deno.test("what is not a document is not encrypted", async () => {
  for (const text of ["<a><b></b>", "order.xml", "x<a></a>", "<a></a>x"]) {
    await assert.rejects(encryptXml(text, keys), { name: "DecodeError" });
  }
  await assert.rejects(encryptXml(Buffer.from(ORDER), keys), /as text/);
});
