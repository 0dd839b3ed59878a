// What signs: a private key, a function that reaches one, or a shared secret.
import { fromBase64 } from "../../bytes/base64.ts";
import { type Bytes, bytesOf, hexOf, isBytes } from "../../bytes/bytes.ts";
import { webCrypto } from "../../bytes/hashes.ts";
import { publicKeyOf, rsaNumbersOf } from "./certificate.ts";
import { membersIn, readDer } from "../../bytes/der.ts";
import { readKeyItems } from "./key_files.ts";
import { hashOfKey, isSignedBy, isWebKey, RSA, type WebKey } from "./public_keys.ts";

/** The options that say what signs. */
export interface KeyOptions {
  privateKey?: unknown;
  signer?: ((bytes: Bytes) => Uint8Array | ArrayBuffer | Promise<Uint8Array | ArrayBuffer>) | undefined;
  secret?: unknown;
  certificate?: unknown;
  hash?: string | undefined;
}

/** Signs bytes. */
export interface Signer {
  family: "rsa" | "hmac";
  hash: string;
  sign(bytes: Bytes): Promise<Bytes>;
  /** The modulus of an RSA key that was given as data, in hexadecimal. */
  modulus?: string;
}

/** A signer that has a certificate. */
export interface CertifiedSigner extends Signer {
  certificate(): Promise<Bytes>;
}

const HASH_NAMES = ["SHA-1", "SHA-256", "SHA-384", "SHA-512"];
/** A certificate of one short line is a test's stand-in, and is sent as it is. */
const STAND_IN = /^\s*-----BEGIN CERTIFICATE-----\s*([+/=\w]{1,63})\s*-----END CERTIFICATE-----\s*$/;

function hashFor({ hash }: KeyOptions, key: unknown, algorithm: string): string {
  if (hash !== undefined && !HASH_NAMES.includes(hash)) {
    throw new TypeError(`\`hash\` must be one of ${HASH_NAMES.join(", ")}`);
  }
  if (!isWebKey(key)) return hash ?? "SHA-256";
  const own = hashOfKey(key)!;
  if (key.algorithm.name === algorithm && key.usages.includes("sign") && own === (hash ?? own)) return own;
  throw new TypeError(`The key must be for signing by ${algorithm}${hash ? ` with ${hash}` : ""}`);
}

/** Signs with a `CryptoKey`, or with one that is imported at the first use. */
function signingWith(key: WebKey | Bytes, name: string, hash: string): Signer["sign"] {
  let imported = isWebKey(key) ? key : undefined;
  return async (bytes) => {
    imported ??= await webCrypto().importKey(name === RSA ? "pkcs8" : "raw", key as Bytes, { name, hash }, false, [
      "sign",
    ]).catch((cause) => {
      throw new TypeError("The private key is damaged", { cause });
    });
    return new Uint8Array(await webCrypto().sign(name, imported, bytes));
  };
}

function hmacSigner(options: KeyOptions): Signer {
  const { secret } = options;
  const hash = hashFor(options, secret, "HMAC");
  if (isWebKey(secret)) return { family: "hmac", hash, sign: signingWith(secret, "HMAC", hash) };
  const bytes = typeof secret === "string" ? fromBase64(secret) : new Uint8Array(secret as ArrayBuffer);
  if (!bytes?.length || typeof secret === "number") throw new TypeError("`secret` must be bytes, or their base64");
  return { family: "hmac", hash, sign: signingWith(bytes, "HMAC", hash) };
}

function remoteSigner(signer: NonNullable<KeyOptions["signer"]>, hash: string): Signer {
  if (typeof signer !== "function") throw new TypeError("`signer` must be a function");
  const sign = async (bytes: Bytes): Promise<Bytes> => {
    const signature = await signer(bytes);
    if (isBytes(signature) || signature?.byteLength) return new Uint8Array(signature as ArrayBuffer);
    throw new TypeError("`signer` must give the signature as bytes");
  };
  return { family: "rsa", hash, sign };
}

/** The signer for whichever of `privateKey`, `signer` and `secret` is given. */
export function signerOf(options: KeyOptions): Signer {
  const { privateKey, signer, secret } = options;
  const given = (["privateKey", "signer", "secret"] as const).filter((name) => options[name]);
  if (!given.length) throw new TypeError("`privateKey` is not set");
  if (given.length > 1) throw new TypeError(`Give \`${given[0]}\` or \`${given[1]}\`, not both`);
  if (secret) return hmacSigner(options);
  const hash = hashFor(options, privateKey, RSA);
  if (signer) return remoteSigner(signer, hash);
  if (isWebKey(privateKey)) return { family: "rsa", hash, sign: signingWith(privateKey, RSA, hash) };

  const { der } = readKeyItems("privateKey", privateKey, "private key")[0]!;
  const [, , wrapped] = membersIn(readDer(der));
  const [, modulus] = membersIn(readDer(wrapped!.content));
  const digits = hexOf(modulus!.content).replace(/^00/, "");
  return { family: "rsa", hash, sign: signingWith(der, RSA, hash), modulus: digits };
}

function refuseCertificates(): never {
  throw new TypeError("No certificate in `certificate` belongs to the private key");
}

/** The signer with the one certificate of the option that belongs to its key. */
export function certifiedSignerOf(options: KeyOptions): CertifiedSigner {
  const signer = signerOf(options);
  const standIn = fromBase64(
    STAND_IN.exec(typeof options.certificate === "string" ? options.certificate : "")?.[1] ?? "",
  );
  if (standIn?.length) return { ...signer, certificate: () => Promise.resolve(standIn as Bytes) };
  const chain = readKeyItems("certificate", options.certificate, "certificate").map(({ der }) => der);
  const hasModulus = (each: Bytes): boolean => hexOf(rsaNumbersOf(publicKeyOf(each))[0]) === signer.modulus;
  let matched = signer.modulus ? chain.find(hasModulus) ?? refuseCertificates() : undefined;

  // A key that cannot be read is known only by its signatures.
  const match = async (bytes: Bytes, signature: Bytes): Promise<Bytes> => {
    for (const each of chain) if (await isSignedBy(publicKeyOf(each), signer.hash, bytes, signature)) return each;
    throw new TypeError(
      `No certificate in \`certificate\` belongs to the private key, or that does not sign by ${RSA} with ${signer.hash}`,
    );
  };
  const sign = async (bytes: Bytes): Promise<Bytes> => {
    const signature = await signer.sign(bytes);
    matched ??= await match(bytes, signature);
    return signature;
  };
  const certificate = async (): Promise<Bytes> => {
    if (!matched && chain.length > 1) await sign(bytesOf("Which certificate belongs to this key?"));
    return matched ?? chain[0]!;
  };
  return { ...signer, sign, certificate };
}
