import type { SoapAttachment, SoapCodecOptions, SoapLimits } from "../api.ts";
import {
  checkNilIsEmpty,
  readEncodedArray,
  readMissing,
  readSecondCopy,
  readStrayText,
  readUnexpectedNil,
  readUnknownAttribute,
  readUnknownElement,
  reportOutOfOrder,
  reportTooMany,
} from "./structure_departures.ts";
import { readInvalidText } from "./value_departures.ts";
import { DecodeError } from "../errors.ts";
import { memo, put, type Struct } from "../objects.ts";
import { joinPath } from "../refusals.ts";
import { type Operation, type Service, WHOLE_VALUE } from "../tables.ts";
import type { Simple } from "../types/simple.ts";
import { IGNORE, sendInParts, type Tag, type XmlHandler, type XmlName } from "../xml/events.ts";
import type { Scope } from "../xml/names.ts";
import { TreeBuilder } from "../xml/tree.ts";
import type { Archive } from "./archive.ts";
import {
  type ChildSlot,
  type Clue,
  type Codec,
  type Encoding,
  Frame,
  type ItemStream,
  type Reading,
  type Slot,
} from "./codec.ts";
import { codecOf, slotByName, slotOf } from "./link.ts";
import { factsOf, type TagFacts } from "./tag_facts.ts";

/**
 * How to decode values.
 * @ignore
 */
export interface DecodeOptions extends Pick<SoapCodecOptions, "strict" | "onWarning" | "limits"> {
  /** An attribute that is not there stays absent, though it has a default. */
  omitsDefaults?: boolean;
  /** Is called for each departure, with its facts. An error that a patch could lift then counts as a departure too. */
  onClue?: ((departure: DecodeError, frame: Frame, clue: Clue | undefined) => void) | undefined;
}

/** How to read a message. */
export interface ReadOptions extends DecodeOptions {
  /** Overrides what the message says of its charset. */
  charset?: string | undefined;
  /** The path of the items that are handed out as they come. No other array is then filled. */
  streamed?: string | undefined;
  /** Set for a reply, which may name its result otherwise than the WSDL does. */
  call?: { service: Service; operation: Operation } | undefined;
  /** Set by a handler, which leaves the header blocks for other nodes as they are. */
  isOwnHeader?: (tag: Tag, values: string[]) => boolean;
}

/** What the decoders of one message or document share. */
export interface DecoderState {
  options: DecodeOptions;
  limits: Required<SoapLimits>;
  attachments: SoapAttachment[];
  /** Counts the elements that are kept as XML. */
  archive: { count(): void };
  encoding: Encoding | undefined;
}

/** The state of a message, which also records elements. */
export interface MessageState extends DecoderState {
  options: ReadOptions;
  archive: Archive;
}

const requiredSlotsOf = /* @__PURE__ */ memo((codec: Codec) => codec.slots.filter((slot) => slot.required));

/** Builds a value from a reader's events, with nothing in between. */
export class Decoder implements XmlHandler, Reading {
  frame: Frame;
  scope: Scope | undefined = undefined;
  departures = 0;
  readonly limits: Required<SoapLimits>;
  readonly attachments: SoapAttachment[];
  readonly countKept: () => void;
  readonly encoding: Encoding | undefined;
  /** Set this before reading, to take the items of one array as they come. */
  stream: ItemStream | undefined = undefined;
  readonly options: DecodeOptions;
  /** Departures from the schema are reported to someone, so they are worth looking for. */
  readonly isHeard: boolean;
  readonly #trees: TreeBuilder;
  /** Takes the events of an element that is skipped or kept as XML, and of which this many are open. */
  #diversion: XmlHandler | undefined = undefined;
  #diverted = 0;

  /** Reads the children of `root`. */
  constructor(root: Codec, message: DecoderState) {
    this.frame = new Frame(undefined).start(slotOf({ name: WHOLE_VALUE, type: root.shape }), root);
    this.limits = message.limits;
    this.attachments = message.attachments;
    this.encoding = message.encoding;
    this.options = message.options;
    this.isHeard = !!(this.options.strict || this.options.onWarning || this.options.onClue);
    this.countKept = () => message.archive.count();
    this.#trees = new TreeBuilder(this.countKept);
  }

  /** Whether the element that was placed last is skipped. */
  get skipping(): boolean {
    return this.#diversion === IGNORE;
  }

  /** The declared codec of the element that was placed last; absent where it has no slot of its own. */
  get placed(): Codec | undefined {
    return this.#diversion ? undefined : this.frame.codec;
  }

  /** The path of the value being read. */
  path(): string {
    let path = "";
    for (let frame = this.frame; frame.parent; frame = frame.parent) {
      path = joinPath(frame.slot.key + (frame.slot.repeated ? `[${frame.parent.run}]` : ""), path);
    }
    return path;
  }

