// What the start of a saved message tells.
import type { SoapLimits, SoapRequest } from "../api.ts";
import { BodyDecoder } from "../bytes/body_decoder.ts";
import { isNoRoot } from "../codec/tag_facts.ts";
import { refuse } from "../limits.ts";
import { IN_SECTION } from "../soap/envelope_reader.ts";
import { leniencyFor } from "../soap/markup_departures.ts";
import { isForReceiver } from "../soap/roles.ts";
import { isSoap } from "../soap/versions.ts";
import type { Tag, XmlHandler, XmlName } from "../xml/events.ts";
import { XmlReader } from "../xml/reader.ts";

/** The start of a message is read in pieces of this size, since little of the Body is needed. */
const OPENING_STEP = 1024;

/** Reads a message as far as the first element of its Body. */
export function readOpening(
  bytes: Uint8Array,
  contentType: string,
  limits: SoapLimits,
  _exchange?: Pick<SoapRequest, "version">,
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
  const body = new BodyDecoder(new XmlReader(handler, limits, leniencyFor(warn)), {
    contentType,
    attachments: [],
    warn,
  });
  for (let at = 0; !first && at <= bytes.length; at += OPENING_STEP) {
    body.write(bytes.subarray(at, at + OPENING_STEP), at + OPENING_STEP > bytes.length);
  }
  return { first, blocks };
}
