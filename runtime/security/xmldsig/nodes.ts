// A message as a tree that has all which a signature covers: prefixes, declarations and processing instructions.
import type { SoapAttachment, SoapLimits } from "../../api.ts";
import { toBase64 } from "../../bytes/base64.ts";
import { partAt } from "../../bytes/multipart.ts";
import { bound } from "../../limits.ts";
import { attributeOf, type Tag, type XmlHandler } from "../../xml/events.ts";
import { XOP } from "../../xml/names.ts";

/** An element. */
export interface SignableNode {
  tag: Tag;
  values: string[];
  content: Array<SignableNode | string | { instruction: string }>;
}

/** Builds the tree. An `xop:Include` becomes the base64 text that it stands for (MTOM section 4.3.1.1). */
export class NodeBuilder implements XmlHandler {
  /** The parts that the message includes. */
  readonly included: Set<SoapAttachment> = new Set();
  readonly #open = [{ content: [] } as unknown as SignableNode];
  readonly #attachments: readonly SoapAttachment[];
  readonly #limits: SoapLimits;
  #elements = 0;
  #includedBytes = 0;

  /** `attachments` may be filled until the first element comes. */
  constructor(attachments: readonly SoapAttachment[], limits: SoapLimits) {
    this.#attachments = attachments;
    this.#limits = limits;
  }

  /** The document's element, once that has been read. */
  get root(): SignableNode {
    return nodesIn(this.#open[0]!)[0]!;
  }

  open(tag: Tag, values: string[]): void {
    this.#elements++;
    bound(this.#limits, "keptElements", this.#elements);
    const node: SignableNode = { tag, values, content: [] };
    const isInclude = tag.ns === XOP && tag.local === "Include";
    const part = isInclude ? partAt(this.#attachments, attributeOf(tag, values, "href") ?? "") : undefined;
    this.#open.at(-1)!.content.push(part ? this.#textOf(part) : node);
    this.#open.push(node);
  }

  #textOf(part: SoapAttachment): string {
    this.included.add(part);
    this.#includedBytes += part.bytes.length;
    bound(this.#limits, "replyBytes", this.#includedBytes);
    return toBase64(part.bytes);
  }

  text(text: string): void {
    this.#open.at(-1)!.content.push(text);
  }

  instruction(instruction: string): void {
    this.#open.at(-1)!.content.push({ instruction });
  }

  close(): void {
    this.#open.pop();
  }
}

/** An element's child elements, or only those of one name. */
export function nodesIn(parent: SignableNode | undefined, ns?: string, local?: string): SignableNode[] {
  const nodes = parent?.content.filter((item): item is SignableNode => typeof item === "object" && "tag" in item) ?? [];
  return local ? nodes.filter(({ tag }) => tag.ns === ns && tag.local === local) : nodes;
}

/** An element and all those below it. */
export function nodesFrom(node: SignableNode): SignableNode[] {
  const all = [node];
  for (const each of all) for (const child of nodesIn(each)) all.push(child);
  return all;
}

/** An element's own text, trimmed. */
export function trimmedText({ content }: SignableNode): string {
  return content.filter((item) => typeof item === "string").join("").trim();
}
