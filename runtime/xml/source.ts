// A tree that remembers its text, so that writing it again changes nothing but what was edited.
import type { SoapAttachment, SoapLimits } from "../api.ts";
import { limitsOf } from "../limits.ts";
import type { Tag } from "./events.ts";
import { canonicalAttribute, canonicalText } from "./markup.ts";
import { type DocumentNode, elementAt, type ElementNode, isNode, NodeBuilder, type NodeContent } from "./nodes.ts";
import { XmlReader } from "./reader.ts";

/** The text of an element that has been edited: its start tag, and its content as markup and child elements. */
export interface SourceEdits {
  startTag: string;
  pieces: Array<string | ElementNode>;
}

/** An element, with its offsets in the text that it was read from. */
export interface SourceNode extends ElementNode {
  source: string;
  start: number;
  contentStart: number;
  contentEnd: number;
  end: number;
  /** Is set once the element, or something within it, has been edited. */
  edited?: SourceEdits;
}

/** The limits for XML that is the caller's own. */
export const NO_LIMITS: SoapLimits = /* @__PURE__ */ limitsOf({
  depth: Infinity,
  attributes: Infinity,
  nameLength: Infinity,
  keptElements: Infinity,
  replyBytes: Infinity,
});

/** Notes the offsets of each element. The reader tells where a tag ends, and no tag holds a second `<`. */
class SourceBuilder extends NodeBuilder {
  readonly #source: string;
  readonly #reader: XmlReader;
  /** How many characters the reader has not counted so far: leading white space, and the first of each CR LF. */
  #uncounted = 0;
  #nextLineEnd = -1;

  constructor(source: string, attachments: readonly SoapAttachment[], limits: SoapLimits) {
    super(attachments, limits);
    this.#source = source;
    this.#reader = new XmlReader(this, limits);
  }

  read(): DocumentNode {
    const text = this.#source.trimStart();
    this.#uncounted = this.#source.length - text.length;
    this.#nextLineEnd = this.#source.indexOf("\r\n", this.#uncounted);
    this.#reader.write(text, true);
    return this.document;
  }

  /** The offset in the source for one of the reader's. No call may go back before an earlier one. */
  #offsetOf(position: number): number {
    while (this.#nextLineEnd >= 0 && this.#nextLineEnd < position + this.#uncounted) {
      this.#uncounted++;
      this.#nextLineEnd = this.#source.indexOf("\r\n", this.#nextLineEnd + 2);
    }
    return position + this.#uncounted;
  }

  protected override nodeFor(tag: Tag, values: string[]): SourceNode {
    const source = this.#source;
    return { tag, values, content: [], parent: this.current, source, start: 0, contentStart: 0, contentEnd: 0, end: 0 };
  }

  /** Its callers open the element themselves, since TypeScript 5.0 cannot compile `super` in a private method. */
  #noteContentStart(position: number): void {
    const node = this.current as SourceNode;
    node.contentStart = this.#offsetOf(position);
    node.start = this.#source.lastIndexOf("<", node.contentStart - 1);
  }

  override open(tag: Tag, values: string[]): void {
    super.open(tag, values);
    this.#noteContentStart(this.#reader.position);
  }

  /** The reader is past the end tag already, and the text is as it was written. */
  leaf(tag: Tag, values: string[], text: string): void {
    const endTagLength = tag.empty ? 0 : tag.qname.length + "</>".length;
    super.open(tag, values);
    this.#noteContentStart(this.#reader.position - endTagLength - text.length);
    if (text) this.text(text);
    this.close();
  }

  override close(): void {
    const node = this.current as SourceNode;
    node.end = this.#offsetOf(this.#reader.position);
    node.contentEnd = node.tag.empty ? node.end : this.#source.lastIndexOf("<", node.end - 1);
    super.close();
  }
}

/** Reads XML into a tree of `SourceNode`s. By default the XML is the caller's own, and no limit applies. */
export function readEditable(
  xml: string,
  attachments: readonly SoapAttachment[] = [],
  limits: SoapLimits = NO_LIMITS,
): DocumentNode {
  return new SourceBuilder(xml, attachments, limits).read();
}

/** Whether an element knows its text. One that a plain `NodeBuilder` has made does not. */
export function hasSource(node: ElementNode): node is SourceNode {
  return "source" in node;
}

/** The markup of text, a comment or an instruction. */
export function markupOf(item: Exclude<NodeContent, ElementNode>): string {
  if (typeof item === "string") return canonicalText(item);
  return "comment" in item ? `<!--${item.comment}-->` : `<?${item.instruction}?>`;
}

/** An element's start tag, written anew from its name and attributes. */
export function startTagOf({ tag, values }: ElementNode): string {
  const attributes = tag.attributes.map(({ qname }, i) => canonicalAttribute(qname, values[i]!));
  return `<${tag.qname}${attributes.join("")}${tag.empty ? "/>" : ">"}`;
}

function enclosed({ tag }: ElementNode, startTag: string, content: string, endTag = `</${tag.qname}>`): string {
  if (!tag.empty) return startTag + content + endTag;
  return content ? `${startTag.slice(0, -"/>".length)}>${content}</${tag.qname}>` : startTag;
}

/** An item written anew from the tree alone. An attachment that an element includes is then its base64 text. */
export function serializedXml(item: NodeContent): string {
  if (!isNode(item)) return markupOf(item);
  return enclosed(item, startTagOf(item), item.content.map(serializedXml).join(""));
}

/** The text between an element's tags, with any edits. */
export function contentXml(node: ElementNode): string {
  if (!hasSource(node)) return node.content.map((item) => isNode(item) ? writtenXml(item) : markupOf(item)).join("");
  if (!node.edited) return node.source.slice(node.contentStart, node.contentEnd);
  return node.edited.pieces.map((piece) => typeof piece === "string" ? piece : writtenXml(piece)).join("");
}

/** An element's text, with any edits. */
export function writtenXml(node: ElementNode): string {
  if (!hasSource(node)) return enclosed(node, startTagOf(node), contentXml(node));
  if (!node.edited) return node.source.slice(node.start, node.end);
  return enclosed(node, node.edited.startTag, contentXml(node), node.source.slice(node.contentEnd, node.end));
}

/** A document's text, with any edits. */
export function writtenDocument(document: DocumentNode): string {
  const root = elementAt(document);
  if (!hasSource(root)) return contentXml(document as ElementNode);
  return root.source.slice(0, root.start) + writtenXml(root) + root.source.slice(root.end);
}
