// The block ciphers (XML Encryption 1.1 section 5.2). A cipher text starts with its initialization vector.
import { type Bytes, concat } from "../../bytes/bytes.ts";
import { webCrypto } from "../../bytes/hashes.ts";
import { randomBytes } from "../../bytes/random.ts";
import { refuse } from "../../limits.ts";
import { XENC, XENC11 } from "./names.ts";
import { legacyCryptoFor } from "./node_crypto.ts";

/** A cipher, by the end of its URI. */
export type XmlCipherName =
  | "aes256-gcm"
  | "aes192-gcm"
  | "aes128-gcm"
  | "aes256-cbc"
  | "aes192-cbc"
  | "aes128-cbc"
  | "tripledes-cbc";

interface CipherMode {
  ivBytes: number;
  encrypt(key: Bytes, iv: Bytes, plain: Bytes): Promise<Uint8Array>;
  decrypt(key: Bytes, iv: Bytes, encrypted: Bytes): Promise<Uint8Array>;
}

/** A cipher with one size of key. */
export interface XmlCipher {
  uri: string;
  keyBytes: number;
  /** Whether a change to the cipher text goes unnoticed, as with CBC. */
  isMalleable: boolean;
  mode: CipherMode;
}

const AES_BLOCK_BYTES = 16;
const DES_BLOCK_BYTES = 8;

async function runAes(name: string, use: "encrypt" | "decrypt", key: Bytes, iv: Bytes, data: Bytes): Promise<Bytes> {
  const imported = await webCrypto().importKey("raw", key, name, false, [use]);
  return new Uint8Array(await webCrypto()[use]({ name, iv }, imported, data));
}

/** The last byte counts the bytes of padding. The others may be anything (section 5.2.1). */
function withoutPadding(padded: Uint8Array, blockBytes: number): Uint8Array {
  const count = padded.at(-1) ?? 0;
  if (count < 1 || count > blockBytes) refuse("bad padding");
  return padded.subarray(0, padded.length - count);
}

const AES_GCM: CipherMode = {
  ivBytes: 12,
  encrypt: (key, iv, plain) => runAes("AES-GCM", "encrypt", key, iv, plain),
  decrypt: (key, iv, encrypted) => runAes("AES-GCM", "decrypt", key, iv, encrypted),
};

const AES_CBC: CipherMode = {
  ivBytes: AES_BLOCK_BYTES,
  encrypt: (key, iv, plain) => runAes("AES-CBC", "encrypt", key, iv, plain),
  async decrypt(key, iv, encrypted): Promise<Uint8Array> {
    // WebCrypto takes only the padding of PKCS#7, so the chain is continued by one whole block of that padding.
    const lastBlock = encrypted.subarray(-AES_BLOCK_BYTES);
    const paddingBlock = await runAes("AES-CBC", "encrypt", key, lastBlock, new Uint8Array());
    const padded = await runAes("AES-CBC", "decrypt", key, iv, concat([encrypted, paddingBlock]) as Bytes);
    return withoutPadding(padded, AES_BLOCK_BYTES);
  },
};

const TRIPLE_DES_CBC: CipherMode = {
  ivBytes: DES_BLOCK_BYTES,
  encrypt(key, iv, plain): Promise<Uint8Array> {
    const cipher = legacyCryptoFor("tripledes-cbc").createCipheriv("des-ede3-cbc", key, iv);
    return Promise.resolve(concat([cipher.update(plain), cipher.final()]));
  },
  decrypt(key, iv, encrypted): Promise<Uint8Array> {
    const decipher = legacyCryptoFor("tripledes-cbc").createDecipheriv("des-ede3-cbc", key, iv);
    decipher.setAutoPadding(false);
    return Promise.resolve(withoutPadding(concat([decipher.update(encrypted), decipher.final()]), DES_BLOCK_BYTES));
  },
};

const CIPHER_KINDS: Record<XmlCipherName, [keyBytes: number, mode: CipherMode]> = {
  "aes256-gcm": [32, AES_GCM],
  "aes192-gcm": [24, AES_GCM],
  "aes128-gcm": [16, AES_GCM],
  "aes256-cbc": [32, AES_CBC],
  "aes192-cbc": [24, AES_CBC],
  "aes128-cbc": [16, AES_CBC],
  "tripledes-cbc": [24, TRIPLE_DES_CBC],
};

/** Reads the option `cipher`. */
export function cipherNamed(name: XmlCipherName = "aes256-gcm"): XmlCipher {
  if (!Object.hasOwn(CIPHER_KINDS, name)) {
    throw new TypeError(`\`cipher\` must be one of "${Object.keys(CIPHER_KINDS).join('", "')}"`);
  }
  const [keyBytes, mode] = CIPHER_KINDS[name];
  // A platform without the cipher says so now, and not as one more message that cannot be decrypted.
  if (mode === TRIPLE_DES_CBC) legacyCryptoFor(name);
  return { uri: (mode === AES_GCM ? XENC11 : XENC) + name, keyBytes, isMalleable: mode !== AES_GCM, mode };
}

/**
 * The ciphers that a receiver takes: those that it names, or else AES-GCM. CBC does not notice a change, and a receiver
 * that takes it can be made to decrypt even what was sent by GCM (section 6.1.3).
 */
export function acceptedCiphers(option: XmlCipherName | readonly XmlCipherName[] | undefined): XmlCipher[] {
  const names: XmlCipherName[] = option === undefined ? ["aes256-gcm", "aes192-gcm", "aes128-gcm"] : [option].flat();
  if (!names.length) throw new TypeError("`cipher` must list at least one name");
  return names.map(cipherNamed);
}

/** A fresh key for a cipher. */
export function freshKeyFor({ keyBytes, mode }: XmlCipher): Bytes {
  const key = randomBytes(keyBytes) as Bytes;
  return mode === TRIPLE_DES_CBC ? key.map(withOddParity) : key;
}

/** The lowest bit of each byte of a DES key makes the count of ones odd, and some receivers check that. */
function withOddParity(byte: number): number {
  const ones = (byte >> 1).toString(2).replaceAll("0", "").length;
  return (byte & 0xfe) | (ones % 2 === 0 ? 1 : 0);
}

/** The bytes of a CipherValue. */
export async function encryptBytes({ mode }: XmlCipher, key: Bytes, plain: Bytes): Promise<Uint8Array> {
  const iv = randomBytes(mode.ivBytes) as Bytes;
  return concat([iv, await mode.encrypt(key, iv, plain)]);
}

/** The plain bytes of a CipherValue. The error of a failure must not reach the sender. */
export async function decryptBytes({ mode }: XmlCipher, key: Bytes, value: Bytes): Promise<Uint8Array> {
  return await mode.decrypt(key, value.subarray(0, mode.ivBytes), value.subarray(mode.ivBytes));
}
