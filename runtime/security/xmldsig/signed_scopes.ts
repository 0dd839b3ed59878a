// What a signature covers of the context of its elements: the declarations that resolve a QName in a value, such as an
// `xsi:type`, and the `xml:` attributes that are inherited.
import type { Tag } from "../../xml/events.ts";
import { isXsi, lookUp, ROOT_SCOPE, type Scope, splitQName, XMLNS } from "../../xml/names.ts";
import { type DocumentNode, type ElementNode, isNode, nodesFrom, trimmedText } from "../../xml/nodes.ts";
import { CANONICALIZATIONS } from "./algorithms.ts";
import { type CanonicalForm, canonicalize, withInherited } from "./canonical.ts";
import type { Coverage } from "./check.ts";

/** A name with or without a prefix. Any letter beyond ASCII passes. */
const QNAME_TOKEN = /^([A-Za-z_\P{ASCII}][-.\w\P{ASCII}]*:)?[A-Za-z_\P{ASCII}][-.\w\P{ASCII}]*$/u;

/** The declarations that are in scope at each element of a canonical form. */
function canonicalScopes(
  target: ElementNode | DocumentNode,
  form: CanonicalForm,
): Map<ElementNode, Scope> {
  const scopes = new Map<ElementNode, Scope>();
  const onElement = (node: ElementNode, declarations: Array<[string, string]>): void => {
    let scope = scopes.get(node.parent!) ?? ROOT_SCOPE;
    for (const [prefix, uri] of declarations) scope = { prefix, uri, outer: scope, size: scope.size + 1 };
    scopes.set(node, scope);
  };
  canonicalize(target, { ...form, onElement });
  return scopes;
}

function applyScopes(scopes: Map<ElementNode, Scope>): void {
  // Elements that shared a tag go on sharing one, since the decoder caches its work by tag.
  const copies = new Map<Tag, Tag>();
  for (const [node, scope] of scopes) {
    let copy = copies.get(node.tag);
    if (copy?.scope !== scope) {
      copy = { ...node.tag, scope, memo: undefined };
      copies.set(node.tag, copy);
    }
    node.tag = copy;
  }
}

/** Gives a signed element the `xml:` attributes that were signed as its own, to whichever ancestor they have moved. */
export function applySignedAttributes({ target, form }: Coverage): void {
  if (form.exclusive || !isNode(target)) return;
  const { tag, values } = withInherited(target, form);
  if (values.length === target.values.length) return;
  target.tag = tag;
  target.values = values;
}

/** Leaves in scope only the declarations that were signed, so that values read as they do in the canonical form. */
export function applySignedScopes({ target, form }: Coverage): void {
  applyScopes(canonicalScopes(target, form));
}

/** The prefixes in a value that is a QName or a list of QNames. */
function prefixesInValue(value: string): string[] {
  if (!value.includes(":")) return [];
  const tokens = value.trim().split(/\s+/);
  if (!tokens.every((token) => QNAME_TOKEN.test(token))) return [];
  return tokens.map((token) => splitQName(token)[0]).filter(Boolean);
}

/** The declared prefixes that an element's values may use. Only an `xsi:type` is known to use the default namespace. */
function valuePrefixesAt(node: ElementNode): string[] {
  const prefixes = node.content.some(isNode) ? [] : prefixesInValue(trimmedText(node));
  node.tag.attributes.forEach(({ ns, local }, i) => {
    const value = node.values[i]!;
    if (local === "type" && isXsi(ns)) prefixes.push(splitQName(value.trim())[0]);
    else if (ns !== XMLNS) prefixesInValue(value).forEach((prefix) => prefixes.push(prefix));
  });
  return prefixes.filter((prefix) => lookUp(node.tag.scope, prefix) !== undefined);
}

/**
 * The prefixes that values within an element need, and that its exclusive form would leave out. A signature has to list
 * them (Exclusive XML Canonicalization 1.0 section 5). `""` is the default namespace.
 */
export function prefixesOfValues(element: ElementNode): string[] {
  const uses = nodesFrom(element).flatMap((node) => valuePrefixesAt(node).map((prefix) => ({ node, prefix })));
  if (!uses.length) return [];
  const scopes = canonicalScopes(element, CANONICALIZATIONS.exclusive);
  const lost = uses.filter(({ node, prefix }) => lookUp(scopes.get(node), prefix) !== lookUp(node.tag.scope, prefix));
  return [...new Set(lost.map(({ prefix }) => prefix))];
}
