import type { SoapAttachment, SoapCodecOptions, SoapLimits } from "../api.ts";
import { DecodeError } from "../errors.ts";
import { limitsOf, refuse } from "../limits.ts";
import type { Shape, Simple } from "../tables.ts";
import type { Tag, XmlHandler, XmlName } from "../xml/events.ts";
import { expandedName, isXsi, resolveName, type Scope, SOAP11, SOAP12, XMLNS } from "../xml/names.ts";
import { isBlank } from "../xml/text.ts";
import { type Codec, joinPath, link, put, type Slot, slotOf, type Struct } from "./link.ts";

/** An element, or a repetition of a group, that is being read. */
export interface Frame {
  parent: Frame | undefined;
  slot: Slot;
  codec: Codec;
  value: unknown;
  text: string;
  nil: boolean;
  /** The latest child's slot, how many times it has occurred before, and its array. */
  previous: Slot | undefined;
  run: number;
  list: unknown[] | undefined;
  /** The highest index among the children so far. */
  last: number;
  /** How many required slots have occurred. */
  seen: number;
  /** A child was read as absent; its key holds `undefined` until the end, so that a second copy is noticed. */
  holes: boolean;
  /** The type of the children that have no `xsi:type`, where an encoded array states one. */
  childType?: string | undefined;
}

function frameOf(parent: Frame | undefined, slot: Slot, codec: Codec): Frame {
  return {
    parent,
    slot,
    codec,
    value: codec.struct ? {} : undefined,
    text: "",
    nil: false,
    previous: undefined,
    run: 0,
    list: undefined,
    last: -1,
    seen: 0,
    holes: false,
  };
}

/** The slot for a name: the exact one, else the only one with that local name. */
export function findByName(decoder: Decoder, slots: Slot[], name: XmlName): Slot | undefined {
  const alike = slots.filter((slot) => slot.named && slot.local === name.local);
  const exact = alike.find((slot) => slot.ns === name.ns);
  if (exact || !alike[0] || alike.some((slot) => slot.ns !== alike[0]!.ns)) return exact;
  decoder.warn(`${name.local} is in namespace "${name.ns}", not "${alike[0].ns}"`, alike[0].key);
  return alike[0];
}

/** Builds a value from a reader's events, with nothing in between. */
export class Decoder implements XmlHandler {
  frame: Frame;
  limits: SoapLimits;
  /** The declarations in force at the latest start tag. */
  scope: Scope | undefined;
  attachments: SoapAttachment[] = [];
  /** While set, items at this path go to `records`, and no other repeated element is kept. */
  streamed: string | undefined;
  records: unknown[] = [];
  #options: SoapCodecOptions;
  /** Someone hears of departures from the schema, so they are worth looking for. */
  #heard: boolean;
  #record: Frame | undefined;
  #skipping = 0;

  /** `shape` describes the document: its fields are the possible root elements. */
  constructor(shape: Shape, options: SoapCodecOptions) {
    this.frame = frameOf(undefined, slotOf({ name: "", type: shape }), link(shape));
    this.limits = limitsOf(options.limits);
    this.#options = options;
    this.#heard = !!(options.strict || options.onWarning);
  }

  /** The path of the value being read, with or without array indexes. */
  path(indexes = true): string {
    let path = "";
    for (let frame = this.frame; frame.parent; frame = frame.parent) {
      path = joinPath(frame.slot.key + (indexes && frame.slot.repeated ? `[${frame.parent.run}]` : ""), path);
    }
    return path;
  }

