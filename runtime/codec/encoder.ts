import type { SoapAttachment, SoapCodecOptions } from "../api.ts";
import { limitsOf } from "../limits.ts";
import type { Struct } from "../objects.ts";
import { asStruct, expected, reject, within } from "../refusals.ts";
import type { Field } from "../tables.ts";
import type { Simple } from "../types/simple.ts";
import type { XmlElement } from "../element.ts";
import { XSI } from "../xml/names.ts";
import { escapeXml } from "../xml/text.ts";
import { flat, XmlWriter } from "../xml/writer.ts";
import { checkKey, rejectMissing } from "./advice.ts";
import type { ChildSlot, Codec, Slot, Writing } from "./codec.ts";
import { codecOf } from "./link.ts";

/** Text is joined into one piece at this length, while the garbage collector can still drop its parts cheaply. */
const PIECE_LENGTH = 4096;

let encoders = 0;

/** The slots to write for an object with these keys. */
function planFor(codec: Codec, keys: Set<string>): ChildSlot[] {
  const slots: ChildSlot[] = [];
  for (const key of keys) {
    const slot = checkKey(codec, key);
    if (slot?.index !== undefined) slots.push(slot as ChildSlot);
  }
  if (slots.filter((slot) => slot.required).length < codec.required) {
    const missing = codec.slots.find((slot) => slot.required && !keys.has(slot.key));
    if (missing) rejectMissing(codec.shape, missing.key);
  }
  return codec.arrange?.(keys) ?? slots.sort((a, b) => a.index - b.index);
}

/** Whether a `$type` is in place. Where it has picked the codec, it is one of the type's names. */
function namesType(key: unknown, { shape, byKey }: Codec): boolean {
  return key === shape.name || key === shape.local || byKey.has("$type");
}

/** An empty array that need not be there is as good as absent, and so picks no branch of a choice. */
function isEmptyOption({ byKey }: Codec, key: string, item: unknown): boolean {
  if (!Array.isArray(item) || item.length) return false;
  const slot = byKey.get(key);
  return !!slot?.repeated && !slot.required;
}

function checkLength({ optional, min = optional ? 0 : 1, max = Infinity }: Field, { length }: unknown[]): void {
  const isTooShort = length < min && (length > 0 || !optional);
  if (isTooShort) reject(`has ${length} items, and needs at least ${min}`);
  if (length > max) reject(`has ${length} items, and needs at most ${max}`);
}

function rejectSimple({ name, form = "", textual }: Simple, value: unknown): never {
  const wanted = `a valid ${name}${form}`;
  const type = typeof value;
  if (type !== "number" && type !== "bigint") expected(wanted, value);
  return reject(`expected ${wanted}, ${textual ? `got ${type}; use String(value)` : `which this ${type} is not`}`);
}

/** Writes the values of one message. */
export class Encoder extends XmlWriter implements Writing {
  attachments: SoapAttachment[] | undefined = undefined;
  field: Field | undefined = undefined;
  annotate: ((codec: Codec) => string) | undefined = undefined;
  readonly #number = ++encoders;

  constructor(options: SoapCodecOptions) {
    super(options.prefixes ?? {}, limitsOf(options.limits).depth);
  }

  text(simple: Simple, value: unknown, attribute?: boolean): string {
    const text = simple.write(value, this) ?? rejectSimple(simple, value);
    return simple.safe ? text : escapeXml(text, attribute);
  }

  slotsFor(codec: Codec, value: unknown): ChildSlot[] {
    const struct = asStruct(value);
    let keys = codec.writtenKeys;
    // Walking the keys rather than the schema keeps wide types with few values cheap.
    for (const key in struct) {
      const item = struct[key];
      if (item === undefined || !Object.prototype.hasOwnProperty.call(struct, key)) continue;
      if (key === "$type" && !namesType(item, codec)) reject("is not in the schema", key);
      if (!isEmptyOption(codec, key, item)) keys = keys.with(key);
    }
    return keys.plan ??= planFor(codec, keys.keys());
  }

  children(codec: Codec, value: unknown): string {
    let xml = "";
    for (const slot of this.slotsFor(codec, value)) xml += this.property(slot, (value as Struct)[slot.key]);
    return xml;
  }

  property(slot: Slot, value: unknown): string {
    let index: number | undefined;
    try {
      if (!slot.repeated) return this.element(slot, value);
      if (!Array.isArray(value)) return expected("an array", value);
      checkLength(slot.field, value);
      let xml = "";
      let recent = "";
      for (index = 0; index < value.length; index++) {
        const item = this.element(slot, value[index]);
        if (recent.length < PIECE_LENGTH) recent += item;
        else {
          xml += flat(recent, item);
          recent = "";
        }
      }
      return xml + recent;
    } catch (error) {
      throw within(index === undefined ? slot.key : `${slot.key}[${index}]`, error);
    }
  }

  /** One occurrence of a slot. */
  protected element(slot: Slot, value: unknown): string {
    const declared = codecOf(slot);
    if (!slot.named) return slot.field.any ? this.kept(value as XmlElement) : this.#content(declared, value);
    if (slot.writtenBy !== this.#number) {
      slot.written = this.elementName(slot.ns, slot.local, slot.written);
      slot.writtenBy = this.#number;
    }
    const name = slot.written!;
    const isNil = value === null && slot.field.nillable;
    const codec = declared.choose && !isNil ? declared.choose(value) : declared;
    if (codec.kept) return this.kept({ ...value as XmlElement, name: slot.local, namespace: slot.ns });

    this.field = slot.field;
    const outerNamespace = this.defaultNamespace;
    let attributes = this.enterNamespace(name);
    if (isNil) attributes += ` ${this.qname(XSI, "nil")}="true"${codec.nilAttributes?.(this) ?? ""}`;
    else {
      if (this.annotate) attributes += this.annotate(codec);
      else if (codec !== declared) attributes += declared.mark!(this, codec.shape, declared.shape);
      if (codec.attributes) attributes += codec.attributes(this, value);
    }
    const content = isNil ? "" : this.#content(codec, value);
    this.defaultNamespace = outerNamespace;
    return (attributes ? `${name.start}${attributes}>` : name.startTag) + content + name.endTag;
  }

  #content(codec: Codec, value: unknown): string {
    if (!codec.struct && !codec.content) return this.text(codec.simple!, value);
    this.descend();
    const xml = codec.content ? codec.content(this, value) : this.children(codec, value);
    this.depth--;
    return xml;
  }
}
