// Tells what a key or certificate file holds, in PEM (RFC 7468) or DER, and what to do about one that cannot be used.
import { fromBase64 } from "../../bytes/base64.ts";
import { binaryOf, type Bytes, hexOf, isBytes } from "../../bytes/bytes.ts";
import { type Der, DER_TAG, encodeDer, membersIn, readDer } from "../../bytes/der.ts";
import { keyTypeOf } from "./key_algorithms.ts";

/** One key or certificate. A private key is in PKCS#8 form, and a public one a SubjectPublicKeyInfo. */
export interface KeyItem {
  kind: "private key" | "public key" | "certificate" | "other";
  /** Absent where it cannot be used. */
  der?: Bytes;
  /** Absent where it cannot be used. */
  keyType?: "RSA" | "EC";
  /** What it is, to follow "is" in a message. */
  description: string;
}

/** The identifier rsaEncryption with its null parameters, and the identifier ecPublicKey, in DER. */
const RSA_ALGORITHM_DER = [6, 9, 0x2a, 0x86, 0x48, 0x86, 0xf7, 13, 1, 1, 1, 5, 0];
const EC_ALGORITHM_DER = [6, 7, 0x2a, 0x86, 0x48, 0xce, 0x3d, 2, 1];
/** The tag of the curve within an ECPrivateKey (RFC 5915 section 3). */
const EC_CURVE_TAG = 0xa0;
/** A sequence of any length that starts with version 3 (RFC 7292 section 4). Java writes it in BER. */
const PKCS12_HEX = /^30(80|81..|82.{4}|83.{6})020103/;
/** How a long sequence starts. A field of a certificate may hold a PEM block, which must never be taken for the file. */
const DER_START = /^0[\x80-\x84\ufffd]/;
const JAVA_STORE_HEX = /^(feedfeed|cececece)/;

const PKCS12: KeyItem = {
  kind: "other",
  description: "a PKCS#12 file (.p12 or .pfx); convert it with `openssl pkcs12 -in FILE -nodes -out both.pem`",
};
const ENCRYPTED_KEY: KeyItem = {
  kind: "private key",
  description: "an encrypted private key; decrypt it with `openssl pkey -in FILE -out key.pem`",
};

function otherItem(description: string): KeyItem {
  return { kind: "other", description };
}

function unusableKey(kind: KeyItem["kind"], algorithm: string): KeyItem {
  return { kind, description: `a ${kind} for ${algorithm}, not an RSA or EC key` };
}

/** The item for a value. `key` is the value itself, or the public key within a certificate. */
function itemFor(kind: KeyItem["kind"], value: Der, key: Der = value): KeyItem {
  const keyType = keyTypeOf(key.whole);
  if (keyType !== "RSA" && keyType !== "EC") return unusableKey(kind, keyType);
  return { kind, der: new Uint8Array(value.whole), keyType, description: `a ${kind}` };
}

/** A private key in its algorithm's own form (PKCS#1 or SEC 1), wrapped as PKCS#8 (RFC 5208 section 5). */
function wrappedKey(key: Der, algorithm: number[]): KeyItem {
  const { integer, octets, sequence } = DER_TAG;
  const version = encodeDer(integer, Uint8Array.of(0));
  const identifier = encodeDer(sequence, Uint8Array.from(algorithm));
  return itemFor("private key", readDer(encodeDer(sequence, version, identifier, encodeDer(octets, key.whole))));
}

/** Each format is a sequence, and is known by the types of its first members. */
function itemOfDer(value: Der): KeyItem {
  const members = membersIn(value);
  const startsWith = (...tags: number[]): boolean => tags.every((tag, i) => members[i]?.tag === tag);
  const { integer, bits, octets, identifier, sequence } = DER_TAG;
  if (startsWith(integer, sequence, octets)) return itemFor("private key", value);
  if (startsWith(integer, octets, EC_CURVE_TAG)) {
    return wrappedKey(value, [...EC_ALGORITHM_DER, ...members[2]!.content]);
  }
  if (startsWith(integer, integer, integer)) {
    return members.length < 9 ? unusableKey("private key", "DSA") : wrappedKey(value, RSA_ALGORITHM_DER);
  }
  if (startsWith(sequence, octets)) return ENCRYPTED_KEY;
  if (startsWith(sequence, bits)) return itemFor("public key", value);
  if (startsWith(identifier)) return otherItem("a PKCS#7 bundle; convert it with `openssl pkcs7 -print_certs`");
  if (!startsWith(sequence, sequence, bits)) return otherItem("neither a key nor a certificate");
  const [, , , , key] = membersIn(members[0]).filter(({ tag }) => tag === sequence);
  return key ? itemFor("certificate", value, key) : otherItem("a request for a certificate");
}

