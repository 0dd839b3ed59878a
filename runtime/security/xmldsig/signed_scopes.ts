// What a signature covers of the context of its elements: the declarations that resolve a QName in a value, such as an
// `xsi:type`, and the `xml:` attributes that are inherited.
import type { Tag, XmlName } from "../../xml/events.ts";
import { expandedName, isXsi, lookUp, ROOT_SCOPE, type Scope, splitQName, XMLNS } from "../../xml/names.ts";
import { type DocumentNode, type ElementNode, isNode, nodesFrom, trimmedText } from "../../xml/nodes.ts";
import { CANONICALIZATIONS } from "./algorithms.ts";
import { type CanonicalForm, canonicalize, type Declaration, withInherited } from "./canonical.ts";
import type { Coverage } from "./check.ts";
import { distrust } from "./distrust.ts";

/** A name with or without a prefix. Any letter beyond ASCII passes. */
const QNAME_TOKEN = /^([A-Za-z_\P{ASCII}][-.\w\P{ASCII}]*:)?[A-Za-z_\P{ASCII}][-.\w\P{ASCII}]*$/u;

/** What an element declares in a canonical form, and all that is in scope there. */
interface CanonicalContext {
  declarations: Declaration[];
  scope: Scope;
}

function canonicalContexts(
  target: ElementNode | DocumentNode,
  form: CanonicalForm,
): Map<ElementNode, CanonicalContext> {
  const contexts = new Map<ElementNode, CanonicalContext>();
  const onElement = (node: ElementNode, declarations: Declaration[]): void => {
    let scope = contexts.get(node.parent!)?.scope ?? ROOT_SCOPE;
    for (const [prefix, uri] of declarations) scope = { prefix, uri, outer: scope, size: scope.size + 1 };
    contexts.set(node, { declarations, scope });
  };
  canonicalize(target, { ...form, onElement });
  return contexts;
}

/** Gives a signed element the `xml:` attributes that were signed as its own, to whichever ancestor they have moved. */
export function applySignedAttributes({ target, form }: Coverage): void {
  if (form.exclusive || !isNode(target)) return;
  const { tag, values } = withInherited(target, form);
  if (values.length === target.values.length) return;
  target.tag = tag;
  target.values = values;
}

/** The prefixes in a value that is a QName or a list of QNames. */
function prefixesInValue(value: string): string[] {
  if (!value.includes(":")) return [];
  const tokens = value.trim().split(/\s+/);
  if (!tokens.every((token) => QNAME_TOKEN.test(token))) return [];
  return tokens.map((token) => splitQName(token)[0]).filter(Boolean);
}

/** The prefix of a value that may be a QName. Only an `xsi:type` is known to use the default namespace, as `""`. */
interface PrefixUse {
  node: ElementNode;
  prefix: string;
  isType: boolean;
}

function prefixUsesAt(node: ElementNode): PrefixUse[] {
  const usesIn = (value: string): PrefixUse[] =>
    prefixesInValue(value).map((prefix) => ({ node, prefix, isType: false }));
  const inAttributes = node.tag.attributes.flatMap(({ ns, local }, i) => {
    const value = node.values[i]!;
    if (local === "type" && isXsi(ns)) return [{ node, prefix: splitQName(value.trim())[0], isType: true }];
    return ns === XMLNS ? [] : usesIn(value);
  });
  const uses = node.content.some(isNode) ? inAttributes : inAttributes.concat(usesIn(trimmedText(node)));
  return uses.filter(({ prefix }) => lookUp(node.tag.scope, prefix) !== undefined);
}

/** A quick test that rules out most elements. */
function mayUsePrefix({ values, content }: ElementNode): boolean {
  return values.length > 0 || content.some((item) => typeof item === "string" && item.includes(":"));
}

function isLostIn(contexts: Map<ElementNode, CanonicalContext>, { node, prefix }: PrefixUse): boolean {
  return lookUp(contexts.get(node)!.scope, prefix) !== lookUp(node.tag.scope, prefix);
}

/**
 * The prefixes that values within an element need, and that its exclusive form would leave out. A signature has to list
 * them (Exclusive XML Canonicalization 1.0 section 5). `""` is the default namespace.
 */
export function prefixesOfValues(element: ElementNode): string[] {
  const uses = nodesFrom(element).filter(mayUsePrefix).flatMap(prefixUsesAt);
  if (!uses.length) return [];
  const contexts = canonicalContexts(element, CANONICALIZATIONS.exclusive);
  return [...new Set(uses.filter((use) => isLostIn(contexts, use)).map(({ prefix }) => prefix))];
}

/** A QName whose namespace was not signed has no value that can be vouched for. A type is known by its local name. */
function refuseUnsignedPrefixes(nodes: ElementNode[], contexts: Map<ElementNode, CanonicalContext>): void {
  const lost = nodes.filter(mayUsePrefix).flatMap(prefixUsesAt).find((use) => !use.isType && isLostIn(contexts, use));
  if (!lost) return;
  distrust(
    `The signature does not cover the namespace of the prefix ${lost.prefix}, which a value of ${lost.node.tag.local} ` +
      "uses; the signer must list that prefix in InclusiveNamespaces",
  );
}

function declarationName(prefix: string): XmlName {
  const qname = prefix ? `xmlns:${prefix}` : "xmlns";
  const [ownPrefix, local] = splitQName(qname);
  return { qname, prefix: ownPrefix, local, ns: XMLNS, expanded: expandedName(XMLNS, qname) };
}

/** All that a scope declares, for an element that must not depend on its ancestors. */
function declarationsIn(scope: Scope, outerDefault: string): Declaration[] {
  const declared = new Map<string, string>();
  for (let at = scope; at.outer; at = at.outer) if (!declared.has(at.prefix)) declared.set(at.prefix, at.uri);
  if (!declared.has("") && outerDefault) declared.set("", "");
  return [...declared].reverse();
}

/**
 * Gives an element, and all within it, just the declarations that were signed. Its values then read as they do in the
 * canonical form, and so does any text that is written of it. `outerDefault` is the default namespace around it.
 */
export function applySignedScopes(element: ElementNode, { target, form }: Coverage, outerDefault: string): void {
  const contexts = canonicalContexts(target, form);
  const nodes = nodesFrom(element, form.omitted);
  refuseUnsignedPrefixes(nodes, contexts);
  // Elements that shared a tag go on sharing one, since the decoder caches its work by tag.
  const copies = new Map<Tag, Tag>();
  for (const node of nodes) {
    const { declarations: own, scope } = contexts.get(node)!;
    const declarations = node === element ? declarationsIn(scope, outerDefault) : own;
    const { tag, values } = node;
    const isData = (_: unknown, i: number): boolean => tag.attributes[i]!.ns !== XMLNS;
    let copy = copies.get(tag);
    if (copy?.scope !== scope) {
      const attributes = [...declarations.map(([prefix]) => declarationName(prefix)), ...tag.attributes.filter(isData)];
      copy = { ...tag, attributes, scope, memo: undefined };
      copies.set(tag, copy);
    }
    node.tag = copy;
    node.values = [...declarations.map(([, uri]) => uri), ...values.filter(isData)];
  }
}
