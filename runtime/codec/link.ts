import type { Field, Particle, Shape, Simple } from "../tables.ts";
import type { Tag, XmlName } from "../xml/events.ts";
import type { Decoder, Frame } from "./decoder.ts";
import type { Encoder } from "./encoder.ts";

/** An object under construction or inspection. */
export type Struct = Record<string, unknown>;

/** A field, linked into its type. All slots have the same properties, which keeps access to them fast. */
export interface Slot {
  field: Field;
  key: string;
  local: string;
  ns: string;
  /** Its place in schema order; -1 for a property that is no child element. */
  index: number;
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
  /** Its converter, where reading an element needs nothing else. */
  quick: Simple | undefined;
  /** Tags, valid for the encoder whose id is `stamp`. */
  stamp: number;
  open: string;
  close: string;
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
  slots: Slot[];
  byKey: Map<string, Slot>;
  /** How many slots are required. */
  required: number;

  /** Reading: the codec for an `xsi:type`. */
  select?(decoder: Decoder, type: string | undefined): Codec;
  /** Reading: called before the attributes. */
  start?(frame: Frame, tag: Tag, values: string[]): void;
  /** Reading: takes an attribute, or returns false. */
  attribute?(decoder: Decoder, name: XmlName, value: string): boolean;
  /** Reading: the slot for a child; `null` where the child has been dealt with. */
  find?(decoder: Decoder, tag: Tag, values: string[]): Slot | null | undefined;
  /** Reading: takes text between children. */
  text?(decoder: Decoder, text: string): void;
  /** Reading: may check and replace the frame's value. */
  finish?(decoder: Decoder, frame: Frame): void;

  /** Writing: the codec for a value. */
  choose?(value: unknown): Codec;
  /** Writing: the start tag's attributes. */
  attributes?(encoder: Encoder, value: unknown): string;
  /** Writing: the children, where choices decide which they are. */
  arrange?(encoder: Encoder, value: Struct): string;
  /** Writing: replaces the default content. */
  content?(encoder: Encoder, value: unknown): string;
}

/** Caches a function's result for each object. */
export function memo<K extends object, V>(make: (key: K) => V): (key: K) => V {
  const cache = new WeakMap<K, V>();
  return (key) => cache.get(key) ?? cache.set(key, make(key)).get(key)!;
}

/** Every field of a content model, in schema order. */
export function flatten(particles: Particle[]): Field[] {
  return particles.flatMap((particle) => "choice" in particle ? flatten(particle.choice.flat()) : particle);
}

/** A slot for a field. */
export function slotOf(field: Field, index = -1, owner?: Codec): Slot {
  return {
    field,
    key: field.name,
    local: field.local ?? field.name,
    ns: field.ns ?? "",
    index,
    required: !field.optional,
    repeated: !!field.repeated,
    shared: false,
    named: !field.any && !field.group,
    owner,
    codec: undefined,
    quick: undefined,
    stamp: 0,
    open: "",
    close: "",
  };
}

/** The codec for a table, built on first use. */
export const link: (shape: Shape) => Codec = /* @__PURE__ */ memo((shape) => {
  const codec: Codec = {
    shape,
    simple: shape.read && shape as Simple,
    struct: !!shape.fields,
    slots: [],
    byKey: new Map(),
    required: 0,
  };
  for (const field of flatten(shape.fields?.() ?? [])) {
    const slot = slotOf(field, codec.slots.length, codec);
    codec.slots.push(slot);
    codec.byKey.set(slot.key, slot);
    codec.required += +slot.required;
  }
  for (const feature of shape.uses ?? []) feature(codec);
  return codec;
});

/** Sets an own property, even one named `__proto__`. */
export function put(target: object, key: string, value: unknown): void {
  if (key !== "__proto__") (target as Struct)[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Gets an own property, never an inherited one such as `constructor`. */
export function own(source: object, key: string): unknown {
  return Object.hasOwn(source, key) ? (source as Struct)[key] : undefined;
}

/** Joins two pieces of a path such as `order[2].id`. */
export function joinPath(head: string, tail: string): string {
  return head && tail && tail[0] !== "[" ? `${head}.${tail}` : head + tail;
}
