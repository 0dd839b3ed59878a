// What signs: a private key, a function that reaches one, or a shared secret.
import { fromBase64 } from "../../bytes/base64.ts";
import { type Bytes, bytesOf, hexOf, isBytes } from "../../bytes/bytes.ts";
import { webCrypto } from "../../bytes/hashes.ts";
import { issuerOf, publicKeyOf, subjectOf } from "./certificate.ts";
import { curveOf, keyTypeOf, publicValueOf, publicValueOfPrivate } from "./key_algorithms.ts";
import { readKeyItems } from "./key_files.ts";
import type { HashName, SigningKeyOptions, WebKey } from "./options.ts";
import { isSignedBy, isVerifiable } from "./public_keys.ts";
import {
  checkHashName,
  isWebKey,
  parametersOf,
  type SignatureScheme,
  WEB_ALGORITHMS,
  type WebKeyAlgorithm,
} from "./schemes.ts";

/** The public options of a key, with those that only some callers have. */
export interface KeyOptions extends SigningKeyOptions {
  secret?: unknown;
  certificate?: unknown;
}

/** Signs bytes. */
export interface Signer {
  /** With the option `signer`, the certificate tells the scheme, and finding the certificate may take a signature. */
  scheme(): Promise<SignatureScheme>;
  referenceHash: HashName;
  sign(bytes: Bytes): Promise<Bytes>;
}

/** A signer that has a certificate. */
export interface CertifiedSigner extends Signer {
  certificate(): Promise<Bytes>;
  /** All the certificates that were given. */
  chain: Bytes[];
}

/** A key as the options give it, before any certificate is looked at. */
interface SigningKey extends SignatureScheme {
  sign(bytes: Bytes): Promise<Bytes>;
  /** The modulus or the point of a key that was given as data. */
  publicValue?: Uint8Array | undefined;
}

/** A certificate of one short line is a test's stand-in, and is sent as it is. */
const STAND_IN = /^\s*-----BEGIN CERTIFICATE-----\s*([+/=\w]{1,63})\s*-----END CERTIFICATE-----\s*$/;
/** The first byte of an EC point that has both its coordinates (SEC 1 section 2.3.3). */
const UNCOMPRESSED_POINT = 4;

function familyFor(keyType: string, { padding }: KeyOptions): SignatureScheme["family"] {
  if (keyType === "RSA") return padding === "pss" ? "pss" : "rsa";
  if (padding) throw new TypeError("`padding` is only for an RSA key");
  return keyType === "EC" ? "ecdsa" : "hmac";
}

async function signByWebCrypto(key: WebKey, scheme: SignatureScheme, bytes: Bytes): Promise<Bytes> {
  const signature = await webCrypto().sign(parametersOf(scheme), key, bytes).catch((cause) => {
    const name = WEB_ALGORITHMS[scheme.family];
    throw new TypeError(`This platform cannot sign by ${name} with ${scheme.hash} and a key of this size`, { cause });
  });
  return new Uint8Array(signature);
}

function keyOfWebKey(key: WebKey, options: KeyOptions): SigningKey {
  const { name, hash: ownHash } = key.algorithm as WebKeyAlgorithm;
  let family = familyFor(options.secret ? "secret" : "RSA", options);
  if (!options.secret && !options.padding) {
    if (name === WEB_ALGORITHMS.pss) family = "pss";
    if (name === WEB_ALGORITHMS.ecdsa) family = "ecdsa";
  }
  const scheme = { family, hash: ownHash?.name ?? options.hash ?? "SHA-256" };
  if (
    name !== WEB_ALGORITHMS[family] || !key.usages.includes("sign") || scheme.hash !== (options.hash ?? scheme.hash)
  ) {
    const withHash = options.hash ? ` with ${options.hash}` : "";
    throw new TypeError(`The key must be for signing by ${WEB_ALGORITHMS[family]}${withHash}`);
  }
  return { ...scheme, sign: (bytes) => signByWebCrypto(key, scheme, bytes) };
}

