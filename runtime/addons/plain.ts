// Kept XML as plain objects.
import { isBytes } from "../bytes/bytes.ts";
import { saysNil } from "../codec/type_departures.ts";
import { addTo, put, type Struct } from "../objects.ts";
import type { XmlElement } from "../element.ts";
import { isXsi, splitName } from "../xml/names.ts";
import { isBlank } from "../xml/text.ts";
import { childElements, ownText } from "../xml/tree.ts";

function isXmlElement(value: unknown): value is XmlElement {
  const { name, children } = (value ?? {}) as Partial<XmlElement>;
  return typeof name === "string" && Array.isArray(children);
}

/** The outermost `XmlElement`s in a value: itself, or those in its arrays and properties. */
export function xmlElementsIn(value: unknown): XmlElement[] {
  if (isXmlElement(value)) return [value];
  return typeof value === "object" && value && !isBytes(value) ? Object.values(value).flatMap(xmlElementsIn) : [];
}

export function isNilElement({ attributes }: XmlElement): boolean {
  return Object.entries(attributes ?? {}).some(([name, value]) => saysNil(...splitName(name), value));
}

function plainChildren(elements: XmlElement[], arrays: readonly string[]): Struct {
  const byName = new Map<string, unknown[]>();
  for (const element of elements) addTo(byName, element.name, plainValue(element, arrays));
  return Object.fromEntries(
    [...byName].map(([name, values]) => [name, values.length > 1 || arrays.includes(name) ? values : values[0]]),
  );
}

function plainValue(element: XmlElement, arrays: readonly string[]): unknown {
  const text = isNilElement(element) ? null : ownText(element);
  const children = childElements(element);
  const attributes = Object.entries(element.attributes ?? {}).filter(([name]) => !isXsi(splitName(name)[0]));
  if (!children.length && !attributes.length) return text;

  const value = plainChildren(children, arrays);
  for (const [name, item] of attributes) {
    const [, local] = splitName(name);
    put(value, [local, `@${local}`].find((key) => !Object.hasOwn(value, key)) ?? name, item);
  }
  if (text === null || !isBlank(text)) value["$value"] = text;
  return value;
}

/**
 * Elements as an object with a property for each local name. It takes `$any`, `$items`, or any value that holds
 * `XmlElement`s. A name that occurs more than once, or is in `arrays`, gets an array. An element is its text, `null` where
 * it is nil, or an object of its children and attributes with any text in `$value`.
 */
export function toPlain<Plain = Record<string, unknown>>(
  elements: unknown,
  options: { arrays?: readonly string[] } = {},
): Plain {
  return plainChildren(xmlElementsIn(elements), options.arrays ?? []) as Plain;
}
