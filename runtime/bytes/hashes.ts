// The old hashes that login protocols prescribe. WebCrypto lacks MD4 and MD5, and a page over plain http lacks WebCrypto.
import { concat } from "./bytes.ts";

/** Mixes the 16 words of one block into a copy of the state, and gives that. */
type Compression = (state: number[], words: number[]) => number[];

type FourWords = [number, number, number, number];

const INITIAL_STATE = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0];
const BLOCK_BYTES = 64;

function rotateLeft(word: number, bits: number): number {
  return word << bits | word >>> 32 - bits;
}

/** Pads a message to whole blocks, which end in its length in bits, and adds up what `compress` makes of each. */
function hashBlocks(message: Uint8Array, stateWords: number, littleEndian: boolean, compress: Compression): Uint8Array {
  const padded = new Uint8Array(Math.ceil((message.length + 9) / BLOCK_BYTES) * BLOCK_BYTES);
  const view = new DataView(padded.buffer);
  padded.set(message);
  padded[message.length] = 0x80;
  view.setBigUint64(padded.length - 8, BigInt(message.length * 8), littleEndian);

  let state = INITIAL_STATE.slice(0, stateWords);
  for (let at = 0; at < padded.length; at += BLOCK_BYTES) {
    const mixed = compress(state, Array.from({ length: 16 }, (_, i) => view.getInt32(at + 4 * i, littleEndian)));
    state = state.map((word, i) => word + mixed[i]! | 0);
  }
  state.forEach((word, i) => view.setInt32(4 * i, word, littleEndian));
  return padded.slice(0, 4 * stateWords);
}

const MD4_SHIFTS = [[3, 7, 11, 19], [3, 5, 9, 13], [3, 9, 11, 15]];
const MD4_LAST_ORDER = [0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15];

/** RFC 1320. */
export function md4(message: Uint8Array): Uint8Array {
  return hashBlocks(message, 4, true, (state, words) => {
    let [a, b, c, d] = state as FourWords;
    for (let step = 0; step < 48; step++) {
      const [round, i] = [step >> 4, step % 16];
      const mix = [b & c | ~b & d, (b & c | b & d | c & d) + 0x5a827999, (b ^ c ^ d) + 0x6ed9eba1][round]!;
      const word = words[[i, i % 4 * 4 + (i >> 2), MD4_LAST_ORDER[i]!][round]!]!;
      [a, b, c, d] = [d, rotateLeft(a + mix + word, MD4_SHIFTS[round]![i % 4]!), b, c];
    }
    return [a, b, c, d];
  });
}

const MD5_SHIFTS = [[7, 12, 17, 22], [5, 9, 14, 20], [4, 11, 16, 23], [6, 10, 15, 21]];

/** RFC 1321. */
export function md5(message: Uint8Array): Uint8Array {
  return hashBlocks(message, 4, true, (state, words) => {
    let [a, b, c, d] = state as FourWords;
    for (let step = 0; step < 64; step++) {
      const round = step >> 4;
      const mix = [b & c | ~b & d, d & b | ~d & c, b ^ c ^ d, c ^ (b | ~d)][round]!;
      const word = words[[step, 5 * step + 1, 3 * step + 5, 7 * step][round]! % 16]!;
      const sine = Math.floor(Math.abs(Math.sin(step + 1)) * 2 ** 32);
      [a, b, c, d] = [d, b + rotateLeft(a + mix + word + sine, MD5_SHIFTS[round]![step % 4]!) | 0, b, c];
    }
    return [a, b, c, d];
  });
}

/** RFC 2104, for a key of at most one block. */
export function hmacMd5(key: Uint8Array, message: Uint8Array): Uint8Array {
  const padKey = (pad: number): Uint8Array => Uint8Array.from({ length: BLOCK_BYTES }, (_, i) => (key[i] ?? 0) ^ pad);
  return md5(concat([padKey(0x5c), md5(concat([padKey(0x36), message]))]));
}

const SHA1_CONSTANTS = [0x5a827999, 0x6ed9eba1, 0x8f1bbcdc, 0xca62c1d6];

/** RFC 3174. */
export function sha1(message: Uint8Array): Uint8Array {
  return hashBlocks(message, 5, false, (state, words) => {
    let [a, b, c, d, e] = state as [...FourWords, number];
    for (let step = 0; step < 80; step++) {
      const round = Math.floor(step / 20);
      words[step] ??= rotateLeft(words[step - 3]! ^ words[step - 8]! ^ words[step - 14]! ^ words[step - 16]!, 1);
      const mix = [b & c | ~b & d, b ^ c ^ d, b & c | b & d | c & d, b ^ c ^ d][round]!;
      [a, b, c, d, e] = [
        rotateLeft(a, 5) + mix + e + words[step]! + SHA1_CONSTANTS[round]! | 0,
        a,
        rotateLeft(b, 30),
        c,
        d,
      ];
    }
    return [a, b, c, d, e];
  });
}

/** WebCrypto, for the hashes and signatures that are not here. */
export function webCrypto(): typeof crypto.subtle {
  if (crypto.subtle) return crypto.subtle;
  throw new TypeError("This needs WebCrypto, which a browser gives only to pages on https or localhost");
}