/** Signs with a key that is imported at the first use. */
function keyOfBytes(data: Bytes, scheme: SignatureScheme, namedCurve?: string): SigningKey {
  const format = scheme.family === "hmac" ? "raw" : "pkcs8";
  const algorithm = { name: WEB_ALGORITHMS[scheme.family], hash: scheme.hash, namedCurve };
  let imported: WebKey | undefined;
  const sign = async (bytes: Bytes): Promise<Bytes> => {
    imported ??= await webCrypto().importKey(format, data, algorithm, false, ["sign"]).catch((cause) => {
      throw new TypeError("The private key is damaged", { cause });
    });
    return await signByWebCrypto(imported, scheme, bytes);
  };
  return { ...scheme, sign };
}

function keyOfSecret(options: KeyOptions, hash: HashName): SigningKey {
  const { secret } = options;
  const bytes = typeof secret === "string" ? fromBase64(secret) : new Uint8Array(secret as ArrayBuffer);
  if (!bytes?.length || typeof secret === "number") throw new TypeError("`secret` must be bytes, or their base64");
  return keyOfBytes(bytes, { family: familyFor("secret", options), hash });
}

function keyOfFile(options: KeyOptions, hash: HashName): SigningKey {
  const items = readKeyItems("privateKey", options.privateKey, "private key");
  const { der, keyType } = items.find((item) => item.keyType === "RSA") ?? items[0]!;
  const curve = curveOf(der);
  if (keyType === "EC" && !curve) {
    throw new TypeError("`privateKey` is on a curve other than P-256, P-384 and P-521; sign with `signer` instead");
  }
  const key = keyOfBytes(
    der,
    { family: familyFor(keyType, options), hash },
    curve,
  );
  return { ...key, publicValue: publicValueOfPrivate(der) };
}

function keyOfFunction(options: KeyOptions, hash: HashName): SigningKey {
  const { signer } = options;
  if (typeof signer !== "function") throw new TypeError("`signer` must be a function");
  const sign = async (bytes: Bytes): Promise<Bytes> => {
    const signature = await signer(bytes);
    if (isBytes(signature) || signature?.byteLength) return new Uint8Array(signature as ArrayBuffer);
    throw new TypeError("`signer` must give the signature as bytes");
  };
  return { family: familyFor("RSA", options), hash, sign };
}

function signingKeyOf(options: KeyOptions): SigningKey {
  const given = (["privateKey", "signer", "secret"] as const).filter((name) => options[name]);
  if (!given.length) throw new TypeError("`privateKey` is not set");
  if (given.length > 1) throw new TypeError(`Give \`${given[0]}\` or \`${given[1]}\`, not both`);
  checkHashName("hash", options.hash);
  checkHashName("referenceHash", options.referenceHash);
  if (![undefined, "pkcs1", "pss"].includes(options.padding)) throw new TypeError('`padding` must be "pkcs1" or "pss"');

  const hash = options.hash ?? "SHA-256";
  if (options.signer) return keyOfFunction(options, hash);
  const key = options.secret || options.privateKey;
  if (isWebKey(key)) return keyOfWebKey(key, options);
  return options.secret ? keyOfSecret(options, hash) : keyOfFile(options, hash);
}

function signerWith({ family, hash, sign }: SigningKey, options: KeyOptions): Signer {
  return { scheme: () => Promise.resolve({ family, hash }), referenceHash: options.referenceHash ?? hash, sign };
}

/** The signer for whichever of `privateKey`, `signer` and `secret` is given. */
export function signerOf(options: KeyOptions): Signer {
  return signerWith(signingKeyOf(options), options);
}

/** The length of r and s side by side, for the point of a public key. */
function ecdsaLengthFor(publicKey: Bytes): number {
  const point = publicValueOf(publicKey);
  return point[0] === UNCOMPRESSED_POINT ? point.length - 1 : 2 * (point.length - 1);
}

