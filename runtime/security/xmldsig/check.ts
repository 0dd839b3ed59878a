// Core validation (XML Signature 1.1 section 3.2). It gives what was signed, and its callers use nothing else.
import { fromBase64, toBase64 } from "../../bytes/base64.ts";
import { bytesOf } from "../../bytes/bytes.ts";
import { type DocumentNode, elementAt, type ElementNode, nodesFrom, nodesIn, trimmedText } from "../../xml/nodes.ts";
import { isSignedBy, type TrustedKey } from "../keys/public_keys.ts";
import { digestOf, DS } from "./algorithms.ts";
import { type CanonicalForm, canonicalize } from "./canonical.ts";
import { distrust, onlyChild, SignatureError } from "./distrust.ts";
import { digestHashOf, signatureSchemeOf } from "./methods.ts";
import { formOf, formOfReference, type IndexedDocument, isOmitted } from "./transforms.ts";
import { carriedCertificates } from "./trust.ts";

/** One way to read a Reference: what it covers, and how that is written. */
export interface Coverage {
  target: ElementNode | DocumentNode;
  form: CanonicalForm;
}

/** What a trusted key has signed. */
export interface SignedPart extends Coverage {
  /** The text whose digest was checked. */
  canonical: string;
  /** The Signature that covers the part, and the key that made that Signature. */
  signature: ElementNode;
  key: TrustedKey;
}

/** Gives the readings of a Reference whose transform is not XML Signature's own, or nothing for any other. */
export type Dereference = (reference: ElementNode, target: ElementNode) => Coverage[] | undefined;

/** Anybody can copy a genuine signature, and each copy would be checked in full. */
const MAX_SIGNATURES = 32;
/** A SignedInfo is written out before anybody has vouched for it. */
const MAX_DECLARED_IN_SIGNED_INFO = 1 << 20;

/** Whether a signature carries the certificate of a trusted key. That decides only what an error says. */
function carriesTrusted(signature: ElementNode, keys: TrustedKey[]): boolean {
  const carried = new Set(carriedCertificates([signature]).map((text) => text.replace(/\s/g, "")));
  return keys.some(({ certificate }) => certificate && carried.has(toBase64(certificate)));
}

/** The trusted key that made a signature. What the signature says of its key does not matter: each key is tried. */
async function signingKeyAmong(keys: TrustedKey[], signature: ElementNode): Promise<TrustedKey> {
  const signedInfo = onlyChild(signature, "SignedInfo");
  const scheme = signatureSchemeOf(onlyChild(signedInfo, "SignatureMethod"));
  const form = formOf(onlyChild(signedInfo, "CanonicalizationMethod"));
  const signed = bytesOf(canonicalize(signedInfo, { ...form, maxDeclared: MAX_DECLARED_IN_SIGNED_INFO }));
  const value = fromBase64(trimmedText(onlyChild(signature, "SignatureValue"))) ?? new Uint8Array();
  for (const trusted of keys) if (await isSignedBy(trusted.key, scheme, signed, value)) return trusted;
  if (carriesTrusted(signature, keys)) {
    distrust(
      "The signature names a trusted certificate, but does not hold: the text has changed since it was signed, " +
        "perhaps only in its white space or its namespace declarations",
    );
  }
  return distrust("The signature is not that of a trusted certificate");
}

/** The canonical text of a reading, if a Reference's digest is that text's. */
export async function digestedText(reference: ElementNode, { target, form }: Coverage): Promise<string | undefined> {
  const hash = digestHashOf(onlyChild(reference, "DigestMethod"));
  const digest = trimmedText(onlyChild(reference, "DigestValue")).replace(/\s/g, "");
  // The transforms leave nothing of such a target, so its digest would vouch for any content.
  if (isOmitted(elementAt(target), form)) return undefined;
  const canonical = canonicalize(target, form);
  return await digestOf(hash, bytesOf(canonical)) === digest ? canonical : undefined;
}

/** What a Reference covers, once its digest has been found right. */
export async function checkReference(
  reference: ElementNode,
  signature: ElementNode,
  index: IndexedDocument,
  dereference?: Dereference,
): Promise<Coverage & { canonical: string }> {
  const target = index.targetOf(reference) ??
    distrust(`The signature refers to something other than an id of the ${index.subject}`);
  const readings = dereference?.(reference, elementAt(target)) ??
    [{ target, form: formOfReference(reference, signature, target) }];
  for (const reading of readings) {
    const canonical = await digestedText(reference, reading);
    if (canonical !== undefined) return { ...reading, canonical };
  }
  return distrust(`The ${index.subject}'s ${elementAt(target).tag.local} is not what was signed`);
}

/** The Reference elements of a signature. */
export function referencesOf(signature: ElementNode): ElementNode[] {
  return nodesIn(signature, DS, "SignedInfo").flatMap((signedInfo) => nodesIn(signedInfo, DS, "Reference"));
}

/**
 * What trusted keys have signed with these signatures, each of which must hold in full. The signatures of other keys
 * count for nothing; where there are only such, the first one's fault is thrown.
 */
export async function checkSignatures(
  signatures: ElementNode[],
  index: IndexedDocument,
  keys: TrustedKey[],
  dereference?: Dereference,
): Promise<SignedPart[]> {
  if (signatures.length > MAX_SIGNATURES) distrust(`The ${index.subject} has too many signatures`);
  const parts: SignedPart[] = [];
  let refusal: SignatureError | undefined;
  for (const signature of signatures) {
    let key: TrustedKey;
    try {
      key = await signingKeyAmong(keys, signature);
    } catch (error) {
      if (!(error instanceof SignatureError)) throw error;
      refusal ??= error;
      continue;
    }
    for (const reference of referencesOf(signature)) {
      parts.push({ ...await checkReference(reference, signature, index, dereference), signature, key });
    }
  }
  if (refusal && !parts.length) throw refusal;
  return parts;
}

/** Every element that the parts cover. */
export function coveredNodes(parts: Coverage[]): Set<ElementNode> {
  return new Set(parts.flatMap(({ target, form }) => nodesFrom(elementAt(target), form.omitted)));
}
