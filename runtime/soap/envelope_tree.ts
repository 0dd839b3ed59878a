// The envelope of an outgoing message as a tree, which the steps share and edit in place.
import { isBlob } from "../bytes/bytes.ts";
import { insertXml, replaceXml } from "../xml/editing.ts";
import { elementAt, type ElementNode, nodesIn } from "../xml/nodes.ts";
import { readEditable, writtenXml } from "../xml/source.ts";
import type { Envelope, OutgoingMessage } from "./message.ts";

/** An `Envelope` whose text is written from its nodes. It may come from another generated folder's step. */
export interface EnvelopeTree extends Envelope {
  /** There is always a Header. It is written only if it has a block. */
  readonly header: ElementNode;
  /** The Body, once a step has asked for it. */
  readonly body: ElementNode | undefined;
  /** Adds header blocks before all others. */
  addBlocksFirst(blocks: string[]): void;
}

/** A tree whose Body has been parsed too. */
export interface WholeEnvelopeTree extends EnvelopeTree {
  readonly body: ElementNode;
}

function isEnvelopeTree(xml: Envelope): xml is EnvelopeTree {
  return "addBlocksFirst" in xml;
}

/** `source` gives the text of a Body that is not parsed, and the function that puts the envelope together. */
function treeOfNodes(source: Envelope, header: ElementNode, body: ElementNode | undefined): EnvelopeTree {
  return {
    header,
    body,
    get soapHeaders(): string[] {
      return nodesIn(header).map(writtenXml);
    },
    get soapBody(): string {
      return body ? writtenXml(body) : source.soapBody;
    },
    envelope: source.envelope,
    addBlocksFirst(blocks): void {
      for (const block of [...blocks].reverse()) insertXml(header, block, "first");
    },
  };
}

/** The Header and the Body of a message that has `soapBody` as its Body. */
function readSections({ xml, attachments }: OutgoingMessage, soapBody: string): [ElementNode, ElementNode] {
  // White space in place of blocks makes the Header appear.
  const text = { ...xml, soapHeaders: xml.soapHeaders.length ? xml.soapHeaders : [" "], soapBody }.envelope();
  const sections = nodesIn(elementAt(readEditable(text, attachments.filter(({ bytes }) => !isBlob(bytes)))));
  return [sections[0]!, sections.at(-1)!];
}

/** The tree of a message's Header. The Body stays text, so that a token costs no more in a large message. */
export function headerTreeOf(message: OutgoingMessage): EnvelopeTree {
  const { xml } = message;
  if (isEnvelopeTree(xml)) return xml;
  const [header] = readSections(message, "<Body/>");
  return treeOfNodes(xml, header, undefined);
}

/** Whether the Body can be parsed by itself, and added to a tree that has only the Header. */
function canAddBody(tree: EnvelopeTree): boolean {
  // The Header may include a Blob that was not loaded then, and a user's `envelope` may rewrite the Body.
  return !writtenXml(tree.header).includes("cid:") && tree.envelope().includes(tree.soapBody);
}

/** The tree of a whole message, whose attachments must be in memory. */
export function wholeTreeOf(message: OutgoingMessage): WholeEnvelopeTree {
  const { xml, attachments } = message;
  if (isEnvelopeTree(xml) && xml.body) return xml as WholeEnvelopeTree;
  if (isEnvelopeTree(xml) && canAddBody(xml)) {
    const [body] = replaceXml(nodesIn(xml.header.parent).at(-1)!, xml.soapBody, { attachments });
    return treeOfNodes(xml, xml.header, body) as WholeEnvelopeTree;
  }
  return treeOfNodes(xml, ...readSections(message, xml.soapBody)) as WholeEnvelopeTree;
}
