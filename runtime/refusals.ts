// Refuses values that cannot be written, and says where they are.
import { EncodeError } from "./errors.ts";

/** Refuses a value that is being written. The message never quotes it, since it may be a secret. */
export function reject(message: string, key?: string): never {
  throw new EncodeError(message, key);
}

/** Refuses a value of the wrong type. */
export function expected(what: string | undefined, value: unknown, key?: string): never {
  const kind = Array.isArray(value) ? "array" : typeof value;
  return reject(`expected ${what}, got ${value === null ? "null" : kind}`, key);
}

/** The value, if it is an object with properties of its own to write. */
export function asStruct(value: unknown): Record<string, unknown> {
  const isPlain = value?.constructor === Object || Object.prototype.toString.call(value) === "[object Object]";
  return isPlain ? value as Record<string, unknown> : expected("an object", value);
}

/** Joins two pieces of a path such as `order[2].id`. */
export function joinPath(head: string, tail: string): string {
  return head && tail && tail[0] !== "[" ? `${head}.${tail}` : head + tail;
}

/** What an error says after its path. */
export function withoutPath({ message, path }: { message: string; path: string }): string {
  return path ? message.slice(`${path}: `.length) : message;
}

/** The same error of writing, seen from one level further out. */
export function within(key: string, error: unknown): unknown {
  if (!(error instanceof EncodeError)) return error;
  return new EncodeError(withoutPath(error), joinPath(key, error.path));
}
