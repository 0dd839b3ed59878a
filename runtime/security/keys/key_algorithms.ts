// What a SubjectPublicKeyInfo or a PKCS#8 key says of its algorithm (RFC 3279, RFC 5208, RFC 5480 and RFC 5915).
import { type Der, DER_TAG, dotted, membersIn, readDer } from "../../bytes/der.ts";

const KEY_TYPES: Record<string, string> = {
  "1.2.840.113549.1.1.1": "RSA",
  "1.2.840.10045.2.1": "EC",
  "1.2.840.10040.4.1": "DSA",
  "1.2.840.113549.1.1.10": "RSA-PSS",
  "1.3.101.112": "Ed25519",
};
const WEB_CURVES: Record<string, string> = {
  "1.2.840.10045.3.1.7": "P-256",
  "1.3.132.0.34": "P-384",
  "1.3.132.0.35": "P-521",
};
/** The tag of the public key within an ECPrivateKey. */
const EC_PUBLIC_KEY_TAG = 0xa1;

/** The members of the AlgorithmIdentifier, which is the first sequence in both forms of key. */
function algorithmIn(key: Uint8Array): Der[] {
  return membersIn(membersIn(readDer(key)).find(({ tag }) => tag === DER_TAG.sequence));
}

/** `"RSA"`, `"EC"`, or the name or identifier of another algorithm. */
export function keyTypeOf(key: Uint8Array): string {
  const identifier = dotted(algorithmIn(key)[0]);
  return KEY_TYPES[identifier] ?? identifier;
}

/** The identifier of an EC key's curve, unless the key spells its curve out. */
export function curveIdentifierOf(key: Uint8Array): string | undefined {
  const [, parameters] = algorithmIn(key);
  return parameters?.tag === DER_TAG.identifier ? dotted(parameters) : undefined;
}

/** WebCrypto's name for an EC key's curve, if WebCrypto has that curve. */
export function curveOf(key: Uint8Array): string | undefined {
  return WEB_CURVES[curveIdentifierOf(key) ?? ""];
}

/** A BIT STRING's bytes. Its first byte is the count of its unused bits. */
function bytesOfBits(bits: Der | undefined): Uint8Array | undefined {
  return bits?.content.subarray(1);
}

function unsigned({ content }: Der): Uint8Array {
  return content.subarray(content[0] ? 0 : 1);
}

/** The bytes of an RSA public key's two numbers, without a sign. */
export function rsaNumbersOf(publicKey: Uint8Array): [modulus: Uint8Array, exponent: Uint8Array] {
  const [, bits] = membersIn(readDer(publicKey));
  return membersIn(readDer(bytesOfBits(bits))).map(unsigned) as [Uint8Array, Uint8Array];
}

/** What tells a public key from any other: an RSA key's modulus, or an EC key's point. */
export function publicValueOf(publicKey: Uint8Array): Uint8Array {
  if (keyTypeOf(publicKey) === "RSA") return rsaNumbersOf(publicKey)[0];
  return bytesOfBits(membersIn(readDer(publicKey))[1])!;
}

/** The same value from a private key. An EC key need not hold its point. */
export function publicValueOfPrivate(privateKey: Uint8Array): Uint8Array | undefined {
  const [, , wrapped] = membersIn(readDer(privateKey));
  const members = membersIn(readDer(wrapped?.content));
  if (keyTypeOf(privateKey) === "RSA") return members[1] && unsigned(members[1]);
  const point = members.find(({ tag }) => tag === EC_PUBLIC_KEY_TAG);
  return point && bytesOfBits(membersIn(point)[0]);
}
