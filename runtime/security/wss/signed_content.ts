// What every check of a signed message does: nothing that is unsigned may give a value to what is signed.
import { partAt } from "../../bytes/multipart.ts";
import { factsOf } from "../../codec/tag_facts.ts";
import { setContent } from "../../xml/editing.ts";
import { type ElementNode, isNode, trimmedText } from "../../xml/nodes.ts";
import { distrust, SignatureError } from "../xmldsig/distrust.ts";
import { IndexedDocument } from "../xmldsig/transforms.ts";
import { type MessageBytes, readReceived, type ReceivedEnvelope } from "./received.ts";

/** A message whose signature is being checked. */
export interface SignedMessage extends ReceivedEnvelope {
  index: IndexedDocument;
}

/** What a check has found. `signed` are all the elements that trusted keys have signed. */
export interface Findings {
  signed: Set<ElementNode>;
}

/** Throws a `SignatureError` for a message that is not to be trusted. Of any other, it takes out what must not be read. */
export type MessageCheck<Found extends Findings> = (message: SignedMessage) => Promise<Found>;

/**
 * Takes out of the signed elements those that a transform left unsigned. What is signed must also not get its value, by
 * `href="#a"`, from an `id="a"` that anybody could have added.
 */
export function keepSigned({ index, subject }: SignedMessage, signed: Set<ElementNode>): void {
  const valueOf = ({ tag, values }: ElementNode, kind: "id" | "reference"): string | undefined => {
    const at = factsOf(tag, values)[kind];
    return at === undefined ? undefined : values[at]!.trim().replace(/^#/, "");
  };
  const unsigned = index.nodes.filter((node) => !signed.has(node));
  const unsignedIds = new Set(unsigned.map((node) => valueOf(node, "id")));
  unsignedIds.delete(undefined);
  for (const node of signed) {
    if (unsignedIds.has(valueOf(node, "id"))) distrust(`The ${subject} repeats an id`);
    if (unsignedIds.has(valueOf(node, "reference"))) distrust(`The ${subject} refers to an element that is not signed`);
  }
  for (const parent of new Set(unsigned.map((node) => node.parent!))) {
    if (signed.has(parent)) setContent(parent, parent.content.filter((item) => !isNode(item) || signed.has(item)));
  }
}

/**
 * A signature covers the bytes of an included part, but not its Content-ID. Anybody can therefore give signed text the
 * id that a signed pointer names, and so a pointer never counts as covering a part.
 */
function checkAttachments({ attachments, subject }: ReceivedEnvelope, signed: Set<ElementNode>): void {
  if (!attachments.size) return;
  for (const holders of attachments.values()) {
    if (!holders.some((holder) => signed.has(holder))) distrust(`The ${subject} has an attachment that is not signed`);
  }
  const parts = [...attachments.keys()];
  const pointsToPart = (value: string): boolean => {
    const urls = value.match(/cid:\S+/gi);
    // An id may hold white space, so the whole value is tried too.
    return !!urls && [value, ...urls].some((url) => partAt(parts, url));
  };
  for (const node of signed) {
    const values = [...node.values, trimmedText(node)];
    if (values.some(pointsToPart)) distrust(`The ${subject} refers to an attachment that is not signed`);
  }
}

/** Anybody can turn any piece of signed text into a part. Only the whole value of an element is listed as one. */
function dropInventedParts({ attachments }: ReceivedEnvelope, signed: Set<ElementNode>): void {
  const holdsOneValue = (holder: ElementNode): boolean =>
    signed.has(holder) && holder.content.filter((item) => typeof item !== "string" || item.trim()).length === 1;
  for (const [part, holders] of attachments) {
    if (!part.bytes.length || !holders.some(holdsOneValue)) attachments.delete(part);
  }
}

/** Checks a tree. */
export async function checkTree<Found extends Findings>(
  received: ReceivedEnvelope,
  check: MessageCheck<Found>,
): Promise<Found & { received: ReceivedEnvelope }> {
  const found = await check({ ...received, index: new IndexedDocument(received.document, received.subject) });
  checkAttachments(received, found.signed);
  dropInventedParts(received, found.signed);
  return { ...found, received };
}

/** What `TextDecoder` reads for the bytes from 0x80 to 0x9f of ISO-8859-1, which it takes for windows-1252. */
const WINDOWS_CHARACTERS = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

function withIsoControls(text: string): string {
  return text.replace(/[\u0100-\uffff]/g, (character) => {
    const at = WINDOWS_CHARACTERS.indexOf(character);
    return at < 0 ? character : String.fromCharCode(0x80 + at);
  });
}

function mayHaveIsoControls({ bytes, contentType, charset = "" }: MessageBytes): boolean {
  const labels = charset + contentType + String.fromCharCode(...bytes.subarray(0, 100));
  return /8859[-_]?1(?!\d)|latin-?1/i.test(labels) && bytes.some((byte) => byte >= 0x80 && byte <= 0x9f);
}

/** Parses a message and checks it. In ISO-8859-1, the JDK and .NET sign control characters where we read quotes. */
export async function checkBytes<Found extends Findings>(
  message: MessageBytes,
  check: MessageCheck<Found>,
): Promise<Found & { received: ReceivedEnvelope }> {
  try {
    return await checkTree(readReceived(message), check);
  } catch (error) {
    if (!(error instanceof SignatureError) || !mayHaveIsoControls(message)) throw error;
    return await checkTree(readReceived(message, withIsoControls), check);
  }
}
