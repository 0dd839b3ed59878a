import type { SoapLimits } from "../api.ts";
import type { Shape } from "../tables.ts";
import type { Scope } from "../xml/names.ts";

/** What reading a text may depend on. */
export interface ReadContext {
  limits: SoapLimits;
  /** The declarations in force at the text. */
  scope?: Scope | undefined;
}

/** What writing a text may depend on. */
export interface WriteContext {
  defaultNamespace: string;
  /** The writer starts again without a default namespace, where a QName cannot be written under one. */
  readonly canDropDefault?: boolean;
  qname(ns: string, local: string): string;
}

/**
 * Converts between text and a value. Both directions give `undefined` for what is not of the type.
 * @ignore
 */
export interface Simple extends Shape {
  name: string;
  read(text: string, context: ReadContext): unknown;
  write(value: unknown, context: WriteContext): string | undefined;
  /** Says which facet `text` breaks, if any. */
  check?(text: string): string | undefined;
  /** Reads a text that `read` has refused, where it has only one meaning. That is a departure. */
  salvage?(text: string, context: ReadContext): unknown;
  /** The end of a message that asks for a value of it, and the texts that may be one, where its name does not tell. */
  form?: string;
  syntax?: RegExp;
  /** Its values are bytes, mapped to their text. */
  bytesAsText?: boolean;
  /** Any text is a value of it. */
  textual?: boolean;
  /** Its text never needs escaping. */
  safe?: boolean;
}

/** Whether a table is one of the built-in types, which convert text themselves. */
export function isBuiltIn(shape: Shape): shape is Simple {
  return "read" in shape;
}
