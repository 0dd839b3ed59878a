// Edits a tree. Where an element knows its text, that text is edited too, and the rest of it stays as it was written.
import type { SoapAttachment, SoapLimits } from "../api.ts";
import { canonicalAttribute, canonicalDeclaration } from "./markup.ts";
import { expandedName, splitQName, XMLNS } from "./names.ts";
import {
  ancestorsOf,
  declaredAt,
  elementAt,
  type ElementNode,
  inheritedBy,
  isNode,
  type NodeContent,
  nodesIn,
} from "./nodes.ts";
import {
  hasSource,
  markupOf,
  NO_LIMITS,
  readEditable,
  type SourceEdits,
  type SourceNode,
  startTagOf,
} from "./source.ts";
import { asciiXml, escapeXml } from "./text.ts";

/** How to read XML that is not the caller's own, such as decrypted text. */
export interface FragmentReading {
  attachments?: readonly SoapAttachment[];
  /** `depth` counts from the document's root. */
  limits?: SoapLimits;
}

/** Splits an element's text at its children, and likewise that of its ancestors, so that the text can be edited. */
function editsOf(node: ElementNode): SourceEdits | undefined {
  if (hasSource(node) && node.edited) return node.edited;
  if (node.parent) editsOf(node.parent);
  if (!hasSource(node)) return undefined;
  const { source } = node;
  const pieces: SourceEdits["pieces"] = [];
  let at = node.contentStart;
  for (const child of nodesIn(node) as SourceNode[]) {
    pieces.push(source.slice(at, child.start), child);
    at = child.end;
  }
  pieces.push(source.slice(at, node.contentEnd));
  node.edited = { startTag: source.slice(node.start, node.contentStart), pieces };
  return node.edited;
}

/** Reads content as it would be read within `parent`, and gives the element that stands in for `parent`. */
function readFragment(parent: ElementNode, xml: string, reading: FragmentReading = {}): ElementNode {
  const { attachments, limits = NO_LIMITS } = reading;
  const declarations = [...declaredAt(parent)].map(canonicalDeclaration).join("");
  const depth = limits.depth - ancestorsOf(parent).length;
  const fragment = elementAt(readEditable(`<within${declarations}>${xml}</within>`, attachments, { ...limits, depth }));
  editsOf(fragment);
  for (const child of nodesIn(fragment)) child.parent = parent;
  return fragment;
}

/** Reads an element as it would be read within `parent`, without putting it there. */
export function readWithin(parent: ElementNode, xml: string, reading?: FragmentReading): ElementNode {
  return nodesIn(readFragment(parent, xml, reading))[0]!;
}

/** Adds an element to `parent`: first, last, or right after one of its children. */
export function insertXml(
  parent: ElementNode,
  xml: string,
  place: "first" | "last" | ElementNode = "last",
): ElementNode {
  const node = readWithin(parent, xml);
  for (const list of [editsOf(parent)?.pieces ?? [], parent.content] as unknown[][]) {
    if (place === "last") list.push(node);
    else list.splice(place === "first" ? 0 : list.indexOf(place) + 1, 0, node);
  }
  return node;
}

function withReplaced<Item>(items: Item[], old: Item, replacements: Item[]): Item[] {
  const at = items.indexOf(old);
  return items.slice(0, at).concat(replacements, items.slice(at + 1));
}

/** Puts any content in the place of an element that is not the root, and gives the elements among that content. */
export function replaceXml(node: ElementNode, xml: string, reading?: FragmentReading): ElementNode[] {
  const parent = node.parent!;
  const fragment = readFragment(parent, xml, reading);
  const edits = editsOf(parent);
  if (edits) edits.pieces = withReplaced(edits.pieces, node, editsOf(fragment)!.pieces);
  parent.content = withReplaced<NodeContent>(parent.content, node, fragment.content);
  return nodesIn(fragment);
}

/** Replaces all that an element holds, and gives its new child elements. */
export function replaceContent(node: ElementNode, xml: string, reading?: FragmentReading): ElementNode[] {
  const fragment = readFragment(node, xml, reading);
  const edits = editsOf(node);
  if (edits) edits.pieces = editsOf(fragment)!.pieces;
  node.content = fragment.content;
  return nodesIn(node);
}

/** Replaces all that an element holds with items that are read already. An element that is moved keeps its names. */
export function setContent(node: ElementNode, items: NodeContent[]): void {
  const edits = editsOf(node);
  if (edits) edits.pieces = items.map((item) => isNode(item) ? item : markupOf(item));
  node.content = items;
  for (const child of nodesIn(node)) child.parent = node;
}

/** Replaces all that an element holds with text. It is written in ASCII, so that the document's charset can carry it. */
export function setText(node: ElementNode, text: string): void {
  const edits = editsOf(node);
  if (edits) edits.pieces = [asciiXml(escapeXml(text))];
  node.content = [text];
}

/** Adds an attribute at the end of the start tag. Where the attribute has a prefix, that must stand for `ns` there. */
export function addAttribute(node: ElementNode, qname: string, value: string, ns = ""): void {
  const [prefix, local] = splitQName(qname);
  const edits = editsOf(node);
  if (edits) {
    const at = edits.startTag.length - (node.tag.empty ? "/>" : ">").length;
    edits.startTag = edits.startTag.slice(0, at) + canonicalAttribute(qname, value) + edits.startTag.slice(at);
  }
  const name = { qname, prefix, local, ns, expanded: expandedName(ns, ns === XMLNS ? qname : local) };
  node.tag = { ...node.tag, attributes: [...node.tag.attributes, name], memo: undefined };
  node.values = [...node.values, value];
}

/** Gives `hint`, or a prefix like it, for a namespace, and declares the prefix on the element unless it is in scope. */
export function declarePrefix(node: ElementNode, hint: string, ns: string): string {
  const inScope = declaredAt(node);
  let prefix = hint;
  while ((inScope.get(prefix) ?? ns) !== ns) prefix += "_";
  if (!inScope.has(prefix)) addAttribute(node, `xmlns:${prefix}`, ns, XMLNS);
  return prefix;
}

/** Adds an attribute in a namespace. */
export function addQualified(node: ElementNode, hint: string, ns: string, local: string, value: string): void {
  addAttribute(node, `${declarePrefix(node, hint, ns)}:${local}`, value, ns);
}

/** Removes an attribute by its expanded name, if the element has it. The start tag is then written anew. */
export function removeAttribute(node: ElementNode, expanded: string): void {
  const at = node.tag.attributes.findIndex((name) => name.expanded === expanded);
  if (at < 0) return;
  const edits = editsOf(node);
  node.tag = { ...node.tag, attributes: node.tag.attributes.filter((_, i) => i !== at), memo: undefined };
  node.values = node.values.filter((_, i) => i !== at);
  if (edits) edits.startTag = startTagOf(node);
}

/** Gives an element every declaration that is in scope, so that it is the same in its place and cut out. */
export function declareInherited(element: ElementNode): void {
  for (const [prefix, uri] of inheritedBy(element)) {
    addAttribute(element, prefix ? `xmlns:${prefix}` : "xmlns", uri, XMLNS);
  }
}
