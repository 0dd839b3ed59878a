// The ways to sign, and what WebCrypto calls them.
import type { HashName, WebKey } from "./options.ts";

/** WebCrypto's name for each family of signatures. */
export const WEB_ALGORITHMS = { rsa: "RSASSA-PKCS1-v1_5", pss: "RSA-PSS", ecdsa: "ECDSA", hmac: "HMAC" };

/** The length of each hash in bytes. */
export const HASH_BYTES: Record<HashName, number> = { "SHA-1": 20, "SHA-256": 32, "SHA-384": 48, "SHA-512": 64 };

/** A way to sign. */
export interface SignatureScheme {
  family: keyof typeof WEB_ALGORITHMS;
  hash: HashName;
}

/** The `algorithm` of a `CryptoKey`. An ECDSA key has no hash. */
export interface WebKeyAlgorithm {
  name: string;
  hash?: { name: HashName };
}

/** Whether a value is a `CryptoKey`, also of another realm. */
export function isWebKey(value: unknown): value is WebKey {
  return typeof (value as WebKey | undefined)?.algorithm?.name === "string";
}

/** The parameters of WebCrypto's `sign` and `verify`. Each algorithm ignores those that are another's. */
export function parametersOf({ family, hash }: SignatureScheme): { name: string; hash: string; saltLength: number } {
  return { name: WEB_ALGORITHMS[family], hash, saltLength: HASH_BYTES[hash] };
}

/** Refuses an option that names no hash. */
export function checkHashName(option: string, hash: unknown): void {
  if (hash === undefined || Object.hasOwn(HASH_BYTES, hash as string)) return;
  throw new TypeError(`\`${option}\` must be one of ${Object.keys(HASH_BYTES).join(", ")}`);
}
