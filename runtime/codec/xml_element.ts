import type { XmlElement } from "../api.ts";
import type { Shape } from "../tables.ts";
import type { XmlHandler } from "../xml/events.ts";
import { expandedName, isXsi, lookUp, resolveName, type Scope, splitName, XMLNS } from "../xml/names.ts";
import { type Codec, put, slotOf } from "./link.ts";

/** The declarations that were in force at each element that was read. */
const scopes = new WeakMap<XmlElement, Scope | undefined>();

/** Keeps the declaration of any prefix that `text` may use in a QName, so that it can be written again. */
function keepPrefixes(element: XmlElement, text: string, scope: Scope | undefined): void {
  for (const [, prefix] of text.includes(":") ? text.matchAll(/(?<![-.\w])([-.\w]+):/g) : []) {
    const uri = prefix !== "xml" && lookUp(scope, prefix!);
    if (uri) put(element.prefixes ??= {}, prefix!, uri);
  }
}

/** Appends text to an array, joining it to text that is already last. */
export function appendText(items: unknown[], text: string): void {
  if (typeof items.at(-1) === "string") items[items.length - 1] += text;
  else items.push(text);
}

function capture(codec: Codec): void {
  const child = slotOf({ name: "children", type: codec.shape, repeated: true, any: [] });
  codec.start = (frame, tag, values) => {
    const element: XmlElement = frame.value = { name: tag.local, children: [] };
    if (tag.ns) element.namespace = tag.ns;
    scopes.set(element, tag.scope);
    values.forEach((value, i) => {
      const { ns, local } = tag.attributes[i]!;
      if (ns === XMLNS) return;
      if (isXsi(ns) && local === "type") value = resolveName(value, tag.scope) ?? value;
      else keepPrefixes(element, value, tag.scope);
      put(element.attributes ??= {}, expandedName(ns, local), value);
    });
  };
  codec.attribute = () => true;
  codec.find = () => child;
  codec.text = (decoder, text) => appendText((decoder.frame.value as XmlElement).children, text);
  codec.finish = (_, frame) => {
    const element = frame.value as XmlElement;
    for (const item of element.children) if (typeof item === "string") keepPrefixes(element, item, scopes.get(element));
  };
}

/** An element kept as it is, in an `XmlElement`. */
export const xmlElement: Shape = { uses: [capture] };

/** The child elements of an element. */
export function childElements(element: XmlElement | undefined): XmlElement[] {
  return element?.children.filter((child): child is XmlElement => typeof child !== "string") ?? [];
}

/** Gives a handler the events of an element that was kept. */
export function replay(
  element: XmlElement,
  handler: XmlHandler,
  local: string = element.name,
  ns: string = element.namespace ?? "",
): void {
  const { attributes = {} } = element;
  const names = Object.keys(attributes).map((qname) => ({
    qname,
    prefix: "",
    expanded: qname,
    ns: splitName(qname)[0],
    local: splitName(qname)[1],
  }));
  handler.open(
    {
      qname: local,
      prefix: "",
      local,
      ns,
      expanded: expandedName(ns, local),
      attributes: names,
      scope: scopes.get(element)!,
      memo: undefined,
    },
    Object.values(attributes),
  );
  for (const child of element.children) typeof child === "string" ? handler.text(child) : replay(child, handler);
  handler.close();
}
