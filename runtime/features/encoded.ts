// SOAP encoding (SOAP 1.1 section 5, SOAP 1.2 part 2 section 3) and the RPC conventions that go with it.
import { toBase64 } from "../bytes.ts";
import type { Decoder } from "../codec/decoder.ts";
import type { Slot } from "../codec/link.ts";
import { xmlElement } from "../codec/xml_element.ts";
import { bound, refuse } from "../limits.ts";
import type { Encoding, Message } from "../tables.ts";
import { attachmentAt } from "../types/binary.ts";
import type { Tag, XmlHandler, XmlName } from "../xml/events.ts";
import { SOAP12, SOAP_ENCODING, XMLNS } from "../xml/names.ts";
import { soapArray } from "./soap_array.ts";

const SOAP12_ENCODING = "http://www.w3.org/2003/05/soap-encoding";

/** An element as it was read, without the attributes that only make references. */
interface Start {
  tag: Tag;
  values: string[];
  id: string | undefined;
  href: string | undefined;
  /** It says that it is only there to be referred to. */
  independent: boolean;
}

/** A start tag, text, or `null` for an end tag. */
type Event = Start | string | null;

/** Roughly the characters of an event. */
function sizeOf(event: Start | string): number {
  return typeof event === "string" ? event.length : event.values.reduce((sum, value) => sum + value.length + 8, 32);
}

