// The keys that signatures are checked with.
import type { Bytes } from "../../bytes/bytes.ts";
import { webCrypto } from "../../bytes/hashes.ts";
import { publicKeyOf } from "./certificate.ts";
import { readKeyItems } from "./key_files.ts";

export const RSA = "RSASSA-PKCS1-v1_5";

/** A `CryptoKey`, whose name not every project's types have. */
export type WebKey = Parameters<typeof crypto.subtle.sign>[1];

/** An RSA key that is trusted, with its certificate where it came in one. */
export interface TrustedKey {
  key: Bytes | WebKey;
  certificate?: Bytes;
}

/** Whether a value is a `CryptoKey`, also of another realm. */
export function isWebKey(value: unknown): value is WebKey {
  return typeof (value as WebKey | undefined)?.algorithm?.name === "string";
}

/** The one hash that a `CryptoKey` works with. */
export function hashOfKey({ algorithm }: WebKey): string | undefined {
  return (algorithm as { hash?: { name: string } }).hash?.name;
}

/** Every key in the option `certificate`, which may be a list. */
export function trustedKeysIn(option: unknown): TrustedKey[] {
  const given = Array.isArray(option) && option.length ? option : [option];
  return given.flatMap((each): TrustedKey[] => {
    if (isWebKey(each)) {
      if (each.algorithm.name === RSA && each.usages.includes("verify")) return [{ key: each }];
      throw new TypeError(`A CryptoKey in \`certificate\` must be a public key that verifies ${RSA}`);
    }
    return readKeyItems("certificate", each, "certificate", "public key").map(({ kind, der }) =>
      kind === "certificate" ? { key: publicKeyOf(der), certificate: der } : { key: der }
    );
  });
}

/** The key for a hash. A `CryptoKey` that is for another, and cannot be exported, has none. */
async function verifyingKey(key: Bytes | WebKey, hash: string): Promise<WebKey | undefined> {
  if (isWebKey(key) && hashOfKey(key) === hash) return key;
  if (isWebKey(key) && !key.extractable) return undefined;
  const der = isWebKey(key) ? await webCrypto().exportKey("spki", key) : key;
  return await webCrypto().importKey("spki", der, { name: RSA, hash }, false, ["verify"]);
}

/** Whether `signature` is this key's over `signed`. */
export async function isSignedBy(key: Bytes | WebKey, hash: string, signed: Bytes, signature: Bytes): Promise<boolean> {
  const imported = await verifyingKey(key, hash);
  return !!imported && await webCrypto().verify(RSA, imported, signature, signed).catch(() => false);
}