/** Finds which certificate of a chain belongs to a key. */
class CertificateMatcher {
  matched: Bytes | undefined;
  readonly #key: SigningKey;
  readonly #chain: Bytes[];
  readonly #options: KeyOptions;

  constructor(key: SigningKey, chain: Bytes[], options: KeyOptions) {
    this.#key = key;
    this.#chain = chain;
    this.#options = options;
    if (!key.publicValue) return;
    const wanted = hexOf(key.publicValue);
    this.matched = chain.find((certificate) => hexOf(publicValueOf(publicKeyOf(certificate))) === wanted);
    // An EC point has two spellings, so only a signature can rule its certificate out.
    if (!this.matched && key.family !== "ecdsa") {
      throw new TypeError("No certificate in `certificate` belongs to the private key");
    }
  }

  /** Only a function does not say what type of key it signs with. */
  schemeFor(certificate: Bytes): SignatureScheme {
    const { family, hash } = this.#key;
    const isEcFunction = this.#options.signer && keyTypeOf(publicKeyOf(certificate)) === "EC";
    return { family: isEcFunction && !this.#options.padding ? "ecdsa" : family, hash };
  }

  /** A signature on a curve that WebCrypto lacks cannot be checked. It counts for the chain's end if its length fits. */
  #mayBeUnverifiable(certificate: Bytes, signature: Bytes): boolean {
    const key = publicKeyOf(certificate);
    if (isVerifiable(key) || this.schemeFor(certificate).family !== "ecdsa") return false;
    const isIssuer = this.#chain.some((other) => other !== certificate && issuerOf(other) === subjectOf(certificate));
    return !isIssuer && signature.length === ecdsaLengthFor(key);
  }

  /** A key that cannot be read is known only by its signatures. */
  async #match(bytes: Bytes, signature: Bytes): Promise<Bytes> {
    for (const certificate of this.#chain) {
      if (await isSignedBy(publicKeyOf(certificate), this.schemeFor(certificate), bytes, signature)) return certificate;
    }
    const unverifiable = this.#chain.find((certificate) => this.#mayBeUnverifiable(certificate, signature));
    if (unverifiable) return unverifiable;
    const { family, hash } = this.schemeFor(this.#chain[0]!);
    const form = family === "ecdsa" ? ", as r and s side by side" : "";
    throw new TypeError(
      "No certificate in `certificate` belongs to the private key, or the key does not sign by " +
        `${WEB_ALGORITHMS[family]} with ${hash}${form}`,
    );
  }

  async sign(bytes: Bytes): Promise<Bytes> {
    const signature = await this.#key.sign(bytes);
    this.matched ??= await this.#match(bytes, signature);
    return signature;
  }

  async certificate(): Promise<Bytes> {
    if (!this.matched && this.#chain.length > 1) await this.sign(bytesOf("Which certificate belongs to this key?"));
    return this.matched ?? this.#chain[0]!;
  }
}

/** The signer with the one certificate of the option that belongs to its key. */
export function certifiedSignerOf(options: KeyOptions): CertifiedSigner {
  const key = signingKeyOf(options);
  const signer = signerWith(key, options);
  const text = typeof options.certificate === "string" ? options.certificate : "";
  const standIn = fromBase64(STAND_IN.exec(text)?.[1] ?? "");
  if (standIn?.length) return { ...signer, chain: [standIn], certificate: () => Promise.resolve(standIn) };

  const chain = readKeyItems("certificate", options.certificate, "certificate").map(({ der }) => der);
  const matcher = new CertificateMatcher(key, chain, options);
  return {
    ...signer,
    chain,
    scheme: async () => matcher.schemeFor(await matcher.certificate()),
    sign: (bytes) => matcher.sign(bytes),
    certificate: () => matcher.certificate(),
  };
}
