// A QName in a value, such as an `xsi:type`, is resolved by namespace declarations that a signature may not cover.
import type { Tag } from "../../xml/events.ts";
import { ROOT_SCOPE, type Scope } from "../../xml/names.ts";
import type { DocumentNode, ElementNode } from "../../xml/nodes.ts";
import { type CanonicalForm, canonicalize } from "./canonical.ts";

/** The declarations that are in scope at each element of a canonical form. */
export function canonicalScopes(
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

/** Gives each element the scope that was signed, so that its values read as they do in the canonical form. */
export function applyScopes(scopes: Map<ElementNode, Scope>): void {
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
