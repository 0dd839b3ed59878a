// Replaces each reference with the element that it leads to (SOAP 1.1 section 5.4.1, SOAP 1.2 part 2 section 3.1.5).
import { declares, mayRefer, standsForItself } from "./reference_departures.ts";
import { bound, refuse } from "../limits.ts";
import { sendInParts, type Tag, type XmlHandler } from "../xml/events.ts";
import { type Archive, type Recorded, referenceOf, sizeOf } from "./archive.ts";
import type { Codec } from "./codec.ts";
import type { Decoder } from "./decoder.ts";
import { factsOf, type TagFacts } from "./tag_facts.ts";

/** An element, a text, or the end of an element that began before the wait. */
type Held = Recorded | string | { closes: true };

/** A tag without the attributes that only say how it is referred to, and the indexes of those that it keeps. */
interface BareTag {
  tag: Tag;
  indexes: number[];
}

function pick<Item>(items: Item[], indexes: number[]): Item[] {
  return indexes.map((i) => items[i]!);
}

function stripLinks(tag: Tag, { id, reference, root }: TagFacts, keepsId: boolean): BareTag {
  const links = [reference, root, keepsId ? undefined : id];
  const indexes = [...tag.attributes.keys()].filter((i) => !links.includes(i));
  return { tag: { ...tag, attributes: pick(tag.attributes, indexes), memo: undefined }, indexes };
}

function bareTagOf(tag: Tag, facts: TagFacts, keepsId: boolean): BareTag {
  const notes = facts.notes ??= new Map();
  if (!notes.has(keepsId)) notes.set(keepsId, stripLinks(tag, facts, keepsId));
  return notes.get(keepsId);
}

/**
 * Stands before a decoder. Events pass straight through, and an element that has an id is recorded on the way. A
 * reference to what has not come yet makes all that follows wait for the end of the message.
 */
export class References implements XmlHandler {
  readonly #decoder: Decoder;
  readonly #archive: Archive;
  /** The reference at which decoding has stopped, and what has come since. */
  #waiting: Recorded | undefined = undefined;
  #held: Held[] = [];
  #heldDepth = 0;
  /** The elements being replayed, and how many of them were reached by a reference. */
  readonly #replaying: Recorded[] = [];
  #following = 0;

  constructor(decoder: Decoder, archive: Archive) {
    this.#decoder = decoder;
    this.#archive = archive;
  }

