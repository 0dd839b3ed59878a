// How a signature names a token that a token service has issued (SAML Token Profile 1.1 section 3.4).
import { removeAttribute } from "../../xml/editing.ts";
import { attributeIn, elementAt, type ElementNode } from "../../xml/nodes.ts";
import { readEditable, writtenXml } from "../../xml/source.ts";
import { escapeXml } from "../../xml/text.ts";
import { markupWith } from "../xmldsig/create.ts";
import { isEncryptedData } from "../xmlenc/names.ts";
import { tokenReferenceXml } from "./key_references.ts";
import { isTokenReference, WSSE11, WSU_ID } from "./names.ts";

const SAML_PROFILE = "http://docs.oasis-open.org/wss/oasis-wss-saml-token-profile-";
const SAML1 = "urn:oasis:names:tc:SAML:1.0:assertion";

/** By its namespace: the attribute that holds an assertion's id, and the ends of the URIs that name it. */
const SAML_VERSIONS: Record<string, Record<"id" | "tokenType" | "valueType", string>> = {
  "urn:oasis:names:tc:SAML:1.0:assertion": {
    id: "AssertionID",
    tokenType: "1.1#SAMLV1.1",
    valueType: "1.0#SAMLAssertionID",
  },
  "urn:oasis:names:tc:SAML:2.0:assertion": { id: "ID", tokenType: "1.1#SAMLV2.0", valueType: "1.1#SAMLID" },
};

/** The options that give an issued token. */
export type IssuedTokenOptions = {
  /** An issued SAML assertion, plain or encrypted, which is sent unchanged and named as the key. */
  token?: string | undefined;
  /** The id of the assertion within an encrypted `token`. A bare EncryptedData is taken to hold SAML 1.1. */
  tokenId?: string | undefined;
  /** The SecurityTokenReference that names `token`, as XML. Default: a KeyIdentifier with the token's id. */
  tokenReference?: string | undefined;
};

/** An issued token, ready to be sent. */
export interface IssuedToken {
  /** As it was given, without anything around the element. */
  xml: string;
  /** A SecurityTokenReference to the token. */
  reference: string;
}

/** The id of a SAML assertion. Any other element has none. */
export function assertionIdOf(token: ElementNode): string | undefined {
  const name = token.tag.local === "Assertion" ? SAML_VERSIONS[token.tag.ns]?.id : undefined;
  return name && attributeIn(token, name);
}

const TOKEN_DEMAND = "`token` must be the text of a SAML 1.1 or 2.0 Assertion that has an id and declares its prefixes";

function readOption(text: string, demand: string): ElementNode {
  try {
    return elementAt(readEditable(text.trim()));
  } catch (cause) {
    throw new TypeError(demand, { cause });
  }
}

/** The text of the option `token`, without anything around the element. */
export function bearerTokenXml(token: string): string {
  return writtenXml(readOption(token, TOKEN_DEMAND));
}

function givenReferenceXml(text: string): string {
  const demand = "`tokenReference` must be the text of a SecurityTokenReference that declares its prefixes";
  const reference = readOption(text, demand);
  if (!isTokenReference(reference)) throw new TypeError(demand);
  // A message may hold the reference twice.
  removeAttribute(reference, WSU_ID);
  return writtenXml(reference);
}

function samlReferenceXml(token: ElementNode, tokenId: string | undefined): string {
  const isEncrypted = isEncryptedData(token) || token.tag.local === "EncryptedAssertion";
  if (isEncrypted && !tokenId) throw new TypeError("An encrypted `token` needs its `tokenId`");
  const version = SAML_VERSIONS[isEncryptedData(token) ? SAML1 : token.tag.ns];
  const id = isEncrypted ? tokenId : assertionIdOf(token);
  if (!version || !id) throw new TypeError(TOKEN_DEMAND);
  const valueType = ` ValueType="${SAML_PROFILE}${version.valueType}"`;
  return tokenReferenceXml(
    markupWith("wsse:")("KeyIdentifier", escapeXml(id), valueType),
    ` xmlns:wsse11="${WSSE11}" wsse11:TokenType="${SAML_PROFILE}${version.tokenType}"`,
  );
}

/** Reads the options. Without a `token`, they give nothing. */
export function issuedTokenOf({ token, tokenId, tokenReference }: IssuedTokenOptions): IssuedToken | undefined {
  if (token === undefined) return undefined;
  const root = readOption(token, TOKEN_DEMAND);
  const reference = tokenReference === undefined ? samlReferenceXml(root, tokenId) : givenReferenceXml(tokenReference);
  return { xml: writtenXml(root), reference };
}
