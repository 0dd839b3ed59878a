// What the start of a saved message tells.
import { BodyDecoder } from "../../runtime/bytes/body_decoder.ts";
import { isNoRoot } from "../../runtime/codec/tag_facts.ts";
import { limitsOf, refuse } from "../../runtime/limits.ts";
import { IN_SECTION } from "../../runtime/soap/envelope_reader.ts";
import { leniencyFor } from "../../runtime/soap/markup_departures.ts";
import { isForReceiver } from "../../runtime/soap/roles.ts";
import { isSoap } from "../../runtime/soap/versions.ts";
import type { Tag, XmlHandler, XmlName } from "../../runtime/xml/events.ts";
import { XmlReader } from "../../runtime/xml/reader.ts";

/** The start of a message is read in pieces of this size, since little of the Body is needed. */
const OPENING_STEP = 1024;

/** Reads a message as far as the first element of its Body. */
export function readOpening(
  bytes: Uint8Array,
  contentType: string,
): { first: XmlName | undefined; blocks: Array<{ tag: Tag }> } {
  const blocks: Array<{ tag: Tag }> = [];
  let first: XmlName | undefined;
  const path: Tag[] = [];
  const handler: XmlHandler = {
    open(tag, values): void {
      if (!path.length && (tag.local !== "Envelope" || !isSoap(tag))) refuse(`expected Envelope, got ${tag.local}`);
      const isInBody = path.length === IN_SECTION && path[1]!.local === "Body";
      if (isInBody && !isNoRoot(tag, values)) first ??= tag;
      const isInHeader = path.length === IN_SECTION && path[1]!.local === "Header";
      if (isInHeader && isForReceiver(tag, values)) blocks.push({ tag });
      path.push(tag);
    },
    text(): void {},
    close(): void {
      path.pop();
    },
  };
  const warn = (): void => {};
  const body = new BodyDecoder(new XmlReader(handler, limitsOf(), leniencyFor(warn)), {
    contentType,
    attachments: [],
    warn,
  });
  for (let at = 0; !first && at <= bytes.length; at += OPENING_STEP) {
    body.write(bytes.subarray(at, at + OPENING_STEP), at + OPENING_STEP > bytes.length);
  }
  return { first, blocks };
}
