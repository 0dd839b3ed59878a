// Writes EncryptedData and EncryptedKey elements (XML Encryption 1.1 sections 3 and 4.1).
import { toBase64 } from "../../bytes/base64.ts";
import { type Bytes, bytesOf } from "../../bytes/bytes.ts";
import { DS } from "../xmldsig/algorithms.ts";
import { encryptBytes, freshKeyFor, type XmlCipher } from "./ciphers.ts";
import type { KeyRecipient } from "./key_transport.ts";
import { XENC } from "./names.ts";

/** What an EncryptedData or an EncryptedKey says beside its cipher text. */
export interface EncryptedMarkup {
  id?: string;
  /** The content of its KeyInfo, as XML. It may use the prefix `ds`. */
  keyInfo: string;
}

function cipherDataXml(bytes: Uint8Array): string {
  return `<xenc:CipherData><xenc:CipherValue>${toBase64(bytes)}</xenc:CipherValue></xenc:CipherData>`;
}

function commonAttributesXml(id: string | undefined): string {
  return ` xmlns:xenc="${XENC}" xmlns:ds="${DS}"${id ? ` Id="${id}"` : ""}`;
}

/** A fresh key, which encrypts the parts of one message or document. */
export class ContentKey {
  readonly #cipher: XmlCipher;
  readonly #key: Bytes;

  constructor(cipher: XmlCipher) {
    this.#cipher = cipher;
    this.#key = freshKeyFor(cipher);
  }

  /** The EncryptedData that stands for an element, or for the content of one. */
  async encryptedDataXml(xml: string, type: "Element" | "Content", { id, keyInfo }: EncryptedMarkup): Promise<string> {
    const encrypted = await encryptBytes(this.#cipher, this.#key, bytesOf(xml));
    return `<xenc:EncryptedData${commonAttributesXml(id)} Type="${XENC}${type}">` +
      `<xenc:EncryptionMethod Algorithm="${this.#cipher.uri}"/><ds:KeyInfo>${keyInfo}</ds:KeyInfo>` +
      `${cipherDataXml(encrypted)}</xenc:EncryptedData>`;
  }

  /** The EncryptedKey that gives this key to a recipient. It lists the EncryptedData elements of `dataIds`. */
  async encryptedKeyXml(
    recipient: KeyRecipient,
    { id, keyInfo }: EncryptedMarkup,
    dataIds: string[] = [],
  ): Promise<string> {
    const references = dataIds.map((dataId) => `<xenc:DataReference URI="#${dataId}"/>`).join("");
    const list = references && `<xenc:ReferenceList>${references}</xenc:ReferenceList>`;
    return `<xenc:EncryptedKey${commonAttributesXml(id)}>${recipient.methodXml()}<ds:KeyInfo>${keyInfo}</ds:KeyInfo>` +
      `${cipherDataXml(await recipient.wrap(this.#key))}${list}</xenc:EncryptedKey>`;
  }
}
