// Writes the request for a token (WS-Trust 1.3 sections 4.1 and 9.2).
import { toBase64 } from "../../bytes/base64.ts";
import type { Bytes } from "../../bytes/bytes.ts";
import { WSA } from "../../xml/names.ts";
import { escapeXml } from "../../xml/text.ts";
import { BASE64, WSSE, X509 } from "../wss/names.ts";
import { markupWith } from "../xmldsig/create.ts";

export const TRUST_NAMESPACES = {
  "1.3": "http://docs.oasis-open.org/ws-sx/ws-trust/200512",
  "2005/02": "http://schemas.xmlsoap.org/ws/2005/02/trust",
};

const APPLIES_TO_NAMESPACE = "http://schemas.xmlsoap.org/ws/2004/09/policy";
/** The version of 2005 has no word for a bearer token, so services use that of Information Cards. */
const NO_PROOF_KEY = "http://schemas.xmlsoap.org/ws/2005/05/identity/NoProofKey";

/** What a token service is asked for. */
export interface TokenDemand {
  /** The namespace of the version of WS-Trust. */
  trust: string;
  appliesTo: string | undefined;
  tokenType: string | undefined;
  keyType: "symmetric" | "public" | "bearer" | undefined;
  keySize: number | undefined;
  /** The certificate that the token is to name. */
  certificate: Bytes | undefined;
  /** Our part of a symmetric key. */
  entropy: Bytes | undefined;
  /** Further elements, as XML. */
  extraXml: string;
}

/** The URI of the kind of key that is asked for. */
export function keyTypeUriOf({ trust, keyType }: TokenDemand): string {
  if (keyType === "symmetric") return `${trust}/SymmetricKey`;
  if (keyType === "public") return `${trust}/PublicKey`;
  return trust === TRUST_NAMESPACES["1.3"] ? `${trust}/Bearer` : NO_PROOF_KEY;
}

function appliesToXml(address: string): string {
  return `<wsp:AppliesTo xmlns:wsp="${APPLIES_TO_NAMESPACE}"><wsa:EndpointReference xmlns:wsa="${WSA}">` +
    `<wsa:Address>${escapeXml(address)}</wsa:Address></wsa:EndpointReference></wsp:AppliesTo>`;
}

function usedKeyXml(certificate: Bytes): string {
  const attributes = ` xmlns:wsse="${WSSE}" EncodingType="${BASE64}" ValueType="${X509}"`;
  return markupWith("wsse:")("BinarySecurityToken", toBase64(certificate), attributes);
}

/** The RequestSecurityToken element. */
export function tokenRequestXml(demand: TokenDemand): string {
  const { trust, appliesTo, tokenType, keyType, keySize, certificate, entropy } = demand;
  const wst = markupWith("wst:");
  const members: string[] = [];
  if (tokenType) members.push(wst("TokenType", escapeXml(tokenType)));
  members.push(wst("RequestType", `${trust}/Issue`));
  if (appliesTo) members.push(appliesToXml(appliesTo));
  if (keyType) members.push(wst("KeyType", keyTypeUriOf(demand)));
  if (keySize) members.push(wst("KeySize", `${keySize}`));
  if (certificate) members.push(wst("UseKey", usedKeyXml(certificate)));
  if (entropy) {
    members.push(wst("Entropy", wst("BinarySecret", toBase64(entropy), ` Type="${trust}/Nonce"`)));
    members.push(wst("ComputedKeyAlgorithm", `${trust}/CK/PSHA1`));
  }
  return wst("RequestSecurityToken", members.join("") + demand.extraXml, ` xmlns:wst="${trust}"`);
}

/** The answer to a SignChallenge, which repeats the challenge for the plugins to sign (section 8.2). */
export function challengeAnswerXml(trust: string, challenge: string, context: string | undefined): string {
  const wst = markupWith("wst:");
  const answer = wst("SignChallengeResponse", wst("Challenge", escapeXml(challenge)));
  const contextAttribute = context === undefined ? "" : ` Context="${escapeXml(context, true)}"`;
  return wst("RequestSecurityTokenResponse", answer, ` xmlns:wst="${trust}"${contextAttribute}`);
}
