import { XSD } from "../../runtime/xml/names.ts";
import type { XmlNode } from "./xml.ts";

const WSDL11 = "http://schemas.xmlsoap.org/wsdl/";

/** Whether a namespace is XML Schema's, or that of a draft that old services still use. */
export function isXsd(ns: string): boolean {
  return ns === XSD || ns === "http://www.w3.org/1999/XMLSchema" || ns === "http://www.w3.org/2000/10/XMLSchema";
}

/** Whether an element is a schema. */
export function isSchema(node: XmlNode): boolean {
  return node.local === "schema" && isXsd(node.ns);
}

/** The version of WSDL that a root element is in, if any. */
export function wsdlVersion({ ns, local }: XmlNode): 1 | 2 | undefined {
  if (local === "definitions" && `${ns}/`.startsWith(WSDL11)) return 1;
  return local === "description" && /^http:\/\/www\.w3\.org\/(ns|\d{4}\/\d\d)\/wsdl$/.test(ns) ? 2 : undefined;
}

/** An element's children of one name, in its own namespace. */
export function childrenOf(node: XmlNode | undefined, local: string): XmlNode[] {
  return node?.children.filter((child) => child.local === local && child.ns === node.ns) ?? [];
}

/** An attribute in no namespace, trimmed. */
export function attribute(node: XmlNode | undefined, name: string): string | undefined {
  return node?.attributes.get(name)?.trim();
}

/** An attribute in some namespace, by its local name. */
export function extensionAttribute(node: XmlNode | undefined, local: string): string | undefined {
  for (const [name, value] of node?.attributes ?? []) if (name.endsWith(`:${local}`)) return value.trim();
  return undefined;
}

/** Whether a boolean attribute is true. */
export function flag(node: XmlNode, name: string): boolean {
  return isTrue(attribute(node, name));
}

/** Whether an attribute's value is XML Schema's true. */
export function isTrue(value: string | undefined): boolean {
  return value === "true" || value === "1";
}

/** The text of an element's `documentation` children, or of those in its `annotation`. */
export function documentationOf(node: XmlNode | undefined): string {
  let text = "";
  for (const child of node?.children ?? []) {
    const more = child.local === "annotation" ? documentationOf(child) : child.text;
    if (more.trim()) text += (text && "\n\n") + more;
  }
  return text;
}

/** Whether a component is one of WSDL 2.0. All the namespaces of 1.1 are at xmlsoap.org. */
export function isOfWsdl2({ ns }: XmlNode): boolean {
  return !ns.includes("xmlsoap");
}
