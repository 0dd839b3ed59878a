import { hexOf } from "./bytes.ts";

/** Bytes that nobody can foresee. */
export function randomBytes(count: number): Uint8Array {
  return crypto.getRandomValues(new Uint8Array(count));
}

/** A version 4 UUID. A page that is served over plain http has no `crypto.randomUUID`. */
export function randomUuid(): string {
  const bytes = randomBytes(16);
  bytes[6] = 0x40 | bytes[6]! & 0x0f;
  bytes[8] = 0x80 | bytes[8]! & 0x3f;
  return hexOf(bytes).replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}
