// What the XML reader tells its handler.
import type { Scope } from "./names.ts";

/** The name of an element or attribute. */
export interface XmlName {
  qname: string;
  prefix: string;
  local: string;
  ns: string;
  /** `"{namespace}local"`, or `"local"` in no namespace. */
  expanded: string;
  /** For an attribute whose value is part of the tag, as that of `xsi:type` is, that value. */
  value?: string | undefined;
  /** It is an `xml:` attribute that a signature check has copied from an ancestor. */
  isInherited?: boolean;
}

/** Whether a name's prefix was not declared, so that its namespace is not known. */
export function isUndeclared({ prefix, ns }: XmlName): boolean {
  return !!prefix && !ns;
}

/** The prefix that an `xmlns:prefix` attribute declares; empty for `xmlns`. */
export function declaredPrefixOf({ prefix, local }: XmlName): string {
  return prefix ? local : "";
}

/**
 * A start tag, without the values of its attributes. It never changes, so a handler may keep it. Elements that are
 * written alike at one place of a document share one, and with it their declarations, `xsi:type` and `xsi:nil`.
 */
export interface Tag extends XmlName {
  /** The names that go with the values, declarations included. */
  attributes: XmlName[];
  scope: Scope;
  /** It is written as `<name/>`. */
  empty: boolean;
  /** For the handler to note what it has worked out about this tag. */
  memo: unknown;
}

/** The value of a tag's attribute, by its expanded name. */
export function attributeOf({ attributes }: Tag, values: string[], expanded: string): string | undefined {
  return values.find((_, i) => attributes[i]!.expanded === expanded);
}

/** Receives a document's content. Text may come in several pieces. */
export interface XmlHandler {
  open(tag: Tag, values: string[]): void;
  text(text: string): void;
  close(): void;
  /** Takes a processing instruction, without its delimiters. */
  instruction?(content: string): void;
  /** Takes a comment, without its delimiters. */
  comment?(content: string): void;
  /** Where `open` has set this, it gets that element's content. The element's end comes to this handler again. */
  inner?: XmlHandler | undefined;
  /** A quicker way to take an element that holds only text. Such an element may also come as the three events. */
  leaf?(tag: Tag, values: string[], text: string): void;
}

/** Gives a handler an element that holds only text as the three events. */
export function sendInParts(handler: XmlHandler, tag: Tag, values: string[], text: string): void {
  handler.open(tag, values);
  if (text) handler.text(text);
  handler.close();
}

/** A handler that does nothing. */
export const IGNORE: XmlHandler = { open(): void {}, text(): void {}, close(): void {}, leaf(): void {} };

/** Lets a reader go on past what is not well-formed but has only one meaning. Without it, each is an error. */
export interface Leniency {
  /** Hears of a character that XML does not allow. */
  character(code: number): void;
  /** Gives the namespace of a name whose prefix is not declared. */
  namespace(name: XmlName): string;
  /** Takes all that follows the root element; `last` says that there is no more. */
  trailer(text: string, last: boolean): void;
}