function copy(tag: Tag, values: string[]): Start {
  const attributes: XmlName[] = [];
  const start: Start = {
    tag: { ...tag, attributes, memo: undefined },
    values: [],
    id: undefined,
    href: undefined,
    independent: false,
  };
  values.forEach((value, i) => {
    const { qname, local, ns } = tag.attributes[i]!;
    if (local === "id" && (!ns || ns === SOAP12_ENCODING)) start.id = value;
    if (qname === "href" && /^(#|cid:)/.test(value) || local === "ref" && ns === SOAP12_ENCODING) start.href = value;
    else if (local === "root" && ns === SOAP_ENCODING) start.independent = value === "0";
    else if (ns !== XMLNS) {
      attributes.push(tag.attributes[i]!);
      start.values.push(value);
    }
  });
  return start;
}

/**
 * Stands between the reader and the decoder. Events pass straight through until the first `id` or `href`; from there
 * on they are kept, since a reference may point forward, and played at the end with each reference replaced.
 */
class Resolver implements XmlHandler {
  #decoder: Decoder;
  #message: Message;
  #events: Event[] = [];
  #ids = new Map<string, number>();
  #active = new Set<number>();
  /** What references have brought in, less what the message itself holds. */
  #expansion = 0;
  #following = 0;
  #readDepth = 0;
  #depth = 0;
  #skipping = 0;

  constructor(decoder: Decoder, message: Message) {
    this.#decoder = decoder;
    this.#message = message;
  }

  open(tag: Tag, values: string[]): void {
    this.#readDepth++;
    const start = copy(tag, values);
    if (start.id !== undefined) this.#ids.set(start.id, this.#events.length);
    if (this.#events.length || start.id !== undefined || start.href) this.#keep(start);
    else this.#open(start, start);
  }

  text(text: string): void {
    if (this.#events.length) this.#keep(text);
    else if (!this.#skipping) this.#decoder.text(text);
  }

  close(): void {
    if (this.#events.length) this.#events.push(null);
    else this.#close();
    if (--this.#readDepth) return;
    for (let at = 0; at < this.#events.length;) at = this.#play(at);
  }

  #keep(event: Start | string): void {
    this.#events.push(event);
    this.#expansion -= sizeOf(event);
  }

  #spend(event: Start | string): void {
    if (this.#following) bound(this.#decoder.limits, "expansion", this.#expansion += sizeOf(event));
  }

  /** Plays one event, or one whole element, and returns the index after it. */
  #play(at: number): number {
    const event = this.#events[at] as Event;
    if (event === null) this.#close();
    else if (typeof event === "string") {
      this.#spend(event);
      if (!this.#skipping) this.#decoder.text(event);
    } else if (!event.href || this.#skipping) return this.#playElement(event, at);
    else {
      this.#spend(event);
      this.#following++;
      this.#follow(event);
      this.#following--;
      // A reference is an empty element.
      for (let depth = 1; depth;) {
        const next = this.#events[++at];
        if (next) this.#spend(next);
        depth += next === null ? -1 : typeof next === "string" ? 0 : 1;
      }
    }
    return at + 1;
  }

  #follow(reference: Start): void {
    let target = reference;
    let at = 0;
    for (let hops = 0; target.href; hops++) {
      if (target.href.startsWith("cid:")) {
        const text = toBase64(attachmentAt(this.#decoder, target.href));
        this.#spend(text);
        this.#open(reference, target);
        if (!this.#skipping) this.#decoder.text(text);
        return this.#close();
      }
      bound(this.#decoder.limits, "depth", hops);
      if (hops) this.#spend(target);
      at = this.#ids.get(target.href.replace(/^#/, "")) ?? refuse(`the reference ${target.href} leads nowhere`);
      target = this.#events[at] as Start;
    }
    if (this.#active.has(at)) refuse(`the reference ${reference.href} is circular`);
    this.#playElement(reference, at);
  }

  /** Plays the element at `at` under the name of `as`. */
  #playElement(as: Start, at: number): number {
    const start = at;
    const source = this.#events[at++] as Start;
    this.#spend(source);
    this.#active.add(start);
    this.#open(as, source);
    while (this.#events[at] !== null) at = this.#play(at);
    this.#close();
    this.#active.delete(start);
    return at + 1;
  }

  #open(as: Start, source: Start): void {
    bound(this.#decoder.limits, "depth", ++this.#depth);
    if (this.#skipping) return void this.#skipping++;
    const { frame } = this.#decoder;
    const { slots, shape } = frame.codec;
    const slot = slots.find(({ local }) => local === as.tag.local) ?? this.#meant(as);
    if (slot === null) return void this.#skipping++;
    // Accessors are matched by their local name.
    const { local, ns } = slot && (this.#depth > 3 || slot.local !== as.tag.local) ? slot : as.tag;
    const { type } = (slot ?? slots[0])?.field ?? {};
    const keepsId = type?.attributes?.().some(({ name }) => name === "id") ||
      as === source && shape === xmlElement && this.#depth > 3;
    const keep = (_: unknown, i: number): boolean => keepsId || source.tag.attributes[i]!.local !== "id";
    const tag = { ...source.tag, local, ns, attributes: source.tag.attributes.filter(keep), memo: undefined };
    this.#decoder.open(tag, source.values.filter(keep));
  }

  /** The slot for an element whose name is not the WSDL's; `null` for one that is no part of the value. */
  #meant({ tag: { local, ns }, id, independent }: Start): Slot | null | undefined {
    const { frame } = this.#decoder;
    const [wrapper] = this.#message.parts;
    const inBody = this.#depth === 3 && frame.slot.local === "Body";
    // Beside the call stand the elements that it refers to.
    if (inBody && (independent || id !== undefined && (frame.last >= 0 || local === "multiRef"))) return null;
    if (ns === "http://www.w3.org/2003/05/soap-rpc" && local === "result") return null;
    // The names of the result and of its first value are only a convention (section 7.1), and some servers have another.
    const operation = frame.last < 0 && /^(.+)Response$/.exec(wrapper?.name === "" ? wrapper.local! : "")?.[1];
    const conventional = inBody
      ? operation && /^_?(result|return|reply|response|)$/i.test(local.replace(operation, ""))
      : operation && frame.slot.field === wrapper && /return|result|gensym/i.test(local);
    const slot = conventional ? frame.codec.slots[0] : undefined;
    if (slot) this.#decoder.warn(`${local} is read as ${slot.local}`, slot.key);
    return slot;
  }

  #close(): void {
    this.#depth--;
    if (this.#skipping) this.#skipping--;
    else this.#decoder.close();
  }
}

/** `use="encoded"` */
export const encoded: Encoding = {
  read: (decoder, message) => new Resolver(decoder, message),
  write(encoder, envelopeNamespace): void {
    const style = envelopeNamespace === SOAP12 ? SOAP12_ENCODING : SOAP_ENCODING;
    encoder.annotate = ({ shape }, depth) => {
      const isArray = shape.uses?.includes(soapArray) && !shape.name;
      const type = encoder.typeAttribute(isArray ? { name: "Array", ns: SOAP_ENCODING } : shape);
      return depth ? type : ` ${encoder.qname(envelopeNamespace, "encodingStyle")}="${style}"${type}`;
    };
  },
};
