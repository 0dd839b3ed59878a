// Refuses values that cannot be written, and takes an error's message apart.
import { EncodeError } from "./errors.ts";

/** Refuses a value that is being written. The message never quotes the value, which may be a secret. */
export function reject(message: string, key?: string): never {
  throw new EncodeError(message, key);
}

/** The built-in class of a value: `Object`, `Array`, `Map`, `String`, `Null`. */
function builtInClassOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

/** Advice for an object that has one of node-soap's special keys. */
export function typedFormAdvice(keys: string[]): string {
  const isForeign = keys.some((key) => /^(\$?attributes|\$value|\$xml)$/.test(key));
  return isForeign ? '; write attributes and children as plain values: { id: 1, name: "a" }' : "";
}

/** Refuses a value of the wrong type. */
export function expected(what: string | undefined, value: unknown, key?: string): never {
  let kind = builtInClassOf(value);
  if (kind === "Promise") kind += "; await it";
  else if (kind === "Object") kind = `object${typedFormAdvice(Object.keys(value!))}`;
  else if (kind === "Array" || value !== Object(value)) kind = kind.toLowerCase();
  return reject(`expected ${what}, got ${kind}`, key);
}

/** The value, if it is an object with properties of its own to write. */
export function asStruct(value: unknown): Record<string, unknown> {
  const isPlain = value?.constructor === Object || builtInClassOf(value) === "Object";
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

/** An error's message without its advice on patches, which is of use only to the owner of the generated code. */
export function withoutAdvice({ message, advice = "" }: { message: string; advice?: string | undefined }): string {
  return message.slice(0, message.length - advice.length);
}

/** Puts `key` before the path of an `EncodeError`. Any other error is passed on. */
export function within(key: string, error: unknown): unknown {
  if (!(error instanceof EncodeError)) return error;
  return new EncodeError(withoutPath(error), joinPath(key, error.path));
}
