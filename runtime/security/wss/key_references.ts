// How a signature or an EncryptedKey names a certificate (X.509 Token Profile 1.1).
import { toBase64 } from "../../bytes/base64.ts";
import { sha1 } from "../../bytes/hashes.ts";
import { subjectKeyIdentifierOf } from "../keys/certificate.ts";
import { freshId, issuerSerialXml, markupWith } from "../xmldsig/create.ts";
import { BASE64, WSSE, WSU, X509 } from "./names.ts";

/** A way to name a certificate. `"token"` and `"certificate"` send it along, and the others point to the receiver's copy. */
export type KeyReferenceKind = "token" | "issuerSerial" | "subjectKeyIdentifier" | "thumbprint" | "certificate";

const KEY_REFERENCES = ["token", "issuerSerial", "subjectKeyIdentifier", "thumbprint", "certificate"];
const THUMBPRINT = "http://docs.oasis-open.org/wss/oasis-wss-soap-message-security-1.1#ThumbprintSHA1";

/** Refuses a `keyReference` that is not known. */
export function checkKeyReference(kind: string | undefined): void {
  if (kind === undefined || KEY_REFERENCES.includes(kind)) return;
  throw new TypeError(`\`keyReference\` must be one of "${KEY_REFERENCES.join('", "')}"`);
}

/** A SecurityTokenReference. */
export function tokenReferenceXml(content: string, attributes = ""): string {
  return `<wsse:SecurityTokenReference xmlns:wsse="${WSSE}"${attributes}>${content}</wsse:SecurityTokenReference>`;
}

function keyIdentifier(type: string, bytes: Uint8Array): string {
  return `<wsse:KeyIdentifier EncodingType="${BASE64}" ValueType="${type}">${toBase64(bytes)}</wsse:KeyIdentifier>`;
}

/** An X509Data that holds a certificate, or with `"issuerSerial"` names it. */
export function certificateDataXml(certificate: Uint8Array, kind: KeyReferenceKind): string {
  const ds = markupWith("ds:");
  if (kind === "issuerSerial") return ds("X509Data", ds("X509IssuerSerial", issuerSerialXml(ds, certificate)));
  return ds("X509Data", ds("X509Certificate", toBase64(certificate)));
}

function identifierOf(certificate: Uint8Array, kind: KeyReferenceKind): string {
  if (kind === "certificate") return keyIdentifier(X509, certificate);
  if (kind === "thumbprint") return keyIdentifier(THUMBPRINT, sha1(certificate));
  if (kind === "subjectKeyIdentifier") {
    return keyIdentifier(X509.replace("X509v3", "X509SubjectKeyIdentifier"), subjectKeyIdentifierOf(certificate));
  }
  return certificateDataXml(certificate, kind);
}

/** The SecurityTokenReference to a certificate. The kind `"token"` also has a token for the Security header. */
export function certificateReferenceOf(
  certificate: Uint8Array,
  kind: KeyReferenceKind,
): { xml?: string; reference: string } {
  if (kind !== "token") return { reference: tokenReferenceXml(identifierOf(certificate, kind)) };
  const id = freshId();
  return {
    xml: `<wsse:BinarySecurityToken xmlns:wsse="${WSSE}" xmlns:wsu="${WSU}" wsu:Id="${id}" ` +
      `EncodingType="${BASE64}" ValueType="${X509}">${toBase64(certificate)}</wsse:BinarySecurityToken>`,
    reference: tokenReferenceXml(`<wsse:Reference URI="#${id}" ValueType="${X509}"/>`),
  };
}
