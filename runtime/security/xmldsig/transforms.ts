// What a Reference points to, and the text that its transforms make of that (XML Signature 1.1 sections 4.4.3 and 6.6).
import { addTo } from "../../objects.ts";
import { lookUp } from "../../xml/names.ts";
import {
  ancestorsOf,
  attributeIn,
  type DocumentNode,
  elementAt,
  type ElementNode,
  nodesFrom,
  nodesIn,
  trimmedText,
} from "../../xml/nodes.ts";
import { type Canonicalization, CANONICALIZATIONS, DS, ENVELOPED, EXCLUSIVE } from "./algorithms.ts";
import type { CanonicalForm } from "./canonical.ts";
import { algorithmOf, distrust, onlyChild, refuseAlgorithm } from "./distrust.ts";
import { idsOf, isSignature } from "./ids.ts";

/** Each prefix costs time at every declaration, and anybody can write a list. */
const MAX_INCLUSIVE_PREFIXES = 256;
const XPATH = "http://www.w3.org/TR/1999/REC-xpath-19991116";
const XPATH_FILTER = "http://www.w3.org/2002/06/xmldsig-filter2";

/** Whether a Reference points to the whole document. */
export function refersToDocument(reference: ElementNode): boolean {
  const uri = attributeIn(reference, "URI");
  return uri === "" || uri === "#xpointer(/)";
}

/** The id that a Reference points to, if it points to one. */
export function idReferredBy(reference: ElementNode): string | undefined {
  const [, pointed, bare] = /^#(?:xpointer\(id\(["'](.+)["']\)\)|(.+))$/.exec(attributeIn(reference, "URI") ?? "") ??
    [];
  return pointed ?? bare;
}

/** A document whose elements can be found by their ids. */
export class IndexedDocument {
  readonly document: DocumentNode;
  /** All its elements, in document order. */
  readonly nodes: ElementNode[];
  /** What messages call it. */
  readonly subject: "request" | "reply" | "document";
  readonly #holders = new Map<string, ElementNode[]>();

  constructor(document: DocumentNode, subject: "request" | "reply" | "document") {
    this.document = document;
    this.subject = subject;
    this.nodes = nodesFrom(elementAt(document));
    for (const node of this.nodes) this.addIdsOf(node);
  }

  /** Notes the ids of an element, which may have been added to the document since it was indexed. */
  addIdsOf(node: ElementNode): void {
    if (!node.values.length) return;
    for (const id of new Set(idsOf(node))) addTo(this.#holders, id, node);
  }

  /** Every element that has an id. */
  allWithId(id: string): readonly ElementNode[] {
    return this.#holders.get(id) ?? [];
  }

  /** The element that has an id, if any. Where two have it, nobody can say which was signed. */
  withId(id: string): ElementNode | undefined {
    const [node, rival] = this.allWithId(id);
    return rival ? distrust(`The ${this.subject} repeats an id`) : node;
  }

  /** What a Reference points to, if that is in this document. */
  targetOf(reference: ElementNode): ElementNode | DocumentNode | undefined {
    if (refersToDocument(reference)) return this.document;
    const id = idReferredBy(reference);
    return id === undefined ? undefined : this.withId(id);
  }
}

/** The form that a CanonicalizationMethod or a Transform asks for. */
export function formOf(method: ElementNode): CanonicalForm {
  const known: Canonicalization[] = Object.values(CANONICALIZATIONS);
  const form = known.find(({ uri }) => uri === algorithmOf(method)) ?? refuseAlgorithm(method);
  const prefixes = attributeIn(nodesIn(method, EXCLUSIVE, "InclusiveNamespaces")[0], "PrefixList")?.match(/\S+/g) ?? [];
  if (prefixes.length > MAX_INCLUSIVE_PREFIXES) distrust("The signature lists too many prefixes");
  return { ...form, inclusivePrefixes: prefixes.map((prefix) => prefix === "#default" ? "" : prefix) };
}

/** Whether a transform selects by an XPath. */
export function isXPath(transform: ElementNode): boolean {
  return [XPATH, XPATH_FILTER].includes(algorithmOf(transform));
}

/** Whether a transform is one of the two usual XPaths that leave out every Signature. No other XPath is evaluated. */
function omitsAllSignatures(transform: ElementNode): boolean {
  if (!isXPath(transform)) return false;
  const algorithm = algorithmOf(transform);
  const path = onlyChild(transform, "XPath", algorithm === XPATH ? DS : XPATH_FILTER);
  const pattern = algorithm === XPATH
    ? /^not\(ancestor-or-self::([^:]+):Signature\)$/
    : /^(?:\/descendant::|\/\/)([^:]+):Signature$/;
  const prefix = pattern.exec(trimmedText(path))?.[1];
  const subtracts = algorithm === XPATH || attributeIn(path, "Filter") === "subtract";
  return subtracts && !!prefix && lookUp(path.tag.scope, prefix) === DS;
}

/** The Transform elements of a Reference. */
export function transformsOf(reference: ElementNode): ElementNode[] {
  return nodesIn(reference, DS, "Transforms").length ? nodesIn(onlyChild(reference, "Transforms")) : [];
}

/** The form that a Reference's transforms come to. With no canonicalization among them, it is the inclusive one. */
export function formOfReference(
  reference: ElementNode,
  signature: ElementNode,
  target: ElementNode | DocumentNode,
): CanonicalForm {
  const omitted = new Set<ElementNode>();
  let form: CanonicalForm | undefined;
  for (const transform of transformsOf(reference)) {
    if (algorithmOf(transform) === ENVELOPED) omitted.add(signature);
    else if (omitsAllSignatures(transform)) {
      const element = elementAt(target);
      for (const node of [...ancestorsOf(element), ...nodesFrom(element)]) if (isSignature(node)) omitted.add(node);
    } else {
      const asked = formOf(transform);
      form = form ? distrust("The signature canonicalizes one part twice, which is not supported") : asked;
    }
  }
  // Only a pointer of the long kind keeps comments, whatever the canonicalization (section 4.4.3.3).
  const keepsComments = !!attributeIn(reference, "URI")?.startsWith("#xpointer(");
  return { ...form, comments: !!form?.comments && keepsComments, omitted };
}

/** Whether a form leaves an element out, by itself or with an ancestor. */
export function isOmitted(element: ElementNode, { omitted }: CanonicalForm): boolean {
  return [element, ...ancestorsOf(element)].some((node) => omitted?.has(node));
}
