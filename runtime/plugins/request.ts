// What plugins share for looking into a request and changing it.
import type { CallRequest } from "../http/call.ts";
import { limitsOf } from "../limits.ts";
import { IN_ENVELOPE, IN_SECTION } from "../soap/envelope_reader.ts";
import type { Envelope } from "../soap/message.ts";
import type { Tag, XmlHandler } from "../xml/events.ts";
import { XmlReader } from "../xml/reader.ts";

/** The start tag of a header block or of the Body. */
export interface Block {
  tag: Tag;
  values: string[];
}

/** A copy of the request with one HTTP header set. */
export function withHeader<Request extends Pick<CallRequest, "headers">>(
  request: Request,
  name: string,
  value: string,
): Request {
  const headers = new Headers(request.headers as Headers);
  headers.set(name, value);
  return { ...request, headers };
}

/** Reads XML that this client wrote, and to which no limit applies. */
function readOwn(xml: string, handler: XmlHandler): void {
  new XmlReader(handler, limitsOf({ depth: Infinity, attributes: Infinity, nameLength: Infinity })).write(xml, true);
}

/** A copy that is quick to read for its headers. */
export function withEmptyBody<Message extends Envelope>(message: Message): Message {
  return { ...message, soapBody: `${message.soapBody.slice(0, message.soapBody.indexOf(">"))}/>` };
}

/** The start tags of the header blocks, in their order, and last that of the Body. */
function blocksOf(request: Envelope): Block[] {
  const blocks: Block[] = [];
  let depth = 0;
  readOwn(withEmptyBody(request).envelope(), {
    open(tag, values): void {
      if (depth === IN_SECTION || depth === IN_ENVELOPE && tag.local === "Body") blocks.push({ tag, values });
      depth++;
    },
    text(): void {},
    close(): void {
      depth--;
    },
  });
  return blocks;
}

/** The local names of a message's header blocks in one namespace. */
export function blockNamesIn(message: Envelope, ns: string): string[] {
  if (!message.soapHeaders.length) return [];
  return blocksOf(message).filter(({ tag }) => tag.ns === ns).map(({ tag }) => tag.local);
}
