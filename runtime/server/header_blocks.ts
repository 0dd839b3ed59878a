// The header blocks that a handler deals with by itself: those of SOAP's processing model, and WS-Addressing.
import type { SoapRequest } from "../api.ts";
import type { SoapFault } from "../errors.ts";
import { declaredHeader } from "../features/declared_parts.ts";
import { blockNamesIn } from "../plugins/request.ts";
import type { Envelope } from "../soap/message_writer.ts";
import { isForReceiver, isMandatory } from "../soap/roles.ts";
import type { Operation } from "../tables.ts";
import type { Tag, XmlName } from "../xml/events.ts";
import { SOAP11, SOAP12, WSA, WSA_2004 } from "../xml/names.ts";
import { escapeMarkup } from "../xml/text.ts";

/** A fault names no more blocks than this, so that it cannot be many times as large as the request. */
const MAX_NAMED_BLOCKS = 64;

/** A header block of a request. */
export interface HeaderBlock {
  tag: Tag;
  mustUnderstand: boolean;
  /** Its own text, without that of its children. */
  text: string;
}

/** What a request's WS-Addressing headers say. */
export interface Addressing {
  ns: string;
  action: string;
  messageId: string | undefined;
}

/** What the protocol's own headers of a reply depend on. */
export interface Answered {
  version: SoapRequest["version"];
  operation?: Operation;
  /** Set where the request uses WS-Addressing. */
  addressing?: Addressing | undefined;
  /** The blocks that a MustUnderstand fault is about. */
  notUnderstood?: XmlName[];
}

function isAddressing({ ns, local }: XmlName): boolean {
  return (ns === WSA || ns === WSA_2004) && /^(Action|MessageID|RelatesTo|To|From|ReplyTo|FaultTo)$/.test(local);
}

/** The block that a start tag opens, unless that is for another node. */
export function blockForReceiver(tag: Tag, values: string[]): HeaderBlock | undefined {
  return isForReceiver(tag, values) ? { tag, mustUnderstand: isMandatory(tag, values), text: "" } : undefined;
}

/** A request uses WS-Addressing where it has an Action. */
export function addressingOf(blocks: HeaderBlock[]): Addressing | undefined {
  const find = (local: string): HeaderBlock | undefined =>
    blocks.find(({ tag }) => isAddressing(tag) && tag.local === local);
  const action = find("Action");
  return action && { ns: action.tag.ns, action: action.text.trim(), messageId: find("MessageID")?.text.trim() };
}

/** The mandatory blocks that neither the handler, nor one of the operations, nor the implementation knows. */
export function notUnderstood(blocks: HeaderBlock[], operations: Operation[], understands: string[] | true): XmlName[] {
  if (understands === true) return [];
  return blocks.filter(({ tag, mustUnderstand }) =>
    mustUnderstand && !isAddressing(tag) && !understands.includes(tag.ns) &&
    !operations.some(({ input }) => declaredHeader(input.headers ?? [], tag))
  ).map(({ tag }) => tag);
}

function replyActionOf({ ns, action }: Addressing, operation: Operation | undefined, fault?: SoapFault): string {
  // Tables of the first release have no actions for replies. Most stacks name them so.
  if (!fault) return operation?.replyAction ?? `${action.replace(/Request$/, "")}Response`;
  const declared = operation?.faultActions?.find((_, i) => operation.faults?.[i]?.name === fault.faultName);
  return declared ?? (ns === WSA ? `${ns}/soap/fault` : `${ns}/fault`);
}

/** The reply's Action and RelatesTo, except those that the implementation has given itself. */
function addressingBlocks(reply: Envelope, { addressing, operation }: Answered, fault?: SoapFault): string[] {
  if (!addressing) return [];
  const { ns, messageId } = addressing;
  const given = blockNamesIn(reply, ns);
  return Object.entries({
    Action: replyActionOf(addressing, operation, fault),
    RelatesTo: messageId,
    To: ns === WSA_2004 ? `${ns}/role/anonymous` : undefined,
  }).flatMap(([name, text]) =>
    text && !/\p{Cc}/u.test(text) && !given.includes(name)
      ? `<wsa:${name} xmlns:wsa="${ns}">${escapeMarkup(text)}</wsa:${name}>`
      : []
  );
}

/** An element of SOAP 1.2's that names another. */
function naming(element: string, { ns, local }: Pick<XmlName, "ns" | "local">): string {
  const qname = ns ? `xmlns:n="${escapeMarkup(ns, true)}" qname="n:${local}"` : `qname="${local}"`;
  return `<env:${element} xmlns:env="${SOAP12}" ${qname}/>`;
}

/** What SOAP 1.2 has a fault say of its reason (sections 5.4.7 and 5.4.8). */
function faultBlocks({ version, notUnderstood = [] }: Answered, fault?: SoapFault): string[] {
  if (version !== "1.2") return [];
  if (fault?.code === "MustUnderstand") {
    return notUnderstood.slice(0, MAX_NAMED_BLOCKS).map((name) => naming("NotUnderstood", name));
  }
  if (fault?.code !== "VersionMismatch") return [];
  const supported = [SOAP12, SOAP11].map((ns) => naming("SupportedEnvelope", { ns, local: "Envelope" }));
  return [`<env:Upgrade xmlns:env="${SOAP12}">${supported.join("")}</env:Upgrade>`];
}

/** A reply's header blocks, after those that the protocols ask for. */
export function withProtocolHeaders(reply: Envelope, answered: Answered, fault?: SoapFault): string[] {
  return [...addressingBlocks(reply, answered, fault), ...faultBlocks(answered, fault), ...reply.soapHeaders];
}
