// Tells what a key or certificate file holds, in PEM (RFC 7468) or DER, and what to do about one that cannot be used.
import { fromBase64 } from "../../bytes/base64.ts";
import { binaryOf, type Bytes, concat, hexOf, isBytes } from "../../bytes/bytes.ts";
import { type Der, DER_TAG, dotted, encodeDer, membersIn, readDer } from "../../bytes/der.ts";

/** One key or certificate. A private key is in PKCS#8 form, and a public one a SubjectPublicKeyInfo. */
export interface KeyItem {
  kind: "private key" | "public key" | "certificate" | "other";
  /** Absent where it cannot be used. */
  der?: Bytes;
  /** What it is, to follow "is" in a message. */
  description: string;
}

const RSA_ENCRYPTION = "1.2.840.113549.1.1.1";
const OTHER_ALGORITHMS: Record<string, string> = {
  "1.2.840.10045.2.1": "EC",
  "1.2.840.10040.4.1": "DSA",
  "1.2.840.113549.1.1.10": "RSA-PSS",
  "1.3.101.112": "Ed25519",
};

/** Version 0, then the algorithm rsaEncryption with null parameters (RFC 5208 section 5). */
const PKCS8_HEAD = [2, 1, 0, 0x30, 13, 6, 9, 0x2a, 0x86, 0x48, 0x86, 0xf7, 13, 1, 1, 1, 5, 0];
/** A sequence of any length that starts with version 3 (RFC 7292 section 4). Java writes it in BER. */
const PKCS12_HEX = /^30(80|81..|82.{4}|83.{6})020103/;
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

function notRsa(kind: KeyItem["kind"], algorithm: string): KeyItem {
  return { kind, description: `a ${kind} for ${algorithm}, not an RSA key` };
}

/** An item whose `algorithm` is the AlgorithmIdentifier of its key. */
function itemFor(kind: KeyItem["kind"], { whole }: Pick<Der, "whole">, algorithm: Der | undefined): KeyItem {
  const identifier = dotted(membersIn(algorithm)[0]);
  if (identifier !== RSA_ENCRYPTION) return notRsa(kind, OTHER_ALGORITHMS[identifier] ?? identifier);
  return { kind, der: new Uint8Array(whole), description: `a ${kind}` };
}

/** Each format is a sequence, and is known by the types of its first members. */
function itemOfDer(value: Der): KeyItem {
  const members = membersIn(value);
  const startsWith = (...tags: number[]): boolean => tags.every((tag, i) => members[i]?.tag === tag);
  const { integer, bits, octets, identifier, sequence } = DER_TAG;
  if (startsWith(integer, sequence, octets)) return itemFor("private key", value, members[1]);
  if (startsWith(integer, octets)) return notRsa("private key", "EC");
  if (startsWith(integer, integer, integer)) {
    if (members.length < 9) return notRsa("private key", "DSA");
    const wrapped = concat([Uint8Array.from(PKCS8_HEAD), encodeDer(octets, value.whole)]);
    return itemOfDer(readDer(encodeDer(sequence, wrapped)));
  }
  if (startsWith(sequence, octets)) return ENCRYPTED_KEY;
  if (startsWith(sequence, bits)) return itemFor("public key", value, members[0]);
  if (startsWith(identifier)) return otherItem("a PKCS#7 bundle; convert it with `openssl pkcs7 -print_certs`");
  if (!startsWith(sequence, sequence, bits)) return otherItem("neither a key nor a certificate");
  const [, , , , key] = membersIn(members[0]).filter(({ tag }) => tag === sequence);
  return key ? itemFor("certificate", value, membersIn(key)[0]) : otherItem("a request for a certificate");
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
  // Environment variables often hold a key with its line ends written as \n.
  const text = given.replace(/\\[rn]/g, "\n");
  const blocks = [...text.matchAll(/-----BEGIN ([^-]+)-----([^]*?)-----END/g)];
  if (blocks.length) return blocks.flatMap(([, label, content]) => itemsOfPem(label!, content!));
  if (text.includes("-----BEGIN")) return [otherItem("cut off before its END line")];
  if (given.startsWith("0\ufffd")) {
    return [given.slice(0, 8).includes("\x02\x01\x03") ? PKCS12 : otherItem("a binary file read as text; give bytes")];
  }
  // The shortest key is longer than this, and a path seldom is.
  const isPath = given.length < 120 && /[./\\]/.test(given) || /^[^\n]*\.\w{2,4}$/.test(given);
  if (isPath) return [otherItem("a path; give the file's content")];
  return itemsOfBytes(fromBase64(text) ?? new Uint8Array(1));
}

function itemsOfBytes(bytes: Uint8Array): KeyItem[] {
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
