// The few facts of an X.509 certificate (RFC 5280) that signatures and channel bindings need.
import { type Bytes, hexOf, textOf } from "../../bytes/bytes.ts";
import { sha1 } from "../../bytes/hashes.ts";
import { type Der, DER_TAG, dotted, encodeDer, membersIn, readDer } from "../../bytes/der.ts";

const VERSION_TAG = 0xa0;
const DIRECTORY_NAME_TAG = 0xa4;
/** UTF8String, PrintableString and IA5String, which all read as UTF-8. */
const TEXT_TAGS = [0x0c, 0x13, 0x16];
const SUBJECT_KEY_IDENTIFIER = "2.5.29.14";
const NAME_KEYWORDS: Record<string, string> = {
  "2.5.4.3": "CN",
  "2.5.4.6": "C",
  "2.5.4.7": "L",
  "2.5.4.8": "ST",
  "2.5.4.9": "STREET",
  "2.5.4.10": "O",
  "2.5.4.11": "OU",
  "0.9.2342.19200300.100.1.1": "UID",
  "0.9.2342.19200300.100.1.25": "DC",
};

function notACertificate(): never {
  throw new TypeError("The certificate is not valid X.509");
}

function fieldsOfCertificate(
  certificate: Uint8Array,
): Record<"serial" | "algorithm" | "issuer" | "subject" | "key", Der> & { extensions: Der[] } {
  const fields = membersIn(membersIn(readDer(certificate))[0]).filter(({ tag }) => tag !== VERSION_TAG);
  if (fields.length < 6) notACertificate();
  const [serial, algorithm, issuer, _validity, subject, key] = fields as [Der, Der, Der, Der, Der, Der];
  const wrapped = fields.find(({ tag }) => tag === DER_TAG.extensions);
  return { serial, algorithm, issuer, subject, key, extensions: wrapped ? membersIn(membersIn(wrapped)[0]) : [] };
}

/** The SubjectPublicKeyInfo, as WebCrypto imports it. */
export function publicKeyOf(certificate: Uint8Array): Bytes {
  return new Uint8Array(fieldsOfCertificate(certificate).key.whole);
}

/** The serial number in decimal. */
export function serialOf(certificate: Uint8Array): string {
  const { content } = fieldsOfCertificate(certificate).serial;
  return `${BigInt.asIntN(8 * content.length, BigInt(`0x${hexOf(content)}`))}`;
}

function namePart(pair: Der): string {
  const [type, value = notACertificate()] = membersIn(pair);
  const keyword = NAME_KEYWORDS[dotted(type)];
  if (!keyword || !TEXT_TAGS.includes(value.tag)) return `${keyword ?? dotted(type)}=#${hexOf(value.whole)}`;
  return `${keyword}=${textOf(value.content).replace(/["+,;<>\\]|^[ #]| $/g, "\\$&")}`;
}

function nameText(name: Der): string {
  return membersIn(name).map((set) => membersIn(set).map(namePart).join("+")).reverse().join(",");
}

/** The issuer's name as RFC 4514 writes it. */
export function issuerOf(certificate: Uint8Array): string {
  return nameText(fieldsOfCertificate(certificate).issuer);
}

/** The subject's name as RFC 4514 writes it. */
export function subjectOf(certificate: Uint8Array): string {
  return nameText(fieldsOfCertificate(certificate).subject);
}

/** The issuer and the serial number as an IssuerSerial in DER (RFC 5035 section 4). */
export function issuerSerialDerOf(certificate: Uint8Array): Bytes {
  const { issuer, serial } = fieldsOfCertificate(certificate);
  const names = encodeDer(DER_TAG.sequence, encodeDer(DIRECTORY_NAME_TAG, issuer.whole));
  return encodeDer(DER_TAG.sequence, names, serial.whole);
}

/** The extension's value, or without one the hash of the key's bits, as RFC 5280 section 4.2.1.2 suggests. */
export function subjectKeyIdentifierOf(certificate: Uint8Array): Uint8Array {
  const { extensions, key } = fieldsOfCertificate(certificate);
  const extension = extensions.map(membersIn).find(([type]) => dotted(type) === SUBJECT_KEY_IDENTIFIER);
  // A BIT STRING's first byte is the count of its unused bits.
  return extension ? membersIn(extension.at(-1))[0]!.content : sha1(membersIn(key)[1]!.content.subarray(1));
}

const RSA_PSS = "1.2.840.113549.1.1.10";
/** The identifiers of RSA and of ECDSA with a hash beyond SHA-256, and of such a hash itself. */
const LONGER_HASHES: Record<string, string> = {
  "1.2.840.113549.1.1.12": "SHA-384",
  "1.2.840.113549.1.1.13": "SHA-512",
  "1.2.840.10045.4.3.3": "SHA-384",
  "1.2.840.10045.4.3.4": "SHA-512",
  "2.16.840.1.101.3.4.2.2": "SHA-384",
  "2.16.840.1.101.3.4.2.3": "SHA-512",
};

/** The hash that the certificate is signed with, but at least SHA-256 (RFC 5929 section 4.1). */
export function endPointHashOf(certificate: Uint8Array): string {
  const [type, parameters] = membersIn(fieldsOfCertificate(certificate).algorithm);
  // PSS names its hash in its first parameter.
  const [explicit] = dotted(type) === RSA_PSS ? membersIn(parameters) : [];
  return LONGER_HASHES[dotted(explicit ? membersIn(membersIn(explicit)[0])[0] : type)] ?? "SHA-256";
}
