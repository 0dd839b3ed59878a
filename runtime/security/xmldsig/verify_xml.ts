import type { SoapLimits } from "../../api.ts";
import { DecodeError } from "../../errors.ts";
import { bound, limitsOf } from "../../limits.ts";
import { addTo } from "../../objects.ts";
import { ancestorsOf, elementAt, type ElementNode, NodeBuilder, nodesIn } from "../../xml/nodes.ts";
import { XmlReader } from "../../xml/reader.ts";
import { DS, isXades } from "./algorithms.ts";
import { checkReference, checkSignatures, referencesOf } from "./check.ts";
import { distrust, SignatureError } from "./distrust.ts";
import { signedTextsOf } from "./document_text.ts";
import { idsOf, isSignature } from "./ids.ts";
import type { VerifyXmlOptions } from "./options.ts";
import { idReferredBy, IndexedDocument, refersToDocument } from "./transforms.ts";
import { carriedCertificates, type Trust, trustOf } from "./trust.ts";

/** Whether an element of a Signature says something of that Signature alone. An Object may also hold content. */
function isSignaturePart(node: ElementNode): boolean {
  const { ns, local } = node.tag;
  if (ns !== DS) return isXades(ns) || /^Signed(Signature)?Properties$/.test(local);
  if (local !== "Object") return local !== "Manifest";
  const children = nodesIn(node);
  return children.length > 0 && children.every(isSignaturePart);
}

/** Whether an element is no content, but what a signature or a countersignature covers of a Signature. */
function describesSignature(node: ElementNode): boolean {
  return isSignaturePart(node) && [node, ...ancestorsOf(node)].some(isSignature);
}

/** Each element that a signature refers to, with those signatures. None of them has been checked yet. */
export function claimsIn(index: IndexedDocument): Map<ElementNode, ElementNode[]> {
  const claims = new Map<ElementNode, ElementNode[]>();
  for (const signature of index.nodes.filter(isSignature)) {
    const targets = referencesOf(signature).flatMap((reference) => index.targetOf(reference) ?? []);
    const elements = targets.map((target) => target === index.document ? index.nodes[0]! : elementAt(target));
    for (const element of new Set(elements)) addTo(claims, element, signature);
  }
  return claims;
}

function indexedFrom(text: string, limits: SoapLimits): IndexedDocument {
  bound(limits, "replyBytes", text.length);
  const builder = new NodeBuilder([], limits);
  new XmlReader(builder, limits).write(text, true);
  return new IndexedDocument(builder.document, "document");
}

/** The one signed element that the options name, with its signatures. */
function chosenClaim(index: IndexedDocument, { element, id }: VerifyXmlOptions): [ElementNode, ElementNode[]] {
  const named = [...claimsIn(index)]
    .filter(([node]) => element === undefined || node.tag.local === element)
    .filter(([node]) => id === undefined || idsOf(node).includes(id));
  const content = named.filter(([node]) => !describesSignature(node));
  const isNamed = element !== undefined || id !== undefined;
  const [claim, other] = isNamed && !content.length ? named : content;
  if (other) distrust("Several elements are signed; name just one with `element` or `id`");
  return claim ??
    distrust(`The document has no signature of ${element ?? (isNamed ? "that id" : "any of its content")}`);
}

function isOfThisDocument(reference: ElementNode): boolean {
  return refersToDocument(reference) || idReferredBy(reference) !== undefined;
}

async function verifiedText(text: string, trust: Trust, options: VerifyXmlOptions): Promise<string> {
  const index = indexedFrom(text, limitsOf(options.limits));
  const [wanted, signatures] = chosenClaim(index, options);
  const parts = await checkSignatures(signatures, index, await trust(carriedCertificates(signatures)));
  const { canonical, signature } = parts.find(({ target }) => elementAt(target) === wanted)!;
  // A Manifest's own References are the caller's to check (section 5.1), but only a caller who names it expects that.
  if (wanted.tag.ns === DS && wanted.tag.local === "Manifest" && options.element === undefined) {
    const inDocument = nodesIn(wanted, DS, "Reference").filter(isOfThisDocument);
    for (const reference of inDocument) await checkReference(reference, signature, index);
  }
  return canonical;
}

/**
 * Checks a document's XML Signature, and gives the text of what a trusted certificate has signed and nothing else.
 * Read that text, and not the document. Throws `SignatureError`.
 */
export async function verifyXml(xml: string | Uint8Array | ArrayBuffer, options: VerifyXmlOptions): Promise<string> {
  const trust = trustOf(options);
  try {
    const [text, otherReading] = signedTextsOf(xml);
    return await verifiedText(text!, trust, options).catch((error) => {
      if (otherReading === undefined || !(error instanceof SignatureError)) throw error;
      return verifiedText(otherReading, trust, options);
    });
  } catch (cause) {
    if (!(cause instanceof DecodeError)) throw cause;
    throw new SignatureError(`The document's signature cannot be checked: ${cause.message}`, { cause });
  }
}
