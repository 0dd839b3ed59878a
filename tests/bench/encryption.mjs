// Usage: encryption.mjs BUNDLE KEYS. Times `encryptXml` and `decryptXml` of an xmlenc.bundle.js against the package
// xml-encryption, by AES-256-GCM and RSA-OAEP. KEYS is a JSON file with privateKey, publicKey and certificate in PEM.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import process from "node:process";
import { promisify } from "node:util";
import { dataOf, recordXml, SHAPES } from "./data.mjs";
import { medians } from "./timing.mjs";

const peer = createRequire(new URL("../peers/", import.meta.url))("xml-encryption");
const { decryptXml, encryptXml } = await import(`file://${process.argv[2]}`);
const keys = JSON.parse(readFileSync(process.argv[3], "utf8"));

const encryptByPeer = (xml) =>
  promisify(peer.encrypt)(xml, {
    rsa_pub: keys.publicKey,
    pem: keys.certificate,
    encryptionAlgorithm: "http://www.w3.org/2009/xmlenc11#aes256-gcm",
    keyEncryptionAlgorithm: "http://www.w3.org/2001/04/xmlenc#rsa-oaep-mgf1p",
  });
const decryptByPeer = (xml) => promisify(peer.decrypt)(xml, { key: keys.privateKey });

const rows = [];
for (const size of [1e4, 1e6]) {
  const records = dataOf(SHAPES.invoices, size).value.item.map((record) => recordXml(SHAPES.invoices, record));
  const xml = Buffer.from(`<Invoices xmlns="urn:t">${records.join("")}</Invoices>`).toString();
  const encrypted = Buffer.from(await encryptXml(xml, keys)).toString();
  assert.equal(await decryptByPeer(encrypted), xml);
  assert.equal((await decryptXml(await encryptByPeer(xml), keys)).trim(), xml);
  rows.push({
    size,
    encrypt: await medians({ ours: () => encryptXml(xml, keys), peer: () => encryptByPeer(xml) }, 4),
    decrypt: await medians({ ours: () => decryptXml(encrypted, keys), peer: () => decryptByPeer(encrypted) }, 4),
  });
}
console.log(JSON.stringify(rows));
