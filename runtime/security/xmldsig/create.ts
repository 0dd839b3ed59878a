// Makes a signature within a tree (XML Signature 1.1 section 3.1).
import { toBase64 } from "../../bytes/base64.ts";
import { bytesOf } from "../../bytes/bytes.ts";
import { randomUuid } from "../../bytes/random.ts";
import { insertXml } from "../../xml/editing.ts";
import type { ElementNode } from "../../xml/nodes.ts";
import { escapeXml } from "../../xml/text.ts";
import { issuerOf, serialOf } from "../keys/certificate.ts";
import type { HashName } from "../keys/options.ts";
import type { Signer } from "../keys/signer.ts";
import { type Canonicalization, digestOf, DS, HASH_URIS } from "./algorithms.ts";
import { canonicalize } from "./canonical.ts";

/** One thing to sign. */
export interface PlannedReference {
  uri: string;
  /** Further attributes of the Reference, as XML. */
  attributes?: string;
  /** The Transform elements, as XML. */
  transforms: string;
  /** What those transforms give. */
  canonical: string;
}

/** Writes an element of XML Signature. */
export type SignatureMarkup = (local: string, content: string, attributes?: string) => string;

/** A value for an id that no content of the document can have foreseen. */
export function freshId(): string {
  return `id-${randomUuid()}`;
}

/** The writer of elements whose names start with `lead`, which is a prefix with its colon, or nothing. */
export function markupWith(lead: string): SignatureMarkup {
  return (local, content, attributes = "") => `<${lead}${local}${attributes}>${content}</${lead}${local}>`;
}

/** An element that names an algorithm. */
export function algorithmXml(ds: SignatureMarkup, local: string, uri: string, parameters = ""): string {
  return ds(local, parameters, ` Algorithm="${uri}"`);
}

/** A DigestMethod and a DigestValue. */
export function digestXml(ds: SignatureMarkup, hash: HashName, digest: string): string {
  return algorithmXml(ds, "DigestMethod", HASH_URIS[hash].digest) + ds("DigestValue", digest);
}

/** The content of an X509IssuerSerial. */
export function issuerSerialXml(ds: SignatureMarkup, certificate: Uint8Array): string {
  return ds("X509IssuerName", escapeXml(issuerOf(certificate))) + ds("X509SerialNumber", serialOf(certificate));
}

/** Puts the SignedInfo and the SignatureValue at the start of a Signature that already stands in its place. */
export async function completeSignature(
  signature: ElementNode,
  references: PlannedReference[],
  signer: Signer,
  form: Canonicalization,
): Promise<void> {
  const { prefix } = signature.tag;
  const ds = markupWith(prefix && `${prefix}:`);
  const { family, hash } = await signer.scheme();
  const { referenceHash } = signer;
  let xml = algorithmXml(ds, "CanonicalizationMethod", form.uri) +
    algorithmXml(ds, "SignatureMethod", HASH_URIS[hash][family]);
  for (const { uri, attributes = "", transforms, canonical } of references) {
    const digest = digestXml(ds, referenceHash, await digestOf(referenceHash, bytesOf(canonical)));
    xml += ds("Reference", ds("Transforms", transforms) + digest, `${attributes} URI="${escapeXml(uri, true)}"`);
  }
  const signedInfo = insertXml(signature, ds("SignedInfo", xml, prefix && ` xmlns:${prefix}="${DS}"`), "first");
  const value = await signer.sign(bytesOf(canonicalize(signedInfo, form)));
  insertXml(signature, ds("SignatureValue", toBase64(value)), signedInfo);
}
