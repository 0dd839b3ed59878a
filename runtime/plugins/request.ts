// What plugins share for looking into a message and changing it.
import type { CallRequest } from "../http/call.ts";
import { headerTreeOf } from "../soap/envelope_tree.ts";
import type { OutgoingMessage } from "../soap/message.ts";
import { nodesIn } from "../xml/nodes.ts";

/** A start tag that may be that of a WS-Addressing header which a plugin or a handler adds. */
const LIKE_ADDRESSING = /[<:](Action|MessageID|RelatesTo|ReplyTo|To)[\s/>]/;

/** A copy of the request with one HTTP header set. */
export function withHeader(request: CallRequest, name: string, value: string): CallRequest {
  const headers = new Headers(request.headers as Headers);
  headers.set(name, value);
  return { ...request, headers };
}

/** The local names of the header blocks that a message already has in a namespace of WS-Addressing. */
export function addressingNamesIn(message: OutgoingMessage, ns: string): string[] {
  // Few messages have any, and the others need not be parsed.
  if (!message.xml.soapHeaders.some((block) => LIKE_ADDRESSING.test(block))) return [];
  return nodesIn(headerTreeOf(message).header).filter(({ tag }) => tag.ns === ns).map(({ tag }) => tag.local);
}
