// What signatures look for in a tree: Signature elements, and the ids that References point to.
import { preferring } from "../../objects.ts";
import { isNcName, XMLNS } from "../../xml/names.ts";
import { attributeIn, type ElementNode } from "../../xml/nodes.ts";
import { DS } from "./algorithms.ts";

/** `Id` in any case and namespace, and the ids of SAML 1.1. */
const ID_NAME = /^([Ii][Dd]|(Assertion|Request|Response)ID)$/;

/** Whether an element is a Signature. */
export function isSignature({ tag }: ElementNode): boolean {
  return tag.local === "Signature" && tag.ns === DS;
}

/** The values of an element's attributes that may be its id. */
export function idsOf({ tag, values }: ElementNode): string[] {
  return values.filter((_, i) => {
    const { ns, local } = tag.attributes[i]!;
    return ns !== XMLNS && ID_NAME.test(local);
  });
}

/** Of an element's ids, the one that a receiver looks up. A plain `id` beside another is a record's number. */
export function idToReferTo(node: ElementNode): string {
  const recordId = attributeIn(node, "id");
  return preferring(idsOf(node), [(id) => id !== recordId, isNcName])[0]!;
}
