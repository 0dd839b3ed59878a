import type { SoapLimits } from "../../api.ts";
import { documentText } from "../../bytes/document_decoder.ts";
import { DecodeError } from "../../errors.ts";
import { bound, limitsOf } from "../../limits.ts";
import { addTo } from "../../objects.ts";
import { ancestorsOf, elementAt, type ElementNode, isNode, NodeBuilder } from "../../xml/nodes.ts";
import { XmlReader } from "../../xml/reader.ts";
import { trustedKeysIn } from "../keys/public_keys.ts";
import { DS } from "./algorithms.ts";
import { checkSignatures, referencesOf } from "./check.ts";
import { distrust, SignatureError } from "./distrust.ts";
import { idsOf, isSignature } from "./ids.ts";
import { IndexedDocument } from "./transforms.ts";

/** Whether an element is a signature's KeyInfo or properties, which say something of the signature alone. */
function describesSignature(node: ElementNode): boolean {
  const { ns, local } = node.tag;
  const isOwn = ns === DS
    ? /^(KeyInfo|SignaturePropert(y|ies))$/.test(local)
    : /^Signed(Signature)?Properties$/.test(local);
  return isOwn && ancestorsOf(node).some(isSignature);
}

/** Each element that a signature refers to, with those signatures. None of them has been checked yet. */
export function claimsIn(index: IndexedDocument): Map<ElementNode, ElementNode[]> {
  const claims = new Map<ElementNode, ElementNode[]>();
  for (const signature of index.nodes.filter(isSignature)) {
    const targets = referencesOf(signature).flatMap((reference) => index.targetOf(reference) ?? []);
    for (const element of new Set(targets.map((target) => isNode(target) ? target : index.nodes[0]!))) {
      if (!describesSignature(element)) addTo(claims, element, signature);
    }
  }
  return claims;
}

function indexedFrom(xml: string | Uint8Array | ArrayBuffer, limits: SoapLimits): IndexedDocument {
  const text = documentText(xml);
  bound(limits, "replyBytes", text.length);
  const builder = new NodeBuilder([], limits);
  new XmlReader(builder, limits).write(text, true);
  return new IndexedDocument(builder.document, "document");
}

/**
 * Checks a document's XML Signature, and gives the text of what one of the certificates has signed and nothing else.
 * Read that text, and not the document. Throws `SignatureError`.
 */
export async function verifyXml(xml: string | Uint8Array | ArrayBuffer, options: {
  /** PEM, DER or a public `CryptoKey`. Each is trusted as it is: no chain is followed, and no dates are looked at. */
  certificate:
    | string
    | Uint8Array
    | ArrayBuffer
    | Parameters<typeof crypto.subtle.verify>[1]
    | ReadonlyArray<string | Uint8Array | ArrayBuffer | Parameters<typeof crypto.subtle.verify>[1]>;
  /** The local name of the signed element to give, where several are signed. */
  element?: string;
  /** Or its id. */
  id?: string;
  /** Bounds to change. */
  limits?: Partial<SoapLimits>;
}): Promise<string> {
  const { element, id } = options;
  const keys = trustedKeysIn(options.certificate);
  try {
    const index = indexedFrom(xml, limitsOf(options.limits));
    const claims = [...claimsIn(index)].filter(([node]) =>
      node.tag.local === (element ?? node.tag.local) && (id === undefined || idsOf(node).includes(id))
    );
    if (claims.length > 1) distrust("Several elements are signed; name just one with `element` or `id`");
    const [wanted, signatures] = claims[0] ??
      distrust(`The document has no signature of ${element ?? (id === undefined ? "any of its content" : "that id")}`);
    const parts = await checkSignatures(signatures, index, keys);
    return parts.find(({ target }) => elementAt(target) === wanted)!.canonical;
  } catch (cause) {
    if (!(cause instanceof DecodeError)) throw cause;
    throw new SignatureError(`The document's signature cannot be checked: ${cause.message}`, { cause });
  }
}
