// Tables linked for use, and what the decoder and the encoder offer to the features that extend them.
import type { SoapAttachment } from "../api.ts";
import type { Field, Operation, Shape } from "../tables.ts";
import type { ReadContext, Simple } from "../types/simple.ts";
import type { Tag, XmlHandler, XmlName } from "../xml/events.ts";
import type { WrittenName, XmlWriter } from "../xml/writer.ts";
import type { KeyList } from "./key_list.ts";

/** A field, linked into its type. All slots have the same properties, which keeps access to them fast. */
export interface Slot {
  field: Field;
  key: string;
  local: string;
  ns: string;
  /** Its place among its type's child elements; absent for a property that is no child element. */
  index: number | undefined;
  /** It must be present, whatever else is. */
  required: boolean;
  repeated: boolean;
  /** Another slot has the same key. */
  shared: boolean;
  /** It stands for an element of its own name, rather than a wildcard or a group. */
  named: boolean;
  owner: Codec | undefined;
  /** The linked `field.type`, once needed. */
  codec: Codec | undefined;
  /** Its name as it was last written, and the number of the encoder whose prefixes that has. */
  written: WrittenName | undefined;
  writtenBy: number;
}

/** The slot of a child element. */
export interface ChildSlot extends Slot {
  index: number;
}

/**
 * Tells a type's own attributes from those that make references.
 * @ignore
 */
export interface OwnAttributes {
  /** Whether the type, or one that may stand in for it, declares an attribute. */
  declares(shape: Shape, name: XmlName): boolean;
  /** Whether an element of the type takes any attribute. `type` is its `xsi:type`. */
  takesAny(shape: Shape, type: string | undefined): boolean;
}

/**
 * A table, ready for use. Features fill in the optional steps.
 * @ignore
 */
export interface Codec {
  shape: Shape;
  simple: Simple | undefined;
  /** The value is an object. */
  struct: boolean;
  /** The value is an `XmlElement`. */
  kept: boolean;
  slots: ChildSlot[];
  byKey: Map<string, Slot>;
  /** The named slots, by local name. */
  byLocal: Map<string, ChildSlot[]>;
  /** How many slots are required. */
  required: number;
  /** For the keys of each value that was written, the slots to write. */
  writtenKeys: KeyList<ChildSlot[]>;

  /** Set where the type, or one that may stand in for it, may have attributes. */
  ownAttributes: OwnAttributes | undefined;

  /** Reading: the codec for an `xsi:type`. */
  select: ((reading: Reading, type: string | undefined) => Codec) | undefined;
  /** Reading: may change the frame's codec, value and `nil` by the start tag. */
  refine: ((reading: Reading, tag: Tag, values: string[]) => void) | undefined;
  /** Reading: gives the handler that keeps an undeclared child. */
  keep: ((reading: Reading) => XmlHandler) | undefined;
  /** Reading: takes an attribute, or returns false. */
  attribute: ((reading: Reading, name: XmlName, value: string) => boolean) | undefined;
  /** Reading: the slot for a child, where its name alone does not tell. */
  find: ((reading: Reading, tag: Tag, values: string[]) => ChildSlot | undefined) | undefined;
  /** Reading: deals with a child that has no slot, or returns false. Its content is skipped. */
  stray: ((reading: Reading, tag: Tag, values: string[]) => boolean) | undefined;
  /** Reading: takes text between children. */
  text: ((reading: Reading, text: string) => void) | undefined;
  /** Reading: may check and replace the frame's value. */
  finish: ((reading: Reading, frame: Frame) => void) | undefined;

  /** Writing: the codec for a value. */
  choose: ((value: unknown) => Codec) | undefined;
  /** Writing: the `xsi:type` attribute for another type that `choose` has picked. It goes with `choose`. */
  mark: ((writing: Writing, chosen: Shape, declared: Shape) => string) | undefined;
  /** Writing: what to add to the message about a key that the type lacks. */
  advise: ((key: string) => string) | undefined;
  /** Writing: the start tag's attributes. */
  attributes: ((writing: Writing, value: unknown) => string) | undefined;
  /** Writing: the attributes that a nil element must still have. */
  nilAttributes: ((writing: Writing) => string) | undefined;
  /** Writing: the slots for a value with these keys, where choices decide which they are. */
  arrange: ((keys: Set<string>) => ChildSlot[]) | undefined;
  /** Writing: replaces the default content. */
  content: ((writing: Writing, value: unknown) => string) | undefined;
}

/** An element, or a repetition of a group, that is being read. There is one for each depth, which is used again. */
export class Frame {
  readonly parent: Frame | undefined;
  child: Frame | undefined;
  slot!: Slot;
  codec!: Codec;
  value: unknown;
  text!: string;
  nil!: boolean;
  /** The latest child's slot, how many times it has occurred before, and its array. */
  previous: ChildSlot | undefined;
  run = 0;
  list: unknown[] | undefined;
  /** A child whose slot has at least this index is in order, and the first in its slot. */
  nextIndex = 0;
  /** How many required slots have occurred. */
  seen = 0;
  /** A child was read as absent. Its key holds `undefined` until the end, so that a second copy is noticed. */
  hasAbsent!: boolean;
  /** A child had no slot. */
  hasStray!: boolean;
  /** There was text where only children belong. */
  hasStrayText!: boolean;
  /** The slots that an element of another name has filled. */
  guessed: Set<Slot> | undefined;
  /** Set where the element is a SOAP-encoded array, with what it says of its items. */
  array: { itemType?: string | undefined; sizes?: number[]; items?: ChildSlot } | undefined;

