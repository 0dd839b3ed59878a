import type { SoapLimits } from "../api.ts";
import { bound, refuse } from "../limits.ts";
import { ILLEGAL, lookUp, NCNAME, type Scope, XML, XMLNS } from "./names.ts";
import { isBlank, unescapeXml } from "./text.ts";

/** The name of an element or attribute. */
export interface XmlName {
  qname: string;
  prefix: string;
  local: string;
  ns: string;
}

/** A start tag. The reader reuses it, so a handler copies what it keeps past the element's end. */
export interface Tag extends XmlName {
  /** The names that go with the values passed to `open`, declarations included. It may be longer than they are. */
  attributes: XmlName[];
  scope: Scope | undefined;
  /** The handler's to use; cleared when the tag's meaning changes. */
  memo?: unknown;
}

/** Receives a document's content. Text may come in several pieces. */
export interface XmlHandler {
  open(tag: Tag, values: string[]): void;
  text(text: string): void;
  close(): void;
  /** May take a whole element of plain text and no attributes at once. Where it declines, the usual events follow. */
  leaf?(tag: Tag, text: string): boolean;
}

/**
 * A name at one path of the document. Messages repeat themselves, so each remembers what followed it last time, and
 * one comparison usually replaces scanning, checking and resolving a name.
 */
interface Known extends Tag {
  attributes: Known[];
  /** An element's end tag; an attribute's text up to its opening quote. */
  literal: string;
  parent: Known | undefined;
  next: Known | undefined;
  first: Known | undefined;
  children: Map<string, Known> | undefined;
}

const NAME = /[^ \t\n/>]*/y;
const ATTRIBUTE = /[ \t\n]*(?=\/?>)|[ \t\n]+([^ \t\n=>]+)[ \t\n]*=[ \t\n]*["']/y;
const DECLARATION =
  /^xml\s+version\s*=\s*(["'])1\.\d+\1(\s+encoding\s*=\s*(["'])[A-Za-z][-.\w]*\3)?(\s+standalone\s*=\s*(["'])(yes|no)\5)?\s*$/;
const NO_VALUES: string[] = [];

function malformed(what: string): never {
  return refuse(`malformed XML: ${what}`);
}

function know(qname: string, literal: string, parent?: Known): Known {
  const colon = qname.indexOf(":");
  const prefix = qname.slice(0, Math.max(colon, 0));
  const local = qname.slice(colon + 1);
  if (!NCNAME.test(local) || (colon >= 0 && !NCNAME.test(prefix))) malformed("bad name");
  return {
    qname,
    prefix,
    local,
    ns: "",
    attributes: [],
    scope: undefined,
    memo: undefined,
    literal,
    parent,
    next: undefined,
    first: undefined,
    children: undefined,
  };
}

/** Where the name of `tag` ends if the start tag at `at` has it, else 0. */
function nameEnd(tag: Known | undefined, source: string, at: number): number {
  if (!tag) return 0;
  const end = at + 1 + tag.qname.length;
  if (end >= source.length) return 0;
  const code = source.charCodeAt(end);
  return (code === 62 || code === 32 || code === 47) && source.slice(at + 1, end) === tag.qname ? end : 0;
}

/** A streaming, namespace-aware reader of XML 1.0 without DTDs. It fails only with `DecodeError`. */
export class XmlReader {
  /** The offset of the markup being read, with each line end counted as one character. */
  offset = 0;
  #handler: XmlHandler;
  #limits: SoapLimits;
  #open = know("_", "");
  #previous: Known | undefined;
  #depth = 0;
  #names = 0;
  #rest = "";
  #waited = 0;
  #consumed = 0;
  #afterCr = false;
  #ampersand = 0;
  #brackets = 0;

  constructor(handler: XmlHandler, limits: SoapLimits) {
    this.#handler = handler;
    this.#limits = limits;
    this.#open.scope = { prefix: "xml", uri: XML, outer: undefined, size: 0 };
  }