  /** The error for a departure at the current value, or at its property `key`. */
  protected departure(message: string, key: string, clue: Clue | undefined, advice = ""): DecodeError {
    const error = new DecodeError(message + advice, joinPath(this.path(), key));
    error.kind = clue?.kind;
    if (advice) error.advice = advice;
    return error;
  }

  warn(message: string, key = "", clue?: Clue, advice?: string): void {
    if (!this.isHeard) return;
    this.departures++;
    const warning = this.departure(message, key, clue, advice);
    if (this.options.strict) throw warning;
    this.options.onWarning?.(warning);
    this.options.onClue?.(warning, this.frame, clue);
  }

  fail(message: string, key = "", clue: Clue, advice: string): void {
    if (!this.options.onClue) throw this.departure(message, key, clue, advice);
    this.warn(message, key, clue, advice);
  }

  parse(simple: Simple, text: string, attribute?: Slot): unknown {
    const value = simple.read(text, this);
    if (value === undefined) return readInvalidText(this, simple, text, attribute);
    const broken = this.isHeard ? simple.check?.(text) : undefined;
    if (broken) this.warn(broken, attribute?.key, { kind: "value", slot: attribute ?? this.frame.slot, text });
    return value;
  }

  open(tag: Tag, values: string[]): void {
    const facts = tag.memo as TagFacts | undefined;
    const slot = facts?.slot;
    // Most elements are known by their name, and have no attributes.
    if (slot?.owner === this.frame.codec && !values.length && !this.#diversion && !slot.codec?.select) {
      this.scope = tag.scope;
      return this.enter(slot);
    }
    this.place(tag, values);
    this.begin(tag, values);
  }

  leaf(tag: Tag, values: string[], text: string): void {
    if (this.#diversion) return this.#divertLeaf(this.#diversion, tag, values, text);
    const facts = tag.memo as TagFacts | undefined ?? factsOf(tag, values);
    const before = this.departures;
    const slot = facts.slot?.owner === this.frame.codec ? facts.slot : this.#slotFor(tag, values, facts);
    this.scope = tag.scope;
    const mayBePlain = slot !== undefined && slot === facts.plainSlot && text !== "";
    const isStored = mayBePlain && this.#tryPlain(slot, facts.simple!, text);
    if (isStored) return;
    this.#enterOrDivert(slot, tag, values);
    if (slot?.field.any) {
      this.#trees.leaf(tag, values, text);
      this.frame.value = this.#trees.built;
      return this.leave();
    }
    this.begin(tag, values);
    if (slot && slot !== facts.plainSlot && this.departures === before) this.#noteIfPlain(slot, facts);
    if (text) this.text(text);
    this.close();
  }

  #divertLeaf(diversion: XmlHandler, tag: Tag, values: string[], text: string): void {
    if (diversion.leaf) diversion.leaf(tag, values, text);
    else sendInParts(diversion, tag, values, text);
  }