  constructor(parent: Frame | undefined) {
    this.parent = parent;
  }

  /** Starts on a value. */
  start(slot: Slot, codec: Codec): this {
    this.slot = slot;
    this.codec = codec;
    this.value = codec.struct ? {} : undefined;
    this.text = "";
    this.nil = false;
    this.hasAbsent = this.hasStray = this.hasStrayText = false;
    this.previous = this.array = this.guessed = undefined;
    this.nextIndex = this.seen = 0;
    return this;
  }
}

/** The facts of a departure, for a tool that works out how the schema would have to change. */
export type Clue =
  | { kind: "missing" | "nil" | "empty" | "repeated"; slot: Slot }
  | { kind: "value"; slot: Slot; text: string }
  | { kind: "element" | "attribute"; name: XmlName }
  /** A choice has no branch, and `keys` are those of its first; or it has several, and `keys` is empty. */
  | { kind: "choice"; keys: string[] }
  | { kind: "namespace"; slot: Slot; name: XmlName }
  | { kind: "text"; text: string }
  | { kind: "reference" | "order" | "type" | "name" };

/** Is told of each item of each array that a decoder reads, and may take it in place of the array. */
export interface ItemStream {
  enter(frame: Frame): void;
  /** Whether the item that has ended is kept out of its array. */
  takes(frame: Frame, value: unknown): boolean;
}

/** A decoder, as features see it. */
export interface Reading extends ReadContext {
  readonly frame: Frame;
  readonly options: { omitsDefaults?: boolean };
  readonly attachments: SoapAttachment[];
  /** Set where records are handed out as they come, and other arrays stay empty. */
  readonly stream: ItemStream | undefined;
  /** Counts an element that is kept as XML against its limit. */
  readonly countKept: () => void;
  /** How many departures have been reported. A tag's meaning is cached only if it adds none, so that each is reported. */
  readonly departures: number;
  /** The path of the value being read. */
  path(): string;
  /** Reports a departure from the schema, at the current value or its property `key`. */
  warn(message: string, key?: string, clue?: Clue): void;
  /** Refuses what has no single meaning, with `advice` on a patch. It returns only where a listener collects clues. */
  fail(message: string, key: string | undefined, clue: Clue, advice: string): void;
  /** Converts the current element's text or an attribute's; `undefined` where it is empty and may not be. */
  parse(simple: Simple, text: string, attribute?: Slot): unknown;
  /** Starts a value in a slot of the current frame. */
  enter(slot: ChildSlot): void;
  /** Ends the current value and stores it. */
  leave(): void;
  text(text: string): void;
  /** Reports those of `slots` that the current value lacks; an array among them becomes empty. */
  require(slots: Slot[]): void;
}

/** An encoder, as features see it. */
export interface Writing extends XmlWriter {
  /** Where set, `base64Binary` content goes here rather than into the text. */
  attachments: SoapAttachment[] | undefined;
  /** The field of the element that was started last. */
  readonly field: Field | undefined;
  /** Where set, gives the attributes that SOAP encoding adds to an element. */
  annotate: ((codec: Codec) => string) | undefined;
  /** Takes a declaration from `$attributes`, and gives its attribute. Only a document keeps those. */
  declare?(prefix: string, uri: string): string;
  /** A simple value as escaped text. */
  text(simple: Simple, value: unknown, attribute?: boolean): string;
  /** The slots of an object's child elements, in schema order. It refuses keys that are unknown or missing. */
  slotsFor(codec: Codec, value: unknown): ChildSlot[];
  /** The child elements of an object. */
  children(codec: Codec, value: unknown): string;
  /** Every occurrence of one slot. */
  property(slot: Slot, value: unknown): string;
}

/**
 * What `Message.encoding` is: the ways in which SOAP encoding differs from literal XML.
 * @ignore
 */
export interface Encoding {
  /** A tag with the name that the current type has for it. */
  meant(reading: Reading, tag: Tag): Tag;
  /** Whether an element with no slot is no part of any value. */
  ignores(tag: Tag): boolean;
  /** What such messages call the elements that are only there to be referred to. */
  independentName: string;
  /** Whether an element in the Body is the `result` of a call to `operation`, though it is in another namespace. */
  isResult(name: XmlName, result: Slot | undefined, operation: Operation | undefined): boolean;
  /** The content of an element that stands for a MIME part. */
  attached(reading: Reading, tag: Tag, values: string[]): string[] | undefined;
  /** Makes an encoder write `xsi:type` everywhere, and `encodingStyle`. */
  write(writing: Writing, envelopeNamespace: string): void;
}
