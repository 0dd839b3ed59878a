// Identity constraints (XML Schema part 1, section 3.11). Only samples heed them, and only by name.
import { attribute, childrenOf } from "../load/namespaces.ts";
import type { XmlNode } from "../load/xml.ts";

/** The constraint that the values of some elements or attributes fall under. */
export interface Identity {
  /** An `xsd:key`, whose fields must be present. */
  isKey: boolean;
}

/** The local name that each path of an XPath ends in; `"."` for the context itself. */
function lastSteps(node: XmlNode | undefined): string[] {
  return attribute(node, "xpath")?.split("|").map((path) => path.trim().replace(/^.*[/:@]\s*/s, "")) ?? [];
}

/** Adds the constraints of an element's declaration to `identities`, by the local names of their fields. */
export function readIdentities(element: XmlNode, identities: Map<string, Identity>): void {
  for (const node of element.children.filter(({ local }) => local === "key" || local === "unique")) {
    const identity = { isKey: node.local === "key" };
    const selected = lastSteps(childrenOf(node, "selector")[0]);
    for (const name of childrenOf(node, "field").flatMap(lastSteps).flatMap((step) => step === "." ? selected : step)) {
      if (!identities.get(name)?.isKey) identities.set(name, identity);
    }
  }
}
