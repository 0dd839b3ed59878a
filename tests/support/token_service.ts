// A token service of our own, which answers as the examples of WS-Trust 1.3 section 4.4 do.
import { answering } from "./project.ts";
import { saml2 } from "./saml.ts";
import { WSSE, WSU } from "./signer.ts";

export const TRUST = "http://docs.oasis-open.org/ws-sx/ws-trust/200512";
export const TRUST_2005 = "http://schemas.xmlsoap.org/ws/2005/02/trust";
export const SAML_ID = "http://docs.oasis-open.org/wss/oasis-wss-saml-token-profile-1.1#SAMLID";

export const issued = (token = saml2()) => `<t:RequestedSecurityToken>${token}</t:RequestedSecurityToken>`;
export const binarySecret = (bytes) => `<t:BinarySecret>${btoa(String.fromCharCode(...bytes))}</t:BinarySecret>`;
export const proof = (content) => `<t:RequestedProofToken>${content}</t:RequestedProofToken>`;
export const lifetime = (expires) => `<t:Lifetime><u:Expires>${expires}</u:Expires></t:Lifetime>`;
export const attached = (content) =>
  `<t:RequestedAttachedReference><o:SecurityTokenReference u:Id="r">${content}</o:SecurityTokenReference></t:RequestedAttachedReference>`;

/** An envelope whose RequestSecurityTokenResponse has these members. It declares `t`, `o` and `u` on its root. */
export function tokenReply(members: string, { trust = TRUST, header = "", attributes = "" } = {}): string {
  const response = `<t:RequestSecurityTokenResponse${attributes}>${members}</t:RequestSecurityTokenResponse>`;
  const collection = `<t:RequestSecurityTokenResponseCollection>${response}</t:RequestSecurityTokenResponseCollection>`;
  const declarations = `xmlns:t="${trust}" xmlns:o="${WSSE}" xmlns:u="${WSU}"`;
  return `<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope" ${declarations}><s:Header>${header}</s:Header>` +
    `<s:Body>${trust === TRUST ? collection : response}</s:Body></s:Envelope>`;
}

/** A fetch that answers each request with these members. */
export const tokenService = (members: string, options?) => answering(tokenReply(members, options));
