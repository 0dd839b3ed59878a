// Keeps the places that a reader has learned for the next document of their kind, since small ones hardly repeat
// themselves. One reader at a time has them, and they hold markup alone.
import { entryOf } from "../objects.ts";
import type { Place } from "./place.ts";

/** All is forgotten once the weights of the places add up to this, which is about ten megabytes. */
const MAX_WEIGHT = 1 << 22;

let learned = /* @__PURE__ */ new WeakMap<object, Map<unknown, Place | undefined>>();
let weight = 0;

/** Takes the document that was last kept for a kind. `manner` holds all else that its tags' meaning depends on. */
export function takeLearned(kind: object, manner: unknown): Place | undefined {
  const documents = learned.get(kind);
  const document = documents?.get(manner);
  documents?.set(manner, undefined);
  weight -= document?.weight ?? 0;
  return document;
}

/** Keeps a document's places, once it has been read to its end. */
export function keepLearned(kind: object, manner: unknown, document: Place): void {
  if (document.weight > MAX_WEIGHT) return;
  if (weight + document.weight > MAX_WEIGHT) {
    learned = new WeakMap();
    weight = 0;
  }
  weight += document.weight;
  entryOf(learned, kind, () => new Map()).set(manner, document);
}
