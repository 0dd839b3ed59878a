import type { SoapAttachment, SoapCodecOptions, XmlElement } from "../api.ts";
import { EncodeError, reject } from "../errors.ts";
import { limitsOf } from "../limits.ts";
import type { Shape, Simple } from "../tables.ts";
import { isXsi, NCNAME, splitName, XML, XSD, XSI } from "../xml/names.ts";
import { escapeXml } from "../xml/text.ts";
import { type Codec, joinPath, link, own, type Slot, type Struct } from "./link.ts";
import { xmlElement } from "./xml_element.ts";

let encoders = 0;

/** The same error, seen from one level further out. */
export function within(key: string, error: unknown): unknown {
  if (!(error instanceof EncodeError)) return error;
  return new EncodeError(error.message.slice(error.path ? error.path.length + 2 : 0), joinPath(key, error.path));
}

/** Refuses a value of the wrong type. */
export function expected(what: string | undefined, value: unknown): never {
  return reject(`expected ${what}, got ${value === null ? value : Array.isArray(value) ? "array" : typeof value}`);
}

/** The value, if it is an object with properties of its own to write. */
export function asStruct(value: unknown): Struct {
  const plain = typeof value === "object" && Object.prototype.toString.call(value) === "[object Object]";
  return plain ? value as Struct : expected("an object", value);
}

function checkName(name: string): string {
  return typeof name === "string" && NCNAME.test(name) && name !== "xmlns" ? name : reject(`"${name}" is no XML name`);
}

/** Writes the values of one message. Prefixes are collected on the way, for the root to declare. */
export class Encoder {
  /** Where set, `base64Binary` content goes here rather than into the text. */
  attachments: SoapAttachment[] | undefined;
  /** Where set, gives the attributes that SOAP encoding adds to an element. */
  annotate: ((codec: Codec, depth: number) => string) | undefined;
  /** The default namespace at the place being written. */
  defaultNamespace = "";
  /** The `xmlns` attributes for all prefixes handed out. */
  declarations = "";
  #id = ++encoders;
  #wanted: Record<string, string>;
  #prefixes = new Map<string, string>([[XML, "xml"]]);
  #taken = new Set(["xml"]);
  /** The slots and values still to be written at each level, in pairs. One array saves one for each object. */
  #stack: unknown[] = [];
  #top = 0;
  #depth = 0;
  #maxDepth: number;

  constructor(options: SoapCodecOptions) {
    this.#wanted = options.prefixes ?? {};
    this.#maxDepth = limitsOf(options.limits).depth;
  }

