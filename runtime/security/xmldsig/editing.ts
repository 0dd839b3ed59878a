// A tree that remembers its text, so that writing it again changes nothing but what was added.
import type { SoapAttachment, SoapLimits } from "../../api.ts";
import { limitsOf } from "../../limits.ts";
import type { Tag } from "../../xml/events.ts";
import { expandedName, splitQName, XMLNS } from "../../xml/names.ts";
import { XmlReader } from "../../xml/reader.ts";
import { canonicalAttribute, canonicalDeclaration } from "./canonical.ts";
import {
  ancestorsOf,
  declaredBy,
  elementAt,
  NodeBuilder,
  nodesIn,
  type SignableDocument,
  type SignableNode,
} from "./nodes.ts";

/** An element, and where it stands in the text that it was read from. */
export interface SourceNode extends SignableNode {
  source: string;
  start: number;
  contentStart: number;
  contentEnd: number;
  end: number;
  /** How it is written, once it or something within it has been changed. */
  edited?: { startTag: string; pieces: Array<string | SignableNode> };
}

const UNLIMITED = { depth: Infinity, attributes: Infinity, nameLength: Infinity, keptElements: Infinity };

/** Notes where each element is. The reader has checked each tag by the time that it is looked for. */
class SourceBuilder extends NodeBuilder {
  readonly #source: string;
  readonly #markup = /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|<\?[^]*?\?>|(<[^"'>]*(?:(?:"[^"]*"|'[^']*')[^"'>]*)*>)/g;

  constructor(source: string, attachments: readonly SoapAttachment[], limits: SoapLimits) {
    super(attachments, limits);
    this.#source = source;
  }

  /** Goes past the next tag, and gives its start. */
  #passTag(): number {
    let match = this.#markup.exec(this.#source)!;
    while (!match[1]) match = this.#markup.exec(this.#source)!;
    return match.index;
  }

  override open(tag: Tag, values: string[]): void {
    super.open(tag, values);
    const node = this.current as SourceNode;
    node.source = this.#source;
    node.start = this.#passTag();
    node.contentStart = this.#markup.lastIndex;
  }

  override close(): void {
    const node = this.current as SourceNode;
    node.contentEnd = node.tag.empty ? node.contentStart : this.#passTag();
    node.end = this.#markup.lastIndex;
    super.close();
  }
}

/** Reads XML for editing. It is the caller's own, so by default no limit applies. */
export function readEditable(
  xml: string,
  attachments: readonly SoapAttachment[] = [],
  limits: SoapLimits = limitsOf({ ...UNLIMITED, replyBytes: Infinity }),
): SignableDocument {
  const builder = new SourceBuilder(xml, attachments, limits);
  new XmlReader(builder, limits).write(xml.trimStart(), true);
  return builder.document;
}

/** An element's text, with the changes that were made to it. */
export function writtenXml(node: SignableNode): string {
  const { source, start, contentEnd, end, edited, tag } = node as SourceNode;
  if (!edited) return source.slice(start, end);
  const content = edited.pieces.map((piece) => typeof piece === "string" ? piece : writtenXml(piece)).join("");
  if (!tag.empty) return edited.startTag + content + source.slice(contentEnd, end);
  return content ? `${edited.startTag.slice(0, -"/>".length)}>${content}</${tag.qname}>` : edited.startTag;
}

/** A document's text, with the changes that were made to it. */
export function writtenDocument(document: SignableDocument): string {
  const root = elementAt(document) as SourceNode;
  return root.source.slice(0, root.start) + writtenXml(root) + root.source.slice(root.end);
}

/** Splits an element's text at its children, and likewise that of its ancestors, so that it can be changed. */
function editsOf(node: SignableNode): NonNullable<SourceNode["edited"]> {
  const { source, start, contentStart, contentEnd, edited, parent } = node as SourceNode;
  if (edited) return edited;
  if (parent) editsOf(parent);
  const pieces: Array<string | SignableNode> = [];
  let at = contentStart;
  for (const child of nodesIn(node) as SourceNode[]) {
    pieces.push(source.slice(at, child.start), child);
    at = child.end;
  }
  pieces.push(source.slice(at, contentEnd));
  return (node as SourceNode).edited = { startTag: source.slice(start, contentStart), pieces };
}

/** Reads an element as it would be read within `parent`, without putting it there. */
export function readWithin(parent: SignableNode, xml: string): SignableNode {
  const declarations = [...declaredBy([parent, ...ancestorsOf(parent)])].map(canonicalDeclaration).join("");
  const [node] = nodesIn(elementAt(readEditable(`<within${declarations}>${xml}</within>`)));
  node!.parent = parent;
  return node!;
}

/** Adds an element to `parent`: first, last, or right after one of its children. */
export function insertXml(
  parent: SignableNode,
  xml: string,
  place: "first" | "last" | SignableNode = "last",
): SignableNode {
  const node = readWithin(parent, xml);
  for (const list of [editsOf(parent).pieces, parent.content] as unknown[][]) {
    if (place === "last") list.push(node);
    else list.splice(place === "first" ? 0 : list.indexOf(place) + 1, 0, node);
  }
  return node;
}

/** Adds an attribute at the end of the start tag. Where it has a prefix, that must stand for `ns` there. */
export function addAttribute(node: SignableNode, qname: string, value: string, ns = ""): void {
  const [prefix, local] = splitQName(qname);
  const edits = editsOf(node);
  const at = edits.startTag.length - (node.tag.empty ? "/>" : ">").length;
  edits.startTag = edits.startTag.slice(0, at) + canonicalAttribute(qname, value) + edits.startTag.slice(at);
  const name = { qname, prefix, local, ns, expanded: expandedName(ns, ns === XMLNS ? qname : local) };
  node.tag = { ...node.tag, attributes: [...node.tag.attributes, name] };
  node.values = [...node.values, value];
}

/** Gives `hint`, or a prefix like it, for a namespace, and declares that on the element unless it is in scope. */
export function declarePrefix(node: SignableNode, hint: string, ns: string): string {
  const inScope = declaredBy([node, ...ancestorsOf(node)]);
  let prefix = hint;
  while ((inScope.get(prefix) ?? ns) !== ns) prefix += "_";
  if (!inScope.has(prefix)) addAttribute(node, `xmlns:${prefix}`, ns, XMLNS);
  return prefix;
}

/** Adds an attribute in a namespace. */
export function addQualified(node: SignableNode, hint: string, ns: string, local: string, value: string): void {
  addAttribute(node, `${declarePrefix(node, hint, ns)}:${local}`, value, ns);
}

/** Removes an attribute by its expanded name, if the element has it. The start tag is then written anew. */
export function removeAttribute(node: SignableNode, expanded: string): void {
  const at = node.tag.attributes.findIndex((name) => name.expanded === expanded);
  if (at < 0) return;
  const attributes = node.tag.attributes.filter((_, i) => i !== at);
  node.tag = { ...node.tag, attributes };
  node.values = node.values.filter((_, i) => i !== at);
  const written = attributes.map(({ qname }, i) => canonicalAttribute(qname, node.values[i]!)).join("");
  editsOf(node).startTag = `<${node.tag.qname}${written}${node.tag.empty ? "/>" : ">"}`;
}
