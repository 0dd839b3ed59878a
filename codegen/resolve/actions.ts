import { extensionAttribute } from "../load/namespaces.ts";
import type { XmlNode } from "../load/xml.ts";

function unquoted(action: string): string {
  return action.replace(/^"(.*)"$/, "$1");
}

/** An action as it can stand between quotes in an HTTP header. */
export function headerSafe(action: string): string {
  return unquoted(action).replace(/[^ -~]|["\\]/gu, encodeURIComponent);
}

/**
 * The WS-Addressing action of an input, an output or a fault (WS-Addressing 1.0 Metadata, section 4.4). `names` make up
 * the default. It is an IRI and is compared as text, so letters beyond ASCII stay as they are.
 */
export function addressingAction(message: XmlNode, ns: string, names: string[], soapAction = ""): string {
  const delimiter = /^urn:/i.test(ns) ? ":" : "/";
  const fallback = [delimiter === "/" ? ns.replace(/\/$/, "") : ns, ...names].join(delimiter);
  return unquoted(extensionAttribute(message, "Action") || soapAction || fallback)
    .replace(/["\\\p{Cc}]/gu, encodeURIComponent);
}
