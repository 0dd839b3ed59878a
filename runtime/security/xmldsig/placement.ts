// Where each Signature of a document goes: the option `place`.
import { ancestorsOf, type ElementNode, isEmptyNode, isNode, nodesFrom } from "../../xml/nodes.ts";
import { isSignature } from "./ids.ts";
import type { SignXmlOptions } from "./options.ts";

/** A place for a new element, as `insertXml` takes it. */
export interface SignaturePlace {
  parent: ElementNode;
  position: "first" | "last" | ElementNode;
}

/** Refuses a value of `place` that is none of its forms. */
export function checkPlace(place: unknown): void {
  if ([undefined, "inside", "first", "after"].includes(place as string)) return;
  const { inside, after } = (place ?? {}) as Record<string, unknown>;
  const names = [inside, after].filter((name) => name !== undefined);
  if (names.length === 1 && typeof names[0] === "string") return;
  throw new TypeError('`place` must be "inside", "first", "after", { inside: "LocalName" } or { after: "LocalName" }');
}

function isInSignature(node: ElementNode): boolean {
  return [node, ...ancestorsOf(node)].some(isSignature);
}

/** The first element of a name that follows `node` in its parent, before the next element of `node`'s own name. */
function followingSibling(node: ElementNode, local: string): ElementNode | undefined {
  const siblings = node.parent?.content ?? [];
  for (let at = siblings.indexOf(node) + 1; at < siblings.length; at++) {
    const sibling = siblings[at]!;
    if (!isNode(sibling)) continue;
    if (sibling.tag.local === local) return sibling;
    if (sibling.tag.local === node.tag.local) break;
  }
  return undefined;
}

/** Finds the places for one document's signatures, one after another. */
export class Placement {
  readonly #root: ElementNode;
  readonly #options: SignXmlOptions;
  readonly #isBatch: boolean;
  /** The elements that have been signed. Nothing more goes into them. */
  readonly #finished = new Set<ElementNode>();
  /** The document's empty holders and all its holders, last first. One that is ruled out is dropped for good. */
  #holders: Record<"empty" | "all", ElementNode[]> | undefined;

  /** `isBatch` says that several elements are signed. */
  constructor(root: ElementNode, options: SignXmlOptions, isBatch: boolean) {
    this.#root = root;
    this.#options = options;
    this.#isBatch = isBatch;
  }

  /** The place for the signature of an element, which from then on counts as signed. */
  next(signed: ElementNode): SignaturePlace {
    const place = this.#find(signed);
    this.#finished.add(signed);
    return place;
  }

  #find(signed: ElementNode): SignaturePlace {
    const { place = "inside" } = this.#options;
    if (place === "inside") return { parent: signed, position: "last" };
    if (place === "first") return { parent: signed, position: "first" };
    if (place === "after") return this.#after(signed);
    const { inside, after } = place as { inside?: string; after: string };
    if (inside !== undefined) return { parent: this.#holderFor(signed, inside), position: "last" };
    return this.#after(this.#neighborFor(signed, after));
  }

  #after(node: ElementNode): SignaturePlace {
    // The Body's element is a root with a parent. A Signature beside it must point to it by its id.
    const mayStandBeside = node !== this.#root || this.#options.element !== undefined;
    if (node.parent && mayStandBeside) return { parent: node.parent, position: node };
    throw new TypeError('Nothing can stand after the root; with `place: "after"`, name an `element` within it');
  }

  #named(local: string, within: ElementNode): ElementNode[] {
    return nodesFrom(within, this.#finished).filter(({ tag }) => tag.local === local);
  }

  /** A child of the signed element comes first, then a deeper element, a later sibling, and any in the document. */
  #neighborFor(signed: ElementNode, local: string): ElementNode {
    const candidatesIn = (node: ElementNode): ElementNode[] =>
      this.#named(local, node).filter((each) => each !== node && !isInSignature(each.parent!));
    const within = candidatesIn(signed);
    const near = within.find(({ parent }) => parent === signed) ?? within[0];
    if (near) return near;
    if (signed.tag.local === local) return signed;
    // In a batch, an element further away would be another item's.
    const neighbor = followingSibling(signed, local) ?? (this.#isBatch ? undefined : candidatesIn(this.#root)[0]);
    if (neighbor) return neighbor;
    throw new TypeError(`The ${signed.tag.local} has no ${local} within it or beside it for the signature to follow`);
  }

  /** The first of the holders that passes a test and is not within a signed element. */
  #firstUsable(holders: ElementNode[], isUsable: (node: ElementNode) => boolean): ElementNode | undefined {
    for (; holders.length; holders.pop()) {
      const holder = holders.at(-1)!;
      const isFinished = [holder, ...ancestorsOf(holder)].some((node) => this.#finished.has(node));
      if (!isFinished && isUsable(holder)) return holder;
    }
    return undefined;
  }

  #holdersNamed(local: string): Record<"empty" | "all", ElementNode[]> {
    if (!this.#holders) {
      const all = this.#named(local, this.#root).reverse();
      this.#holders = { all, empty: all.filter(isEmptyNode) };
    }
    return this.#holders;
  }

  /** An empty holder comes before a full one, and one within or around the signed element before any other. */
  #holderFor(signed: ElementNode, local: string): ElementNode {
    const within = this.#named(local, signed);
    const empty = within.find(isEmptyNode) ?? this.#firstUsable(this.#holdersNamed(local).empty, isEmptyNode);
    if (empty) return empty;
    const ancestors = ancestorsOf(signed);
    const around = ancestors.slice(0, ancestors.indexOf(this.#root) + 1).filter(({ tag }) => tag.local === local);
    const isContent = (node: ElementNode): boolean => !isInSignature(node);
    const holder = [...within, ...around].find(isContent) ??
      this.#firstUsable(this.#holdersNamed(local).all, isContent);
    if (holder) return holder;
    throw new TypeError(`The document has no ${local} to hold the signature, outside the elements that are signed`);
  }
}
