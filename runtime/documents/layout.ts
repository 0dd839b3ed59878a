// With `--lossless`: what a document needs beyond its values, to be saved again. That is the declarations which only text
// uses, `xsi:schemaLocation`, and the place of each element that the schema lacks.
import type { ChildSlot, Codec, Frame, Slot } from "../codec/codec.ts";
import type { XmlElement } from "../element.ts";
import { own, type Struct } from "../objects.ts";
import type { Simple } from "../types/simple.ts";
import { sendInParts, type Tag } from "../xml/events.ts";
import { expandedName, lookUp, type Scope, XMLNS, XSI } from "../xml/names.ts";
import { LocatingDecoder } from "./positions.ts";

/** The declared element that an unknown one stood before: its property, and its index in that. */
interface Successor {
  key: string;
  occurrence: number;
}

const successors = /* @__PURE__ */ new WeakMap<XmlElement, Successor>();

/** A name before a colon, where another name or `*` follows, as in a QName or a path. */
const MENTIONED_PREFIX = /(?<![-.\w])[A-Za-z_][-.\w]*(?=:[\p{L}_*])/gu;

/** The array of an object that has the elements which its type lacks. Only `--lossless` gives a codec `keep`. */
function unknownElementsOf({ keep, slots }: Codec, value: unknown): XmlElement[] | undefined {
  const last = keep && slots.at(-1);
  const elements = last?.field.any ? (value as Struct | null | undefined)?.[last.key] : undefined;
  return Array.isArray(elements) ? elements : undefined;
}

function takesAttributes({ codec, nil }: Frame): boolean {
  return !nil && !!codec.keep && !!(codec.shape.extraAttributes || codec.shape.anyAttribute);
}

function attributesOf({ value }: Frame): Record<string, string> {
  return ((value as Struct)["$attributes"] ??= {}) as Record<string, string>;
}

/** Reads a document whose tables were made with `--lossless`. */
export class LayoutDecoder extends LocatingDecoder {
  override open(tag: Tag, values: string[]): void {
    super.open(tag, values);
    if (values.length) this.#noteAttributes(tag, values);
  }

  override leaf(tag: Tag, values: string[], text: string): void {
    const { codec, value } = this.frame;
    const hasMoreThanText = values.length > 0 || text.includes(":") || !!unknownElementsOf(codec, value);
    if (hasMoreThanText) sendInParts(this, tag, values, text);
    else super.leaf(tag, values, text);
  }

  override parse(simple: Simple, text: string, attribute?: Slot): unknown {
    const value = super.parse(simple, text, attribute);
    // The value of a QName has its namespace in place of its prefix.
    if (text.includes(":")) this.#keepDeclarations(`${value}`.match(MENTIONED_PREFIX), this.scope);
    return value;
  }

  override enter(slot: ChildSlot): void {
    const { codec, value } = this.frame;
    const unknown = slot === codec.slots.at(-1) ? undefined : unknownElementsOf(codec, value);
    if (unknown) {
      const earlier = slot.repeated ? own(value as Struct, slot.key) as unknown[] | undefined : undefined;
      const successor = { key: slot.key, occurrence: earlier?.length ?? 0 };
      for (let i = unknown.length - 1; i >= 0 && !successors.has(unknown[i]!); i--) {
        successors.set(unknown[i]!, successor);
      }
    }
    super.enter(slot);
  }

  #noteAttributes({ attributes, scope }: Tag, values: string[]): void {
    const { frame } = this;
    const isTyped = !!this.placed && takesAttributes(frame);
    attributes.forEach(({ ns, local, expanded }, i) => {
      const value = values[i]!;
      if (ns === XSI && isTyped && local.endsWith("chemaLocation")) attributesOf(frame)[expanded] = value;
      if (ns === XSI || ns === XMLNS) return;
      // Office's `mc:Ignorable` is a list of prefixes (ECMA-376 part 3).
      const words = value.trim().split(/ +/);
      if (words.every((word) => word && lookUp(scope, word))) this.#keepDeclarations(words, scope);
      const extra = this.placed && (frame.value as Struct | undefined)?.["$attributes"] as Struct | undefined;
      if (extra && own(extra, expanded)) this.#keepDeclarations(value.match(MENTIONED_PREFIX), scope);
    });
  }

  /** Puts the declarations of some prefixes into the `$attributes` of the innermost object that has those. */
  #keepDeclarations(prefixes: string[] | null, scope: Scope | undefined): void {
    let frame: Frame | undefined = this.frame;
    while (frame && !takesAttributes(frame)) frame = frame.parent;
    if (!frame) return;
    for (const prefix of prefixes ?? []) {
      const uri = lookUp(scope, prefix);
      if (uri && prefix !== "xml") attributesOf(frame)[expandedName(XMLNS, prefix)] ??= uri;
    }
  }
}

/** Says, for one object that is being written, which of its unknown elements go before each declared one. */
export class Interleaving {
  readonly codec: Codec;
  readonly #unknown: XmlElement[];
  /** The indexes of the unknown elements that are still to be put back, the next one last. */
  readonly #waiting: number[];
  readonly #written = new Set<number>();
  #slot: Slot | undefined = undefined;
  #occurrence = 0;

  private constructor(codec: Codec, unknown: XmlElement[]) {
    this.codec = codec;
    this.#unknown = unknown;
    this.#waiting = [...unknown.keys()].filter((i) => successors.has(unknown[i]!)).reverse();
  }

  /** The interleaving of an object; `undefined` where it has no unknown elements. */
  static of(codec: Codec, value: unknown): Interleaving | undefined {
    const unknown = unknownElementsOf(codec, value);
    return unknown && new Interleaving(codec, unknown);
  }

  /** What to write for the next occurrence of a slot: the unknown elements that are due, and then `value`. */
  next(slot: Slot, value: unknown): Array<[Slot, unknown]> {
    this.#occurrence = slot === this.#slot ? this.#occurrence + 1 : 0;
    this.#slot = slot;
    const wildcard = this.codec.slots.at(-1)!;
    if (slot === wildcard) return this.#written.has(this.#occurrence) ? [] : [[slot, value]];
    const due: Array<[Slot, unknown]> = [];
    while (this.#waiting.length && this.#isDue(this.#waiting.at(-1)!, slot)) {
      const index = this.#waiting.pop()!;
      this.#written.add(index);
      due.push([wildcard, this.#unknown[index]]);
    }
    return [...due, [slot, value]];
  }

  /** An element whose successor has been removed goes before the next declared element that is left. */
  #isDue(index: number, slot: Slot): boolean {
    const { key, occurrence } = successors.get(this.#unknown[index]!)!;
    if (key === slot.key) return occurrence <= this.#occurrence;
    return (this.codec.byKey.get(key)?.index ?? Infinity) < slot.index!;
  }
}
