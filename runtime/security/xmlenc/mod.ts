// What the runtime's entry exports of XML Encryption.
export type { XmlCipherName } from "./ciphers.ts";
export { decryptXml, type DecryptXmlOptions } from "./decrypt_xml.ts";
export { DecryptionError, type XmlDecryptionOptions } from "./decryption.ts";
export { encryptXml, type EncryptXmlOptions } from "./encrypt_xml.ts";
export type {
  XmlKeyTransport,
  XmlKeyTransportName,
  XmlPrivateKeyOptions,
  XmlRecipientOptions,
} from "./key_transport.ts";
