import { fromBase64 } from "../../bytes/base64.ts";
import { concat } from "../../bytes/bytes.ts";

const OCTET_STRING_TAG = 0x04;
const SEQUENCE_TAG = 0x30;
const TWO_LENGTH_BYTES = 0x82;

/** The error for a text with no PEM block of a kind. */
export function missingPem(kind: string): TypeError {
  return new TypeError(`Expected a PEM block "-----BEGIN ${kind}-----"`);
}

/** The label and bytes of the first PEM block (RFC 7468) whose label ends in `kind`. */
export function readPem(pem: string, kind: string): [label: string, der: Uint8Array] {
  // Environment variables often hold a key with its line ends written as \n.
  const [, label = "", text = ""] =
    RegExp(`-----BEGIN ([A-Z ]*${kind})-----([^]*?)-----END`).exec(String(pem).replaceAll("\\n", "\n")) ?? [];
  if (/ENCRYPTED/.test(label + text)) {
    throw new TypeError("The private key is encrypted; decrypt it with `openssl pkey`");
  }
  const der = fromBase64(text);
  if (!der?.length) throw missingPem(kind);
  return [label, der];
}

function wrapDer(tag: number, content: Uint8Array): Uint8Array {
  return concat([Uint8Array.of(tag, TWO_LENGTH_BYTES, content.length >> 8, content.length & 0xff), content]);
}

/** A PKCS#8 or PKCS#1 private key as PKCS#8, the only form that WebCrypto imports. */
export function readPrivateKey(pem: string): Uint8Array<ArrayBuffer> {
  const [label, der] = readPem(pem, "PRIVATE KEY");
  // Version 0, then the algorithm rsaEncryption with null parameters (RFC 5208 section 5).
  const head = Uint8Array.of(2, 1, 0, 0x30, 13, 6, 9, 0x2a, 0x86, 0x48, 0x86, 0xf7, 13, 1, 1, 1, 5, 0);
  if (label !== "RSA PRIVATE KEY") return new Uint8Array(der);
  return new Uint8Array(wrapDer(SEQUENCE_TAG, concat([head, wrapDer(OCTET_STRING_TAG, der)])));
}
