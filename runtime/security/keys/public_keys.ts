// The keys that signatures are checked with.
import type { Bytes } from "../../bytes/bytes.ts";
import { webCrypto } from "../../bytes/hashes.ts";
import { publicKeyOf } from "./certificate.ts";
import { curveOf, keyTypeOf } from "./key_algorithms.ts";
import { readKeyItems } from "./key_files.ts";
import type { WebKey } from "./options.ts";
import { isWebKey, parametersOf, type SignatureScheme, WEB_ALGORITHMS, type WebKeyAlgorithm } from "./schemes.ts";

/** A key that is trusted, with its certificate where it came in one. As bytes, it is a SubjectPublicKeyInfo. */
export interface TrustedKey {
  key: Bytes | WebKey;
  certificate?: Bytes;
}

/** Whether WebCrypto can check the signatures of a SubjectPublicKeyInfo. */
export function isVerifiable(publicKey: Bytes): boolean {
  return keyTypeOf(publicKey) === "RSA" || !!curveOf(publicKey);
}

function trustedWebKey(key: WebKey): TrustedKey {
  const names = [WEB_ALGORITHMS.rsa, WEB_ALGORITHMS.pss, WEB_ALGORITHMS.ecdsa];
  if (names.includes(key.algorithm.name) && key.usages.includes("verify")) return { key };
  throw new TypeError(`A CryptoKey in \`certificate\` must be a public key that verifies ${names.join(" or ")}`);
}

function trustedKeysInFile(data: unknown): TrustedKey[] {
  const keys = readKeyItems("certificate", data, "certificate", "public key")
    .map(({ kind, der }) => kind === "certificate" ? { key: publicKeyOf(der), certificate: der } : { key: der })
    .filter(({ key }) => isVerifiable(key));
  if (keys.length) return keys;
  throw new TypeError(
    "`certificate` has an EC key on a curve other than P-256, P-384 and P-521, which WebCrypto lacks",
  );
}

/** Every key in the option `certificate`, which may be a list. */
export function trustedKeysIn(option: unknown): TrustedKey[] {
  const given = Array.isArray(option) && option.length ? option : [option];
  return given.flatMap((each) => isWebKey(each) ? trustedWebKey(each) : trustedKeysInFile(each));
}

/** The key for a scheme. There is none for a key of another type, or a `CryptoKey` that is bound to another scheme. */
async function verifyingKey(key: Bytes | WebKey, scheme: SignatureScheme): Promise<WebKey | undefined> {
  const name = WEB_ALGORITHMS[scheme.family];
  if (isWebKey(key)) {
    const { name: ownName, hash } = key.algorithm as WebKeyAlgorithm;
    if (ownName !== name) return undefined;
    if ((hash?.name ?? scheme.hash) === scheme.hash) return key;
    if (!key.extractable) return undefined;
  }
  const der = isWebKey(key) ? new Uint8Array(await webCrypto().exportKey("spki", key)) : key;
  if (keyTypeOf(der) !== (scheme.family === "ecdsa" ? "EC" : "RSA")) return undefined;
  const algorithm = { name, hash: scheme.hash, namedCurve: curveOf(der) };
  // A certificate that a message carries may hold any bytes as its key.
  return await webCrypto().importKey("spki", der, algorithm, false, ["verify"]).catch(() => undefined);
}

/** Whether `signature` is this key's over `signed`. */
export async function isSignedBy(
  key: Bytes | WebKey,
  scheme: SignatureScheme,
  signed: Bytes,
  signature: Bytes,
): Promise<boolean> {
  const imported = await verifyingKey(key, scheme);
  return !!imported && await webCrypto().verify(parametersOf(scheme), imported, signature, signed).catch(() => false);
}