  /** The prefix for a namespace: the caller's, else `hint`, else a numbered one. */
  prefix(ns: string, hint?: string): string {
    let prefix = this.#prefixes.get(ns);
    if (!prefix) {
      const wanted = own(this.#wanted, ns) as string | undefined;
      prefix = checkName(wanted || hint || (ns === XSI ? "xsi" : ns === XSD ? "xsd" : `ns${this.#prefixes.size}`));
      while (this.#taken.has(prefix) || !wanted && Object.values(this.#wanted).includes(prefix)) prefix += "_";
      this.#taken.add(prefix);
      this.#prefixes.set(ns, prefix);
      this.declarations += ` xmlns:${prefix}="${escapeXml(ns, true)}"`;
    }
    return prefix;
  }

  /** A qualified name. It is escaped, since that of a type is whatever the WSDL says. */
  qname(ns: string, local: string): string {
    return (ns && `${this.prefix(ns)}:`) + escapeXml(local, true);
  }

  /** The `xsi:type` attribute for a type, if it has a name. */
  typeAttribute({ name, local = name, ns = XSD }: Shape): string {
    return local ? ` ${this.qname(XSI, "type")}="${this.qname(ns, local)}"` : "";
  }

  /** A simple value as escaped text. */
  text(simple: Simple, value: unknown, attribute?: boolean): string {
    const text = simple.write(value, this) ?? expected(`a valid ${(simple as Shape).name}`, value);
    return simple.safe ? text : escapeXml(text, attribute);
  }

  /** The child elements of an object, in schema order. */
  children(codec: Codec, value: unknown): string {
    const struct = asStruct(value);
    const stack = this.#stack;
    const start = this.#top;
    let end = start;
    let required = 0;
    let next = 0;
    // Walking the keys rather than the schema keeps wide types with few values cheap, and V8 reads them fastest so.
    for (const key in struct) {
      const item = struct[key];
      if (item === undefined || !Object.prototype.hasOwnProperty.call(struct, key)) continue;
      let slot: Slot | undefined = codec.slots[next];
      if (slot?.key !== key) slot = codec.byKey.get(key);
      if (!slot && (key !== "$type" || item !== codec.shape.name)) reject("is not in the schema", key);
      if (!slot || slot.index < 0) continue;
      next = slot.index + 1;
      if (slot.required) required++;
      let at = end;
      for (end += 2; at > start && (stack[at - 2] as Slot).index > slot.index; at -= 2) {
        stack[at] = stack[at - 2];
        stack[at + 1] = stack[at - 1];
      }
      stack[at] = slot;
      stack[at + 1] = item;
    }
    if (required < codec.required) {
      reject("is required", codec.slots.find((slot) => slot.required && own(struct, slot.key) === undefined)?.key);
    }
    if (codec.arrange) return codec.arrange(this, struct);
    let xml = "";
    this.#top = end;
    for (let at = start; at < end; at += 2) xml += this.property(stack[at] as Slot, stack[at + 1]);
    this.#top = start;
    return xml;
  }

  /** Every occurrence of one slot. */
  property(slot: Slot, value: unknown): string {
    let index = -1;
    try {
      if (!slot.repeated) return this.#element(slot, value);
      if (!Array.isArray(value)) return expected("an array", value);
      const { optional, min = optional ? 0 : 1, max = Infinity } = slot.field;
      if (value.length > max || (value.length < min && (value.length || !optional))) {
        reject(`has ${value.length} items, and needs at ${value.length < min ? `least ${min}` : `most ${max}`}`);
      }
      let xml = "";
      let recent = "";
      while (++index < value.length) {
        const item = this.#element(slot, value[index]);
        if (recent.length < 4096) recent += item;
        else {
          // `+` builds a tree of small strings. Joining flattens it while the garbage collector can still drop it cheaply.
          xml += [recent, item].join("");
          recent = "";
        }
      }
      return xml + recent;
    } catch (error) {
      throw within(index < 0 ? slot.key : `${slot.key}[${index}]`, error);
    }
  }

  #element(slot: Slot, value: unknown): string {
    const declared = slot.codec ??= link(slot.field.type);
    if (!slot.named) return slot.field.any ? this.raw(value as XmlElement) : this.#content(declared, value);
    if (slot.stamp !== this.#id) {
      const name = own(this.#wanted, slot.ns) === "" ? slot.local : this.qname(slot.ns, slot.local);
      slot.open = `<${name}>`;
      slot.close = `</${name}>`;
      slot.stamp = this.#id;
    }
    const { open, close } = slot;
    const outer = this.defaultNamespace;
    const nil = value === null && slot.field.nillable;
    const codec = declared.choose && !nil ? declared.choose(value) : declared;
    if (codec.shape === xmlElement) return this.raw({ ...value as XmlElement, name: slot.local, namespace: slot.ns });

    let attributes = open.length === slot.local.length + 2 ? this.#enterNamespace(slot.ns) : "";
    if (nil) attributes += ` ${this.qname(XSI, "nil")}="true"`;
    else {
      if (this.annotate) attributes += this.annotate(codec, this.#depth);
      else if (codec !== declared) attributes += this.typeAttribute(codec.shape);
      if (codec.attributes) attributes += codec.attributes(this, value);
    }
    const xml = (attributes ? `${open.slice(0, -1)}${attributes}>` : open) + (nil ? "" : this.#content(codec, value));
    this.defaultNamespace = outer;
    return xml + close;
  }

  #content(codec: Codec, value: unknown): string {
    if (!codec.struct && !codec.content) return this.text(codec.simple!, value);
    this.#descend();
    const xml = codec.content ? codec.content(this, value) : this.children(codec, value);
    this.#depth--;
    return xml;
  }

  #descend(): void {
    if (++this.#depth > this.#maxDepth) reject(`limits.depth (${this.#maxDepth}) is exceeded: is the value circular?`);
  }

  #enterNamespace(ns: string): string {
    return ns === this.defaultNamespace ? "" : ` xmlns="${escapeXml(this.defaultNamespace = ns, true)}"`;
  }

  /** An `XmlElement`. `shadows` holds the prefixes that its ancestors declared for themselves. */
  raw(element: XmlElement, shadows?: Map<string, string>): string {
    const { name, namespace = "", attributes = {}, children, prefixes = {} } = asStruct(element) as Struct & XmlElement;
    if (!Array.isArray(children)) expected("an XmlElement", element);
    const scope = new Map(shadows);
    const outer = this.defaultNamespace;
    let xml = "";
    const attribute = (qname: string, value: unknown): void => {
      xml += ` ${qname}="${escapeXml(typeof value === "string" ? value : expected("a string", value), true)}"`;
    };
    const declare = (prefix: string, uri: string): void => {
      scope.set(prefix, uri);
      attribute(`xmlns:${checkName(prefix)}`, uri);
    };
    const qualify = (ns: string, local: string): string => {
      if (!ns) return checkName(local);
      let prefix = this.prefix(ns);
      while ((scope.get(prefix) ?? ns) !== ns) if (!scope.has(prefix += "_")) declare(prefix, ns);
      return `${prefix}:${checkName(local)}`;
    };
    for (const entry of Object.entries(prefixes)) declare(...entry);
    const qname = qualify(own(this.#wanted, namespace) === "" ? "" : namespace, name);
    if (qname === name) xml += this.#enterNamespace(namespace);
    for (const [key, value] of Object.entries(attributes)) {
      const [ns, local] = splitName(key);
      attribute(qualify(ns, local), isXsi(ns) && local === "type" ? qualify(...splitName(value)) : value);
    }
    xml = `<${qname}${xml}>`;
    this.#descend();
    for (const child of children) xml += typeof child === "string" ? escapeXml(child) : this.raw(child, scope);
    this.#depth--;
    this.defaultNamespace = outer;
    return `${xml}</${qname}>`;
  }
}
