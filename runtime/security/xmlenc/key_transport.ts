// How the key of a message reaches its receiver: encrypted by RSA (XML Encryption 1.1 section 5.5).
import { fromBase64 } from "../../bytes/base64.ts";
import type { Bytes } from "../../bytes/bytes.ts";
import { webCrypto } from "../../bytes/hashes.ts";
import { refuse } from "../../limits.ts";
import { attributeIn, type ElementNode, nodesIn, trimmedText } from "../../xml/nodes.ts";
import { publicKeyOf } from "../keys/certificate.ts";
import { readKeyItems } from "../keys/key_files.ts";
import type { HashName, KeyData, WebKey } from "../keys/options.ts";
import { isWebKey } from "../keys/schemes.ts";
import { DS, HASH_URIS } from "../xmldsig/algorithms.ts";
import { XENC, XENC11 } from "./names.ts";
import { legacyCryptoFor } from "./node_crypto.ts";

/** A way to encrypt a key, by the end of its URI. */
export type XmlKeyTransportName = "rsa-oaep-mgf1p" | "rsa-oaep" | "rsa-1_5";

/** How a received key was encrypted. */
export interface XmlKeyTransport {
  /** The end of the algorithm's URI. */
  name: XmlKeyTransportName;
  /** The hash of OAEP, such as `"SHA-1"`. */
  hash: string;
  /** The hash of OAEP's mask generation function. */
  maskHash: string;
  /** The label of OAEP, which is usually empty. */
  label: Uint8Array;
}

/** The options that say who can decrypt. */
export interface XmlRecipientOptions {
  /** The receiver's RSA certificate, in PEM or DER. Of a chain, the first is used. */
  certificate: KeyData;
  /** Default: `"rsa-oaep-mgf1p"`. `"rsa-oaep"` uses SHA-256, and `"rsa-1_5"` needs node:crypto. */
  keyTransport?: XmlKeyTransportName | undefined;
}

/** The options that say what decrypts a key. */
export interface XmlPrivateKeyOptions {
  /** An RSA key in PEM or DER, or a `CryptoKey` that decrypts by RSA-OAEP. */
  privateKey?: KeyData | WebKey | undefined;
  /** In place of `privateKey`, as for a key in a KMS: decrypts the key of a message, or throws. */
  unwrapKey?:
    | ((key: Uint8Array, transport: XmlKeyTransport) => Uint8Array | ArrayBuffer | Promise<Uint8Array | ArrayBuffer>)
    | undefined;
  /** `"rsa-1_5"` lets `unwrapKey` also get keys by RSA 1.5, whose padding can give a key away. OAEP is always taken. */
  keyTransport?: XmlKeyTransportName | undefined;
}

const OAEP = "RSA-OAEP";

function transportUriOf(name: XmlKeyTransportName): string {
  return (name === "rsa-oaep" ? XENC11 : XENC) + name;
}

function maskUriOf(hash: string): string {
  return `${XENC11}mgf1${hash.replace("SHA-", "sha")}`;
}

const KEY_TRANSPORTS: XmlKeyTransportName[] = ["rsa-oaep-mgf1p", "rsa-oaep", "rsa-1_5"];

/** Refuses a `keyTransport` that is not known, or that this platform lacks. */
export function checkKeyTransport(name: XmlKeyTransportName | undefined): void {
  if (name !== undefined && !KEY_TRANSPORTS.includes(name)) {
    throw new TypeError(`\`keyTransport\` must be one of "${KEY_TRANSPORTS.join('", "')}"`);
  }
  if (name === "rsa-1_5") legacyCryptoFor(name);
}

/** The DER of the first certificate or private key in an option. */
function rsaItemOf(option: string, data: unknown, kind: "certificate" | "private key"): Bytes {
  const { der, keyType } = readKeyItems(option, data, kind)[0]!;
  if (keyType !== "RSA") throw new TypeError(`\`${option}\` is a ${kind} for ${keyType}, but encryption needs RSA`);
  return der;
}

/** Gives one RSA key as a `CryptoKey` for a hash. */
type OaepKeys = (hash: string) => Promise<WebKey>;

/** The last key of each format. An import takes longer than its use, and `decryptXml` is given its key on each call. */
const lastOaepKeys: Record<string, { der: Bytes; keyFor: OaepKeys }> = {};

function importedOaepKeys(format: "spki" | "pkcs8", der: Bytes): OaepKeys {
  const last = lastOaepKeys[format];
  if (last && last.der.length === der.length && last.der.every((byte, i) => byte === der[i])) return last.keyFor;
  const imported: Record<string, WebKey> = {};
  const keyFor: OaepKeys = async (hash) => {
    const use = format === "spki" ? "encrypt" : "decrypt";
    imported[hash] ??= await webCrypto().importKey(format, der, { name: OAEP, hash }, false, [use]);
    return imported[hash];
  };
  lastOaepKeys[format] = { der, keyFor };
  return keyFor;
}

/** The holder of a certificate, for whom keys are encrypted. */
export class KeyRecipient {
  readonly certificate: Bytes;
  readonly #transport: XmlKeyTransportName;
  readonly #keyFor: OaepKeys;

