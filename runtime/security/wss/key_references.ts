// How a signature names its key: by a certificate (X.509 Token Profile 1.1) or an assertion (SAML Token Profile 1.1).
import { toBase64 } from "../../bytes/base64.ts";
import { sha1 } from "../../bytes/hashes.ts";
import { insertXml } from "../../xml/editing.ts";
import { attributeIn, elementAt, type ElementNode } from "../../xml/nodes.ts";
import { readEditable, writtenXml } from "../../xml/source.ts";
import { escapeXml } from "../../xml/text.ts";
import { subjectKeyIdentifierOf } from "../keys/certificate.ts";
import { freshId, issuerSerialXml, markupWith } from "../xmldsig/create.ts";
import { BASE64, WSSE, WSU, X509 } from "./names.ts";

export const KEY_REFERENCES = ["token", "issuerSerial", "subjectKeyIdentifier", "thumbprint", "certificate"];

const THUMBPRINT = "http://docs.oasis-open.org/wss/oasis-wss-soap-message-security-1.1#ThumbprintSHA1";
const WSSE11 = "http://docs.oasis-open.org/wss/oasis-wss-wssecurity-secext-1.1.xsd";
const SAML_PROFILE = "http://docs.oasis-open.org/wss/oasis-wss-saml-token-profile-";

/** By its namespace: the attribute that holds an assertion's id, and the ends of the URIs that name it. */
const SAML_VERSIONS: Record<string, Record<"id" | "tokenType" | "valueType", string>> = {
  "urn:oasis:names:tc:SAML:1.0:assertion": {
    id: "AssertionID",
    tokenType: "1.1#SAMLV1.1",
    valueType: "1.0#SAMLAssertionID",
  },
  "urn:oasis:names:tc:SAML:2.0:assertion": { id: "ID", tokenType: "1.1#SAMLV2.0", valueType: "1.1#SAMLID" },
};

/** An issued assertion. */
export interface IssuedToken {
  /** As it was given, without anything around the element. */
  xml: string;
  /** A SecurityTokenReference to it, with any further attributes. */
  reference(attributes?: string): string;
}

function tokenReference(content: string, attributes = ""): string {
  return `<wsse:SecurityTokenReference xmlns:wsse="${WSSE}"${attributes}>${content}</wsse:SecurityTokenReference>`;
}

function keyIdentifier(type: string, bytes: Uint8Array): string {
  return `<wsse:KeyIdentifier EncodingType="${BASE64}" ValueType="${type}">${toBase64(bytes)}</wsse:KeyIdentifier>`;
}

function identifierOf(certificate: Uint8Array, kind: string): string {
  if (kind === "certificate") return keyIdentifier(X509, certificate);
  if (kind === "thumbprint") return keyIdentifier(THUMBPRINT, sha1(certificate));
  if (kind === "subjectKeyIdentifier") {
    return keyIdentifier(X509.replace("X509v3", "X509SubjectKeyIdentifier"), subjectKeyIdentifierOf(certificate));
  }
  const ds = markupWith("ds:");
  return ds("X509Data", ds("X509IssuerSerial", issuerSerialXml(ds, certificate)));
}

/** The SecurityTokenReference to a certificate. The kind `"token"` also puts that into the Security header. */
export function referToCertificate(security: ElementNode, certificate: Uint8Array, kind: string): string {
  if (kind !== "token") return tokenReference(identifierOf(certificate, kind));
  const id = freshId();
  insertXml(
    security,
    `<wsse:BinarySecurityToken xmlns:wsse="${WSSE}" xmlns:wsu="${WSU}" wsu:Id="${id}" ` +
      `EncodingType="${BASE64}" ValueType="${X509}">${toBase64(certificate)}</wsse:BinarySecurityToken>`,
  );
  return tokenReference(`<wsse:Reference URI="#${id}" ValueType="${X509}"/>`);
}

/** Reads the option `token`. */
export function readIssuedToken(text: string): IssuedToken {
  const demand = "`token` must be the text of a SAML 1.1 or 2.0 Assertion that has an id and declares its prefixes";
  let root: ElementNode;
  try {
    root = elementAt(readEditable(text.trim()));
  } catch (cause) {
    throw new TypeError(demand, { cause });
  }
  const version = root.tag.local === "Assertion" ? SAML_VERSIONS[root.tag.ns] : undefined;
  const id = version?.id && attributeIn(root, version.id);
  if (!id) throw new TypeError(demand);
  const type = ` xmlns:wsse11="${WSSE11}" wsse11:TokenType="${SAML_PROFILE}${version.tokenType}"`;
  const identifier = markupWith("wsse:")(
    "KeyIdentifier",
    escapeXml(id),
    ` ValueType="${SAML_PROFILE}${version.valueType}"`,
  );
  return { xml: writtenXml(root), reference: (attributes = "") => tokenReference(identifier, type + attributes) };
}
