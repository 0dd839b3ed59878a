// The advice at the end of an error: the patch that would lift it, or the form that the value should have.
import { reject, typedFormAdvice } from "../refusals.ts";
import { type Shape, WHOLE_VALUE } from "../tables.ts";
import type { Codec, Slot } from "./codec.ts";

/** The end of an error's message. `change` is the text between the braces of the patch's entry. */
export function patchAdvice(key: string, change: string): string {
  return `; if the schema is wrong, use --patch with {${JSON.stringify(key)}: {${change}}}`;
}

/** What a patch calls a type. */
export function patchNameOf(shape: Shape | undefined): string | undefined {
  return shape?.patchKey ?? shape?.name;
}

/** The advice on a patch for a type's property. Tables of an earlier release do not name their anonymous types. */
export function adviceFor(owner: Shape | undefined, property: string, change: string): string {
  const isDeclared = property !== WHOLE_VALUE && !/^\$(?!value)/.test(property);
  if (!isDeclared) return "";
  return patchAdvice(`${patchNameOf(owner) ?? "TYPE"}.${property}`, change);
}

/** Refuses a value that lacks a required property. */
export function rejectMissing(owner: Shape | undefined, property: string, path: string = property): never {
  return reject(`is required${adviceFor(owner, property, '"optional": true')}`, path);
}

/** The slot for a key of a value that is being written. A key that the type lacks is refused. */
export function checkKey(codec: Codec, key: string): Slot | undefined {
  const slot = codec.byKey.get(key);
  if (!slot && key !== "$type") reject(`is not in the schema${codec.advise?.(key) || typedFormAdvice([key])}`, key);
  return slot;
}
