// Core validation (XML Signature 1.1 section 3.2). It gives what was signed, and its callers use nothing else.
import { fromBase64 } from "../../bytes/base64.ts";
import { bytesOf } from "../../bytes/bytes.ts";
import {
  ancestorsOf,
  type DocumentNode,
  elementAt,
  type ElementNode,
  nodesFrom,
  nodesIn,
  trimmedText,
} from "../../xml/nodes.ts";
import { isSignedBy, type TrustedKey } from "../keys/public_keys.ts";
import { digestOf, DS, HASH_URIS } from "./algorithms.ts";
import { type CanonicalForm, canonicalize } from "./canonical.ts";
import { algorithmOf, distrust, onlyChild, refuseAlgorithm, SignatureError } from "./distrust.ts";
import { formOf, formOfReference, type IndexedDocument } from "./transforms.ts";

/** One way to read a Reference: what it covers, and how that is written. */
export interface Coverage {
  target: ElementNode | DocumentNode;
  form: CanonicalForm;
}

/** What a trusted key has signed. */
export interface SignedPart extends Coverage {
  /** The text whose digest was checked. */
  canonical: string;
}

/** Gives the readings of a Reference whose transform is not XML Signature's own, or nothing for any other. */
export type Dereference = (reference: ElementNode, target: ElementNode) => Coverage[] | undefined;

/** Anybody can copy a genuine signature, and each copy would be checked in full. */
const MAX_SIGNATURES = 32;
/** A SignedInfo is written out before anybody has vouched for it. */
const MAX_DECLARED_IN_SIGNED_INFO = 1 << 20;

function hashOf(method: ElementNode, kind: "rsa" | "digest"): string {
  return Object.keys(HASH_URIS).find((hash) => HASH_URIS[hash]![kind] === algorithmOf(method)) ??
    refuseAlgorithm(method);
}

/** What a signature says of its key does not matter: each trusted one is tried. */
async function checkSigner(signature: ElementNode, keys: TrustedKey[]): Promise<void> {
  const signedInfo = onlyChild(signature, "SignedInfo");
  const hash = hashOf(onlyChild(signedInfo, "SignatureMethod"), "rsa");
  const form = formOf(onlyChild(signedInfo, "CanonicalizationMethod"));
  const signed = bytesOf(canonicalize(signedInfo, { ...form, maxDeclared: MAX_DECLARED_IN_SIGNED_INFO }));
  const value = fromBase64(trimmedText(onlyChild(signature, "SignatureValue"))) ?? new Uint8Array();
  for (const { key } of keys) if (await isSignedBy(key, hash, signed, value)) return;
  distrust("The signature is not that of a trusted certificate");
}

async function checkReference(
  reference: ElementNode,
  signature: ElementNode,
  index: IndexedDocument,
  dereference: Dereference | undefined,
): Promise<SignedPart> {
  const target = index.targetOf(reference) ??
    distrust(`The signature refers to something other than an id of the ${index.subject}`);
  const readings = dereference?.(reference, elementAt(target)) ??
    [{ target, form: formOfReference(reference, signature, index) }];
  const hash = hashOf(onlyChild(reference, "DigestMethod"), "digest");
  const digest = trimmedText(onlyChild(reference, "DigestValue")).replace(/\s/g, "");
  for (const { target, form } of readings) {
    const element = elementAt(target);
    // The transforms leave nothing of such a target, so its digest would vouch for any content.
    if ([element, ...ancestorsOf(element)].some((node) => form.omitted?.has(node))) continue;
    const canonical = canonicalize(target, form);
    if (await digestOf(hash, bytesOf(canonical)) === digest) return { target, form, canonical };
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
    try {
      await checkSigner(signature, keys);
    } catch (error) {
      if (!(error instanceof SignatureError)) throw error;
      refusal ??= error;
      continue;
    }
    for (const reference of referencesOf(signature)) {
      parts.push(await checkReference(reference, signature, index, dereference));
    }
  }
  if (refusal && !parts.length) throw refusal;
  return parts;
}

/** Every element that the parts cover. */
export function coveredNodes(parts: Coverage[]): Set<ElementNode> {
  return new Set(parts.flatMap(({ target, form }) => nodesFrom(elementAt(target), form.omitted)));
}