  constructor({ certificate, keyTransport = "rsa-oaep-mgf1p" }: XmlRecipientOptions) {
    checkKeyTransport(keyTransport);
    this.certificate = rsaItemOf("certificate", certificate, "certificate");
    this.#transport = keyTransport;
    this.#keyFor = importedOaepKeys("spki", publicKeyOf(this.certificate));
  }

  /** The EncryptionMethod of an EncryptedKey, which declares the prefixes `xenc` and `ds`. */
  methodXml(): string {
    const digest = `<ds:DigestMethod Algorithm="${HASH_URIS["SHA-256"].digest}"/>`;
    const mask = `<xenc11:MGF xmlns:xenc11="${XENC11}" Algorithm="${maskUriOf("SHA-256")}"/>`;
    const parameters = this.#transport === "rsa-oaep" ? digest + mask : "";
    return `<xenc:EncryptionMethod Algorithm="${
      transportUriOf(this.#transport)
    }">${parameters}</xenc:EncryptionMethod>`;
  }

  /** The bytes of an EncryptedKey's CipherValue. */
  async wrap(key: Bytes): Promise<Uint8Array> {
    if (this.#transport === "rsa-1_5") {
      const { createPublicKey, publicEncrypt, constants } = legacyCryptoFor(this.#transport);
      const publicKey = createPublicKey({ key: publicKeyOf(this.certificate), format: "der", type: "spki" });
      return publicEncrypt({ key: publicKey, padding: constants.RSA_PKCS1_PADDING }, key);
    }
    const hash = this.#transport === "rsa-oaep" ? "SHA-256" : "SHA-1";
    return new Uint8Array(await webCrypto().encrypt(OAEP, await this.#keyFor(hash), key));
  }
}

/** The hash that a parameter of OAEP names. Without the parameter, that is SHA-1. */
function hashNamedBy(parameter: ElementNode | undefined, uriOf: (hash: HashName) => string): string {
  if (!parameter) return "SHA-1";
  const uri = attributeIn(parameter, "Algorithm");
  return (Object.keys(HASH_URIS) as HashName[]).find((hash) => uriOf(hash) === uri) ?? refuse("unknown hash");
}

/** Reads the EncryptionMethod of an EncryptedKey. */
export function transportOf(method: ElementNode): XmlKeyTransport {
  const uri = attributeIn(method, "Algorithm");
  const name = KEY_TRANSPORTS.find((each) => transportUriOf(each) === uri) ?? refuse("unknown key transport");
  const [digest] = nodesIn(method, DS, "DigestMethod");
  // The older algorithm has its mask generation function in its name.
  const [mask] = name === "rsa-oaep" ? nodesIn(method, XENC11, "MGF") : [];
  const [label = ""] = nodesIn(method, XENC, "OAEPparams").map(trimmedText);
  return {
    name,
    hash: hashNamedBy(digest, (hash) => HASH_URIS[hash].digest),
    maskHash: hashNamedBy(mask, maskUriOf),
    label: fromBase64(label) ?? refuse("bad label"),
  };
}

/** Decrypts the CipherValue of an EncryptedKey. The error of a failure must not reach the sender. */
export type KeyUnwrapper = (wrapped: Bytes, transport: XmlKeyTransport) => Promise<Bytes>;

function privateOaepKeysOf(privateKey: unknown): OaepKeys {
  if (isWebKey(privateKey)) {
    if (privateKey.algorithm.name !== OAEP || !privateKey.usages.includes("decrypt")) {
      throw new TypeError(`A CryptoKey in \`privateKey\` must be a private key that decrypts by ${OAEP}`);
    }
    const own = (privateKey.algorithm as { hash?: { name: string } }).hash?.name;
    return (hash) => Promise.resolve(own === hash ? privateKey : refuse("a key for another hash"));
  }
  return importedOaepKeys("pkcs8", rsaItemOf("privateKey", privateKey, "private key"));
}

/** The unwrapper for whichever of `privateKey` and `unwrapKey` is given. */
export function keyUnwrapperOf({ privateKey, unwrapKey, keyTransport }: XmlPrivateKeyOptions): KeyUnwrapper {
  if (unwrapKey !== undefined) {
    if (typeof unwrapKey !== "function") throw new TypeError("`unwrapKey` must be a function");
    if (privateKey !== undefined) throw new TypeError("Give `privateKey` or `unwrapKey`, not both");
    return async (wrapped, transport) => {
      // The sender names the algorithm, and must not be able to choose the weak one.
      if (transport.name === "rsa-1_5" && keyTransport !== "rsa-1_5") refuse("a key transport that is not accepted");
      return new Uint8Array(await unwrapKey(wrapped, transport) as ArrayBuffer);
    };
  }
  const keyFor = privateOaepKeysOf(privateKey);
  return async (wrapped, { name, hash, maskHash, label }) => {
    // WebCrypto has OAEP alone, with one hash for both of its uses.
    if (name === "rsa-1_5" || hash !== maskHash) refuse("unsupported key transport");
    const algorithm = label.length ? { name: OAEP, label: label as Bytes } : { name: OAEP };
    return new Uint8Array(await webCrypto().decrypt(algorithm, await keyFor(hash), wrapped));
  };
}
