// The Security header of an outgoing message, which several steps share.
import { isForActor, isMandatory } from "../../soap/roles.ts";
import { addQualified, insertXml, removeAttribute } from "../../xml/editing.ts";
import { SOAP12 } from "../../xml/names.ts";
import { type ElementNode, nodesIn } from "../../xml/nodes.ts";
import { escapeXml } from "../../xml/text.ts";
import { isSecurity, WSSE } from "./names.ts";

/** The options that say which Security header is meant. */
export type SecurityHeaderOptions = {
  /** Whom the Security header is for. Default: the service itself. */
  actor?: string;
  /** Whether the Security header says that it must be understood. Default: true. */
  mustUnderstand?: boolean;
};

/** The Security header for an actor, if a Header has one. */
export function findSecurity(header: ElementNode | undefined, actor: string | undefined): ElementNode | undefined {
  return nodesIn(header).find((block) => isSecurity(block) && isForActor(block.tag, block.values, actor));
}

/** The Security header for the options' actor. It is added where the Header has none. */
export function securityIn(header: ElementNode, { actor = "", mustUnderstand }: SecurityHeaderOptions): ElementNode {
  const soap = header.tag.ns;
  const target = actor && ` s:${soap === SOAP12 ? "role" : "actor"}="${escapeXml(actor, true)}"`;
  const security = findSecurity(header, actor) ??
    insertXml(header, `<wsse:Security xmlns:wsse="${WSSE}" xmlns:s="${soap}" s:mustUnderstand="1"${target}/>`);
  if (mustUnderstand !== undefined && mustUnderstand !== isMandatory(security.tag, security.values)) {
    removeAttribute(security, `{${soap}}mustUnderstand`);
    if (mustUnderstand) addQualified(security, "s", soap, "mustUnderstand", "1");
  }
  return security;
}