  /** The short way for the commonest element: a valid simple value in its proper place. */
  #tryPlain(slot: ChildSlot, simple: Simple, text: string): boolean {
    const { frame } = this;
    if (slot.index < frame.nextIndex) return false;
    let value: unknown;
    try {
      value = simple.read(text, this);
    } catch { /* The long way fails again, and knows the path. */ }
    if (value === undefined || (this.isHeard && simple.check?.(text))) return false;
    (frame.value as Struct)[slot.key] = value;
    frame.nextIndex = slot.index + 1;
    frame.previous = slot;
    if (slot.required) frame.seen++;
    return true;
  }

  #noteIfPlain(slot: ChildSlot, facts: TagFacts): void {
    const { struct, simple } = this.frame.codec;
    if (struct || !simple || facts.nil || facts.data.length) return;
    if (slot.repeated || slot.shared || slot.key === "__proto__") return;
    facts.plainSlot = slot;
    facts.simple = simple;
  }

  /** The first half of `open`: finds what an element's name stands for, and gives `placed`. */
  place(tag: Tag, values: string[]): Codec | undefined {
    if (!this.#diversion) this.#enterOrDivert(this.#slotFor(tag, values, factsOf(tag, values)), tag, values);
    return this.placed;
  }

  #slotFor(tag: Tag, values: string[], facts: TagFacts): ChildSlot | undefined {
    const { codec, array } = this.frame;
    if (facts.slot?.owner === codec) return facts.slot;
    if (array?.items) return array.items;
    const meant = this.encoding?.meant(this, tag) ?? tag;
    if (codec.find) return codec.find(this, meant, values);
    const slot = slotByName(this, codec.byLocal, meant);
    if (slot?.ns === meant.ns && meant.local === tag.local) facts.slot = slot;
    return slot;
  }

  #enterOrDivert(slot: ChildSlot | undefined, tag: Tag, values: string[]): void {
    if (slot) return this.enter(slot);
    const isDealtWith = this.frame.codec.stray?.(this, tag, values) || this.encoding?.ignores(tag);
    this.#diversion = isDealtWith ? IGNORE : readUnknownElement(this, tag);
  }

  /** The second half of `open`: reads the attributes. `name` is the one that was placed, where that was another's. */
  begin(tag: Tag, values: string[], name?: XmlName): void {
    if (!this.#diversion) this.#readAttributes(tag, values);
    if (!this.#diversion) return;
    this.#diverted++;
    this.#diversion.open(name ? { ...tag, local: name.local, ns: name.ns } : tag, values);
  }

  #readAttributes(tag: Tag, values: string[]): void {
    const { frame } = this;
    const facts = factsOf(tag, values);
    this.scope = tag.scope;
    frame.nil = facts.nil && frame.slot.named;
    frame.codec.refine?.(this, tag, values);
    if (frame.nil) return;
    const { codec } = frame;
    if (codec.kept) {
      this.#diversion = this.#trees;
      return;
    }
    if (facts.array) readEncodedArray(this);
    for (let i = 0; i < facts.data.length; i++) {
      const index = facts.data[i]!;
      const name = tag.attributes[index]!;
      const isTaken = codec.attribute?.(this, name, values[index]!);
      if (!isTaken) readUnknownAttribute(this, name);
    }
  }

  enter(slot: ChildSlot): void {
    const parent = this.frame;
    this.frame = (parent.child ??= new Frame(parent)).start(slot, slot.codec ?? codecOf(slot));
    if (slot !== parent.previous || !slot.repeated) this.#startRun(parent, slot);
    else {
      parent.run++;
      if (parent.run === slot.field.max) reportTooMany(this, slot);
    }
    if (slot.repeated) this.stream?.enter(this.frame);
  }

  /** Takes a child that does not continue the array of the one before it. */
  #startRun(parent: Frame, slot: ChildSlot): void {
    const struct = parent.value as Struct;
    const isAgain = (slot.index < parent.nextIndex || slot.shared) && Object.hasOwn(struct, slot.key);
    if (slot.repeated) {
      if (!isAgain) put(struct, slot.key, []);
      parent.list = struct[slot.key] as unknown[];
      parent.run = parent.list.length;
    } else if (isAgain) readSecondCopy(this, slot);
    if (slot.required && !isAgain) parent.seen++;
    if (slot.index + 1 >= parent.nextIndex) parent.nextIndex = slot.index + 1;
    else if (!parent.codec.shape.unordered) reportOutOfOrder(this);
    parent.previous = slot;
  }

  text(text: string): void {
    if (this.#diversion) return this.#diversion.text(text);
    const { frame } = this;
    if (frame.codec.simple) frame.text += text;
    else if (frame.codec.text) frame.codec.text(this, text);
    else if (this.isHeard) readStrayText(this, text);
  }

  close(): void {
    const diversion = this.#diversion;
    if (!diversion) {
      while (!this.frame.slot.named && this.frame.slot.field.group) this.leave();
      return this.leave();
    }
    diversion.close();
    this.#diverted--;
    if (this.#diverted) return;
    this.#diversion = undefined;
    if (diversion !== this.#trees) return;
    this.frame.value = this.#trees.built;
    this.leave();
  }

  leave(): void {
    const { frame } = this;
    const { slot } = frame;
    const parent = frame.parent!;
    const value = this.complete();
    this.frame = parent;
    if (!slot.repeated) {
      put(parent.value as Struct, slot.key, value);
      if (value === undefined) parent.hasAbsent = true;
    } else if (!this.stream?.takes(frame, value) && value !== undefined) {
      this.#addItem(parent, slot, value);
    }
  }

  #addItem(parent: Frame, { key }: Slot, item: unknown): void {
    if (parent.list!.length) parent.list!.push(item);
    else {
      // An array that is pushed to takes room for many items, and most have only one.
      parent.list = [item];
      put(parent.value as Struct, key, parent.list);
    }
  }

  /** The current frame's value, now that all of it has been read; `undefined` where it counts as absent. */
  complete(): unknown {
    const { frame } = this;
    const { slot, codec } = frame;
    if (frame.nil) {
      checkNilIsEmpty(this);
      return slot.field.nillable ? null : readUnexpectedNil(this);
    }
    if (!codec.struct) {
      const value = frame.value ?? this.parse(codec.simple!, frame.text || (slot.field.default ?? ""));
      return value === undefined && slot.field.nillable ? null : value;
    }
    const struct = frame.value as Struct;
    if (frame.seen < codec.required) this.require(requiredSlotsOf(codec));
    codec.finish?.(this, frame);
    if (frame.hasAbsent) { for (const key in struct) if (struct[key] === undefined) delete struct[key]; }
    return frame.value;
  }

  require(slots: Slot[]): void {
    for (const slot of slots) if (!Object.hasOwn(this.frame.value as Struct, slot.key)) readMissing(this, slot);
  }
}

/** Gives a refusal that has no path the one at which the decoder stands. Any other error is passed on. */
export function atPath(decoder: Decoder, error: unknown): unknown {
  const path = decoder.path();
  return error instanceof DecodeError && !error.path && path ? new DecodeError(error.message, path) : error;
}