  /** Reads the next piece of the document; `last` says that there is no more. */
  write(chunk: string, last?: boolean): void {
    const illegal = chunk.search(ILLEGAL);
    let text = illegal < 0 ? chunk : chunk.slice(0, illegal);
    if (this.#afterCr && text[0] === "\n") text = text.slice(1);
    if (chunk) this.#afterCr = chunk.endsWith("\r");
    if (text.includes("\r")) text = text.replace(/\r\n?/g, "\n");
    this.#rest += text;
    this.#waited += text.length;
    // Unfinished markup is scanned from its start again. Doing so only once it has grown keeps the cost linear.
    if (last || illegal >= 0 || this.#rest.length < 1024 + 3 * this.#waited) this.#scan(this.#rest);
    if (illegal >= 0) {
      this.offset = this.#consumed + this.#rest.length;
      malformed("illegal character");
    }
    if (last && (this.#rest || this.#depth || !this.#previous)) malformed("the document is cut off");
  }

  #scan(source: string): void {
    const handler = this.#handler;
    const length = source.length;
    let at = 0;
    this.#ampersand = this.#brackets = -1;
    while (at < length) {
      let end: number;
      if (source.charCodeAt(at) === 60) {
        if (at + 1 === length) break;
        this.offset = this.#consumed + at;
        const code = source.charCodeAt(at + 1);
        end = code === 47
          ? this.#endTag(source, at)
          : code === 33 || code === 63
          ? this.#other(source, at)
          : this.#startTag(source, at);
        if (!end) break;
      } else {
        end = source.indexOf("<", at);
        if (end < 0) {
          // Hold back what may be the start of a reference or of "]]>".
          end = source.lastIndexOf("&");
          if (end < at || source.includes(";", end)) end = length - (source.endsWith("]]") ? 2 : +source.endsWith("]"));
          if (end <= at) break;
        }
        const text = source.slice(at, end);
        if (this.#depth) {
          if (this.#isPlain(source, at, end)) handler.text(text);
          else handler.text(text.includes("]]>") ? malformed("]]> in text") : unescapeXml(text));
        } else if (!isBlank(text)) malformed("text outside the root");
      }
      at = end;
    }
    this.#consumed += at;
    this.#rest = source.slice(at);
    this.#waited = 0;
  }

  /** Whether a stretch of text has no reference and no "]]>". Each is searched for once, not in every stretch. */
  #isPlain(source: string, start: number, end: number): boolean {
    if (this.#ampersand < start && (this.#ampersand = source.indexOf("&", start)) < 0) this.#ampersand = source.length;
    if (this.#brackets < start && (this.#brackets = source.indexOf("]]>", start)) < 0) this.#brackets = source.length;
    return this.#ampersand >= end && this.#brackets >= end;
  }

  // The three readers of markup return where it ends, or 0 where it is not all here yet.

  #startTag(source: string, start: number): number {
    const parent = this.#open;
    const previous = this.#previous;
    let tag = previous ? previous.next : parent.first;
    let at = nameEnd(tag, source, start) || nameEnd(tag = previous, source, start);
    if (!tag || !at) {
      NAME.lastIndex = start + 1;
      NAME.test(source);
      at = NAME.lastIndex;
      if (at === source.length) return 0;
      const qname = source.slice(start + 1, at);
      tag = parent.children?.get(qname);
      if (!tag) {
        // A document of ever new names must not fill memory.
        if (++this.#names % 4096 === 0) {
          for (let up: Known | undefined = parent; up; up = up.parent) up.children = up.first = up.next = undefined;
        }
        (parent.children ??= new Map()).set(qname, tag = know(qname, `</${qname}>`, parent));
      }
      if (previous) previous.next = tag;
      else parent.first = tag;
    }

    const names = tag.attributes;
    let scope = parent.scope!;
    let values = NO_VALUES;
    while (source.charCodeAt(at) !== 62) {
      let name = names[values.length];
      if (!name || source.slice(at, at + name.literal.length) !== name.literal) {
        if (source.startsWith("/>", at)) break;
        ATTRIBUTE.lastIndex = at;
        const match = ATTRIBUTE.exec(source);
        if (!match) return source.includes(">", at) ? malformed(`bad tag <${tag.qname}>`) : 0;
        if (!match[1]) {
          at += match[0].length;
          break;
        }
        names.length = values.length;
        bound(this.#limits, "attributes", names.push(name = know(match[1], match[0])));
        if ((name.prefix || name.local) === "xmlns") name.ns = XMLNS;
        tag.scope = undefined;
      }
      at += name.literal.length;
      const end = source.indexOf(source[at - 1]!, at);
      if (end < 0) return 0;
      let value = source.slice(at, end);
      if (/[<&\t\n]/.test(value)) {
        value = value.includes("<") ? malformed("< in an attribute") : unescapeXml(value.replace(/[\t\n]/g, " "));
      }
      if (values === NO_VALUES) values = [value];
      else values.push(value);
      if (name.ns === XMLNS) scope = this.#declare(name, value, scope);
      at = end + 1;
    }

    if (tag.scope !== scope) {
      const resolve = (prefix: string): string => lookUp(scope, prefix) ?? malformed(`undeclared prefix ${prefix}`);
      names.length = values.length;
      for (const name of names) if (name.prefix && name.ns !== XMLNS) name.ns = resolve(name.prefix);
      if (
        names[1] && new Set(names.map((name) => `${name.ns} ${name.prefix && ":"}${name.local}`)).size < names.length
      ) {
        malformed("repeated attribute");
      }
      tag.ns = resolve(tag.prefix);
      tag.scope = scope;
      tag.memo = undefined;
    }
    if (!this.#depth && previous) malformed("a second root");
    if (this.#depth >= this.#limits.depth) bound(this.#limits, "depth", this.#depth + 1);
    if (
      values === NO_VALUES && source.charCodeAt(at) === 62 && at + 1 < source.length && source.charCodeAt(at + 1) > 32
    ) {
      const end = source.charCodeAt(at + 1) === 60 ? -1 : source.indexOf("<", at);
      const after = end + tag.literal.length;
      const isLeaf = end > 0 && this.#isPlain(source, at, end) && source.slice(end, after) === tag.literal;
      if (isLeaf && this.#handler.leaf?.(tag, source.slice(at + 1, end))) {
        this.#previous = tag;
        return after;
      }
    }
    this.#depth++;
    this.#open = tag;
    this.#previous = undefined;
    this.#handler.open(tag, values);
    return source.charCodeAt(at) === 62 ? at + 1 : this.#close(at + 2);
  }

  #declare(name: Known, uri: string, outer: Scope): Scope {
    // Handing out the same scope again keeps what was resolved under it valid.
    if (name.scope?.outer === outer && name.scope.uri === uri) return name.scope;
    const prefix = name.prefix && name.local;
    if (prefix === "xmlns" || uri === XMLNS || (prefix === "xml") !== (uri === XML) || (prefix && !uri)) {
      malformed(`bad ${name.qname}`);
    }
    if (lookUp(outer, prefix) === uri) return outer;
    bound(this.#limits, "attributes", outer.size + 1);
    return name.scope = { prefix, uri, outer, size: outer.size + 1 };
  }

  #endTag(source: string, at: number): number {
    const { literal, qname } = this.#open;
    let end = at + literal.length;
    if (!literal || source.slice(at, end) !== literal) {
      end = source.indexOf(">", at) + 1;
      if (!end) return 0;
      if (!literal || !source.startsWith(qname, at + 2) || !isBlank(source.slice(at + 2 + qname.length, end - 1))) {
        malformed(literal ? `expected ${literal}` : "stray end tag");
      }
    }
    return this.#close(end);
  }

  #close(end: number): number {
    this.#previous = this.#open;
    this.#open = this.#open.parent!;
    this.#depth--;
    this.#handler.close();
    return end;
  }

  #other(source: string, at: number): number {
    const [opener, closer] = source[at + 1] === "?"
      ? ["<?", "?>"]
      : source[at + 2] === "-"
      ? ["<!--", "-->"]
      : ["<![CDATA[", "]]>"];
    if (!source.startsWith(opener, at)) {
      if (source.length < at + 9) return 0;
      return source.startsWith("<!DOCTYPE", at) ? refuse("a DOCTYPE is not allowed") : malformed("bad <!");
    }
    const end = source.indexOf(closer, at + opener.length);
    if (end < 0) return 0;
    const content = source.slice(at + opener.length, end);
    const target = closer === "?>" && content.split(/[ \t\n]/, 1)[0]!;
    const wellFormed = target === false
      ? closer === "-->" ? !/--|-$/.test(content) : this.#depth
      : /^xml$/i.test(target)
      ? !this.offset && DECLARATION.test(content)
      : NCNAME.test(target);
    if (!wellFormed) malformed(`bad ${opener}`);
    if (closer === "]]>" && content) this.#handler.text(content);
    return end + closer.length;
  }
}
