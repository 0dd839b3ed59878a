import type { SoapPlugin } from "../api.ts";
import { randomUuid } from "../bytes/random.ts";
import type { CallRequest } from "../http/call.ts";
import { pluginOfStep } from "../http/released_plugins.ts";
import { type EnvelopeTree, headerTreeOf } from "../soap/envelope_tree.ts";
import type { Envelope, OutgoingMessage } from "../soap/message.ts";
import { withBlocksFirst } from "../soap/message_writer.ts";
import { CLIENT_PHASE } from "../soap/phases.ts";
import { envelopeNamespace } from "../soap/versions.ts";
import { WSA, WSA_2004 } from "../xml/names.ts";
import { nodesIn } from "../xml/nodes.ts";
import { escapeXml } from "../xml/text.ts";
import { withHeader } from "./request.ts";

/** The options of `addressing`. */
export type AddressingOptions = {
  /** The To address. Default: the endpoint. */
  to?: string;
  /** Default: `"1.0"`, whose namespace is of 2005/08. */
  version?: "1.0" | "2004/08";
  /** Whether each header says that it must be understood. Default: false. */
  mustUnderstand?: boolean;
};

/**
 * An action sent over HTTP must be empty or agree with the header (SOAP binding, sections 2.4 and 4.2). Beyond ASCII it
 * cannot agree.
 */
function withMatchingAction(request: CallRequest): CallRequest {
  const action = /^[ -~]*$/.test(request.action) ? request.action : "";
  if (request.version === "1.2") {
    const type = request.headers.get("content-type")!.replace(
      /;\s*action="[^"]*"/,
      () => action && `; action="${action}"`,
    );
    return withHeader(request, "content-type", type);
  }
  return request.headers.get("SOAPAction") === '""' ? request : withHeader(request, "SOAPAction", `"${action}"`);
}

/** A start tag that may be that of a WS-Addressing header which this plugin adds. */
const LIKE_ADDRESSING = /[<:](Action|MessageID|ReplyTo|To)[\s/>]/;

/** The local names of the header blocks that a message already has in a namespace of WS-Addressing. */
function addressingNamesIn(message: OutgoingMessage, ns: string): string[] {
  // Few messages have any, and the others need not be parsed.
  if (!message.xml.soapHeaders.some((block) => LIKE_ADDRESSING.test(block))) return [];
  return nodesIn(headerTreeOf(message).header).filter(({ tag }) => tag.ns === ns).map(({ tag }) => tag.local);
}

/** An envelope with further header blocks before its own. A tree that an earlier step has parsed stays a tree. */
function withAddressingBlocks(xml: Envelope | EnvelopeTree, blocks: string[]): Envelope {
  if (!("addBlocksFirst" in xml)) return withBlocksFirst(xml, blocks);
  xml.addBlocksFirst(blocks);
  return xml;
}

/** Sends the WS-Addressing headers Action, MessageID, ReplyTo and To, except those that the call already has. */
export function addressing(options: AddressingOptions = {}): SoapPlugin {
  const { version = "1.0" } = options;
  if (version !== "1.0" && version !== "2004/08") throw new TypeError('`version` must be "1.0" or "2004/08"');
  const [ns, anonymous] = version === "1.0" ? [WSA, `${WSA}/anonymous`] : [WSA_2004, `${WSA_2004}/role/anonymous`];
  return pluginOfStep(CLIENT_PHASE.headers, (request, next) => {
    const given = addressingNamesIn(request, ns);
    const mark = options.mustUnderstand ? ` xmlns:s="${envelopeNamespace(request.version)}" s:mustUnderstand="1"` : "";
    const blocks = Object.entries({
      Action: escapeXml(request.action),
      MessageID: `urn:uuid:${randomUuid()}`,
      ReplyTo: `<wsa:Address>${anonymous}</wsa:Address>`,
      To: escapeXml(options.to ?? request.url),
    }).filter(([name]) => !given.includes(name))
      .map(([name, content]) => `<wsa:${name} xmlns:wsa="${ns}"${mark}>${content}</wsa:${name}>`);
    const base = given.includes("Action") ? request : withMatchingAction(request);
    return next({ ...base, xml: withAddressingBlocks(request.xml, blocks), addressingNamespace: ns });
  });
}
