import { SoapError } from "../../errors.ts";
import { attributeIn, type ElementNode, nodesIn } from "../../xml/nodes.ts";

/** A reply or a document is not signed by a trusted certificate, has been changed, or is out of date. */
export class SignatureError extends SoapError {
  /** The class's name. */
  override name = "SignatureError";
  /** What every copy of this class has in common. */
  protected static override readonly wsdl2tsClass: string = "SignatureError";
}

/** Refuses what is being checked. */
export function distrust(message: string): never {
  throw new SignatureError(message);
}

/** The one child of a name, in its parent's namespace. With two, another reader might take the other. */
export function onlyChild(parent: ElementNode, local: string, ns: string = parent.tag.ns): ElementNode {
  const [child, other] = nodesIn(parent, ns, local);
  return child && !other ? child : distrust(`The ${parent.tag.local} has ${child ? "more than one" : "no"} ${local}`);
}

/** The URI that an element names its algorithm by. */
export function algorithmOf(method: ElementNode): string {
  return attributeIn(method, "Algorithm") ?? "";
}

/** Refuses an algorithm that is not known here. */
export function refuseAlgorithm(method: ElementNode): never {
  return distrust(`The ${method.tag.local} ${JSON.stringify(algorithmOf(method).slice(0, 200))} is not supported`);
}
