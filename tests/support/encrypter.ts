// Encrypts with Node's crypto alone, so that a test can write what our own encryption never would.
import { Buffer } from "node:buffer";
import { constants, createCipheriv, publicEncrypt, randomBytes } from "node:crypto";

export const XENC = "http://www.w3.org/2001/04/xmlenc#";
export const XENC11 = "http://www.w3.org/2009/xmlenc11#";
const DS = "http://www.w3.org/2000/09/xmldsig#";

const cipherData = (bytes) => `<e:CipherData><e:CipherValue>${bytes.toString("base64")}</e:CipherValue></e:CipherData>`;

/** An EncryptedKey by RSA-OAEP with SHA-1. `more` follows its CipherData. */
export function encryptedKeyOf({ publicKey }, key, { attributes = "", more = "", parameters = "", ...oaep } = {}) {
  const wrapped = publicEncrypt({ key: publicKey, padding: constants.RSA_PKCS1_OAEP_PADDING, ...oaep }, key);
  return `<e:EncryptedKey xmlns:e="${XENC}"${attributes}>` +
    `<e:EncryptionMethod Algorithm="${XENC}rsa-oaep-mgf1p">${parameters}</e:EncryptionMethod>` +
    `${cipherData(wrapped)}${more}</e:EncryptedKey>`;
}

/** A ReferenceList of these ids. */
export const listOf = (...ids) =>
  `<e:ReferenceList xmlns:e="${XENC}">${ids.map((id) => `<e:DataReference URI="#${id}"/>`).join("")}</e:ReferenceList>`;

/** An EncryptedData by AES of the key's size. With `mode` "cbc", `plain` must bring its own padding. */
export function encryptedDataOf(plain, key, { keyInfo = "", id = "data", mode = "gcm" } = {}) {
  const iv = randomBytes(mode === "gcm" ? 12 : 16);
  const cipher = createCipheriv(`aes-${key.length * 8}-${mode}`, key, iv);
  if (mode === "cbc") cipher.setAutoPadding(false);
  const pieces = [iv, cipher.update(Buffer.from(plain)), cipher.final()];
  if (mode === "gcm") pieces.push(cipher.getAuthTag());
  return `<e:EncryptedData xmlns:e="${XENC}" Id="${id}">` +
    `<e:EncryptionMethod Algorithm="${mode === "gcm" ? XENC11 : XENC}aes${key.length * 8}-${mode}"/>` +
    `${keyInfo && `<KeyInfo xmlns="${DS}">${keyInfo}</KeyInfo>`}${cipherData(Buffer.concat(pieces))}</e:EncryptedData>`;
}
