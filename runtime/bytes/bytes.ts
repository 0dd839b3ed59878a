/** Bytes that are not in shared memory, as web APIs want them. */
export type Bytes = Uint8Array<ArrayBuffer>;

export const NO_BYTES: Uint8Array = /* @__PURE__ */ new Uint8Array();

/** Whether a value is a `Uint8Array`, also of another realm, as a test runner's are. */
export function isBytes(value: unknown): value is Uint8Array {
  return (value as Uint8Array | undefined)?.[Symbol.toStringTag] === "Uint8Array";
}

/** Whether a value is a `Blob` or a `File`, also of another realm. */
export function isBlob(value: unknown): value is Blob {
  return /^(Blob|File)$/.test((value as Record<symbol, string> | undefined)?.[Symbol.toStringTag] ?? "");
}

/** Bytes, or those of a `Blob`, for what has to have them all in memory. */
export async function loadedBytes(content: Uint8Array | Blob): Promise<Uint8Array> {
  return isBlob(content) ? new Uint8Array(await content.arrayBuffer()) : content;
}

/** The arrays, end to end. */
export function concat(given: Uint8Array[]): Uint8Array {
  const chunks = given.length > 1 ? given.filter((chunk) => chunk.length) : given;
  if (chunks.length === 1) return chunks[0]!;
  const all = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    all.set(chunk, at);
    at += chunk.length;
  }
  return all;
}

/** Bytes as UTF-8, forgiving what is not. */
export function textOf(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes);
}

/** Text as UTF-8. */
export function bytesOf(text: string): Bytes {
  return new TextEncoder().encode(text) as Bytes;
}

/** Bytes as a string of one character each. */
export function binaryOf(bytes: Uint8Array): string {
  let binary = "";
  // A function takes only so many arguments.
  for (let at = 0; at < bytes.length; at += 8192) {
    binary += String.fromCharCode.apply(null, bytes.subarray(at, at + 8192) as unknown as number[]);
  }
  return binary;
}

/** The bytes of a string of one character each. */
export function fromBinary(binary: string): Bytes {
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

/** Bytes as two hexadecimal digits each, in lower case. */
export function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