function itemsOfDer(bytes: Uint8Array | undefined): KeyItem[] {
  const start = hexOf(bytes?.subarray(0, 8) ?? new Uint8Array());
  if (PKCS12_HEX.test(start)) return [PKCS12];
  if (JAVA_STORE_HEX.test(start)) return [otherItem("a Java key store; export it with `keytool -importkeystore`")];
  try {
    return membersIn({ content: bytes! }).map(itemOfDer);
  } catch {
    return [otherItem("damaged, or neither PEM nor DER")];
  }
}

function itemsOfPem(label: string, content: string): KeyItem[] {
  if (/ENCRYPTED/.test(label) || content.includes(",ENCRYPTED")) return [ENCRYPTED_KEY];
  if (label.includes("OPENSSH")) return [otherItem("an OpenSSH key; convert it with `ssh-keygen -p -m PKCS8`")];
  // What OpenSSL calls a trusted certificate has its settings after it.
  return label.endsWith("PARAMETERS") ? [] : itemsOfDer(fromBase64(content)).slice(0, 1);
}

function itemsOfText(given: string): KeyItem[] {
  if (DER_START.test(given)) {
    return [given.slice(0, 8).includes("\x02\x01\x03") ? PKCS12 : otherItem("a binary file read as text; give bytes")];
  }
  // Environment variables often hold a key with its line ends written as \n.
  const text = given.replace(/\\[rn]/g, "\n");
  const blocks = [...text.matchAll(/-----BEGIN ([^-]+)-----([^]*?)-----END/g)];
  if (blocks.length) return blocks.flatMap(([, label, content]) => itemsOfPem(label!, content!));
  if (text.includes("-----BEGIN")) return [otherItem("cut off before its END line")];
  // The shortest key is longer than this, and a path seldom is.
  const isPath = (given.length < 120 && /[./\\]/.test(given)) || /^[^\n]*\.\w{2,4}$/.test(given);
  if (isPath) return [otherItem("a path; give the file's content")];
  return itemsOfBytes(fromBase64(text) ?? new Uint8Array(1));
}

function itemsOfBytes(bytes: Uint8Array): KeyItem[] {
  if (DER_START.test(binaryOf(bytes.subarray(0, 2)))) return itemsOfDer(bytes);
  // Windows saves text as UTF-16.
  const text = binaryOf(bytes).replaceAll("\0", "");
  return text.includes("-----BEGIN") ? itemsOfText(text) : itemsOfDer(bytes);
}

function itemsIn(data: unknown): KeyItem[] {
  if (typeof data === "string") return itemsOfText(data);
  if (isBytes(data)) return itemsOfBytes(data);
  const kind = Object.prototype.toString.call(data);
  if (kind === "[object ArrayBuffer]") return itemsOfBytes(new Uint8Array(data as ArrayBuffer));
  return [otherItem(data === undefined || data === null ? "not set" : "neither text nor bytes")];
}

/** Whether some bytes are one certificate in DER, for any type of key. */
export function isCertificate(der: Uint8Array): boolean {
  const [item, other] = itemsOfDer(der);
  return item?.kind === "certificate" && !other;
}

/** The usable items of the wanted kinds, of which there is at least one. No message quotes the data. */
export function readKeyItems(option: string, data: unknown, ...kinds: Array<KeyItem["kind"]>): Required<KeyItem>[] {
  const items = itemsIn(data);
  const wanted = items.filter(({ kind }) => kinds.includes(kind));
  const usable = wanted.filter((item): item is Required<KeyItem> => !!item.der);
  if (usable.length) return usable;
  const found = `\`${option}\` is ${(wanted[0] ?? items[0])?.description ?? "empty"}`;
  const expected = `Expected a PEM block "-----BEGIN ${kinds[0]!.toUpperCase()}-----", or its DER`;
  throw new TypeError(wanted.length ? found : `${found}. ${expected}`);
}
