// The envelope of an incoming message as a tree. The steps edit it in place, and the decoder reads what they leave.
import type { SoapAttachment, SoapLimits } from "../../api.ts";
import { BodyDecoder, type TextSink } from "../../bytes/body_decoder.ts";
import type { IncomingMessage, ParsedEnvelope } from "../../soap/message.ts";
import { isSoap } from "../../soap/versions.ts";
import type { Tag } from "../../xml/events.ts";
import {
  type DocumentNode,
  elementAt,
  type ElementNode,
  NodeBuilder,
  type NodeContent,
  nodesIn,
  replayNode,
} from "../../xml/nodes.ts";
import { XmlReader } from "../../xml/reader.ts";
import { distrust } from "../xmldsig/distrust.ts";

/** What messages call an incoming message. */
export type MessageSubject = "reply" | "request";

/** What has taken the place of one EncryptedData. */
export interface PlainText {
  parent: ElementNode;
  content: NodeContent[];
  /** Its cipher would not have noticed a change. */
  isMalleable: boolean;
}

/** An incoming message as a tree. Of its Envelope, only `header` and `body` are ever decoded. */
export interface ReceivedEnvelope extends ParsedEnvelope {
  readonly subject: MessageSubject;
  readonly document: DocumentNode;
  readonly header: ElementNode | undefined;
  readonly body: ElementNode;
  /** The MIME parts, each with the elements that include it. */
  readonly attachments: Map<SoapAttachment, ElementNode[]>;
  /** What a step has decrypted. */
  readonly plainTexts: PlainText[];
}

/** The bytes of an incoming message, and how to read them. */
export interface MessageBytes {
  subject: MessageSubject;
  bytes: Uint8Array;
  contentType: string;
  charset?: string | undefined;
  limits: SoapLimits;
}

/** Whether an element is SOAP's of that name. */
export function isSection({ tag }: ElementNode, local: string): boolean {
  return tag.local === local && isSoap(tag);
}

/** The Envelope with just the two sections that the steps have looked at. */
export function envelopeNodeOf({ header, body }: Pick<ReceivedEnvelope, "header" | "body">): ElementNode {
  const { tag, values } = body.parent!;
  return { tag, values, parent: undefined, content: header ? [header, body] : [body] };
}

/** Finds the sections of a document. With two of a name, the decoder might read the one that was not checked. */
export function receivedEnvelopeOf(
  subject: MessageSubject,
  document: DocumentNode,
  attachments: ReceivedEnvelope["attachments"],
): ReceivedEnvelope {
  const envelope = elementAt(document);
  if (!isSection(envelope, "Envelope")) distrust(`The ${subject} is not an Envelope`);
  const [header, body] = ["Header", "Body"].map((local) => {
    const [section, other] = nodesIn(envelope).filter(({ tag }) => tag.local === local);
    return other ? distrust(`The ${subject} has more than one ${local}`) : section;
  });
  if (!body || !isSection(body, "Body")) distrust(`The ${subject} has no Body`);
  const replay: ParsedEnvelope["replay"] = (handler, parts) => {
    for (const part of attachments.keys()) parts.push(part);
    replayNode(envelopeNodeOf({ header, body }), handler);
  };
  return { subject, document, header, body, attachments, plainTexts: [], replay };
}

/** Gives a sink the text of a message's XML, after adding the MIME parts to `attachments`. */
export function decodeMessage(message: MessageBytes, sink: TextSink, attachments: SoapAttachment[]): void {
  const { bytes, contentType, charset } = message;
  new BodyDecoder(sink, { contentType, charset, attachments, warn(): void {} }).write(bytes, true);
}

/** Parses a message. `respell` may change the text first. */
export function readReceived(message: MessageBytes, respell = (text: string): string => text): ReceivedEnvelope {
  const parts: SoapAttachment[] = [];
  const builder = new NodeBuilder(parts, message.limits);
  const reader = new XmlReader(builder, message.limits);
  const sink: TextSink = {
    write: (text, last) => reader.write(respell(text), last),
    get ended(): boolean {
      return reader.ended;
    },
  };
  decodeMessage(message, sink, parts);
  const attachments = new Map(parts.map((part) => [part, builder.included.get(part)?.holders ?? []]));
  return receivedEnvelopeOf(message.subject, builder.document, attachments);
}

/** The tree that an earlier step has made of a message. A step of an older release leaves none. */
export function earlierTreeOf({ parsed }: IncomingMessage): ReceivedEnvelope | undefined {
  return parsed && "document" in parsed ? parsed as ReceivedEnvelope : undefined;
}

/** Ends the reading at the start of the Body. */
const BODY_REACHED = {};

class HeaderBuilder extends NodeBuilder {
  override open(tag: Tag, values: string[]): void {
    const isInEnvelope = !!this.current && !this.current.parent;
    if (isInEnvelope && tag.local === "Body") throw BODY_REACHED;
    super.open(tag, values);
  }
}

/** The root of a message with what stands before its Body. The Body is left to the decoder, which needs no tree. */
export function readUpToBody(message: MessageBytes): ElementNode {
  const parts: SoapAttachment[] = [];
  const builder = new HeaderBuilder(parts, message.limits);
  try {
    decodeMessage(message, new XmlReader(builder, message.limits), parts);
  } catch (thrown) {
    if (thrown !== BODY_REACHED) throw thrown;
  }
  return elementAt(builder.document);
}
