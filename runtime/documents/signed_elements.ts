// Kept XML declares each prefix that its text seems to use. An inclusive signature covers all declarations, so one that
// was only inherited from an envelope must not be added to a signed element.
import type { XmlElement } from "../element.ts";
import type { Tag } from "../xml/events.ts";
import { lookUp, type Scope } from "../xml/names.ts";
import { childElements, READ_TAG, SOURCE_TEXT } from "../xml/tree.ts";
import { SIGNATURE_NAMESPACE } from "./signed_values.ts";

function hidden(element: XmlElement, key: symbol): unknown {
  return (element as unknown as Record<symbol, unknown>)[key];
}

function findWithin(element: XmlElement, isWanted: (each: XmlElement) => boolean): XmlElement | undefined {
  if (isWanted(element)) return element;
  for (const child of childElements(element)) {
    const found = findWithin(child, isWanted);
    if (found) return found;
  }
  return undefined;
}

function isExclusiveTransform({ name, attributes }: XmlElement): boolean {
  return name === "Transform" && !!attributes?.["Algorithm"]?.includes("xml-exc-c14n");
}

function isInclusiveSignature(element: XmlElement): boolean {
  const isSignature = element.name === "Signature" && element.namespace === SIGNATURE_NAMESPACE;
  return isSignature && !!hidden(element, READ_TAG) && !findWithin(element, isExclusiveTransform);
}

/** A copy of an element without those of its `prefixes` that `scope` has. It keeps its hidden keys. */
function withoutPrefixesOf(scope: Scope, element: XmlElement): XmlElement {
  const copy: XmlElement = Object.defineProperties({} as XmlElement, Object.getOwnPropertyDescriptors(element));
  const others = Object.entries(element.prefixes ?? {}).filter(([prefix, uri]) => lookUp(scope, prefix) !== uri);
  copy.prefixes = Object.fromEntries(others);
  copy.children = element.children.map((child) => typeof child === "string" ? child : withoutPrefixesOf(scope, child));
  return copy;
}

/**
 * An element as it was signed; `undefined` where it is that already. What is in scope at its Signature is either
 * declared within the element, and is then written anyway, or was inherited. The element must not be circular.
 */
export function asSigned(element: XmlElement): XmlElement | undefined {
  // An element in a namespace has lost its own declarations if it has no tag, and one from `parseXml` inherited none.
  const isAsRead = !!hidden(element, READ_TAG) || !element.namespace;
  if (!isAsRead || hidden(element, SOURCE_TEXT)) return undefined;
  const signature = findWithin(element, isInclusiveSignature);
  return signature && withoutPrefixesOf((hidden(signature, READ_TAG) as Tag).scope, element);
}
