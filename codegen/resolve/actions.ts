import { extensionAttribute } from "../load/namespaces.ts";
import type { XmlNode } from "../load/xml.ts";

/** An action as it can stand between quotes in an HTTP header. */
export function headerSafe(action: string): string {
  return action.replace(/^"(.*)"$/, "$1").replace(/[^ !#-[\]-~]/gu, encodeURIComponent);
}

/** The WS-Addressing action of an input (WS-Addressing 1.0 Metadata, section 4.4). `names` make up the default. */
export function addressingAction(input: XmlNode, soapAction: string, ns: string, names: string[]): string {
  const delimiter = /^urn:/i.test(ns) ? ":" : "/";
  const fallback = [delimiter === "/" ? ns.replace(/\/$/, "") : ns, ...names].join(delimiter);
  return headerSafe(extensionAttribute(input, "Action") || soapAction || fallback);
}