  /** Reports a departure from the schema, at the current value or its property `key`. */
  warn(message: string, key = ""): undefined {
    if (!this.#heard) return;
    const warning = new DecodeError(message, joinPath(this.path(), key));
    if (this.#options.strict) throw warning;
    this.#options.onWarning!(warning);
  }

  /** Converts text; `undefined` where it is empty and the type has no empty value. */
  parse(simple: Simple, text: string, key = ""): unknown {
    const value = simple.read(text, this);
    if (value === undefined) {
      if (isBlank(text)) return this.warn("is empty", key);
      const message = `${JSON.stringify(text.slice(0, 40))} is not a valid ${(simple as Shape).name}`;
      throw new DecodeError(message, joinPath(this.path(), key));
    }
    const broken = this.#heard && simple.check?.(text);
    if (broken) this.warn(broken, key);
    return value;
  }

  open(tag: Tag, values: string[]): void {
    if (this.#skipping) return void this.#skipping++;
    const outer = this.frame.codec;
    let slot = tag.memo as Slot | null | undefined;
    if (outer.find) slot = outer.find(this, tag, values);
    else if (slot?.owner !== outer) {
      slot = findByName(this, outer.slots, tag);
      if (slot?.ns === tag.ns || !this.#heard) tag.memo = slot;
    }
    if (!slot) {
      if (slot === undefined) this.warn(`unknown element ${expandedName(tag.ns, tag.local)}`, tag.local);
      this.#skipping = 1;
      return;
    }
    this.scope = tag.scope;
    const frame = this.enter(slot);
    if (values.length || frame.codec.select || frame.codec.start) this.#start(frame, tag, values);
  }

  /** The short way for the commonest element: a valid simple value in its proper place. */
  leaf(tag: Tag, values: string[], text: string): void {
    if (text && !values.length && this.#takeQuickly(tag, text)) return;
    this.open(tag, values);
    if (text) this.text(text);
    this.close();
  }

  #takeQuickly(tag: Tag, text: string): boolean {
    const { frame } = this;
    const slot = tag.memo as Slot | undefined;
    if (slot?.owner !== frame.codec || !slot.quick || slot.index <= frame.last || this.#skipping) return false;
    let value: unknown;
    this.scope = tag.scope;
    try {
      value = slot.quick.read(text, this);
    } catch { /* The usual way fails again, and knows the path. */ }
    if (value === undefined) return false;
    (frame.value as Struct)[slot.key] = value;
    frame.last = slot.index;
    frame.previous = slot;
    if (slot.required) frame.seen++;
    return true;
  }

  #start(frame: Frame, tag: Tag, values: string[]): void {
    let type: string | undefined;
    for (let i = 0; i < values.length; i++) {
      const { ns, local } = tag.attributes[i]!;
      if (!ns || !isXsi(ns)) continue;
      if (local === "type") type = resolveName(values[i]!, tag.scope) ?? values[i]!.split(":").pop();
      else if (local === "nil" || local === "null") frame.nil = frame.slot.named && /true|1/.test(values[i]!);
    }
    if (frame.nil) return;
    if (frame.codec.select) {
      frame.codec = frame.codec.select(this, type ?? frame.parent!.childType);
      frame.value = frame.codec.struct
        ? frame.codec === frame.slot.codec ? {} : { $type: frame.codec.shape.name }
        : undefined;
    }
    frame.codec.start?.(frame, tag, values);
    for (let i = 0; i < values.length; i++) {
      const name = tag.attributes[i]!;
      if (name.ns === XMLNS || frame.codec.attribute?.(this, name, values[i]!)) continue;
      // SOAP's own attributes, and the id that signing adds, belong to no schema.
      if (name.ns !== SOAP11 && name.ns !== SOAP12 && !isXsi(name.ns) && (name.local !== "Id" || !name.ns)) {
        this.warn(`unknown attribute ${name.qname}`);
      }
    }
  }

  /** Starts a value in a slot of the current frame. */
  enter(slot: Slot): Frame {
    const parent = this.frame;
    const frame = this.frame = frameOf(parent, slot, slot.codec ??= link(slot.field.type));
    if (slot === parent.previous && slot.repeated) {
      if (++parent.run === slot.field.max) this.warn("occurs too often");
    } else {
      const struct = parent.value as Struct;
      const again = (slot.index <= parent.last || slot.shared) && Object.hasOwn(struct, slot.key);
      if (slot.repeated) {
        if (!again) put(struct, slot.key, []);
        parent.run = (parent.list = struct[slot.key] as unknown[]).length;
      } else if (again) refuse("occurs twice");
      if (slot.required && !again) parent.seen++;
      if (slot.index >= parent.last) parent.last = slot.index;
      else if (!parent.codec.shape.unordered) this.warn("is out of order");
      parent.previous = slot;
    }
    if (this.streamed !== undefined && slot.repeated && !this.#record && this.path(false) === this.streamed) {
      this.#record = frame;
    }
    return frame;
  }

  text(text: string): void {
    if (this.#skipping) return;
    const { frame } = this;
    if (frame.codec.simple) frame.text += text;
    else if (frame.codec.text) frame.codec.text(this, text);
    else if (this.#heard && !frame.text && !isBlank(text)) {
      frame.text = text;
      this.warn("unexpected text");
    }
  }

  close(): void {
    if (this.#skipping) return void this.#skipping--;
    while (!this.frame.slot.named && this.frame.slot.field.group) this.leave();
    this.leave();
  }

  /** Ends the current value and stores it. */
  leave(): void {
    const { frame } = this;
    const { slot, codec } = frame;
    const parent = frame.parent!;
    let value: unknown;
    if (frame.nil) value = slot.field.nillable ? null : this.warn("is nil but not nillable");
    else if (!codec.struct && frame.value === undefined) {
      value = this.parse(codec.simple!, frame.text || (slot.field.default ?? ""));
      if (
        codec === slot.codec && !slot.repeated && !slot.shared && slot.key !== "__proto__" && !codec.simple!.check &&
        !codec.select
      ) {
        slot.quick = codec.simple;
      }
      if (value === undefined && slot.field.nillable) value = null;
    } else {
      const struct = frame.value as Struct;
      if (frame.seen < codec.required) this.require(codec.slots.filter((child) => child.required));
      codec.finish?.(this, frame);
      if (frame.holes) { for (const key in struct) if (struct[key] === undefined) delete struct[key]; }
      value = frame.value;
    }
    this.frame = parent;
    if (!slot.repeated) {
      put(parent.value as Struct, slot.key, value);
      if (value === undefined) parent.holes = true;
    } else if (frame === this.#record) {
      this.#record = undefined;
      if (value !== undefined) this.records.push(value);
    } else if (value !== undefined && (this.streamed === undefined || this.#record)) parent.list!.push(value);
  }

  /** Reports those of `slots` that the current value lacks; an array among them becomes empty. */
  require(slots: Slot[]): void {
    const struct = this.frame.value as Struct;
    for (const { key, field } of slots) {
      if (Object.hasOwn(struct, key)) continue;
      if (field.min !== 0) this.warn("is missing", key);
      if (field.repeated && !field.any) put(struct, key, []);
    }
  }
}