  open(tag: Tag, values: string[]): void {
    if (this.#waiting) {
      const element = this.#archive.open(tag, values);
      if (!this.#heldDepth) this.#held.push(element);
      this.#heldDepth++;
      return;
    }
    if (!values.length && !this.#archive.current) return this.#decoder.open(tag, values);
    const codec = this.#decoder.place(tag, values);
    if (this.#isReference(tag, values, codec)) {
      this.#waiting = this.#archive.open(tag, values);
      this.#archive.isHolding = true;
      this.#heldDepth = 1;
      return;
    }
    const { id } = factsOf(tag, values);
    const mayBeTarget = id !== undefined && (!!this.#decoder.encoding || !declares(codec, tag.attributes[id]!));
    if (mayBeTarget || this.#archive.current) this.#archive.open(tag, values);
    this.#begin(tag, values, codec);
  }

  leaf(tag: Tag, values: string[], text: string): void {
    if (!this.#waiting && !this.#archive.current && !(values.length && this.#isLinked(tag, values))) {
      return this.#decoder.leaf(tag, values, text);
    }
    sendInParts(this, tag, values, text);
  }

  text(text: string): void {
    if (this.#archive.current) this.#archive.text(text);
    if (!this.#waiting) this.#decoder.text(text);
    else if (!this.#heldDepth) this.#held.push(text);
  }

  close(): void {
    if (this.#archive.current) this.#archive.close();
    if (!this.#waiting) this.#decoder.close();
    else if (!this.#heldDepth) this.#held.push({ closes: true });
    else {
      this.#heldDepth--;
      if (!this.#heldDepth && !this.#held.length && this.#canResume(this.#waiting)) this.resume();
    }
  }

  /** Decodes all that has been waiting. */
  resume(): void {
    const waiting = this.#waiting;
    if (!waiting) return;
    this.#waiting = undefined;
    this.#archive.isHolding = false;
    this.#follow(waiting, this.#decoder.placed);
    this.#held.splice(0).forEach((item) => {
      if (typeof item === "string" || "tag" in item) this.replay(item);
      else this.#decoder.close();
    });
  }

  /** Decodes what was recorded. */
  replay(item: Recorded | string): void {
    if (this.#following) this.#spend(item);
    if (typeof item === "string") return this.#decoder.text(item);
    const { tag, values, children } = item;
    const text = children[0] ?? "";
    if (children.length < 2 && typeof text === "string" && !this.#isLinked(tag, values)) {
      if (this.#following) this.#spend(text);
      return this.#decoder.leaf(tag, values, text);
    }
    const codec = this.#decoder.place(tag, values);
    if (this.#isReference(tag, values, codec)) this.#follow(item, codec);
    else this.#replayPlaced(this.#decoder.skipping ? { ...item, children: [] } : item, codec);
  }

  #isLinked(tag: Tag, values: string[]): boolean {
    const { id, reference } = factsOf(tag, values);
    return id !== undefined || reference !== undefined;
  }

  #isReference(tag: Tag, values: string[], codec: Codec | undefined): boolean {
    const { reference, type } = factsOf(tag, values);
    if (reference === undefined || this.#decoder.skipping) return false;
    const leadsToId = referenceOf(tag, values) !== undefined;
    if (this.#decoder.encoding) return leadsToId || values[reference]!.startsWith("cid:");
    return leadsToId && mayRefer(codec, tag.attributes[reference]!, type);
  }

  /** Whether the element that is waiting needs nothing that is yet to come. */
  #canResume(waiting: Recorded): boolean {
    return !this.#archive.awaited.size || !this.#decoder.encoding && standsForItself(waiting, true);
  }

  #follow(reference: Recorded, codec: Codec | undefined): void {
    const id = referenceOf(reference.tag, reference.values)!;
    if (!this.#decoder.encoding) {
      if (standsForItself(reference, this.#archive.byId.has(id))) return this.#replayPlaced(reference, codec);
      this.#decoder.warn(`is a reference to #${id}`, "", { kind: "reference" });
    }
    const target = this.#archive.resolve(reference);
    if (this.#replaying.includes(target)) refuse(`the reference #${id} is circular`);
    const children = this.#decoder.encoding?.attached(this.#decoder, target.tag, target.values);
    this.#following++;
    this.#spend(target);
    this.#replayPlaced(children ? { ...target, children } : target, codec, reference.tag);
    this.#following--;
  }

  /** Decodes an element whose own name has been placed, or that of the `referrer` which led to it. */
  #replayPlaced(element: Recorded, codec: Codec | undefined, referrer?: Tag): void {
    this.#replaying.push(element);
    bound(this.#decoder.limits, "depth", this.#replaying.length);
    this.#begin(element.tag, element.values, codec, referrer);
    element.children.forEach(this.replay, this);
    this.#decoder.close();
    this.#replaying.pop();
  }

  #begin(tag: Tag, values: string[], codec: Codec | undefined, referrer?: Tag): void {
    const facts = factsOf(tag, values);
    const { id } = facts;
    // In literal XML, and within kept XML, an id is data of the element that has it.
    const hasLinks = !!referrer || id !== undefined && !!this.#decoder.encoding && !!codec;
    if (!hasLinks) return this.#decoder.begin(tag, values);
    const bare = bareTagOf(tag, facts, id !== undefined && declares(codec, tag.attributes[id]!));
    this.#decoder.begin(bare.tag, pick(values, bare.indexes), referrer);
  }

  #spend(item: Recorded | string): void {
    this.#archive.credit -= sizeOf(item);
    bound(this.#decoder.limits, "expansion", -this.#archive.credit);
  }
}
