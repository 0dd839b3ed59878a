// Undoes the content codings that a recorded body may have (RFC 9110 section 8.4.1).
import { Buffer } from "node:buffer";
import * as zlib from "node:zlib";

/** The largest recording, and the largest body once it is unpacked. */
export const MAX_RECORDING_BYTES = 1 << 28;
/** No envelope packs into fewer bytes. */
const SHORTEST_PACKED = 32;

type Unpack = (bytes: Uint8Array, options: { maxOutputLength: number }) => Uint8Array;

/**
 * The ways in which some bytes may have been packed. Each try takes tens of kilobytes, so a coding that has no magic
 * number is tried only where `stated`, the Content-Encoding, names it or is not known.
 */
function unpackersFor(bytes: Uint8Array, stated: string | undefined): Array<Unpack | undefined> {
  const magic = Buffer.from(bytes.subarray(0, 4)).toString("hex");
  if (magic.startsWith("1f8b")) return [zlib.gunzipSync];
  // Older releases of Node lack it.
  if (magic === "28b52ffd") return [(zlib as { zstdDecompressSync?: Unpack }).zstdDecompressSync];
  const hasZlibHeader = magic[1] === "8" && parseInt(magic.slice(0, 4), 16) % 31 === 0;
  const mayBe = (coding: RegExp): boolean => stated === undefined || coding.test(stated);
  return [
    hasZlibHeader ? zlib.inflateSync : undefined,
    mayBe(/\bbr\b/i) ? zlib.brotliDecompressSync : undefined,
    mayBe(/deflate/i) ? zlib.inflateRawSync : undefined,
  ];
}

/** What some bytes unpack to, by each coding that takes them. */
export function* unpackings(bytes: Uint8Array, stated: string | undefined): Iterable<Uint8Array> {
  if (bytes.length < SHORTEST_PACKED) return;
  for (const unpack of unpackersFor(bytes, stated)) {
    try {
      if (unpack) yield unpack(bytes, { maxOutputLength: MAX_RECORDING_BYTES });
    } catch { /* The bytes are not in this coding. */ }
  }
}
