// Base64 (RFC 4648), by the quickest way that the platform has.
import { binaryOf, type Bytes, fromBinary } from "./bytes.ts";

interface NodeBytes {
  from(...args: unknown[]): Uint8Array & { toString(encoding: string): string };
}

/** Node's own byte arrays. Where `Uint8Array` has no methods for base64, only they convert it quickly. */
function nodeBytes(): NodeBytes | undefined {
  return Reflect.get(globalThis, "Buffer") as NodeBytes | undefined;
}

/** Decodes base64 that may hold white space, as every platform can; `undefined` where it is malformed. */
export function fromBase64Plainly(text: string): Bytes | undefined {
  try {
    return fromBinary(atob(text));
  } catch {
    return undefined;
  }
}

/** The same, by the platform's quickest way. */
export function fromBase64(text: string): Bytes | undefined {
  try {
    const native = (Uint8Array as { fromBase64?(text: string): Bytes }).fromBase64;
    if (native) return native(text);
  } catch {
    return undefined;
  }
  // Node skips what is malformed, so its result counts only where it leads back to the text.
  const bytes = nodeBytes()?.from(text, "base64");
  const again = bytes?.toString("base64");
  const isRight = bytes && (again === text || again === text.replace(/[ \t\n\r]+/g, ""));
  return isRight ? new Uint8Array(bytes) : fromBase64Plainly(text);
}

/** Encodes base64, on one line. */
export function toBase64(bytes: Uint8Array): string {
  return (bytes as { toBase64?(): string }).toBase64?.() ??
    nodeBytes()?.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64") ??
    btoa(binaryOf(bytes));
}
