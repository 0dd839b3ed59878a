// The signatures that a document has already, which adding another must not break.
import { addTo } from "../../objects.ts";
import { ancestorsOf, type DocumentNode, elementAt, type ElementNode, nodesIn, trimmedText } from "../../xml/nodes.ts";
import { DS } from "./algorithms.ts";
import { digestedText, referencesOf } from "./check.ts";
import { SignatureError } from "./distrust.ts";
import { isSignature } from "./ids.ts";
import {
  formOfReference,
  idReferredBy,
  type IndexedDocument,
  isOmitted,
  isXPath,
  refersToDocument,
  transformsOf,
} from "./transforms.ts";

/** A Reference of a signature, and what the Reference points to. */
interface EarlierReference {
  signature: ElementNode;
  reference: ElementNode;
  target: ElementNode | DocumentNode;
  /** Is set once the digest has been found wrong, so that it is not computed for each new signature. */
  isWrong?: boolean;
}

/**
 * Each signed document within a batch says `URI=""`, and means itself. Digesting the batch for each of them would take
 * quadratic time, so only this many of the outermost count as signatures of the batch.
 */
const MAX_OF_WHOLE_DOCUMENT = 8;

/** What is added to an element. */
export type Addition = "Signature" | "Id";

/** Whether an addition to `changed`, which is within the target, makes a digest wrong that is right now. */
async function isBrokenBy(earlier: EarlierReference, changed: ElementNode, addition: Addition): Promise<boolean> {
  const { signature, reference, target, isWrong } = earlier;
  if (isWrong) return false;
  try {
    // An XPath is there to leave the other signatures out.
    if (addition === "Signature" && transformsOf(reference).some(isXPath)) return false;
    const form = formOfReference(reference, signature, target);
    if (isOmitted(changed, form)) return false;
    earlier.isWrong = await digestedText(reference, { target, form }) === undefined;
    return !earlier.isWrong;
  } catch (error) {
    // A signature by an algorithm that is not known here may well be valid.
    if (error instanceof SignatureError) return true;
    throw error;
  }
}

/** Knows which elements of a document are signed. */
export class EarlierSignatures {
  readonly #index: IndexedDocument;
  readonly #byElement = new Map<ElementNode, EarlierReference[]>();

  constructor(index: IndexedDocument) {
    this.#index = index;
    const depthOf = (node: ElementNode): number => ancestorsOf(node).length;
    const isOfWhole = (signature: ElementNode): boolean => referencesOf(signature).some(refersToDocument);
    // Of two at one depth, the later was most likely added last.
    const signatures = index.nodes.filter(isSignature).reverse();
    const ofWhole = signatures.filter(isOfWhole).sort((a, b) => depthOf(a) - depthOf(b));
    for (const signature of ofWhole.slice(0, MAX_OF_WHOLE_DOCUMENT)) this.add(signature);
    for (const signature of signatures) if (!isOfWhole(signature)) this.add(signature);
  }

  /** Notes what a signature covers. One without a value is only a placeholder. */
  add(signature: ElementNode): void {
    if (!nodesIn(signature, DS, "SignatureValue").some(trimmedText)) return;
    const index = this.#index;
    for (const reference of referencesOf(signature)) {
      const targets = refersToDocument(reference) ? [index.document] : index.allWithId(idReferredBy(reference) ?? "");
      for (const target of targets) addTo(this.#byElement, elementAt(target), { signature, reference, target });
    }
  }

  /** Throws a `TypeError` where adding something to an element would break a signature. */
  async checkAddition(changed: ElementNode, addition: Addition): Promise<void> {
    for (const covered of [changed, ...ancestorsOf(changed)]) {
      for (const earlier of this.#byElement.get(covered) ?? []) {
        if (!await isBrokenBy(earlier, changed, addition)) continue;
        throw new TypeError(
          `The ${covered.tag.local} is signed already, and a new ${addition} within it would break that signature. ` +
            "Sign an element that has an id, and place the Signature outside what is signed",
        );
      }
    }
  }
}
