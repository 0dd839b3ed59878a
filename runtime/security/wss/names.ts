// The names of WS-Security 1.1 and its token profiles.
import type { ElementNode } from "../../xml/nodes.ts";

export const WSSE = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";
export const WSSE11 = "http://docs.oasis-open.org/wss/oasis-wss-wssecurity-secext-1.1.xsd";
export const USERNAME_PROFILE = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-username-token-profile-1.0";
export const WSU = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";
export const WSU_ID = "{http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd}Id";
export const BASE64 = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-soap-message-security-1.0#Base64Binary";
export const X509 = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-x509-token-profile-1.0#X509v3";
export const STR_TRANSFORM =
  "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-soap-message-security-1.0#STR-Transform";

/** Whether a header block is a Security header, for any actor. */
export function isSecurity({ tag }: ElementNode): boolean {
  return tag.ns === WSSE && tag.local === "Security";
}

/** Whether an element is WS-Security's Timestamp. */
export function isTimestamp({ tag }: ElementNode): boolean {
  return tag.ns === WSU && tag.local === "Timestamp";
}

/** Whether an element is a SecurityTokenReference. */
export function isTokenReference({ tag }: ElementNode): boolean {
  return tag.ns === WSSE && tag.local === "SecurityTokenReference";
}
