// Elements that are kept as they are, in `XmlElement`s.
import { memo, put } from "../objects.ts";
import type { XmlElement } from "../element.ts";
import type { Tag, XmlHandler } from "./events.ts";
import { isXsi, lookUp, resolveName, type Scope, XMLNS } from "./names.ts";

/** Matches at a colon with no space after it, and captures the name before it. A number, as in a time of day, is none. */
const PREFIX = /(?<=(?<![-.\w])([A-Za-z_][-.\w]*)):\S/y;

/** Keeps the declaration of any prefix that `text` may use in a QName, so that it can be written again. */
function keepPrefixes(element: XmlElement, text: string, scope: Scope): void {
  for (let at = text.indexOf(":"); at >= 0; at = text.indexOf(":", at + 1)) {
    PREFIX.lastIndex = at;
    const prefix = PREFIX.exec(text)?.[1];
    if (!prefix || prefix === "xml") continue;
    const uri = lookUp(scope, prefix);
    if (uri) put(element.prefixes ??= {}, prefix, uri);
  }
}

/** A tag's attributes, with no values yet. A copy of it is made several times faster than an object key by key. */
const blankAttributesOf = /* @__PURE__ */ memo(({ attributes }: Tag) =>
  Object.fromEntries(attributes.filter(({ ns }) => ns !== XMLNS).map(({ expanded }) => [expanded, ""]))
);

/** The hidden key of the `Tag` that an element was read with, by which it is written with the same prefixes. */
export const READ_TAG: symbol = /* @__PURE__ */ Symbol.for("wsdl2ts.tag");
/** The hidden key of a function that gives an element's own text, unless it was changed since it was parsed. */
export const SOURCE_TEXT: symbol = /* @__PURE__ */ Symbol.for("wsdl2ts.source");

function elementFor(tag: Tag, values: string[], children: string[]): XmlElement {
  const { local, ns, attributes, scope } = tag;
  const element: XmlElement = ns ? { name: local, children, namespace: ns } : { name: local, children };
  for (let i = 0; i < values.length; i++) {
    const name = attributes[i]!;
    let value = values[i]!;
    if (name.ns === XMLNS) continue;
    if (name.ns && name.local === "type" && isXsi(name.ns)) value = resolveName(value, scope) ?? value;
    else keepPrefixes(element, value, scope);
    element.attributes ??= { ...blankAttributesOf(tag) };
    element.attributes[name.expanded] = value;
  }
  return ns || values.length ? Object.defineProperty(element, READ_TAG, { value: tag }) : element;
}

/** Appends text to an array, joining it to text that is already last. */
export function appendText(items: unknown[], text: string): void {
  if (typeof items.at(-1) === "string") items[items.length - 1] += text;
  else items.push(text);
}

/** The child elements of an element. */
export function childElements(element: XmlElement | undefined): XmlElement[] {
  return element?.children.filter((child): child is XmlElement => typeof child !== "string") ?? [];
}

/** An element's own text, without that of its children. */
export function ownText({ children }: XmlElement): string {
  return children.filter((child) => typeof child === "string").join("");
}

/** Builds an `XmlElement` from events. */
export class TreeBuilder implements XmlHandler {
  /** The element that has ended last. */
  built: XmlElement | undefined = undefined;
  readonly #elements: XmlElement[] = [];
  readonly #scopes: Scope[] = [];
  readonly #count: () => void;
  readonly #roots: XmlElement[] | undefined;

  /** `count` is called for each element, and `roots` gets each outermost one. */
  constructor(count: () => void, roots?: XmlElement[]) {
    this.#roots = roots;
    this.#count = count;
  }

  open(tag: Tag, values: string[]): void {
    this.#elements.push(elementFor(tag, values, []));
    this.#scopes.push(tag.scope);
  }

  text(text: string): void {
    appendText(this.#elements.at(-1)!.children, text);
  }

  close(): void {
    const element = this.#elements.pop()!;
    const scope = this.#scopes.pop()!;
    const { children } = element;
    for (let i = 0; i < children.length; i++) {
      const child = children[i];
      if (typeof child === "string") keepPrefixes(element, child, scope);
    }
    this.#add(element);
  }

  leaf(tag: Tag, values: string[], text: string): void {
    const element = elementFor(tag, values, text ? [text] : []);
    keepPrefixes(element, text, tag.scope);
    this.#add(element);
  }

  #add(element: XmlElement): void {
    this.#count();
    (this.#elements.at(-1)?.children ?? this.#roots)?.push(element);
    this.built = element;
  }
}
