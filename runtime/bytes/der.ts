// The Distinguished Encoding Rules (X.690), as far as keys and certificates need them.
import { type Bytes, concat } from "./bytes.ts";

/** One value of DER. */
export interface Der {
  tag: number;
  content: Uint8Array;
  /** With its tag and length. */
  whole: Uint8Array;
}

export const DER_TAG = {
  integer: 0x02,
  bits: 0x03,
  octets: 0x04,
  identifier: 0x06,
  sequence: 0x30,
  extensions: 0xa3,
} as const;

/** A first length byte above this tells how many bytes the length has. DER does not allow this one itself. */
const LONG_LENGTH = 0x80;

/** Refuses bytes that lack what is looked for in them. */
function malformedDer(): never {
  throw new TypeError("The key or certificate is not valid DER");
}

/** The first value in some bytes. */
export function readDer(bytes: Uint8Array = malformedDer()): Der {
  const first = bytes[1] ?? malformedDer();
  if (first === LONG_LENGTH) malformedDer();
  const lengthBytes = Math.max(first - LONG_LENGTH, 0);
  const start = 2 + lengthBytes;
  const end = start + (lengthBytes ? bytes.subarray(2, start).reduce((sum, byte) => sum * 256 + byte, 0) : first);
  if (end > bytes.length) malformedDer();
  return { tag: bytes[0]!, content: bytes.subarray(start, end), whole: bytes.subarray(0, end) };
}

/** The values that follow one another within a value. */
export function membersIn(value: Pick<Der, "content"> = malformedDer()): Der[] {
  const members: Der[] = [];
  for (let at = 0; at < value.content.length; at += members.at(-1)!.whole.length) {
    members.push(readDer(value.content.subarray(at)));
  }
  return members;
}

/** An object identifier in its dotted form. */
export function dotted(identifier: Der = malformedDer()): string {
  const arcs: number[] = [];
  let arc = 0;
  for (const byte of identifier.content) {
    arc = arc * 128 + byte % 128;
    if (byte >= 128) continue;
    // The first number holds two arcs.
    const top = Math.min(Math.floor(arc / 40), 2);
    arcs.push(...arcs.length ? [arc] : [top, arc - 40 * top]);
    arc = 0;
  }
  return arcs.join(".");
}

/** A value with its tag and length. */
export function encodeDer(tag: number, ...parts: Uint8Array[]): Bytes {
  const content = concat(parts);
  const digits: number[] = [];
  for (let rest = content.length; rest > 0; rest >>= 8) digits.unshift(rest & 0xff);
  const length = content.length < LONG_LENGTH ? [content.length] : [LONG_LENGTH + digits.length, ...digits];
  return concat([Uint8Array.of(tag, ...length), content]) as Bytes;
}
