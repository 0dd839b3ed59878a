// The inner tree of a document. It keeps all that a signature covers: prefixes, declarations, instructions and comments.
import type { SoapAttachment, SoapLimits } from "../api.ts";
import { toBase64 } from "../bytes/base64.ts";
import { partAt } from "../bytes/multipart.ts";
import { bound } from "../limits.ts";
import { attributeOf, declaredPrefixOf, type Tag, type XmlHandler } from "./events.ts";
import { XMLNS, XOP } from "./names.ts";

/** What a document or an element holds. */
export type NodeContent = ElementNode | string | { instruction: string } | { comment: string };

/** The document itself, which holds the root and what stands beside it. */
export interface DocumentNode {
  content: NodeContent[];
}

/** An element. */
export interface ElementNode extends DocumentNode {
  tag: Tag;
  values: string[];
  parent: ElementNode | undefined;
}

/** Builds the tree. An `xop:Include` becomes the base64 text that it stands for (MTOM section 4.3.1.1). */
export class NodeBuilder implements XmlHandler {
  readonly document: DocumentNode = { content: [] };
  /** The parts that the message includes, each with its text and the elements that hold that. */
  readonly included: Map<SoapAttachment, { text: string; holders: ElementNode[] }> = new Map();
  /** The innermost element that is open. */
  current: ElementNode | undefined = undefined;
  readonly #attachments: readonly SoapAttachment[];
  readonly #limits: SoapLimits;
  #elements = 0;
  #includedBytes = 0;

  /** `attachments` may be filled until the first element comes. */
  constructor(attachments: readonly SoapAttachment[], limits: SoapLimits) {
    this.#attachments = attachments;
    this.#limits = limits;
  }

  /** A new element within the current one. */
  protected nodeFor(tag: Tag, values: string[]): ElementNode {
    return { tag, values, content: [], parent: this.current };
  }

  open(tag: Tag, values: string[]): void {
    this.#count();
    const node = this.nodeFor(tag, values);
    const isInclude = tag.local === "Include" && tag.ns === XOP && !!this.current;
    const part = isInclude ? partAt(this.#attachments, attributeOf(tag, values, "href") ?? "") : undefined;
    this.#add(part ? this.#textOf(part) : node);
    this.current = node;
  }

  /** A comment or an instruction takes about as much memory as an element, and so counts as one. */
  #count(): void {
    this.#elements++;
    bound(this.#limits, "keptElements", this.#elements);
  }

  #textOf(part: SoapAttachment): string {
    this.#includedBytes += part.bytes.length;
    bound(this.#limits, "replyBytes", this.#includedBytes);
    const inclusion = this.included.get(part) ?? { text: toBase64(part.bytes), holders: [] };
    this.included.set(part, inclusion);
    inclusion.holders.push(this.current!);
    return inclusion.text;
  }

  #add(item: NodeContent): void {
    const parent = this.current ?? this.document;
    // An array that is pushed to takes room for many items, and most elements have one.
    if (parent.content.length) parent.content.push(item);
    else parent.content = [item];
  }

  text(text: string): void {
    const { content } = this.current!;
    const last = content.at(-1);
    if (typeof last === "string") content[content.length - 1] = last + text;
    else this.#add(text);
  }

  instruction(instruction: string): void {
    this.#count();
    this.#add({ instruction });
  }

  comment(comment: string): void {
    this.#count();
    this.#add({ comment });
  }

  close(): void {
    this.current = this.current!.parent;
  }
}

/** Whether an item is an element. */
export function isNode(item: NodeContent | DocumentNode): item is ElementNode {
  return typeof item === "object" && "tag" in item;
}

/** An element's child elements, or only those of one name. */
export function nodesIn(parent: DocumentNode | undefined, ns?: string, local?: string): ElementNode[] {
  const nodes = parent?.content.filter(isNode) ?? [];
  return local ? nodes.filter(({ tag }) => tag.ns === ns && tag.local === local) : nodes;
}

/** The element itself, or a document's root. */
export function elementAt(place: ElementNode | DocumentNode): ElementNode {
  return isNode(place) ? place : nodesIn(place)[0]!;
}

/** An element and all those below it in document order, without the `omitted` ones and their content. */
export function nodesFrom(
  node: ElementNode,
  omitted?: ReadonlySet<ElementNode>,
  into: ElementNode[] = [],
): ElementNode[] {
  if (omitted?.has(node)) return into;
  into.push(node);
  for (const item of node.content) if (isNode(item)) nodesFrom(item, omitted, into);
  return into;
}

/** The elements around one, innermost first. */
export function ancestorsOf(node: ElementNode): ElementNode[] {
  const ancestors: ElementNode[] = [];
  for (let at = node.parent; at; at = at.parent) ancestors.push(at);
  return ancestors;
}

/** An attribute's value, by its expanded name. */
export function attributeIn(node: ElementNode | undefined, name: string): string | undefined {
  return node && attributeOf(node.tag, node.values, name);
}

/** The namespaces that these elements declare, by prefix. Where several declare a prefix, the first one wins. */
export function declaredBy(nodes: ElementNode[]): Map<string, string> {
  const declared = new Map<string, string>();
  for (const { tag, values } of nodes) {
    tag.attributes.forEach((name, i) => {
      if (name.ns !== XMLNS) return;
      const declaredPrefix = declaredPrefixOf(name);
      if (!declared.has(declaredPrefix)) declared.set(declaredPrefix, values[i]!);
    });
  }
  return declared;
}

/** The declarations in scope at an element that it does not make itself, and so would lose if it were cut out. */
export function inheritedBy(node: ElementNode): Array<[prefix: string, uri: string]> {
  const own = declaredBy([node]);
  return [...declaredBy(ancestorsOf(node))].filter(([prefix]) => !own.has(prefix));
}

/** An element's own text, trimmed. */
export function trimmedText({ content }: ElementNode): string {
  return content.filter((item) => typeof item === "string").join("").trim();
}

/** Whether an element has no child element, and no text but white space. */
export function isEmptyNode(node: ElementNode): boolean {
  return !node.content.some(isNode) && !trimmedText(node);
}

/** Gives a handler the events of an element, as the reader would. */
export function replayNode({ tag, values, content }: ElementNode, handler: XmlHandler): void {
  handler.open(tag, values);
  const inner = handler.inner ?? handler;
  for (const item of content) {
    if (typeof item === "string") inner.text(item);
    else if (isNode(item)) replayNode(item, inner);
  }
  handler.close();
}

/** The declarations in scope at an element, by prefix. */
export function declaredAt(node: ElementNode): Map<string, string> {
  return declaredBy([node, ...ancestorsOf(node)]);
}
