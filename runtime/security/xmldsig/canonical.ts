// Canonical XML 1.0 and 1.1, and Exclusive XML Canonicalization 1.0.
import { refuse } from "../../limits.ts";
import { memo } from "../../objects.ts";
import type { Tag, XmlName } from "../../xml/events.ts";
import { canonicalAttribute, canonicalDeclaration, canonicalText } from "../../xml/markup.ts";
import { XML, XMLNS } from "../../xml/names.ts";
import {
  ancestorsOf,
  declaredBy,
  type DocumentNode,
  type ElementNode,
  isNode,
  type NodeContent,
} from "../../xml/nodes.ts";
import type { Canonicalization } from "./algorithms.ts";

/** A namespace declaration. The prefix `""` is the default namespace. */
export type Declaration = [prefix: string, uri: string];

/** How to write the canonical form. */
export interface CanonicalForm extends Omit<Canonicalization, "uri"> {
  /** The prefixes that an exclusive form declares though no name uses them. `""` is the default namespace. */
  inclusivePrefixes?: string[];
  /** Elements that are left out, with their content. */
  omitted?: ReadonlySet<ElementNode>;
  /** The outermost element says `xmlns=""` where it has no default namespace, as the STR-Transform asks. */
  declaresDefault?: boolean;
  /** How many characters its declarations may have in all. */
  maxDeclared?: number;
  /** Is called for each element, outermost first, with the declarations that its start tag gets. */
  onElement?(node: ElementNode, declarations: Declaration[]): void;
}

/** One declaration is written again on each element that uses it, so a small tree can have a huge canonical form. */
const MAX_DECLARED = 134_217_728;
const NO_DECLARATIONS: Declaration[] = [];

/** The canonical order of names. JavaScript's own puts a surrogate pair before U+E000. */
function byCodePoint(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

/** What all elements of a tag have in common: the order of the attributes, and the prefixes that the names use. */
const layoutOf = /* @__PURE__ */ memo(({ attributes, prefix, ns }: Tag) => {
  const compare = (a: XmlName, b: XmlName): number => byCodePoint(a.ns, b.ns) || byCodePoint(a.local, b.local);
  const order = [...attributes.keys()].filter((i) => attributes[i]!.ns !== XMLNS)
    .sort((a, b) => compare(attributes[a]!, attributes[b]!));
  const used = new Map([[prefix, ns]]);
  for (const name of order.map((i) => attributes[i]!)) if (name.prefix) used.set(name.prefix, name.ns);
  return { order, used: [...used], hasDeclarations: order.length < attributes.length };
});

/** The element with the `xml:` attributes of its ancestors, which an inclusive form gives the outermost one. */
export function withInherited(node: ElementNode, { isVersion11 }: CanonicalForm): ElementNode {
  const [attributes, values] = [[...node.tag.attributes], [...node.values]];
  const present = new Set(attributes.map(({ expanded }) => expanded));
  for (const ancestor of ancestorsOf(node)) {
    ancestor.tag.attributes.forEach((name, i) => {
      if (name.ns !== XML || present.has(name.expanded)) return;
      if (isVersion11 && !/^(lang|space|base)$/.test(name.local)) return;
      present.add(name.expanded);
      attributes.push({ ...name, isInherited: true });
      values.push(ancestor.values[i]!);
    });
  }
  return { ...node, tag: { ...node.tag, attributes, memo: undefined }, values };
}

class CanonicalWriter {
  readonly #form: CanonicalForm;
  /** What the start tags around the current element have declared. */
  readonly #rendered = new Map<string, string | undefined>([["xml", XML], ["", ""]]);
  #declaredLength = 0;

  constructor(form: CanonicalForm) {
    this.#form = form;
    if (form.declaresDefault) this.#rendered.delete("");
  }

  document({ content }: DocumentNode): string {
    return content.map((item) => this.#item(item)).filter(Boolean).join("\n");
  }

  outermost(node: ElementNode): string {
    const inScope = declaredBy([node, ...ancestorsOf(node)]);
    if (!inScope.has("")) inScope.set("", "");
    return this.#element(node, inScope, this.#form.exclusive ? node : withInherited(node, this.#form));
  }

  #item(item: NodeContent): string {
    if (typeof item === "string") return canonicalText(item);
    if (isNode(item)) return this.#form.omitted?.has(item) ? "" : this.#element(item);
    if ("comment" in item) return this.#form.comments ? `<!--${item.comment}-->` : "";
    return `<?${item.instruction.replace(/[ \t\n]+([^]?)/, (_, next) => next && ` ${next}`)}?>`;
  }

  /**
   * The declarations that an element needs: those that its names use, and those that the form takes of what
   * it declares. The used ones also count in an inclusive form, so that no name's namespace is ever left uncovered.
   */
  #declarations(node: ElementNode, inScope: Map<string, string> | undefined): Declaration[] {
    const { exclusive, inclusivePrefixes } = this.#form;
    const { used, hasDeclarations } = layoutOf(node.tag);
    const declared = inScope ?? (hasDeclarations ? declaredBy([node]) : undefined);
    // Most elements declare nothing, and use only the namespace of their parent.
    if (!declared && used.length === 1 && this.#rendered.get(used[0]![0]) === used[0]![1]) return NO_DECLARATIONS;
    const taken = [...declared ?? []].filter(([prefix]) => !exclusive || inclusivePrefixes?.includes(prefix));
    return [...new Map([...taken, ...used])]
      .filter(([prefix, uri]) => this.#rendered.get(prefix) !== uri)
      .sort(([a], [b]) => byCodePoint(a, b));
  }

  /** The outermost element also has the declarations `inScope`, and may be `written` with inherited attributes. */
  #element(node: ElementNode, inScope?: Map<string, string>, written = node): string {
    const { tag, values } = written;
    const declarations = this.#declarations(written, inScope);
    this.#form.onElement?.(node, declarations);
    const hidden = declarations.map(([prefix]) => this.#rendered.get(prefix));
    let xml = `<${tag.qname}`;
    for (const [prefix, uri] of declarations) {
      this.#rendered.set(prefix, uri);
      const declaration = canonicalDeclaration([prefix, uri]);
      this.#declaredLength += declaration.length;
      if (this.#declaredLength > (this.#form.maxDeclared ?? MAX_DECLARED)) refuse("the canonical form is too large");
      xml += declaration;
    }
    for (const i of layoutOf(tag).order) xml += canonicalAttribute(tag.attributes[i]!.qname, values[i]!);
    xml += ">";
    for (const item of node.content) xml += this.#item(item);
    declarations.forEach(([prefix], i) => this.#rendered.set(prefix, hidden[i]));
    return `${xml}</${tag.qname}>`;
  }
}

/** The canonical form of an element or a document. With no `form`, it has all of the tree but its comments. */
export function canonicalize(target: ElementNode | DocumentNode, form: CanonicalForm = {}): string {
  const writer = new CanonicalWriter(form);
  return isNode(target) ? writer.outermost(target) : writer.document(target);
}
