// SOAP encoding (SOAP 1.1 section 5, SOAP 1.2 part 2 section 3) and the RPC conventions that go with it.
import { toBase64 } from "../bytes.ts";
import type { Decoder } from "../codec/decoder.ts";
import { link } from "../codec/link.ts";
import { bound, refuse } from "../limits.ts";
import type { Encoding, Message } from "../tables.ts";
import { attachmentAt } from "../types/binary.ts";
import { isXsi, SOAP12, SOAP_ENCODING, XMLNS } from "../xml/names.ts";
import type { Tag, XmlHandler, XmlName } from "../xml/reader.ts";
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
    const { qname, prefix, local, ns } = tag.attributes[i]!;
    if (local === "id" && (!ns || ns === SOAP12_ENCODING)) start.id = value;
    if (qname === "href" && /^(#|cid:)/.test(value) || local === "ref" && ns === SOAP12_ENCODING) start.href = value;
    else if (local === "root" && ns === SOAP_ENCODING) start.independent = value === "0";
    else if (ns !== XMLNS) {
      attributes.push({ qname, prefix, local, ns });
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
  #used = new Set<number>();
  #active = new Set<number>();
  #expansion = 0;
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
    if (this.#events.length || start.id !== undefined || start.href) this.#events.push(start);
    else this.#open(start, start);
  }

  text(text: string): void {
    if (this.#events.length) this.#events.push(text);
    else if (!this.#skipping) this.#decoder.text(text);
  }

  close(): void {
    if (this.#events.length) this.#events.push(null);
    else this.#close();
    if (!--this.#readDepth) { for (let at = 0; at < this.#events.length;) at = this.#play(at); }
  }

  /** Plays one event, or one whole element, and returns the index after it. */
  #play(at: number): number {
    const event = this.#events[at] as Event;
    if (event === null) this.#close();
    else if (typeof event === "string") this.#skipping || this.#decoder.text(event);
    else if (!event.href || this.#skipping) return this.#playElement(event, at, false);
    else {
      this.#follow(event);
      // A reference is an empty element.
      for (let depth = 1; depth;) {
        const next = this.#events[++at];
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
        bound(this.#decoder.limits, "expansion", this.#expansion += text.length);
        this.#open(reference, target);
        if (!this.#skipping) this.#decoder.text(text);
        return this.#close();
      }
      bound(this.#decoder.limits, "depth", hops);
      at = this.#ids.get(target.href.replace(/^#/, "")) ?? refuse(`the reference ${target.href} leads nowhere`);
      target = this.#events[at] as Start;
    }
    if (this.#active.has(at)) refuse(`the reference ${reference.href} is circular`);
    const repeat = this.#used.has(at);
    this.#used.add(at);
    this.#playElement(reference, at, repeat);
  }

  /** Plays the element at `at` under the name of `as`. */
  #playElement(as: Start, at: number, repeat: boolean): number {
    const start = at;
    this.#active.add(start);
    this.#open(as, this.#events[at++] as Start);
    while (this.#events[at] !== null) at = this.#play(at);
    this.#close();
    this.#active.delete(start);
    if (repeat) {
      for (let i = start; i < at; i++) {
        const event = this.#events[i];
        this.#expansion += typeof event === "string" ? event.length : event ? 32 + event.values.join("").length : 0;
      }
      bound(this.#decoder.limits, "expansion", this.#expansion);
    }
    return at + 1;
  }

  #open(as: Start, source: Start): void {
    bound(this.#decoder.limits, "depth", ++this.#depth);
    if (this.#skipping) return void this.#skipping++;
    const { frame } = this.#decoder;
    const { slots } = frame.codec;
    let { local, ns } = as.tag;
    const known = slots.some((slot) => slot.local === local);
    const [wrapper] = this.#message.parts;
    const isRpc = wrapper?.name === "";
    if (this.#depth === 3 && !known) {
      // Beside the call stand the elements that it refers to. The result's own name is only a convention
      // (section 7.1), but one that follows it for another operation is not this one's.
      if (as.independent || as.id !== undefined && (frame.last >= 0 || local === "multiRef")) {
        return void this.#skipping++;
      }
      const inBody = frame.slot.local === "Body";
      if (inBody && isRpc && frame.last < 0 && !local.endsWith("Response")) ({ local, ns } = slots[0]!);
    } else if (this.#depth === 4 && isRpc && frame.slot.field === wrapper && !known && frame.last < 0) {
      if (ns === "http://www.w3.org/2003/05/soap-rpc") return void this.#skipping++;
      // So is the name of the return value, which comes first.
      if (slots[0] && wrapper.local!.endsWith("Response")) ({ local, ns } = slots[0]);
    }
    // Accessors are matched by their local name.
    if (this.#depth > 3) ns = slots.find((slot) => slot.local === local)?.ns ?? ns;

    const next = slots.find((slot) => slot.local === local) ?? slots[0];
    const declaresId = next && link(next.field.type).byKey.has("id") && next.field.type.attributes;
    const keep = (_: unknown, i: number): boolean => {
      const name = source.tag.attributes[i]!;
      return name.local !== "id" || isXsi(name.ns) || !!declaresId;
    };
    const tag = { ...source.tag, local, ns, attributes: source.tag.attributes.filter(keep), memo: undefined };
    this.#decoder.open(tag, source.values.filter(keep));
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
