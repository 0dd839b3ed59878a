// A signature covers prefixes, white space and the spelling of numbers, none of which a typed value has. So the text of
// an element that holds a Signature is remembered, and is written in place of its value as long as that is unchanged.
import type { Slot } from "../codec/codec.ts";
import type { Decoder } from "../codec/decoder.ts";
import { own } from "../objects.ts";
import { type Field, WHOLE_VALUE } from "../tables.ts";
import { declaredPrefixOf, type Tag, type XmlHandler } from "../xml/events.ts";
import { lookUp, XMLNS } from "../xml/names.ts";
import { attributeText } from "../xml/writer.ts";

/** The namespace of XML Signature. */
export const SIGNATURE_NAMESPACE = "http://www.w3.org/2000/09/xmldsig#";

/** The processing instructions before and after a document's root, which a signature of the whole document covers. */
interface Margins {
  before: string;
  after: string;
}

/** An element that holds a Signature, as it was written. */
interface SignedSource {
  tag: Tag;
  text: string;
  field: Field;
  /** A signature may cover it, and not only elements within it. */
  isCovered: boolean;
  margins: Margins | undefined;
  reread: Reread;
}

/** Reads a document of which `root` describes the root. */
type Reread = (root: Field, xml: string) => unknown;

interface OpenElement {
  tag: Tag;
  /** The offset after its start tag. */
  contentStart: number;
  /** Its slot and its value, where that is a typed object. */
  slot: Slot | undefined;
  value: unknown;
  holdsSignature: boolean;
  /** The ids that signatures within it refer to, and that none of its children has. */
  awaited: string[];
}

const signedSources = /* @__PURE__ */ new WeakMap<object, SignedSource>();

/** A Signature that is no mere placeholder. */
const FILLED_VALUE = /<([^\s<>/]+:)?SignatureValue(\s[^<>]*)?(?<!\/)>\s*[^\s<]/;

/** The ids of the elements that a Signature covers. An empty one stands for all the elements around the Signature. */
function coveredIds(signature: string): string[] {
  // An inclusive signature covers the declarations of those elements.
  if (!signature.includes("xml-exc-c14n")) return [""];
  const references = signature.match(/<([^\s<>/]+:)?Reference[\s>][^<]*/g) ?? [];
  return references.map((reference) => /\sURI\s*=\s*["']#([-.\w]+)["']/.exec(reference)?.[1] ?? "");
}

/** Stands before the decoder of a whole document, and remembers the text of each signed value. */
export class SignedValues implements XmlHandler {
  readonly #decoder: Decoder;
  readonly #text: string;
  readonly #position: () => number;
  readonly #reread: Reread;
  readonly #open: OpenElement[] = [];
  readonly #margins: Margins = { before: "", after: "" };
  #hasRoot = false;

  /** `position` gives the offset in `text` after the tag that is being read. */
  constructor(decoder: Decoder, text: string, position: () => number, reread: Reread) {
    this.#decoder = decoder;
    this.#text = text;
    this.#position = position;
    this.#reread = reread;
  }

  open(tag: Tag, values: string[]): void {
    this.#decoder.open(tag, values);
    this.#hasRoot = true;
    const { frame, placed } = this.#decoder;
    const slot = placed?.struct ? frame.slot : undefined;
    this.#open.push({
      tag,
      contentStart: this.#position(),
      slot,
      value: frame.value,
      holdsSignature: false,
      awaited: [],
    });
  }

  leaf(tag: Tag, values: string[], text: string): void {
    this.#decoder.leaf(tag, values, text);
  }

  text(text: string): void {
    this.#decoder.text(text);
  }

  instruction(content: string): void {
    if (!this.#open.length) this.#margins[this.#hasRoot ? "after" : "before"] += `<?${content}?>`;
  }

  close(): void {
    this.#decoder.close();
    const { tag, contentStart, slot, value, holdsSignature, awaited } = this.#open.pop()!;
    const parent = this.#open.at(-1);
    const isSignature = tag.local === "Signature" && tag.ns === SIGNATURE_NAMESPACE;
    if (!isSignature && !holdsSignature) return;
    const text = this.#text.slice(this.#text.lastIndexOf("<", contentStart - 1), this.#position());
    if (isSignature && !FILLED_VALUE.test(text)) return;
    const ids = new Set(isSignature ? [...awaited, ...coveredIds(text)] : awaited);
    const isWithin = (id: string): boolean => id !== "" && (text.includes(`"${id}"`) || text.includes(`'${id}'`));
    if (parent) {
      parent.holdsSignature = true;
      for (const id of ids) if (!isWithin(id)) parent.awaited.push(id);
    }
    if (!slot) return;
    const field = { name: WHOLE_VALUE, local: slot.local, ns: slot.ns, type: slot.field.type };
    const margins = parent ? undefined : this.#margins;
    const isCovered = ids.size > 0;
    signedSources.set(value as object, { tag, text, field, isCovered, margins, reread: this.#reread });
  }
}

/** Whether a value is the same as one that has just been read. A property that is `undefined` is absent. */
function isAsRead(read: unknown, value: unknown): boolean {
  if (typeof read !== "object" || typeof value !== "object" || !read || !value) return Object.is(read, value);
  if (Object.getPrototypeOf(read) !== Object.getPrototypeOf(value)) return false;
  if (read instanceof Date) return +read === +(value as Date);
  if (read instanceof Uint8Array) {
    return read.length === (value as Uint8Array).length && read.every((byte, i) => byte === (value as Uint8Array)[i]);
  }
  const keys = new Set([...Object.keys(read), ...Object.keys(value)]);
  return [...keys].every((key) => isAsRead(own(read, key), own(value, key)));
}

/** An element's text, with the declarations that it inherited. `outerDefault` is the default namespace around it. */
function withInheritedDeclarations({ tag, text }: SignedSource, outerDefault: string): string {
  const declared = new Set(tag.attributes.filter(({ ns }) => ns === XMLNS).map(declaredPrefixOf));
  const defaultNamespace = lookUp(tag.scope, "");
  let added = declared.has("") || defaultNamespace === outerDefault
    ? ""
    : ` xmlns="${attributeText(defaultNamespace)}"`;
  declared.add("");
  for (let scope = tag.scope; scope.outer; scope = scope.outer) {
    if (!declared.has(scope.prefix)) added += ` xmlns:${scope.prefix}="${attributeText(scope.uri)}"`;
    declared.add(scope.prefix);
  }
  const nameEnd = `<${tag.qname}`.length;
  return text.slice(0, nameEnd) + added + text.slice(nameEnd);
}

/**
 * The text that a signed value was read from; `undefined` where it is another value, or has changed since. With
 * `hasStyle`, the caller wants prefixes or indentation, and gets them in each element that no signature covers.
 */
export function signedText(slot: Slot, value: unknown, outerDefault: string, hasStyle: boolean): string | undefined {
  const source = signedSources.get(value as object);
  if (!source || (hasStyle && !source.isCovered)) return undefined;
  const { field, reread } = source;
  if (field.local !== slot.local || field.ns !== slot.ns || field.type !== slot.field.type) return undefined;
  if (!isAsRead(reread(field, withInheritedDeclarations(source, "")), value)) return undefined;
  return withInheritedDeclarations(source, outerDefault);
}

/** The same as a whole document, without an XML declaration. */
export function signedDocument(slot: Slot, value: unknown, hasStyle: boolean): string | undefined {
  const text = signedText(slot, value, "", hasStyle);
  if (text === undefined) return undefined;
  const { before = "", after = "" } = signedSources.get(value as object)!.margins ?? {};
  return before + text + after;
}
