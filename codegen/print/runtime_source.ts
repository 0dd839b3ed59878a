// Written by `deno task embed` from runtime/. Change that folder, not this file.

/** The whole runtime as one module. */
export const RUNTIME_SOURCE: string = `// deno-lint-ignore-file no-control-regex

// errors.ts
/** The base of every error that a client raises itself. */
export class SoapError extends Error {
  /** The class's name, spelled out so that it survives minification. */
  override name = "SoapError";
}

/** The reply's body is a Fault. Throw one from an implementation to send it. */
export class SoapFault<Detail = unknown> extends SoapError {
  /** The class's name. */
  override name = "SoapFault";
  /** The code's local name, as written: \`Client\`, \`Sender\`, \`Server.userException\`. */
  declare readonly code: string;
  /** The local names of the SOAP 1.2 subcodes, outermost first. */
  declare readonly subcodes: string[];
  /** The text for people. */
  declare readonly reason: string;
  /** The WSDL's name for the fault, where the detail is a declared one. */
  declare readonly faultName: string | undefined;
  /** The declared element's content, else the detail's elements as \`XmlElement[]\`. */
  declare readonly detail: Detail;
  /** The HTTP status. */
  declare readonly status: number;

  /** Makes a fault. \`code\` must be an XML name, and defaults to \`Server\`. */
  constructor(fault: {
    reason: string;
    code?: string;
    subcodes?: string[];
    faultName?: string | undefined;
    detail?: Detail;
    status?: number;
  }) {
    const { reason, code = "Server", subcodes = [], faultName, detail = [], status = 500 } = fault;
    super(reason);
    Object.assign(this, { reason, code, subcodes, faultName, detail, status });
  }
}

/** A failing status with no Fault, or a reply that is not SOAP. */
export class HttpError extends SoapError {
  /** The class's name. */
  override name = "HttpError";
  /** The HTTP status. */
  declare status: number;
  /** The start of the reply's body. */
  declare body: string;

  /** Makes the error. */
  constructor(message: string, status: number, body: string) {
    super(\`HTTP \${status}: \${message}\`);
    this.status = status;
    this.body = body;
  }
}

/** A message is malformed, cut off, not of its type or past a limit. */
export class DecodeError extends SoapError {
  /** The class's name. */
  override name = "DecodeError";
  /** Where in the value, such as \`order[2].id\`. */
  declare path: string;

  /** Makes the error. */
  constructor(message: string, path = "") {
    super(path ? \`\${path}: \${message}\` : message);
    this.path = path;
  }
}

/** The input does not fit the schema. Nothing was sent. */
export class EncodeError extends SoapError {
  /** The class's name. */
  override name = "EncodeError";
  /** Where in the value, such as \`order[2].id\`. */
  declare path: string;

  /** Makes the error. */
  constructor(message: string, path = "") {
    super(path ? \`\${path}: \${message}\` : message);
    this.path = path;
  }
}

// limits.ts


/** The defaults, with the caller's changes. */
function limitsOf(changes?: Partial<SoapLimits>): SoapLimits {
  const limits: SoapLimits = {
    replyBytes: 1 << 28,
    recordBytes: 1 << 25,
    requestBytes: 1 << 26,
    depth: 512,
    attributes: 1024,
    digits: 4096,
    expansion: 1 << 25,
  };
  for (const name of Object.keys(limits) as Array<keyof SoapLimits>) limits[name] = changes?.[name] ?? limits[name];
  return limits;
}

/** Refuses input. The message's reader adds the path. */
function refuse(message: string): never {
  throw new DecodeError(message);
}

/** Refuses an amount that is past the named limit. */
function bound(limits: SoapLimits, name: keyof SoapLimits, amount: number): void {
  if (amount > limits[name]) refuse(\`limits.\${name} (\${limits[name]}) is exceeded\`);
}

// xml/names.ts
const XML = "http://www.w3.org/XML/1998/namespace";
const XMLNS = "http://www.w3.org/2000/xmlns/";
const XSD = "http://www.w3.org/2001/XMLSchema";
const XSI = "http://www.w3.org/2001/XMLSchema-instance";
const SOAP11 = "http://schemas.xmlsoap.org/soap/envelope/";
const SOAP12 = "http://www.w3.org/2003/05/soap-envelope";
const SOAP_ENCODING = "http://schemas.xmlsoap.org/soap/encoding/";
const XOP = "http://www.w3.org/2004/08/xop/include";

/** NameChar of XML 1.0 section 2.3 without the colon; the look-ahead leaves NameStartChar for the first. */
const NCNAME =
  /^(?![-.\\d\\xb7\\u0300-\\u036f\\u203f\\u2040])[-.\\w\\xb7\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\u037d\\u037f-\\u1fff\\u200c-\\u200d\\u203f\\u2040\\u2070-\\u218f\\u2c00-\\u2fef\\u3001-\\ud7ff\\uf900-\\ufdcf\\ufdf0-\\ufffd\\u{10000}-\\u{effff}]+$/u;

/** Characters that XML 1.0 cannot carry, lone surrogates aside. */
const ILLEGAL = /[\\0-\\x08\\v\\f\\x0e-\\x1f\\ufffe\\uffff]/;

/** The namespace declarations in force, innermost first. */
interface Scope {
  prefix: string;
  uri: string;
  outer: Scope | undefined;
  size: number;
}

/** The URI that a prefix stands for. */
function lookUp(scope: Scope | undefined, prefix: string): string | undefined {
  while (scope && scope.prefix !== prefix) scope = scope.outer;
  return scope ? scope.uri : prefix ? undefined : "";
}

/** \`"{namespace}local"\`, or \`"local"\` in no namespace. */
function expandedName(ns: string | undefined, local: string): string {
  return ns ? \`{\${ns}}\${local}\` : local;
}

/** The namespace and local name of an expanded name. */
function splitName(name: string): [ns: string, local: string] {
  const end = name[0] === "{" ? name.lastIndexOf("}") : -1;
  return [name.slice(1, Math.max(end, 0)), name.slice(end + 1)];
}

/** Expands \`prefix:local\`; \`undefined\` where the prefix is not declared. Tables and kept XML hold it expanded. */
function resolveName(text: string, scope: Scope | undefined): string | undefined {
  const name = text.trim();
  if (name[0] === "{") return name;
  const colon = name.indexOf(":");
  const ns = lookUp(scope, name.slice(0, Math.max(colon, 0)));
  return ns === undefined ? ns : expandedName(ns, name.slice(colon + 1));
}

/** Whether a namespace is that of \`xsi:\`, in its 2001 form or the drafts that old servers still send. */
function isXsi(ns: string): boolean {
  return ns.endsWith("/XMLSchema-instance");
}

// xml/text.ts


const ENTITIES: Record<string, string> = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&quot;": '"', "&apos;": "'" };
const ESCAPES: Record<string, string> = { "<": "&lt;", ">": "&gt;", "&": "&amp;", '"': "&quot;" };
const NOT_PLAIN = /[^ !#-%'-;=?-\\ud7ff]/;

function isIllegal(text: string): boolean {
  return ILLEGAL.test(text) || /\\p{Cs}/u.test(text);
}

/** Replaces character references and the five predefined entities. No other entity is ever expanded. */
function unescapeXml(text: string): string {
  let result = "";
  let from = 0;
  for (let at; (at = text.indexOf("&", from)) >= 0;) {
    const end = text.indexOf(";", at) + 1;
    const reference = text.slice(at, end);
    let character = ENTITIES[reference];
    if (!character) {
      const code = /^&#(\\d+|x[\\da-fA-F]+);$/.test(reference) ? +("0" + reference.slice(2, -1)) : 0;
      character = String.fromCodePoint(code > 0x10ffff ? 0 : code);
      if (isIllegal(character)) refuse("malformed XML: bad reference after &");
    }
    result += text.slice(from, at) + character;
    from = end;
  }
  return result + text.slice(from);
}

/** Makes text safe as content or as an attribute's value, keeping the white space that a parser would change. */
function escapeXml(text: string, attribute?: boolean): string {
  if (!NOT_PLAIN.test(text)) return text;
  if (isIllegal(text)) throw new EncodeError("holds a character that XML cannot carry");
  return text.replace(attribute ? /[<>&"\\t\\n\\r]/g : /[<>&\\r]/g, (c) => ESCAPES[c] ?? \`&#\${c.charCodeAt(0)};\`);
}

/** Whether text is only XML white space. */
function isBlank(text: string): boolean {
  return !/[^ \\t\\n\\r]/.test(text);
}

// xml/reader.ts


/** The name of an element or attribute. */
interface XmlName {
  qname: string;
  prefix: string;
  local: string;
  ns: string;
}

/** A start tag. The reader reuses it, so a handler copies what it keeps past the element's end. */
interface Tag extends XmlName {
  /** The names that go with the values passed to \`open\`, declarations included. It may be longer than they are. */
  attributes: XmlName[];
  scope: Scope | undefined;
  /** The handler's to use; cleared when the tag's meaning changes. */
  memo?: unknown;
}

/** Receives a document's content. Text may come in several pieces. */
interface XmlHandler {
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

const NAME = /[^ \\t\\n/>]*/y;
const ATTRIBUTE = /[ \\t\\n]*(?=\\/?>)|[ \\t\\n]+([^ \\t\\n=>]+)[ \\t\\n]*=[ \\t\\n]*["']/y;
const DECLARATION =
  /^xml\\s+version\\s*=\\s*(["'])1\\.\\d+\\1(\\s+encoding\\s*=\\s*(["'])[A-Za-z][-.\\w]*\\3)?(\\s+standalone\\s*=\\s*(["'])(yes|no)\\5)?\\s*$/;
const NO_VALUES: string[] = [];

function malformed(what: string): never {
  return refuse(\`malformed XML: \${what}\`);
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

/** Where the name of \`tag\` ends if the start tag at \`at\` has it, else 0. */
function nameEnd(tag: Known | undefined, source: string, at: number): number {
  if (!tag) return 0;
  const end = at + 1 + tag.qname.length;
  if (end >= source.length) return 0;
  const code = source.charCodeAt(end);
  return (code === 62 || code === 32 || code === 47) && source.slice(at + 1, end) === tag.qname ? end : 0;
}

/** A streaming, namespace-aware reader of XML 1.0 without DTDs. It fails only with \`DecodeError\`. */
class XmlReader {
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

  /** Reads the next piece of the document; \`last\` says that there is no more. */
  write(chunk: string, last?: boolean): void {
    const illegal = chunk.search(ILLEGAL);
    let text = illegal < 0 ? chunk : chunk.slice(0, illegal);
    if (this.#afterCr && text[0] === "\\n") text = text.slice(1);
    if (chunk) this.#afterCr = chunk.endsWith("\\r");
    if (text.includes("\\r")) text = text.replace(/\\r\\n?/g, "\\n");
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
        (parent.children ??= new Map()).set(qname, tag = know(qname, \`</\${qname}>\`, parent));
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
        if (!match) return source.includes(">", at) ? malformed(\`bad tag <\${tag.qname}>\`) : 0;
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
      if (/[<&\\t\\n]/.test(value)) {
        value = value.includes("<") ? malformed("< in an attribute") : unescapeXml(value.replace(/[\\t\\n]/g, " "));
      }
      if (values === NO_VALUES) values = [value];
      else values.push(value);
      if (name.ns === XMLNS) scope = this.#declare(name, value, scope);
      at = end + 1;
    }

    if (tag.scope !== scope) {
      const resolve = (prefix: string): string => lookUp(scope, prefix) ?? malformed(\`undeclared prefix \${prefix}\`);
      names.length = values.length;
      for (const name of names) if (name.prefix && name.ns !== XMLNS) name.ns = resolve(name.prefix);
      if (
        names[1] && new Set(names.map((name) => \`\${name.ns} \${name.prefix && ":"}\${name.local}\`)).size < names.length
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
      malformed(\`bad \${name.qname}\`);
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
        malformed(literal ? \`expected \${literal}\` : "stray end tag");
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
    const target = closer === "?>" && content.split(/[ \\t\\n]/, 1)[0]!;
    const wellFormed = target === false
      ? closer === "-->" ? !/--|-$/.test(content) : this.#depth
      : /^xml$/i.test(target)
      ? !this.offset && DECLARATION.test(content)
      : NCNAME.test(target);
    if (!wellFormed) malformed(\`bad \${opener}\`);
    if (closer === "]]>" && content) this.#handler.text(content);
    return end + closer.length;
  }
}

// plugins/request.ts


/** The start tag of a header block or of the Body. */
interface Block {
  ns: string;
  local: string;
  scope: Scope | undefined;
  /** Attribute values by \`"{namespace}local"\`. */
  attributes: Map<string, string>;
}

/** A copy of the request with one HTTP header set. */
function withHeader(request: SoapRequest, name: string, value: string): SoapRequest {
  const headers = new Headers(request.headers);
  headers.set(name, value);
  return { ...request, headers };
}

/** Reads XML that this client wrote, and to which no limit applies. */
function readOwn(xml: string, handler: XmlHandler): void {
  new XmlReader(handler, limitsOf({ depth: Infinity, attributes: Infinity })).write(xml, true);
}

/** The start tags of the header blocks, in their order, and last that of the Body. */
function blocksOf(request: SoapRequest): Block[] {
  const blocks: Block[] = [];
  const soapBody = \`\${request.soapBody.slice(0, request.soapBody.indexOf(">"))}/>\`;
  let depth = 0;
  readOwn({ ...request, soapBody }.envelope(), {
    open({ ns, local, scope, attributes }, values): void {
      if (++depth !== 3 && (depth !== 2 || local !== "Body")) return;
      const entries = values.map((value, i) => [\`{\${attributes[i]!.ns}}\${attributes[i]!.local}\`, value] as const);
      blocks.push({ ns, local, scope, attributes: new Map(entries) });
    },
    text(): void {},
    close: () => void depth--,
  });
  return blocks;
}

// plugins/addressing.ts


const WSA = "http://www.w3.org/2005/08/addressing";

/** An action sent over HTTP must be empty or agree with the header (SOAP binding, sections 2.4 and 4.2). */
function withMatchingAction(request: SoapRequest): SoapRequest {
  const quoted = \`"\${request.action}"\`;
  if (request.version === "1.2") {
    const type = request.headers.get("content-type")!.replace(/action="[^"]*"/, () => \`action=\${quoted}\`);
    return withHeader(request, "content-type", type);
  }
  return request.headers.get("soapaction") === '""' ? request : withHeader(request, "soapaction", quoted);
}

/**
 * Sends the WS-Addressing 1.0 headers Action, MessageID, ReplyTo and To, except those that the call already has.
 * \`to\` replaces the endpoint as the To address.
 */
export function addressing(options: { to?: string } = {}): SoapPlugin {
  return {
    send(request, next): Promise<Response> {
      const given = blocksOf(request).filter((block) => block.ns === WSA).map((block) => block.local);
      const blocks = Object.entries({
        Action: escapeXml(request.action),
        MessageID: \`urn:uuid:\${crypto.randomUUID()}\`,
        ReplyTo: \`<wsa:Address>\${WSA}/anonymous</wsa:Address>\`,
        To: escapeXml(options.to ?? request.url),
      }).filter(([name]) => !given.includes(name))
        .map(([name, content]) => \`<wsa:\${name} xmlns:wsa="\${WSA}">\${content}</wsa:\${name}>\`);
      const base = given.includes("Action") ? request : withMatchingAction(request);
      return next({ ...base, soapHeaders: [...blocks, ...request.soapHeaders] });
    },
  };
}

// bytes.ts
/** The arrays, end to end. */
function concat(chunks: Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0]!;
  const all = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    all.set(chunk, at);
    at += chunk.length;
  }
  return all;
}

/** Bytes as UTF-8, forgiving what is not. */
function textOf(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes);
}

/** Text as UTF-8. */
function bytesOf(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(text) as Uint8Array<ArrayBuffer>;
}

/** Decodes base64 that may hold white space; \`undefined\` where it is malformed. */
function fromBase64(text: string): Uint8Array<ArrayBuffer> | undefined {
  try {
    const native = (Uint8Array as { fromBase64?(text: string): Uint8Array<ArrayBuffer> }).fromBase64;
    if (native) return native(text);
    const binary = atob(text);
    const bytes = new Uint8Array(binary.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
    return bytes;
  } catch {
    return undefined;
  }
}

/** Encodes base64, on one line. */
function toBase64(bytes: Uint8Array): string {
  const native = (bytes as { toBase64?(): string }).toBase64?.();
  if (native !== undefined) return native;
  const alphabet = bytesOf("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/");
  const { length } = bytes;
  const out = new Uint8Array(Math.ceil(length / 3) * 4);
  for (let i = 0, at = 0; i < length; i += 3, at += 4) {
    const triple = bytes[i]! << 16 | (i + 1 < length ? bytes[i + 1]! << 8 : 0) | (i + 2 < length ? bytes[i + 2]! : 0);
    out[at] = alphabet[triple >> 18]!;
    out[at + 1] = alphabet[triple >> 12 & 63]!;
    out[at + 2] = alphabet[triple >> 6 & 63]!;
    out[at + 3] = alphabet[triple & 63]!;
  }
  return textOf(out.fill(61, out.length - (3 - length % 3) % 3));
}

// codec/link.ts


/** An object under construction or inspection. */
type Struct = Record<string, unknown>;

/** A field, linked into its type. All slots have the same properties, which keeps access to them fast. */
interface Slot {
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
  /** The linked \`field.type\`, once needed. */
  codec: Codec | undefined;
  /** Its converter, where reading an element needs nothing else. */
  quick: Simple | undefined;
  /** Tags, valid for the encoder whose id is \`stamp\`. */
  stamp: number;
  open: string;
  close: string;
}

/**
 * A table, ready for use. Features fill in the optional steps.
 * @ignore
 */
interface Codec {
  shape: Shape;
  simple: Simple | undefined;
  /** The value is an object. */
  struct: boolean;
  slots: Slot[];
  byKey: Map<string, Slot>;
  /** How many slots are required. */
  required: number;

  /** Reading: the codec for an \`xsi:type\`. */
  select?(decoder: Decoder, type: string | undefined): Codec;
  /** Reading: called before the attributes. */
  start?(frame: Frame, tag: Tag, values: string[]): void;
  /** Reading: takes an attribute, or returns false. */
  attribute?(decoder: Decoder, name: XmlName, value: string): boolean;
  /** Reading: the slot for a child; \`null\` where the child has been dealt with. */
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
function memo<K extends object, V>(make: (key: K) => V): (key: K) => V {
  const cache = new WeakMap<K, V>();
  return (key) => cache.get(key) ?? cache.set(key, make(key)).get(key)!;
}

/** Every field of a content model, in schema order. */
function flatten(particles: Particle[]): Field[] {
  return particles.flatMap((particle) => "choice" in particle ? flatten(particle.choice.flat()) : particle);
}

/** A slot for a field. */
function slotOf(field: Field, index = -1, owner?: Codec): Slot {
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
const link: (shape: Shape) => Codec = /* @__PURE__ */ memo((shape) => {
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

/** Sets an own property, even one named \`__proto__\`. */
function put(target: object, key: string, value: unknown): void {
  if (key !== "__proto__") (target as Struct)[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Gets an own property, never an inherited one such as \`constructor\`. */
function own(source: object, key: string): unknown {
  return Object.hasOwn(source, key) ? (source as Struct)[key] : undefined;
}

/** Joins two pieces of a path such as \`order[2].id\`. */
function joinPath(head: string, tail: string): string {
  return head && tail && tail[0] !== "[" ? \`\${head}.\${tail}\` : head + tail;
}

// codec/xml_element.ts


/** The declarations that were in force at each element that was read. */
const scopes = new WeakMap<XmlElement, Scope | undefined>();

/** Keeps the declaration of any prefix that \`text\` may use in a QName, so that it can be written again. */
function keepPrefixes(element: XmlElement, text: string, scope: Scope | undefined): void {
  for (const [, prefix] of text.includes(":") ? text.matchAll(/(?<![-.\\w])([-.\\w]+):/g) : []) {
    const uri = prefix !== "xml" && lookUp(scope, prefix!);
    if (uri) put(element.prefixes ??= {}, prefix!, uri);
  }
}

/** Appends text to an array, joining it to text that is already last. */
function appendText(items: unknown[], text: string): void {
  if (typeof items.at(-1) === "string") items[items.length - 1] += text;
  else items.push(text);
}

function capture(codec: Codec): void {
  const child = slotOf({ name: "children", type: codec.shape, repeated: true, any: [] });
  codec.start = (frame, tag, values) => {
    const element: XmlElement = frame.value = { name: tag.local, children: [] };
    if (tag.ns) element.namespace = tag.ns;
    scopes.set(element, tag.scope);
    values.forEach((value, i) => {
      const { ns, local } = tag.attributes[i]!;
      if (ns === XMLNS) return;
      if (isXsi(ns) && local === "type") value = resolveName(value, tag.scope) ?? value;
      else keepPrefixes(element, value, tag.scope);
      put(element.attributes ??= {}, expandedName(ns, local), value);
    });
  };
  codec.attribute = () => true;
  codec.find = () => child;
  codec.text = (decoder, text) => appendText((decoder.frame.value as XmlElement).children, text);
  codec.finish = (_, frame) => {
    const element = frame.value as XmlElement;
    for (const item of element.children) if (typeof item === "string") keepPrefixes(element, item, scopes.get(element));
  };
}

/** An element kept as it is, in an \`XmlElement\`. */
export const xmlElement: Shape = { uses: [capture] };

/** The child elements of an element. */
function childElements(element: XmlElement | undefined): XmlElement[] {
  return element?.children.filter((child): child is XmlElement => typeof child !== "string") ?? [];
}

/** Gives a handler the events of an element that was kept. */
function replay(
  element: XmlElement,
  handler: XmlHandler,
  local: string = element.name,
  ns: string = element.namespace ?? "",
): void {
  const { attributes = {} } = element;
  const names = Object.keys(attributes).map((qname) => ({
    qname,
    prefix: "",
    ns: splitName(qname)[0],
    local: splitName(qname)[1],
  }));
  handler.open(
    { qname: local, prefix: "", local, ns, attributes: names, scope: scopes.get(element) },
    Object.values(attributes),
  );
  for (const child of element.children) typeof child === "string" ? handler.text(child) : replay(child, handler);
  handler.close();
}

// codec/encoder.ts


let encoders = 0;

/** Refuses a value. The message never quotes it, since it may be a secret. */
function reject(message: string, key?: string): never {
  throw new EncodeError(message, key);
}

/** The same error, seen from one level further out. */
function within(key: string, error: unknown): unknown {
  if (!(error instanceof EncodeError)) return error;
  return new EncodeError(error.message.slice(error.path ? error.path.length + 2 : 0), joinPath(key, error.path));
}

/** Refuses a value of the wrong type. */
function expected(what: string | undefined, value: unknown): never {
  return reject(\`expected \${what}, got \${value === null ? value : Array.isArray(value) ? "array" : typeof value}\`);
}

/** The value, if it is an object with properties of its own to write. */
function asStruct(value: unknown): Struct {
  const plain = typeof value === "object" && Object.prototype.toString.call(value) === "[object Object]";
  return plain ? value as Struct : expected("an object", value);
}

function checkName(name: string): string {
  return typeof name === "string" && NCNAME.test(name) && name !== "xmlns" ? name : reject(\`"\${name}" is no XML name\`);
}

/** Writes the values of one message. Prefixes are collected on the way, for the root to declare. */
class Encoder {
  /** Where set, \`base64Binary\` content goes here rather than into the text. */
  attachments: SoapAttachment[] | undefined;
  /** Where set, gives the attributes that SOAP encoding adds to an element. */
  annotate: ((codec: Codec, depth: number) => string) | undefined;
  /** The default namespace at the place being written. */
  defaultNamespace = "";
  /** The \`xmlns\` attributes for all prefixes handed out. */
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

  /** The prefix for a namespace: the caller's, else \`hint\`, else a numbered one. */
  prefix(ns: string, hint?: string): string {
    let prefix = this.#prefixes.get(ns);
    if (!prefix) {
      const wanted = own(this.#wanted, ns) as string | undefined;
      prefix = checkName(wanted || hint || (ns === XSI ? "xsi" : ns === XSD ? "xsd" : \`ns\${this.#prefixes.size}\`));
      while (this.#taken.has(prefix) || !wanted && Object.values(this.#wanted).includes(prefix)) prefix += "_";
      this.#taken.add(prefix);
      this.#prefixes.set(ns, prefix);
      this.declarations += \` xmlns:\${prefix}="\${escapeXml(ns, true)}"\`;
    }
    return prefix;
  }

  /** A qualified name. It is escaped, since that of a type is whatever the WSDL says. */
  qname(ns: string, local: string): string {
    return (ns && \`\${this.prefix(ns)}:\`) + escapeXml(local, true);
  }

  /** The \`xsi:type\` attribute for a type, if it has a name. */
  typeAttribute({ name, local = name, ns = XSD }: Shape): string {
    return local ? \` \${this.qname(XSI, "type")}="\${this.qname(ns, local)}"\` : "";
  }

  /** A simple value as escaped text. */
  text(simple: Simple, value: unknown, attribute?: boolean): string {
    const text = simple.write(value, this) ?? expected(\`a valid \${(simple as Shape).name}\`, value);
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
        reject(\`has \${value.length} items, and needs at \${value.length < min ? \`least \${min}\` : \`most \${max}\`}\`);
      }
      let xml = "";
      let recent = "";
      while (++index < value.length) {
        const item = this.#element(slot, value[index]);
        if (recent.length < 4096) recent += item;
        else {
          // \`+\` builds a tree of small strings. Joining flattens it while the garbage collector can still drop it cheaply.
          xml += [recent, item].join("");
          recent = "";
        }
      }
      return xml + recent;
    } catch (error) {
      throw within(index < 0 ? slot.key : \`\${slot.key}[\${index}]\`, error);
    }
  }

  #element(slot: Slot, value: unknown): string {
    const declared = slot.codec ??= link(slot.field.type);
    if (!slot.named) return slot.field.any ? this.raw(value as XmlElement) : this.#content(declared, value);
    if (slot.stamp !== this.#id) {
      const name = own(this.#wanted, slot.ns) === "" ? slot.local : this.qname(slot.ns, slot.local);
      slot.open = \`<\${name}>\`;
      slot.close = \`</\${name}>\`;
      slot.stamp = this.#id;
    }
    const { open, close } = slot;
    const outer = this.defaultNamespace;
    const nil = value === null && slot.field.nillable;
    const codec = declared.choose && !nil ? declared.choose(value) : declared;
    if (codec.shape === xmlElement) return this.raw({ ...value as XmlElement, name: slot.local, namespace: slot.ns });

    let attributes = open.length === slot.local.length + 2 ? this.#enterNamespace(slot.ns) : "";
    if (nil) attributes += \` \${this.qname(XSI, "nil")}="true"\`;
    else {
      if (this.annotate) attributes += this.annotate(codec, this.#depth);
      else if (codec !== declared) attributes += this.typeAttribute(codec.shape);
      if (codec.attributes) attributes += codec.attributes(this, value);
    }
    const xml = (attributes ? \`\${open.slice(0, -1)}\${attributes}>\` : open) + (nil ? "" : this.#content(codec, value));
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
    if (++this.#depth > this.#maxDepth) reject(\`limits.depth (\${this.#maxDepth}) is exceeded: is the value circular?\`);
  }

  #enterNamespace(ns: string): string {
    return ns === this.defaultNamespace ? "" : \` xmlns="\${escapeXml(this.defaultNamespace = ns, true)}"\`;
  }

  /** An \`XmlElement\`. \`shadows\` holds the prefixes that its ancestors declared for themselves. */
  raw(element: XmlElement, shadows?: Map<string, string>): string {
    const { name, namespace = "", attributes = {}, children, prefixes = {} } = asStruct(element) as Struct & XmlElement;
    if (!Array.isArray(children)) expected("an XmlElement", element);
    const scope = new Map(shadows);
    const outer = this.defaultNamespace;
    let xml = "";
    const attribute = (qname: string, value: unknown): void => {
      xml += \` \${qname}="\${escapeXml(typeof value === "string" ? value : expected("a string", value), true)}"\`;
    };
    const declare = (prefix: string, uri: string): void => {
      scope.set(prefix, uri);
      attribute(\`xmlns:\${checkName(prefix)}\`, uri);
    };
    const qualify = (ns: string, local: string): string => {
      if (!ns) return checkName(local);
      let prefix = this.prefix(ns);
      while ((scope.get(prefix) ?? ns) !== ns) if (!scope.has(prefix += "_")) declare(prefix, ns);
      return \`\${prefix}:\${checkName(local)}\`;
    };
    for (const entry of Object.entries(prefixes)) declare(...entry);
    const qname = qualify(own(this.#wanted, namespace) === "" ? "" : namespace, name);
    if (qname === name) xml += this.#enterNamespace(namespace);
    for (const [key, value] of Object.entries(attributes)) {
      const [ns, local] = splitName(key);
      attribute(qualify(ns, local), isXsi(ns) && local === "type" ? qualify(...splitName(value)) : value);
    }
    xml = \`<\${qname}\${xml}>\`;
    this.#descend();
    for (const child of children) xml += typeof child === "string" ? escapeXml(child) : this.raw(child, scope);
    this.#depth--;
    this.defaultNamespace = outer;
    return \`\${xml}</\${qname}>\`;
  }
}

// soap/multipart.ts


/** A parameter of a Content-Type. */
function parameter(contentType: string, name: string): string | undefined {
  for (const [, key, quoted, bare] of contentType.matchAll(/;\\s*([-\\w]+)\\s*=\\s*(?:"((?:[^"\\\\]|\\\\.)*)"|([^;\\s]*))/g)) {
    if (key!.toLowerCase() === name) return quoted ?? bare;
  }
  return undefined;
}

function unbracket(id = ""): string {
  return id.replace(/^<|>$/g, "");
}

/** Quoted-printable (RFC 2045 section 6.7). */
function unquote(text: string): Uint8Array {
  const binary = text.replace(
    /=(\\r?\\n|[\\da-f]{2})/gi,
    (_, hex) => hex.trim() && String.fromCharCode(parseInt(hex, 16)),
  );
  return Uint8Array.from(binary, (character) => character.charCodeAt(0));
}

function readPart(part: Uint8Array): SoapAttachment {
  // The part starts with the line end of its delimiter, so a part with no headers has the blank line at once.
  let end = 0;
  while (part[end + 1] !== 10 && (part[end + 1] !== 13 || part[end + 2] !== 10) && end + 1 < part.length) {
    end = part.indexOf(10, end + 1);
    if (end < 0) end = part.length;
  }
  const headers = textOf(part.subarray(0, end)).replace(/\\r?\\n[ \\t]/g, " ");
  const header = (name: string): string | undefined => RegExp(\`\\ncontent-\${name}:(.*)\`, "i").exec(headers)?.[1]?.trim();
  const encoding = header("transfer-encoding") ?? "binary";
  const content = new Uint8Array(part.subarray(end + (part[end + 1] === 13 ? 3 : 2)));
  const bytes = /^base64$/i.test(encoding)
    ? fromBase64(textOf(content))
    : /^quoted/i.test(encoding)
    ? unquote(textOf(content))
    : /^(binary|[78]bit)$/i.test(encoding) && content;
  return { id: unbracket(header("id")), contentType: header("type"), bytes: bytes || refuse("unreadable MIME part") };
}

/** Splits a \`multipart/related\` body (RFC 2046, RFC 2387). The root part comes first. */
function readMultipart(body: Uint8Array, contentType: string): SoapAttachment[] {
  const delimiter = bytesOf(\`--\${parameter(contentType, "boundary")}\`);
  const parts: SoapAttachment[] = [];
  let start = -1;
  for (let line = 0;;) {
    let at = 0;
    while (at < delimiter.length && body[line + at] === delimiter[at]) at++;
    if (at === delimiter.length) {
      at += line;
      const closing = body[at] === 45 && body[at + 1] === 45;
      while (body[at] === 32 || body[at] === 9 || body[at] === 13) at++;
      if (closing || body[at] === 10) {
        if (start >= 0) parts.push(readPart(body.subarray(start, line - (body[line - 2] === 13 ? 2 : 1))));
        if (closing) break;
        start = at;
      }
    }
    line = body.indexOf(10, line) + 1 || refuse("the multipart body is cut off");
  }
  const root = parameter(contentType, "start");
  const index = Math.max(parts.findIndex((part) => root && part.id === unbracket(root)), 0);
  return [parts.splice(index, 1)[0] ?? refuse("the multipart body is empty"), ...parts];
}

// plugins/attachments.ts


const ROOT = "envelope@wsdl2ts.invalid";

function partOf(
  { id, contentType = "application/octet-stream", bytes }: SoapAttachment,
  boundary: string,
): Uint8Array[] {
  if (!/^[!-;=?-~]+$/.test(id)) reject("an id must be ASCII without spaces or angle brackets", "attachments");
  if (!/^[ -~]+$/.test(contentType)) reject("a content type must be printable ASCII", "attachments");
  if (!(bytes instanceof Uint8Array)) expected("an attachment's bytes as a Uint8Array", bytes);
  const headers = \`Content-Type: \${contentType}\\r\\nContent-Transfer-Encoding: binary\\r\\nContent-ID: <\${id}>\`;
  return [bytesOf(\`--\${boundary}\\r\\n\${headers}\\r\\n\\r\\n\`), bytes, bytesOf("\\r\\n")];
}

function pack(request: SoapRequest, xop: boolean): SoapRequest {
  const boundary = \`part-\${crypto.randomUUID()}\`;
  const media = request.version === "1.2" ? "application/soap+xml" : "text/xml";
  const value = parameter(request.headers.get("content-type") ?? "", "action");
  const action = value ? \`; action="\${value}"\` : "";
  const inner = \`"\${media}\${action.replaceAll('"', '\\\\"')}"\`;
  const rootType = xop ? \`application/xop+xml; charset=utf-8; type=\${inner}\` : \`\${media}; charset=utf-8\${action}\`;
  const type = xop ? \`type="application/xop+xml"; start-info=\${inner}\` : \`type="\${media}"\`;
  const parts = [{ id: ROOT, contentType: rootType, bytes: bytesOf(request.envelope()) }, ...request.attachments];
  return {
    ...withHeader(
      request,
      "content-type",
      \`multipart/related; boundary="\${boundary}"; start="<\${ROOT}>"; \${type}\${action}\`,
    ),
    payload: concat([...parts.flatMap((part) => partOf(part, boundary)), bytesOf(\`--\${boundary}--\\r\\n\`)]),
  };
}

/** Sends \`base64Binary\` values, and a call's \`attachments\`, as MIME parts (MTOM). Replies need no plugin. */
export function mtom(): SoapPlugin {
  return { order: 200, xop: true, send: (request, next) => next(pack(request, true)) };
}

/** Sends the parts that a MIME binding declares, under the ids that the WS-I Attachments Profile gives them. */
export function swa(declared: Array<[name: string, contentType: string]>): SoapPlugin {
  return {
    order: 199,
    send(request, next): Promise<Response> {
      const attachments = [...request.attachments];
      for (const [name, type] of declared) {
        const at = attachments.findIndex(({ id }) => id === name);
        const { bytes, contentType = type } = attachments[at] ??
          reject(\`needs one with the id "\${name}"\`, "attachments");
        attachments[at] = {
          id: \`\${encodeURIComponent(name)}=\${crypto.randomUUID()}@wsdl2ts.invalid\`,
          contentType,
          bytes,
        };
      }
      return next(pack({ ...request, attachments }, false));
    },
  };
}

// plugins/auth.ts


/** Sends HTTP Basic credentials (RFC 7617) with every request, in UTF-8. */
export function basicAuth(credentials: { username: string; password: string }): SoapPlugin {
  if (credentials.username.includes(":")) throw new TypeError("A Basic username cannot hold a colon");
  const value = \`Basic \${toBase64(bytesOf(\`\${credentials.username}:\${credentials.password}\`))}\`;
  return { send: (request, next) => next(withHeader(request, "authorization", value)) };
}

/** Sends a bearer token (RFC 6750). A function is asked for the token before each attempt. */
export function bearerAuth(token: string | ((request: SoapRequest) => string | Promise<string>)): SoapPlugin {
  return {
    async send(request, next): Promise<Response> {
      const value = typeof token === "function" ? await token(request) : token;
      // Headers would refuse it too, but with the token in its message.
      if (typeof value !== "string" || !/^[ -~]+$/.test(value.trim())) {
        throw new TypeError("The bearer token must be a string of printable ASCII");
      }
      return next(withHeader(request, "authorization", \`Bearer \${value.trim()}\`));
    },
  };
}

// plugins/cookie_jar.ts


interface Cookie {
  pair: string;
  origin: string;
  path: string;
  expires: number;
}

/** Reads a Set-Cookie header (RFC 6265 section 5.2). */
function parse(header: string, url: URL): Cookie {
  const [pair = "", ...rest] = header.split(";").map((piece) => piece.trim());
  const option = (name: string): string | undefined =>
    rest.filter((piece) => piece.toLowerCase().startsWith(\`\${name}=\`)).pop()?.slice(name.length + 1);
  const path = option("path");
  const maxAge = option("max-age") ?? "";
  const expires = /^-?\\d+$/.test(maxAge) ? Date.now() + 1000 * +maxAge : Date.parse(option("expires") ?? "");
  return {
    pair,
    origin: url.origin,
    path: path?.startsWith("/") ? path : url.pathname.replace(/\\/[^/]*$/, "") || "/",
    expires: isNaN(expires) ? Infinity : expires,
  };
}

function applies({ origin, path }: Cookie, url: URL): boolean {
  return origin === url.origin && \`\${url.pathname}/\`.startsWith(path.endsWith("/") ? path : \`\${path}/\`);
}

/** Keeps the cookies that a service sets and returns them to the same origin. Clients may share one jar. */
export function cookieJar(): SoapPlugin {
  const jar = new Map<string, Cookie>();
  return {
    async send(request, next): Promise<Response> {
      const url = new URL(request.url);
      for (const [key, cookie] of jar) if (cookie.expires <= Date.now()) jar.delete(key);
      const pairs = [...jar.values()].filter((cookie) => applies(cookie, url))
        .sort((a, b) => b.path.length - a.path.length).map((cookie) => cookie.pair);
      const value = [request.headers.get("cookie"), ...pairs].filter(Boolean).join("; ");
      const response = await next(value ? withHeader(request, "cookie", value) : request);
      for (const header of response.headers.getSetCookie()) {
        const cookie = parse(header, url);
        if (cookie.pair.includes("=")) jar.set(\`\${cookie.origin};\${cookie.path};\${cookie.pair.split("=")[0]}\`, cookie);
      }
      return response;
    },
  };
}

// soap/body_reader.ts


/** The charset of XML that starts with \`head\`: the byte-order mark's, else \`stated\`, else the declaration's. */
function charsetOf(head: Uint8Array, stated?: string): string {
  const pair = head[0]! << 8 | head[1]!;
  if (pair === 0xfeff || pair === 0x003c) return "utf-16be";
  if (pair === 0xfffe || pair === 0x3c00) return "utf-16le";
  if (pair === 0xefbb) return "utf-8";
  // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
  const declared = (): string | undefined =>
    /^\\s*<\\?xml[^>]+encoding\\s*=\\s*["'](?!utf-?16)([-.\\w]+)/i.exec(textOf(head.subarray(0, 1024)))?.[1];
  return stated?.match(/[-.:\\w]+/)?.[0] || declared() || "utf-8";
}

/** Turns the bytes of an HTTP body into XML events. A multipart body is held until its end. */
class BodyReader {
  /** The whole body is held in memory. */
  multipart: boolean;
  #contentType: string;
  #reader: XmlReader;
  #attachments: SoapAttachment[];
  #held: Uint8Array[] = [];
  #charset = "";
  #whole: InstanceType<typeof TextDecoder> | undefined;
  #partial: InstanceType<typeof TextDecoder> | undefined;
  #midCharacter = false;
  #started = false;

  /** MIME parts are added to \`attachments\` before \`handler\` hears of the envelope. */
  constructor(contentType: string, handler: XmlHandler, limits: SoapLimits, attachments: SoapAttachment[]) {
    this.multipart = /^\\s*multipart\\//i.test(this.#contentType = contentType);
    this.#reader = new XmlReader(handler, limits);
    this.#attachments = attachments;
  }

  /** Reads the next bytes; \`last\` says that there are no more. */
  write(bytes: Uint8Array, last?: boolean): void {
    if (!this.#charset) {
      const count = this.#held.push(bytes);
      if (!last && (this.multipart || count < 1024 && !bytes.includes(62))) return;
      bytes = concat(this.#held.splice(0));
      let contentType = this.#contentType;
      // Some proxies replace the Content-Type of a multipart body, whose first line then tells the boundary.
      const boundary = !this.multipart && /^\\s*--(\\S+)\\r?\\n/.exec(textOf(bytes.subarray(0, 128)))?.[1];
      if (boundary) {
        this.#contentType = \`;boundary="\${boundary}"\`;
        this.multipart = true;
        return this.write(bytes, last);
      }
      if (this.multipart) {
        const [root, ...others] = readMultipart(bytes, contentType);
        for (const part of others) this.#attachments.push(part);
        bytes = root!.bytes;
        contentType = root!.contentType ?? "";
      }
      this.#charset = charsetOf(bytes, parameter(contentType, "charset"));
    }
    let text = this.#decode(bytes, last);
    // Scripts often print a blank line before the declaration. This also drops the byte-order mark.
    if (!this.#started) this.#started = !!(text = text.trimStart());
    this.#reader.write(text, last);
  }

  #decode(bytes: Uint8Array, last?: boolean): string {
    try {
      const options = { fatal: true, ignoreBOM: true };
      const whole = this.#whole ??= new TextDecoder(this.#charset, options);
      // Decoding without \`stream\` is several times faster, and the same for UTF-8 between character boundaries.
      const continues = this.#midCharacter;
      if (bytes.length) this.#midCharacter = bytes.at(-1)! > 127;
      if (whole.encoding === "utf-8" && !continues && !this.#midCharacter) return whole.decode(bytes);
      const partial = this.#partial ??= new TextDecoder(this.#charset, options);
      return partial.decode(bytes, { stream: true }) + (last ? partial.decode() : "");
    } catch {
      return refuse(\`cannot read the text as \${this.#charset}\`);
    }
  }
}

// plugins/mask.ts
const SECRET =
  /pass(w|phrase|code|$)|pwd|secret|(?<!username)token|session|credential|authoriz|authenticat|cookie|(api|access|private|license)[-_]?key|^(key|pin|sign|signature|nonce|assertion)$/i;
const MASK = "***";

/** Hides secrets in what is logged of one exchange. What it has hidden once, it also hides where that is echoed. */
class Masker {
  #names: string[];
  #seen = new Set<string>();

  /** \`names\` are further elements, attributes and headers to hide. */
  constructor(names: string[]) {
    this.#names = names.map((name) => name.toLowerCase());
  }

  #isSecret(qname: string): boolean {
    const local = qname.slice(qname.indexOf(":") + 1);
    return SECRET.test(local) || this.#names.includes(local.toLowerCase());
  }

  #hide(value: string): string {
    if (!value.trim()) return value;
    if (value.length > 5 && this.#seen.size < 64) this.#seen.add(value);
    return MASK;
  }

  /** A URL. */
  url(url: string): string {
    return url.replace(
      /([?&]([^=&]*)=)([^&]*)/g,
      (all, start, name, value) => this.#isSecret(name) ? start + this.#hide(value) : all,
    );
  }

  /** HTTP headers, a line each. */
  headers(headers: Headers): string {
    let lines = "";
    headers.forEach((value, name) => {
      lines += \`\${name}: \${
        this.#isSecret(name) ? this.#hide(value.replace(/^(Basic|Bearer) /, "")) : this.url(value)
      }\\n\`;
    });
    return lines;
  }

  /** XML, which may be malformed or cut off. */
  xml(xml: string): string {
    let hidden = 0;
    return xml.replace(
      /<!\\[CDATA\\[[^]*?(?:\\]\\]>|$)|<!--[^]*?(?:-->|$)|<(?:"[^"<]*"?|'[^'<]*'?|[^<>"'])*>?|[^<]+/g,
      (piece) => {
        const [, slash, name] = /^<(\\/?)([^\\s/>!?]+)/.exec(piece) ?? [];
        if (!name) {
          return hidden
            ? this.#hide(piece)
            : [...this.#seen].reduce((text, value) => text.replaceAll(value, MASK), piece);
        }
        if (slash) hidden &&= hidden - 1;
        const secret = hidden > 0 || this.#isSecret(name);
        if (secret && !slash && !piece.endsWith("/>")) hidden++;
        return piece.replace(/(\\s([^\\s=]+)\\s*=\\s*)("[^"]*"?|'[^']*'?)/g, (all, start, key: string, value: string) => {
          const harmless = /^xmlns|Type$|(^|:)(Id|URI|type|nil|mustUnderstand)$/.test(key);
          return !harmless && (secret || this.#isSecret(key)) ? \`\${start}"\${this.#hide(value.slice(1, -1))}"\` : all;
        });
      },
    );
  }
}

// plugins/log.ts


/** The XML of a reply's body, without its attachments. */
function xmlOf(bytes: Uint8Array, contentType: string): string {
  try {
    if (!/^\\s*multipart\\//i.test(contentType)) {
      return new TextDecoder(charsetOf(bytes, parameter(contentType, "charset"))).decode(bytes);
    }
    // The body may have been cut short; a second closing delimiter does no harm where it was not.
    const closing = new TextEncoder().encode(\`\\r\\n--\${parameter(contentType, "boundary")}--\`);
    const [root] = readMultipart(concat([bytes, closing]), contentType);
    return xmlOf(root!.bytes, root!.contentType ?? "");
  } catch {
    return textOf(bytes);
  }
}

/** Passes a body on as it is read, and hands its first \`size\` bytes to \`done\` when it ends, however it ends. */
function tap(
  body: ReadableStream<Uint8Array>,
  size: number,
  done: (start: Uint8Array, more: boolean) => void,
): ReadableStream<Uint8Array> {
  const source = body.getReader();
  const kept: Uint8Array[] = [];
  let total = 0;
  let ended = false;
  const end = (): void => {
    if (!ended) done(concat(kept), total > size);
    ended = true;
  };
  return new ReadableStream({
    async pull(controller): Promise<void> {
      const { value } = await source.read().catch((error) => {
        end();
        throw error;
      });
      if (ended) return;
      if (!value) {
        end();
        return controller.close();
      }
      if (total < size) kept.push(value.subarray(0, size - total));
      total += value.length;
      controller.enqueue(value);
    },
    cancel(reason): Promise<void> {
      end();
      return source.cancel(reason);
    },
  }, { highWaterMark: 0 });
}

/** Logs each request and reply, with passwords and tokens masked. A reply is logged once it has been read. */
export function log(options: {
  /** Takes each entry. Default: \`console.log\`. */
  write?: (entry: string) => void;
  /** Further names of elements, attributes and HTTP headers to mask. */
  mask?: string[];
  /** How much of a body to log. Default: 1 MiB. */
  maxLength?: number;
} = {}): SoapPlugin {
  const { write = (entry) => console.log(entry), mask = [], maxLength = 1 << 20 } = options;
  return {
    order: 300,
    async send(request, next): Promise<Response> {
      const masker = new Masker(mask);
      const entry = (title: string, headers: Headers, xml: string, more: boolean): void =>
        write(\`\${title}\\n\${masker.headers(headers)}\\n\${masker.xml(xml)}\${more ? "\\n[cut at maxLength]" : ""}\`);
      const xml = request.envelope();
      entry(
        \`> \${request.operation} POST \${masker.url(request.url)}\`,
        request.headers,
        xml.slice(0, maxLength),
        xml.length > maxLength,
      );

      const response = await next(request);
      const { body, headers, status } = response;
      const done = (start: Uint8Array, more: boolean): void =>
        entry(\`< \${request.operation} \${status}\`, headers, xmlOf(start, headers.get("content-type") ?? ""), more);
      if (body && status < 600 && ![204, 205, 304].includes(status)) {
        return new Response(tap(body, maxLength, done), { status, headers });
      }
      done(new Uint8Array(), false);
      return response;
    },
  };
}

// plugins/retry.ts


/** How Node, Bun and Deno say that no connection was made. Browsers and workerd do not tell. */
const NOT_CONNECTED =
  /\\b(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT|ConnectionRefused)\\b|tcp connect error|dns error/;

function neverArrived(error: unknown, depth = 0): boolean {
  if (!(error instanceof Error) || depth > 4) return false;
  return NOT_CONNECTED.test(\`\${(error as { code?: unknown }).code} \${error.message}\`) ||
    neverArrived(error.cause, depth + 1);
}

/** The wait that a Retry-After header asks for (RFC 9110 section 10.2.3), in milliseconds. */
function retryAfter(response: Response): number {
  const value = response.headers.get("retry-after") ?? "";
  return Math.max(/^\\d+$/.test(value) ? 1000 * +value : Date.parse(value) - Date.now(), 0) || 0;
}

function sleep(ms: number, signal: AbortSignal | null): Promise<void> {
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal!.reason);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener("abort", abort);
      resolve();
    }, ms);
    signal?.addEventListener("abort", abort, { once: true });
  });
}

/**
 * Repeats a request that the server cannot have acted on: no connection was made, or the status is 408, 429 or 503.
 * Each attempt passes through the other plugins anew.
 */
export function retry(options: {
  /** Attempts in all. Default: 3. */
  attempts?: number;
  /** The first wait is between half of this and all of it, and doubles each time. Default: 200. */
  delayMs?: number;
  /** The longest wait. A longer Retry-After ends the attempts. Default: 30,000. */
  maxDelayMs?: number;
  /** Operations that are safe to run twice, or \`true\` for all. They are also repeated on 502, 504 and any network failure. */
  idempotent?: string[] | true;
} = {}): SoapPlugin {
  const { attempts = 3, delayMs = 200, maxDelayMs = 30_000, idempotent = [] } = options;
  return {
    order: -100,
    async send(request, next): Promise<Response> {
      const safe = idempotent === true || idempotent.includes(request.operation);
      const statuses = safe ? [408, 429, 502, 503, 504] : [408, 429, 503];
      for (let attempt = 1;; attempt++) {
        let wait = Math.min(delayMs * 2 ** (attempt - 1), maxDelayMs) * (1 + Math.random()) / 2;
        try {
          const response = await next(request);
          if (attempt >= attempts || !statuses.includes(response.status)) return response;
          wait = Math.max(wait, retryAfter(response));
          if (wait > maxDelayMs) return response;
          response.body?.cancel().catch(() => {});
        } catch (error) {
          if (attempt >= attempts || !(neverArrived(error) || safe && error instanceof TypeError)) throw error;
        }
        await sleep(wait, request.signal);
      }
    },
  };
}

// codec/decoder.ts


/** An element, or a repetition of a group, that is being read. */
interface Frame {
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
  /** A child was read as absent; its key holds \`undefined\` until the end, so that a second copy is noticed. */
  holes: boolean;
  /** The type of the children that have no \`xsi:type\`, where an encoded array states one. */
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
function findByName(decoder: Decoder, slots: Slot[], name: XmlName): Slot | undefined {
  const alike = slots.filter((slot) => slot.named && slot.local === name.local);
  const exact = alike.find((slot) => slot.ns === name.ns);
  if (exact || !alike[0] || alike.some((slot) => slot.ns !== alike[0]!.ns)) return exact;
  decoder.warn(\`\${name.local} is in namespace "\${name.ns}", not "\${alike[0].ns}"\`, alike[0].key);
  return alike[0];
}

/** Builds a value from a reader's events, with nothing in between. */
class Decoder implements XmlHandler {
  frame: Frame;
  limits: SoapLimits;
  /** The declarations in force at the latest start tag. */
  scope: Scope | undefined;
  attachments: SoapAttachment[] = [];
  /** While set, items at this path go to \`records\`, and no other repeated element is kept. */
  streamed: string | undefined;
  records: unknown[] = [];
  #options: SoapCodecOptions;
  /** Someone hears of departures from the schema, so they are worth looking for. */
  #heard: boolean;
  #record: Frame | undefined;
  #skipping = 0;

  /** \`shape\` describes the document: its fields are the possible root elements. */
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
      path = joinPath(frame.slot.key + (indexes && frame.slot.repeated ? \`[\${frame.parent.run}]\` : ""), path);
    }
    return path;
  }

  /** Reports a departure from the schema, at the current value or its property \`key\`. */
  warn(message: string, key = ""): undefined {
    if (!this.#heard) return;
    const warning = new DecodeError(message, joinPath(this.path(), key));
    if (this.#options.strict) throw warning;
    this.#options.onWarning!(warning);
  }

  /** Converts text; \`undefined\` where it is empty and the type has no empty value. */
  parse(simple: Simple, text: string, key = ""): unknown {
    const value = simple.read(text, this);
    if (value === undefined) {
      if (isBlank(text)) return this.warn("is empty", key);
      const message = \`\${JSON.stringify(text.slice(0, 40))} is not a valid \${(simple as Shape).name}\`;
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
      if (slot === undefined) this.warn(\`unknown element \${expandedName(tag.ns, tag.local)}\`, tag.local);
      this.#skipping = 1;
      return;
    }
    this.scope = tag.scope;
    const frame = this.enter(slot);
    if (values.length || frame.codec.select || frame.codec.start) this.#start(frame, tag, values);
  }

  /** The short way for the commonest element: a valid simple value in its proper place. */
  leaf(tag: Tag, text: string): boolean {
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
        this.warn(\`unknown attribute \${name.qname}\`);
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

  /** Reports those of \`slots\` that the current value lacks; an array among them becomes empty. */
  require(slots: Slot[]): void {
    const struct = this.frame.value as Struct;
    for (const { key, field } of slots) {
      if (Object.hasOwn(struct, key)) continue;
      if (field.min !== 0) this.warn("is missing", key);
      if (field.repeated && !field.any) put(struct, key, []);
    }
  }
}

// soap/envelope.ts


/** The envelope's namespace in a SOAP version. */
function envelopeNamespace(version: SoapRequest["version"]): string {
  return version === "1.2" ? SOAP12 : SOAP11;
}

/** The Content-Type of an envelope. */
function mediaType(version: SoapRequest["version"]): string {
  return \`\${version === "1.2" ? "application/soap+xml" : "text/xml"}; charset=utf-8\`;
}

/** Takes the envelope's own elements in either SOAP version: a 1.2 port may answer with a 1.1 fault. */
function frameLevel(codec: Codec): void {
  codec.attribute = () => true;
  // A result that reads as absent keeps its key, which tells it from one that is not there.
  codec.finish = (_, frame) => void (frame.holes &&= !!codec.slots[0]!.key);
  codec.find = (decoder, tag) => {
    const { frame } = decoder;
    if (frame.previous?.key === "$fault") return null;
    const first = codec.slots[0]!;
    const ours = (tag.ns === SOAP11 || tag.ns === SOAP12) && codec.slots.find((slot) => slot.local === tag.local);
    const slot = ours || (first.field.any ? first : frame.parent && findByName(decoder, codec.slots, tag));
    if (slot?.key === "$fault") {
      frame.seen = Infinity;
      decoder.streamed = undefined;
    } else if (!slot && frame.last < 0 && codec.required) {
      refuse(\`expected \${first.local}, got \${expandedName(tag.ns, tag.local)}\`);
    }
    return slot;
  };
}

/** An element of the envelope that is kept as XML. What to make of it is known only once the Body has been seen. */
function kept(name: string, local: string): Field {
  return { name, local, type: xmlElement, optional: true };
}

function level(...fields: Field[]): Shape {
  return { fields: () => fields, uses: [frameLevel], unordered: true };
}

/** The tables of a message's whole document and of its Body's content. */
const shapesOf: (message: Message) => [document: Shape, body: Shape] = /* @__PURE__ */ memo(({ parts }) => {
  const body = { name: "", local: "Body", type: level(...parts, kept("$fault", "Fault")), optional: true };
  return [level({ name: "", local: "Envelope", type: level(kept("soapHeaders", "Header"), body) }), {
    fields: () => parts,
  }];
});

/** What a message held. */
interface Contents {
  body: unknown;
  soapHeaders: Struct;
  fault: XmlElement | undefined;
}

/** Reads one message from the bytes of an HTTP body. */
class MessageReader {
  decoder: Decoder;
  body: BodyReader;
  options: SoapCodecOptions;
  #message: Message;

  constructor(message: Message, contentType: string, options: SoapCodecOptions) {
    const decoder = this.decoder = new Decoder(shapesOf(message)[0], options);
    const handler = message.encoding?.read(decoder, message) ?? decoder;
    this.body = new BodyReader(contentType, handler, decoder.limits, decoder.attachments);
    this.options = options;
    this.#message = message;
  }

  /** Reads the next bytes; \`last\` says that there are no more. */
  write(bytes: Uint8Array, last?: boolean): void {
    try {
      this.body.write(bytes, last);
    } catch (error) {
      throw error instanceof DecodeError && !error.path ? new DecodeError(error.message, this.decoder.path()) : error;
    }
  }

  /** The message, once all of it is written. */
  contents(): Contents {
    const { parts, headers, readHeaders, empty } = this.#message;
    const envelope = (this.decoder.frame.value as Record<string, Record<string, Struct>>)[""]!;
    const struct = envelope?.[""] ?? refuse("the envelope has no Body");
    const fault = struct["$fault"] as XmlElement | undefined;
    const body = empty ? undefined : parts[0]?.name ? struct : struct[""];
    if (!fault && !empty && !Object.keys(struct).length) {
      refuse(\`expected \${parts[0]!.local ?? parts[0]!.name} in the Body\`);
    }
    const blocks = fault ? [] : childElements(envelope["soapHeaders"] as unknown as XmlElement);
    return { body, soapHeaders: readHeaders?.(this, blocks, headers!) ?? (blocks[0] ? { $any: blocks } : {}), fault };
  }
}

/** An envelope whose header blocks and Body can still be replaced. */
type Envelope = Pick<SoapRequest, "soapHeaders" | "soapBody" | "envelope">;

/** Wraps what \`encoder\` has written. */
function wrapEnvelope(encoder: Encoder, ns: string, soapHeaders: string[], content: string): Envelope {
  const soap = encoder.prefix(ns, "soap");
  return {
    soapHeaders,
    soapBody: \`<\${soap}:Body>\${content}</\${soap}:Body>\`,
    envelope(): string {
      const header = this.soapHeaders[0] ? \`<\${soap}:Header>\${this.soapHeaders.join("")}</\${soap}:Header>\` : "";
      const start = \`<?xml version="1.0" encoding="UTF-8"?><\${soap}:Envelope\${encoder.declarations}>\`;
      return \`\${start}\${header}\${this.soapBody}</\${soap}:Envelope>\`;
    },
  };
}

/** Writes a message. */
function writeMessage(
  encoder: Encoder,
  message: Message,
  ns: string,
  value: unknown,
  headers: Struct,
): Envelope {
  const blocks: string[] = [];
  encoder.prefix(ns, "soap");
  try {
    const fields = [...message.headers ?? [], { name: "$any", type: xmlElement, any: [] }];
    for (const [key, item] of Object.entries(asStruct(headers))) {
      if (item !== undefined && !fields.some(({ name }) => name === key)) {
        reject("is not a header of this operation; use $any", key);
      }
    }
    for (const field of fields) {
      const item = own(headers, field.name);
      if (item !== undefined) {
        for (const block of field.any ? [item].flat() : [item]) blocks.push(encoder.property(slotOf(field), block));
      }
    }
  } catch (error) {
    throw within("soapHeaders", error);
  }
  message.encoding?.write(encoder, ns);
  if (value === undefined) value = {};
  const content = encoder.children(link(shapesOf(message)[1]), message.parts[0]?.name === "" ? { "": value } : value);
  return wrapEnvelope(encoder, ns, blocks, content);
}

// plugins/security.ts


const WSSE = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";
const WSU = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";
const BASE64 = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-soap-message-security-1.0#Base64Binary";
const PROFILE = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-username-token-profile-1.0";

/** A copy of the request with \`xml\` in its Security header, which is made where there is none. */
function withSecurity(request: SoapRequest, xml: string, first = false): SoapRequest {
  const soapHeaders = [...request.soapHeaders];
  let index = blocksOf(request).findIndex(({ ns, local }) => ns === WSSE && local === "Security");
  if (index < 0) {
    const soap = \`xmlns:s="\${envelopeNamespace(request.version)}" s:mustUnderstand="1"\`;
    index = soapHeaders.push(\`<wsse:Security xmlns:wsse="\${WSSE}" \${soap}/>\`) - 1;
  }
  const block = soapHeaders[index]!.trim().replace(/^<([^\\s/>]+)([^>]*)\\/>$/, "<$1$2></$1>");
  const at = first ? block.indexOf(">") + 1 : block.lastIndexOf("</");
  soapHeaders[index] = block.slice(0, at) + xml + block.slice(at);
  return { ...request, soapHeaders };
}

/** A value for \`wsu:Id\` that no content of the message can have foreseen. */
function freshId(): string {
  return \`id-\${crypto.randomUUID()}\`;
}

function escaped(key: string, text: string): string {
  try {
    return escapeXml(text);
  } catch (error) {
    throw within(key, error);
  }
}

/** Sends a UsernameToken (OASIS profile 1.1), with the password as text or, with \`digest\`, as its digest. */
export function usernameToken(options: { username: string; password: string; digest?: boolean }): SoapPlugin {
  return {
    async send(request, next): Promise<Response> {
      const nonce = crypto.getRandomValues(new Uint8Array(16));
      const created = new Date().toISOString();
      const material = concat([nonce, bytesOf(created + options.password)]) as Uint8Array<ArrayBuffer>;
      const password = options.digest
        ? toBase64(new Uint8Array(await crypto.subtle.digest("SHA-1", material)))
        : escaped("password", options.password);
      return next(withSecurity(
        request,
        \`<wsse:UsernameToken xmlns:wsse="\${WSSE}" xmlns:wsu="\${WSU}" wsu:Id="\${freshId()}">\` +
          \`<wsse:Username>\${escaped("username", options.username)}</wsse:Username>\` +
          \`<wsse:Password Type="\${PROFILE}#Password\${options.digest ? "Digest" : "Text"}">\${password}</wsse:Password>\` +
          \`<wsse:Nonce EncodingType="\${BASE64}">\${toBase64(nonce)}</wsse:Nonce>\` +
          \`<wsu:Created>\${created}</wsu:Created></wsse:UsernameToken>\`,
      ));
    },
  };
}

/** A copy of the request with a Timestamp, which goes first since strict layouts ask for that. */
function withTimestamp(request: SoapRequest, ttlSeconds = 300): SoapRequest {
  const now = Date.now();
  return withSecurity(
    request,
    \`<wsu:Timestamp xmlns:wsu="\${WSU}" wsu:Id="\${freshId()}">\` +
      \`<wsu:Created>\${new Date(now).toISOString()}</wsu:Created>\` +
      \`<wsu:Expires>\${new Date(now + ttlSeconds * 1000).toISOString()}</wsu:Expires></wsu:Timestamp>\`,
    true,
  );
}

/** Sends a WS-Security Timestamp that expires after \`ttlSeconds\` (default: 300). */
export function timestamp(options: { ttlSeconds?: number } = {}): SoapPlugin {
  return { send: (request, next) => next(withTimestamp(request, options.ttlSeconds)) };
}

// plugins/canonical.ts


const CANONICAL_ESCAPES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\\t": "&#x9;",
  "\\n": "&#xA;",
  "\\r": "&#xD;",
};

function quote(value: string): string {
  return \`"\${value.replace(/[&<"\\t\\n\\r]/g, (character) => CANONICAL_ESCAPES[character]!)}"\`;
}

function order(a: string, b: string): number {
  return a < b ? -1 : +(a > b);
}

/** A start tag, declaring only the prefixes it uses that \`rendered\` lacks, and adding them to it. */
function startTag(tag: Tag, values: string[], rendered: Map<string, string>): string {
  const attributes = values.map((value, i) => ({ ...tag.attributes[i]!, value })).filter(({ ns }) => ns !== XMLNS)
    .sort((a, b) => order(a.ns, b.ns) || order(a.local, b.local));
  const used = [tag, ...attributes.filter(({ prefix }) => prefix)].sort((a, b) => order(a.prefix, b.prefix));
  let xml = \`<\${tag.qname}\`;
  for (const { prefix, ns } of used) {
    if (prefix === "xml" || (rendered.get(prefix) ?? "") === ns) continue;
    rendered.set(prefix, ns);
    xml += \` xmlns\${prefix && \`:\${prefix}\`}=\${quote(ns)}\`;
  }
  return \`\${xml}\${attributes.map(({ qname, value }) => \` \${qname}=\${quote(value)}\`).join("")}>\`;
}

/**
 * The canonical form of each element of the envelope that \`pick\` gives a key. An \`xop:Include\` counts as the base64
 * text it stands for, which is what the receiver checks (MTOM section 4.3.1.1).
 */
function canonicalize(
  request: SoapRequest,
  pick: (tag: Tag, values: string[], depth: number) => string | undefined,
): Map<string, string> {
  const results = new Map<string, string>();
  const open: Array<{ end: string; rendered: Map<string, string> }> = [];
  let depth = 0;
  let key: string | undefined;
  let xml = "";
  readOwn(request.envelope(), {
    open(tag, values): void {
      depth++;
      if (!(key ??= pick(tag, values, depth))) return;
      const rendered = new Map(open.at(-1)?.rendered);
      const included = tag.ns === XOP && request.attachments.find(({ id }) => values.includes(\`cid:\${id}\`));
      xml += included ? toBase64(included.bytes) : startTag(tag, values, rendered);
      open.push({ end: included ? "" : \`</\${tag.qname}>\`, rendered });
    },
    text(text): void {
      if (key) xml += text.replace(/[&<>\\r]/g, (character) => CANONICAL_ESCAPES[character]!);
    },
    close(): void {
      depth--;
      if (!key) return;
      xml += open.pop()!.end;
      if (open.length) return;
      results.set(key, xml);
      key = undefined;
      xml = "";
    },
  });
  return results;
}

// plugins/pem.ts


/** The label and bytes of the first PEM block (RFC 7468) whose label ends in \`kind\`. */
function readPem(pem: string, kind: string): [label: string, der: Uint8Array] {
  // Environment variables often hold a key with its line ends written as \\n.
  const [, label = "", text = ""] =
    RegExp(\`-----BEGIN ([A-Z ]*\${kind})-----([^]*?)-----END\`).exec(pem.replaceAll("\\\\n", "\\n")) ?? [];
  if (/ENCRYPTED/.test(label + text)) {
    throw new TypeError("The private key is encrypted; decrypt it with \`openssl pkey\`");
  }
  const der = fromBase64(text);
  if (!der?.length) throw new TypeError(\`Expected a PEM block "-----BEGIN \${kind}-----"\`);
  return [label, der];
}

function encode(tag: number, content: Uint8Array): Uint8Array {
  return concat([Uint8Array.of(tag, 0x82, content.length >> 8, content.length & 255), content]);
}

/** A PKCS#8 or PKCS#1 private key as PKCS#8, the only form that WebCrypto imports. */
function readPrivateKey(pem: string): Uint8Array<ArrayBuffer> {
  const [label, der] = readPem(pem, "PRIVATE KEY");
  // Version 0, then the algorithm rsaEncryption with null parameters (RFC 5208 section 5).
  const head = Uint8Array.of(2, 1, 0, 0x30, 13, 6, 9, 0x2a, 0x86, 0x48, 0x86, 0xf7, 13, 1, 1, 1, 5, 0);
  return new Uint8Array(label === "RSA PRIVATE KEY" ? encode(0x30, concat([head, encode(4, der)])) : der);
}

// plugins/sign.ts


const DS = "http://www.w3.org/2000/09/xmldsig#";
const EXCLUSIVE = "http://www.w3.org/2001/10/xml-exc-c14n#";
const X509 = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-x509-token-profile-1.0#X509v3";
const RSA = "RSASSA-PKCS1-v1_5";
const METHODS: Record<string, [signature: string, digest: string]> = {
  "SHA-256": ["http://www.w3.org/2001/04/xmldsig-more#rsa-sha256", "http://www.w3.org/2001/04/xmlenc#sha256"],
  "SHA-1": ["http://www.w3.org/2000/09/xmldsig#rsa-sha1", "http://www.w3.org/2000/09/xmldsig#sha1"],
};

/** An element's XML with a \`wsu:Id\`. */
function withId(xml: string, block: Block): string {
  if (block.attributes.has(\`{\${WSU}}Id\`)) return xml;
  let prefix = "wsu";
  while ((lookUp(block.scope, prefix) ?? WSU) !== WSU) prefix += "_";
  const declaration = lookUp(block.scope, prefix) ? "" : \` xmlns:\${prefix}="\${WSU}"\`;
  return xml.replace(/<[^\\s/>]+/, (start) => \`\${start}\${declaration} \${prefix}:Id="\${freshId()}"\`);
}

/** The canonical Body, Timestamp and addressing headers, by their ids. */
function signedParts(request: SoapRequest): Map<string, string> {
  return canonicalize(request, ({ ns, local, attributes }, values, depth) => {
    const signed = depth === 2
      ? local === "Body"
      : depth === 3
      ? ns === WSA
      : depth === 4 && ns === WSU && local === "Timestamp";
    return signed ? values.find((_, i) => attributes[i]!.ns === WSU && attributes[i]!.local === "Id") : undefined;
  });
}

/** The request with an id on everything to be signed, and a Timestamp if it had none. */
function identify(request: SoapRequest): SoapRequest {
  const blocks = blocksOf(request);
  const soapHeaders = request.soapHeaders.map((xml, i) => blocks[i]!.ns === WSA ? withId(xml, blocks[i]!) : xml);
  const stamped = soapHeaders.some((xml, i) => blocks[i]!.ns === WSSE && /[<:]Timestamp[\\s>]/.test(xml));
  const identified = { ...request, soapHeaders, soapBody: withId(request.soapBody, blocks.at(-1)!) };
  return stamped ? identified : withTimestamp(identified);
}

/** An element with an Algorithm, in canonical form. */
function method(name: string, algorithm: string): string {
  return \`<ds:\${name} Algorithm="\${algorithm}"></ds:\${name}>\`;
}

/**
 * Signs the Body, the Timestamp and any addressing headers with an X.509 key (exclusive canonicalization, RSA).
 * It adds a Timestamp where no other plugin has. It does not check the reply's signature.
 */
export function sign(options: {
  /** PEM in PKCS#8 or PKCS#1 form, or a key for RSASSA-PKCS1-v1_5. */
  privateKey: string | Parameters<typeof crypto.subtle.sign>[1];
  /** PEM. Of a chain, the first is sent. */
  certificate: string;
  /** Default: a \`CryptoKey\`'s own hash, else SHA-256. */
  hash?: "SHA-256" | "SHA-1";
}): SoapPlugin {
  const { privateKey } = options;
  const algorithm = typeof privateKey === "string"
    ? undefined
    : privateKey.algorithm as { name: string; hash?: { name: string } };
  const hash = options.hash ?? algorithm?.hash?.name ?? "SHA-256";
  if (!Object.hasOwn(METHODS, hash) || algorithm && (algorithm.name !== RSA || algorithm.hash?.name !== hash)) {
    throw new TypeError(\`The key must be for \${RSA} with \${options.hash ?? "SHA-256 or SHA-1"}\`);
  }
  const [signatureMethod, digestMethod] = METHODS[hash]!;
  const certificate = toBase64(readPem(options.certificate, "CERTIFICATE")[1]);
  const der = typeof privateKey === "string" ? readPrivateKey(privateKey) : undefined;
  let key = typeof privateKey === "string" ? undefined : privateKey;

  return {
    order: 100,
    async send(unsigned, next): Promise<Response> {
      key ??= await crypto.subtle.importKey("pkcs8", der!, { name: RSA, hash }, false, ["sign"]).catch(() => {
        throw new TypeError("The private key is not an RSA key");
      });
      const request = identify(unsigned);
      let references = "";
      for (const [id, xml] of signedParts(request)) {
        const digest = toBase64(new Uint8Array(await crypto.subtle.digest(hash, bytesOf(xml))));
        references += \`<ds:Reference URI="#\${escapeXml(id, true)}"><ds:Transforms>\${method("Transform", EXCLUSIVE)}\` +
          \`</ds:Transforms>\${
            method("DigestMethod", digestMethod)
          }<ds:DigestValue>\${digest}</ds:DigestValue></ds:Reference>\`;
      }
      // Written in canonical form, so that these are the very bytes to sign.
      const signedInfo = \`<ds:SignedInfo xmlns:ds="\${DS}">\${method("CanonicalizationMethod", EXCLUSIVE)}\` +
        \`\${method("SignatureMethod", signatureMethod)}\${references}</ds:SignedInfo>\`;
      const signature = toBase64(new Uint8Array(await crypto.subtle.sign(RSA, key, bytesOf(signedInfo))));
      const tokenId = freshId();
      return next(withSecurity(
        request,
        \`<wsse:BinarySecurityToken xmlns:wsse="\${WSSE}" xmlns:wsu="\${WSU}" wsu:Id="\${tokenId}" \` +
          \`EncodingType="\${BASE64}" ValueType="\${X509}">\${certificate}</wsse:BinarySecurityToken>\` +
          \`<ds:Signature xmlns:ds="\${DS}">\${signedInfo}<ds:SignatureValue>\${signature}</ds:SignatureValue>\` +
          \`<ds:KeyInfo><wsse:SecurityTokenReference xmlns:wsse="\${WSSE}">\` +
          \`<wsse:Reference URI="#\${tokenId}" ValueType="\${X509}"/></wsse:SecurityTokenReference></ds:KeyInfo></ds:Signature>\`,
      ));
    },
  };
}

// soap/fault.ts


function child(parent: XmlElement | undefined, ...names: string[]): XmlElement | undefined {
  return childElements(parent).find((element) => names.includes(element.name));
}

function textIn(element: XmlElement | undefined): string {
  return element?.children.filter((item) => typeof item === "string").join("") ?? "";
}

/** The error for a Fault element of either SOAP version. */
function readFault(fault: XmlElement, status: number, operation: Operation, reader: MessageReader): SoapFault {
  const codes: string[] = [];
  for (let code = child(fault, "faultcode", "Code"); code; code = child(code, "Subcode")) {
    codes.push(textIn(child(code, "Value") ?? code).trim().replace(/^[^:]*:/, ""));
  }
  const reason = child(fault, "faultstring", "Reason");
  const holder = child(fault, "detail", "Detail");
  const entries = childElements(holder);
  const [code = "", ...subcodes] = codes;
  return new SoapFault({
    code,
    subcodes,
    reason: textIn(child(reason, "Text") ?? reason),
    // PHP puts text straight into the detail, which then stands for itself.
    detail: isBlank(textIn(holder)) ? entries : [holder],
    status,
    ...operation.readDetail?.(reader, entries, operation.faults!),
  });
}

// soap/reply.ts


const NOTHING: Message = { parts: [], empty: true };

/** Reads a response as it arrives. Yields the records at the path \`streamed\`, if given, and returns the rest. */
async function* readReply(
  response: Response,
  operation: Operation,
  options: SoapCodecOptions,
  signal: AbortSignal | null,
  streamed?: string,
): AsyncGenerator<unknown, SoapReply<unknown>> {
  const { ok, status } = response;
  const message = operation.output ?? NOTHING;
  const reader = new MessageReader(message, response.headers.get("content-type") ?? "", options);
  const { decoder } = reader;
  const { limits, attachments } = decoder;
  const limit = streamed === undefined || reader.body.multipart ? "replyBytes" : "recordBytes";
  const step = Math.min(65536, Math.ceil(limits[limit] / 16) || 1);
  const source = response.body?.getReader();
  const cancel = (): unknown => source?.cancel().catch(() => {});
  const head: Uint8Array[] = [];
  let headSize = 0;
  let size = 0;
  let contents: Contents | undefined;
  let failure: DecodeError | undefined;
  if (ok) decoder.streamed = streamed;
  signal?.addEventListener("abort", cancel);
  try {
    // After a failure, reading goes on only as far as is needed to tell what the reply was.
    for (let done = false; !done && !(failure && (headSize >= 1024 || decoder.frame.parent && ok));) {
      signal?.throwIfAborted();
      const chunk = (await source?.read())?.value;
      signal?.throwIfAborted();
      done = !chunk;
      const bytes = chunk ?? new Uint8Array();
      if (headSize < 1024) head.push(bytes.subarray(0, 1024 - headSize));
      headSize += bytes.length;
      for (let at = 0; !failure && !contents && (at < bytes.length || done); at += step) {
        try {
          const piece = bytes.subarray(at, at + step);
          bound(limits, limit, size += piece.length);
          reader.write(piece, done);
          if (done) contents = reader.contents();
        } catch (error) {
          if (!(error instanceof DecodeError)) throw error;
          failure = error;
        }
        for (const record of decoder.records.splice(0)) {
          size = 0;
          yield record;
          signal?.throwIfAborted();
        }
      }
    }
  } finally {
    signal?.removeEventListener("abort", cancel);
    if (!contents) cancel();
  }

  if (contents?.fault) throw readFault(contents.fault, status, operation, reader);
  if (!ok || failure) {
    const start = textOf(concat(head));
    const blank = !start.trim() && headSize < 1024;
    if (!ok) {
      const location = response.headers.get("location")?.replace(/[?#].*|[^/]*@/g, "");
      const moved = \`redirect\${location ? \` to \${location}\` : ""} not followed; set \\\`endpoint\\\`\`;
      throw new HttpError(status < 400 ? moved : response.statusText || "the call failed", status, start);
    }
    if (!blank || !message.empty) {
      const isSoap = decoder.frame.previous || decoder.frame.parent || reader.body.multipart ||
        /<([-.\\w]+:)?Envelope\\b|<!DOCTYPE\\s(?!html)|^\\s*<\\?xml[^>]*>?\\s*(<[^>]*)?$/i.test(start);
      throw isSoap ? failure : new HttpError(blank ? "the reply is empty" : "the reply is not SOAP", status, start);
    }
  }
  return { body: contents?.body, soapHeaders: contents?.soapHeaders ?? {}, attachments, response };
}

// client.ts


type Send = (request: SoapRequest) => Promise<Response>;

/** The port of that name, or the first. */
function portOf({ ports }: Service, name?: string): Port {
  const port = ports.find((port) => port.name === (name ?? port.name));
  if (!port) throw new TypeError(\`No port "\${name}"; there are: \${ports.map((port) => port.name).join(", ")}\`);
  return port;
}

/** Whether \`path\` leads to a repeated element. */
function isStreamable(shape: Shape, path: readonly string[]): boolean {
  return link(shape).slots.some(({ key, repeated, field }) => {
    const rest = key ? path.slice(1) : path;
    return (!key || key === path[0]) && (repeated && !rest.length || isStreamable(field.type, rest));
  }) || !!path.length && !!shape.members?.().some((member) => link(member).byKey.has(path[0]!));
}

function endpointOf(address: string | URL | undefined): string {
  try {
    // A relative endpoint is a page's own server.
    const url = new URL(
      address!,
      /^\\//.test(address as string) ? (globalThis as Struct)["origin"] as string : undefined,
    );
    if (/^https?:$/.test(url.protocol) && !url.username && !url.password) return url.href;
  } catch { /* Reported below, without the address, which may hold a password. */ }
  throw new TypeError("Set \`endpoint\` to the service's http(s) URL, without credentials");
}

/** Runs the plugins and \`fetch\`. Only a redirect that keeps both the POST and the origin is followed. */
async function send(request: SoapRequest, plugins: SoapPlugin[], options: SoapClientOptions): Promise<Response> {
  const transport: Send = async (request) => {
    const { url, headers, signal, payload, attachments } = request;
    if (attachments[0] && !payload) reject("need the mtom() plugin", "attachments");
    const body = (payload ?? request.envelope()) as string;
    return await (options.fetch ?? fetch)(url, { method: "POST", headers, body, signal, redirect: "manual" });
  };
  const chain = plugins.reduceRight<Send>((next, plugin) => (request) => plugin.send(request, next), transport);
  for (let hops = 0;; hops++) {
    const response = await chain(request);
    const location = (response.status === 307 || response.status === 308) && response.headers.get("location");
    const target = location && URL.canParse(location, request.url) && new URL(location, request.url);
    if (!target || hops > 4 || target.origin !== new URL(request.url).origin) return response;
    await response.body?.cancel();
    request = { ...request, url: target.href };
  }
}

function prepare(
  port: Port,
  operation: Operation,
  input: unknown,
  options: SoapClientOptions,
  call: SoapCallOptions,
): Omit<SoapRequest, "signal"> {
  const { version } = port;
  const { action } = operation;
  const headers = new Headers(
    version === "1.2"
      ? { "content-type": mediaType(version) + (action && \`; action="\${action}"\`) }
      : { "content-type": mediaType(version), soapaction: \`"\${action}"\` },
  );
  for (const more of [options.headers, call.headers]) {
    try {
      if (more) new Headers(more).forEach((value, name) => headers.set(name, value));
    } catch {
      // The platform's own message quotes the value, which may be a secret.
      throw new TypeError("\`headers\` holds a name or value that HTTP does not allow");
    }
  }

  const soapHeaders: Struct = { ...options.soapHeaders, ...call.soapHeaders };
  for (const name of Object.keys(options.soapHeaders ?? {})) {
    const declares = ({ input }: Operation): unknown => input.headers?.some((header) => header.name === name);
    if (!declares(operation) && port.operations.some(declares)) delete soapHeaders[name];
  }
  soapHeaders["$any"] = [options.soapHeaders?.$any ?? [], call.soapHeaders?.$any ?? []].flat();

  const encoder = new Encoder(options);
  const attachments = [...call.attachments ?? []];
  if (options.plugins?.some((plugin) => plugin.xop)) encoder.attachments = attachments;
  return {
    ...writeMessage(encoder, operation.input, envelopeNamespace(version), input, soapHeaders),
    operation: operation.name,
    action: operation.addressingAction ?? action,
    url: endpointOf(options.endpoint ?? port.address),
    version,
    headers,
    attachments,
  };
}

async function* exchange(
  port: Port,
  operation: Operation,
  options: SoapClientOptions,
  input: unknown,
  call: SoapCallOptions = {},
  path?: readonly string[],
): AsyncGenerator<unknown, SoapReply<unknown>> {
  if (path && !(operation.output && isStreamable(shapesOf(operation.output)[1], path))) {
    throw new TypeError(\`\${operation.name} has no repeated element at "\${path.join(".")}"\`);
  }
  call.signal?.throwIfAborted();
  const request = prepare(port, operation, input, options, call);
  const plugins = [...options.plugins ?? [], ...operation.mime ? [operation.mime(operation.mimeParts!)] : []];
  plugins.sort((a, b) => (a.order ?? 0) - (b.order ?? 0));

  const timeoutMs = call.timeoutMs ?? options.timeoutMs ?? Infinity;
  const timed = timeoutMs < 2 ** 31;
  const controller = call.signal || timed ? new AbortController() : undefined;
  const signal = controller?.signal ?? null;
  const abort = (): void => controller!.abort(call.signal!.reason);
  const expire = (): void => controller!.abort(new DOMException(\`No reply within \${timeoutMs} ms\`, "TimeoutError"));
  const timer = timed ? setTimeout(expire, timeoutMs) : undefined;
  call.signal?.addEventListener("abort", abort);
  try {
    // The call settles on abort even where a plugin or a custom fetch ignores the signal.
    const response = await new Promise<Response>((resolve, reject) => {
      signal?.addEventListener("abort", () => reject(signal.reason));
      send({ ...request, signal }, plugins, options).then(resolve, reject);
    });
    return yield* readReply(response, operation, options, signal, path?.join("."));
  } finally {
    clearTimeout(timer);
    call.signal?.removeEventListener("abort", abort);
  }
}

/** Makes a client from tables. Generated code calls this and gives it its type. */
export function clientFor<Client>(service: Service, options: SoapClientOptions = {}): Client {
  const port = portOf(service, options.port);
  const client = {};
  for (const operation of port.operations) {
    const withResponse = async (input: unknown, call?: SoapCallOptions): Promise<SoapReply<unknown>> =>
      (await exchange(port, operation, options, input, call).next()).value as SoapReply<unknown>;
    const method = async (input: unknown, call?: SoapCallOptions): Promise<unknown> =>
      (await withResponse(input, call)).body;
    method.withResponse = withResponse;
    method.stream = (input: unknown, path: readonly string[], call?: SoapCallOptions): AsyncIterable<unknown> =>
      exchange(port, operation, options, input, call, path);
    method.isFault = (error: unknown, name: string): boolean => error instanceof SoapFault && error.faultName === name;
    put(client, operation.name, method);
  }
  return client as Client;
}

// features/attributes.ts


function simpleOf(slot: Slot): Simple {
  return (slot.codec ??= link(slot.field.type)).simple!;
}

/** Declared attributes, \`$attributes\`, and the \`$value\` of simple content. */
export function attributes(codec: Codec): void {
  const { shape, finish } = codec;
  const slots = shape.attributes?.().map((field) => slotOf(field)) ?? [];
  const unqualified = new Map(slots.filter((slot) => !slot.ns).map((slot) => [slot.local, slot]));
  const expectedSlots = slots.filter((slot) => slot.required || slot.field.default !== undefined);
  const text = shape.base && slotOf({ name: "$value", type: shape.base() });
  for (const slot of slots) codec.byKey.set(slot.key, slot);
  if (shape.anyAttribute) codec.byKey.set("$attributes", slotOf({ name: "$attributes", type: shape }));
  if (text) {
    codec.byKey.set(text.key, text);
    codec.simple = simpleOf(text);
    codec.content = (encoder, value) => encoder.text(codec.simple!, (value as Struct)[text.key]);
  }

  codec.attribute = (decoder, name, raw) => {
    const struct = decoder.frame.value as Struct;
    if (name.ns && isXsi(name.ns)) return false;
    const exact = name.ns
      ? slots.find((slot) => slot.local === name.local && slot.ns === name.ns)
      : unqualified.get(name.local);
    // A name in the wrong namespace must not take the place of the right one.
    const slot = exact ?? (shape.anyAttribute ? undefined : findByName(decoder, slots, name));
    if (slot && (exact || !Object.hasOwn(struct, slot.key))) {
      const value = decoder.parse(simpleOf(slot), raw, slot.key);
      if (value !== undefined) put(struct, slot.key, value);
    } else if (shape.anyAttribute) {
      put((struct["$attributes"] ??= {}) as Struct, expandedName(name.ns, name.local), raw);
    } else return false;
    return true;
  };

  codec.finish = (decoder, frame) => {
    const struct = frame.value as Struct;
    finish?.(decoder, frame);
    for (const slot of expectedSlots) {
      if (Object.hasOwn(struct, slot.key)) continue;
      if (slot.required) decoder.warn("is missing", slot.key);
      const fallback = slot.field.default;
      const value = fallback === undefined ? fallback : simpleOf(slot).read(fallback, decoder);
      if (value !== undefined) put(struct, slot.key, value);
    }
    if (text && struct[text.key] === undefined) {
      const value = decoder.parse(codec.simple!, frame.text || (frame.slot.field.default ?? ""));
      if (value !== undefined) struct[text.key] = value;
      else if (frame.slot.field.nillable && !Object.keys(struct).length) frame.value = null;
    }
  };

  codec.attributes = (encoder, value) => {
    const struct = asStruct(value);
    let xml = "";
    let key = "";
    if (text) {
      // There are no children, but this refuses unknown keys.
      encoder.children(codec, struct);
      if (struct[text.key] === undefined) reject("is required", text.key);
    }
    try {
      for (const slot of slots) {
        let item = own(struct, key = slot.key);
        if (item === undefined && !slot.required) continue;
        // A default goes out as the schema spells it, except a QName, which needs a prefix.
        if (item === undefined && (simpleOf(slot) as Shape).name === "QName") item = slot.field.default;
        const written = item === undefined
          ? escapeXml(slot.field.default ?? reject("is required"), true)
          : encoder.text(simpleOf(slot), item, true);
        xml += (slot.ns ? \` \${encoder.qname(slot.ns, slot.local)}="\` : slot.open ||= \` \${slot.local}="\`) + written +
          '"';
      }
      const others = shape.anyAttribute ? struct[key = "$attributes"] : undefined;
      for (const [name, item] of others === undefined ? [] : Object.entries(asStruct(others))) {
        const [ns, local] = splitName(name);
        const taken = name === "xmlns" || slots.some((slot) => slot.ns === ns && slot.local === local);
        if (taken || !NCNAME.test(local) || name !== expandedName(ns, local)) {
          reject("is no name for an extra attribute", name);
        }
        const written = escapeXml(typeof item === "string" ? item : expected("a string", item), true);
        xml += \` \${encoder.qname(ns, local)}="\${written}"\`;
      }
    } catch (error) {
      throw within(key, error);
    }
    return xml;
  };
}

// features/choices.ts


type Problem = [message: string, key: string];

/** How a value fits a content model. */
interface Fit {
  present: Field[];
  missing: Field[];
  problems: Problem[];
}

const keysOf = /* @__PURE__ */ memo((particles: Particle[]) => new Set(flatten(particles).map((field) => field.name)));
const choiceKeys = /* @__PURE__ */ memo((choice: Choice) => [...keysOf(choice.choice.flat())]);

/** Whether a content model allows no elements at all. */
function isEmptiable(particles: Particle[]): boolean {
  return particles.every((particle) =>
    particle.optional || ("choice" in particle ? particle.choice.some(isEmptiable) : particle.min === 0)
  );
}

/** How a value that has the keys \`has\` says fits a content model. */
function fit(
  particles: Particle[],
  has: (key: string) => boolean,
  into: Fit = { present: [], missing: [], problems: [] },
): Fit {
  for (const particle of particles) {
    if (!("choice" in particle)) {
      if (has(particle.name)) into.present.push(particle);
      else if (!particle.optional && particle.min !== 0) into.missing.push(particle);
      continue;
    }
    const given = choiceKeys(particle).filter(has);
    if (!given.length) {
      if (!isEmptiable([particle])) into.problems.push([\`needs one of \${choiceKeys(particle).join(", ")}\`, ""]);
      continue;
    }
    // Branches may share elements, as in "a, or b, or both".
    const fits = particle.choice.filter((branch) => given.every((key) => keysOf(branch).has(key)))
      .map((branch) => fit(branch, has));
    const best = fits.find(({ missing, problems }) => !missing.length && !problems.length) ?? fits[0];
    if (!best) into.problems.push([\`\${given.join(" and ")} are alternatives; only one is allowed\`, given.at(-1)!]);
    into.present.push(...best?.present ?? []);
    into.missing.push(...best?.missing ?? []);
    into.problems.push(...best?.problems ?? []);
  }
  return into;
}

/** The content model of a codec, made of the very fields that its slots hold. */
function modelOf(codec: Codec): Particle[] {
  let index = 0;
  const rebuild = (particle: Particle): Particle =>
    "choice" in particle
      ? { ...particle, choice: particle.choice.map((branch) => branch.map(rebuild)) }
      : codec.slots[index++]!.field;
  return codec.shape.fields!().map(rebuild);
}

/** \`xsd:choice\`, substitution groups and optional sequences, whose branches are properties of one object. */
export function choices(codec: Codec): void {
  const model = modelOf(codec);
  const slots = new Map(codec.slots.map((slot) => [slot.field, slot]));
  const outside = new Set(model);
  const slotsOf = (fields: Field[]): Slot[] => fields.map((field) => slots.get(field)!);
  codec.required = 0;
  for (const slot of codec.slots) {
    slot.required &&= outside.has(slot.field);
    codec.required += +slot.required;
    const last = codec.byKey.get(slot.key)!;
    if (last !== slot) last.shared = slot.shared = true;
  }

  codec.arrange = (encoder, struct) => {
    const has = (key: string): boolean => {
      const value = own(struct, key);
      const slot = codec.byKey.get(key)!;
      return value !== undefined && (slot.required || !slot.repeated || !Array.isArray(value) || value.length > 0);
    };
    const { present, missing, problems } = fit(model, has);
    if (problems[0]) reject(...problems[0]);
    if (missing[0]) reject("is required", missing[0].name);
    return slotsOf(present).reduce((xml, slot) => xml + encoder.property(slot, struct[slot.key]), "");
  };

  codec.finish = (decoder, frame) => {
    const { missing, problems } = fit(model, (key) => Object.hasOwn(frame.value as Struct, key));
    decoder.require(slotsOf(missing).filter((slot) => !slot.required));
    for (const problem of problems) decoder.warn(...problem);
  };
}

// features/declared_parts.ts


function decodeKept(reader: MessageReader, element: XmlElement, field: Field, path: string): unknown {
  const decoder = new Decoder({ fields: () => [{ ...field, name: path, local: "_", ns: "" }] }, reader.options);
  decoder.attachments = reader.decoder.attachments;
  replay(element, decoder, "_", "");
  return (decoder.frame.value as Struct)[path];
}

/** Reads the headers that a message declares. */
export const typedHeaders: HeaderReader = (reader, blocks, declared): Record<string, unknown> => {
  const headers: Struct = {};
  for (const block of blocks) {
    // Another namespace means another header here, since standard ones have such common names.
    const field = declared.find(({ name, local = name, ns }) =>
      local === block.name && (ns === block.namespace || !ns || !block.namespace)
    );
    if (!field) {
      ((headers["$any"] ??= []) as XmlElement[]).push(block);
      continue;
    }
    const path = \`soapHeaders.\${field.name}\`;
    if (Object.hasOwn(headers, field.name)) throw new DecodeError("occurs twice", path);
    const value = decodeKept(reader, block, field, path);
    if (value !== undefined) put(headers, field.name, value);
  }
  return headers;
};

/** How well a detail's entry fits a declared fault. Axis calls every encoded one \`fault\`, so the type counts too. */
function likeness(entry: XmlElement, { name, local = name, ns, type }: Field): number {
  const sameType = entry.attributes?.[\`{\${XSI}}type\`] === \`{\${type.ns}}\${type.local ?? type.name}\`;
  return 3 * +sameType + (local === entry.name ? 2 + 2 * +(ns === entry.namespace) : 0);
}

/** Reads the detail of the faults that an operation declares. */
export const typedDetail: DetailReader = (reader, entries, declared): ReturnType<DetailReader> => {
  const [best] = entries.flatMap((entry) => declared.map((field) => ({ entry, field, score: likeness(entry, field) })))
    .sort((a, b) => b.score - a.score);
  try {
    if (best?.score) {
      return { faultName: best.field.name, detail: decodeKept(reader, best.entry, best.field, "detail") };
    }
  } catch (error) {
    // The fault matters more than the type of its detail, which stays XML.
    if (error instanceof DecodeError) reader.options.onWarning?.(error);
  }
  return undefined;
};

// types/binary.ts


const partsById = /* @__PURE__ */ memo((parts: SoapAttachment[]) =>
  new Map(parts.map((part) => [part.id, part.bytes]))
);

/** The bytes that a \`cid:\` URL names (RFC 2392). */
function attachmentAt(decoder: Decoder, href: string): Uint8Array {
  const id = href.trim().replace(/^cid:/i, "");
  const parts = partsById(decoder.attachments);
  const unescaped = id.replace(/%([\\da-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
  return parts.get(unescaped) ?? parts.get(id) ?? refuse(\`the attachment \${href} is missing\`);
}

/** Lets \`base64Binary\` content travel as a MIME part that an \`xop:Include\` points to. */
export function xop(codec: Codec): void {
  const { attribute } = codec;
  const take = (decoder: Decoder, href: string): true => {
    const { frame } = decoder;
    if (codec.struct) (frame.value as Struct)["$value"] = attachmentAt(decoder, href);
    else frame.value = attachmentAt(decoder, href);
    return true;
  };
  // Before XOP, the element itself pointed to the part.
  codec.attribute = (decoder, name, value) =>
    !!attribute?.(decoder, name, value) || name.qname === "href" && value.startsWith("cid:") && take(decoder, value);
  codec.find = (decoder, tag, values) => {
    if (tag.ns !== XOP || tag.local !== "Include") return undefined;
    take(decoder, values.find((_, i) => tag.attributes[i]!.qname === "href") ?? "");
    return null;
  };
  codec.content = (encoder, value) => {
    const bytes = codec.struct ? (value as Struct)["$value"] : value;
    if (!encoder.attachments) return encoder.text(codec.simple!, bytes);
    if (!(bytes instanceof Uint8Array)) return expected("a Uint8Array", bytes);
    if (codec.simple!.check) encoder.text(codec.simple!, bytes);
    const id = \`\${crypto.randomUUID()}@wsdl2ts.invalid\`;
    const contentType = codec.struct ? (value as Struct)["contentType"] : undefined;
    encoder.attachments.push({ id, bytes, contentType: typeof contentType === "string" ? contentType : undefined });
    return \`<xop:Include xmlns:xop="\${XOP}" href="cid:\${id}"/>\`;
  };
}

/** \`xsd:base64Binary\` */
export const base64Binary: Shape = {
  name: "base64Binary",
  read: fromBase64,
  write: (value) => value instanceof Uint8Array ? toBase64(value) : undefined,
  safe: true,
  uses: [xop],
};

/** \`xsd:hexBinary\` */
export const hexBinary: Shape = {
  name: "hexBinary",
  read(text): Uint8Array | undefined {
    const hex = text.trim();
    if (hex.length % 2 || /[^\\da-f]/i.test(hex)) return undefined;
    return new Uint8Array(hex.length / 2).map((_, i) => parseInt(hex.slice(2 * i, 2 * i + 2), 16));
  },
  write: (value) =>
    value instanceof Uint8Array
      ? Array.from(value, (byte) => byte.toString(16).padStart(2, "0")).join("").toUpperCase()
      : undefined,
  safe: true,
};

// features/soap_array.ts


/** The sizes that an array being read states for its dimensions. */
const statedSizes = new WeakMap<Frame, number[]>();

function nest(items: unknown[], sizes: number[]): unknown[] {
  if (sizes.length < 2 || !items.length) return items;
  const width = items.length / sizes[0]!;
  return Array.from({ length: sizes[0]! }, (_, i) => nest(items.slice(i * width, (i + 1) * width), sizes.slice(1)));
}

/** The items of a rectangular array in row order, and the size of each dimension. */
function unnest(value: unknown, rank: number): [items: unknown[], sizes: number[]] {
  let items = [value];
  const sizes: number[] = [];
  while (sizes.length < rank) {
    const rows = items.map((row) => Array.isArray(row) ? row : expected("an array", row));
    if (rows.some((row) => row.length !== rows[0]!.length)) reject("has rows of different lengths");
    sizes.push(rows[0]?.length ?? 0);
    items = rows.length === 1 ? rows[0]! : rows.flat();
  }
  return [items, sizes];
}

/** A SOAP-encoded array (SOAP 1.1 section 5.4.2). Its one field describes the items, whatever they are named. */
export function soapArray(codec: Codec): void {
  const { field } = codec.slots[0]!;
  const { rank = 1 } = codec.shape;
  // Leaving out a null item would move all those after it.
  const slot = slotOf({ ...field, nillable: true }, 0);

  codec.find = (decoder, tag, values) => {
    const { frame } = decoder;
    values.forEach((value, i) => {
      const { ns, local } = tag.attributes[i]!;
      const index = \`[\${frame.previous ? frame.run + 1 : 0}]\`;
      if (local === "position" && ns === SOAP_ENCODING && value !== index) refuse("sparse arrays are not supported");
      if (local === "nil" && !field.nillable && /true|1/.test(value)) decoder.warn("is nil but not nillable", index);
    });
    return slot;
  };
  codec.attribute = ({ frame, scope }, { local }, value) => {
    if (local === "offset" && /[1-9]/.test(value)) refuse("partial arrays are not supported");
    if (local === "arrayType") {
      const at = value.lastIndexOf("[");
      if (!/:(anyType|ur-type)\\[/.test(value)) frame.childType = resolveName(value.slice(0, at), scope);
      if (value.includes(",", at)) statedSizes.set(frame, value.slice(at + 1, -1).split(",", 32).map(Number));
    }
    return true;
  };
  codec.finish = (decoder, frame) => {
    const items = (frame.value as Struct)[""] as unknown[] | undefined ?? [];
    const sizes = decoder.streamed === undefined ? statedSizes.get(frame) ?? (rank > 1 ? [] : undefined) : undefined;
    if (
      sizes && items.length &&
      (sizes.length < rank || sizes.some((size) => !Number.isInteger(size) || size < 1) ||
        sizes.reduce((a, b) => a * b) !== items.length)
    ) {
      refuse("the items do not fill the array's dimensions");
    }
    frame.value = nest(items, sizes ?? []);
  };

  codec.attributes = (encoder, value) => {
    let type: Shape = field.type;
    let ranks = "";
    for (; !type.name && type.uses?.includes(soapArray); ranks += "[]") {
      type = (type.fields!()[0] as Field).type;
    }
    const name = type.name ? encoder.qname(type.ns ?? XSD, type.local ?? type.name) : encoder.qname(XSD, "anyType");
    return \` \${encoder.prefix(SOAP_ENCODING, "soapenc")}:arrayType="\${name}\${ranks}[\${unnest(value, rank)[1]}]"\`;
  };
  codec.content = (encoder, value) => encoder.property(slot, unnest(value, rank)[0]);
}

// features/encoded.ts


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

/** A start tag, text, or \`null\` for an end tag. */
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
 * Stands between the reader and the decoder. Events pass straight through until the first \`id\` or \`href\`; from there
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
      at = this.#ids.get(target.href.replace(/^#/, "")) ?? refuse(\`the reference \${target.href} leads nowhere\`);
      target = this.#events[at] as Start;
    }
    if (this.#active.has(at)) refuse(\`the reference \${reference.href} is circular\`);
    this.#playElement(reference, at);
  }

  /** Plays the element at \`at\` under the name of \`as\`. */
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

  /** The slot for an element whose name is not the WSDL's; \`null\` for one that is no part of the value. */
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
    if (slot) this.#decoder.warn(\`\${local} is read as \${slot.local}\`, slot.key);
    return slot;
  }

  #close(): void {
    this.#depth--;
    if (this.#skipping) this.#skipping--;
    else this.#decoder.close();
  }
}

/** \`use="encoded"\` */
export const encoded: Encoding = {
  read: (decoder, message) => new Resolver(decoder, message),
  write(encoder, envelopeNamespace): void {
    const style = envelopeNamespace === SOAP12 ? SOAP12_ENCODING : SOAP_ENCODING;
    encoder.annotate = ({ shape }, depth) => {
      const isArray = shape.uses?.includes(soapArray) && !shape.name;
      const type = encoder.typeAttribute(isArray ? { name: "Array", ns: SOAP_ENCODING } : shape);
      return depth ? type : \` \${encoder.qname(envelopeNamespace, "encodingStyle")}="\${style}"\${type}\`;
    };
  },
};

// types/dates.ts


function pattern(template: string): RegExp {
  const parts: Record<string, string> = {
    y: "-?\\\\d{4,}",
    m: "(0[1-9]|1[0-2])",
    d: "(0[1-9]|[12]\\\\d|3[01])",
    t: "(([01]\\\\d|2[0-3]):[0-5]\\\\d:[0-5]\\\\d(\\\\.\\\\d+)?|24:00:00(\\\\.0+)?)",
  };
  return RegExp(\`^\${template.replace(/[ymdt]/g, (letter) => parts[letter]!)}(Z|[+-](0\\\\d|1[0-4]):[0-5]\\\\d)?$\`);
}

/** Whether a text that starts with a whole date names a day that its month has. */
function dayExists(text: string): boolean {
  const at = text.indexOf("-", 1);
  const day = +text.slice(at + 4, at + 6);
  return day < 29 || new Date(Date.UTC(2000 + +text.slice(at - 4, at) % 400, +text.slice(at + 1, at + 3) - 1, day))
        .getUTCDate() === day;
}

function temporal(name: string, form: string | RegExp): Shape {
  const regex = typeof form === "string" ? pattern(form) : form;
  const dated = name.startsWith("date");
  const valid = (text: unknown): string | undefined =>
    typeof text === "string" && regex.test(text) && (!dated || dayExists(text)) ? text : undefined;
  return {
    name,
    read: (text) => valid(text.trim()),
    write: (value) =>
      valid(value instanceof Date && name === "dateTime" ? value.toJSON()?.replace(/^(?:\\+|(-))0{0,2}/, "$1") : value),
    safe: true,
  };
}

/** \`xsd:dateTime\` */
export const dateTime: Shape = /* @__PURE__ */ temporal("dateTime", "y-m-dTt");
/** \`xsd:date\` */
export const date: Shape = /* @__PURE__ */ temporal("date", "y-m-d");
/** \`xsd:time\` */
export const time: Shape = /* @__PURE__ */ temporal("time", "t");
/** \`xsd:gYear\` */
export const gYear: Shape = /* @__PURE__ */ temporal("gYear", "y");
/** \`xsd:gYearMonth\` */
export const gYearMonth: Shape = /* @__PURE__ */ temporal("gYearMonth", "y-m");
/** \`xsd:gMonth\`, also in the form \`--05--\` of the specification's first edition */
export const gMonth: Shape = /* @__PURE__ */ temporal("gMonth", "--m(--)?");
/** \`xsd:gMonthDay\` */
export const gMonthDay: Shape = /* @__PURE__ */ temporal("gMonthDay", "--m-d");
/** \`xsd:gDay\` */
export const gDay: Shape = /* @__PURE__ */ temporal("gDay", "---d");
/** \`xsd:duration\` */
export const duration: Shape = /* @__PURE__ */ temporal(
  "duration",
  /^-?P(?!$)(\\d+Y)?(\\d+M)?(\\d+D)?(T(?!$)(\\d+H)?(\\d+M)?((\\d+(\\.\\d*)?|\\.\\d+)S)?)?$/,
);

/** The instant of a dateTime or date, in milliseconds. One with no offset counts as UTC. */
function instantOf(text: string): number {
  const [, sign, year, day, clock = "T00:00:00", zone = "Z"] =
    /^(-?)(\\d+)(-\\d\\d-\\d\\d)(T[\\d:.]+)?(.+)?$/.exec(text.trim()) ?? [];
  return Date.parse(\`\${sign || "+"}\${year?.padStart(6, "0")}\${day}\${clock.slice(0, 13)}\${zone}\`);
}

// types/primitives.ts


const INTEGER = /^\\s*[+-]?\\d+\\s*$/;
const DECIMAL = /^[+-]?(\\d+(\\.\\d*)?|\\.\\d+)$/;
const FLOAT = /^\\s*[+-]?(\\d+(\\.\\d*)?|\\.\\d+)([eE][+-]?\\d+)?\\s*$/;

/** Applies the \`collapse\` white space rule. */
function collapse(text: string): string {
  return /[\\t\\n\\r]|^ | $| {2}/.test(text) ? text.replace(/[ \\t\\n\\r]+/g, " ").replace(/^ | $/g, "") : text;
}

/** Applies the \`replace\` white space rule. */
function spaces(text: string): string {
  return text.replace(/[\\t\\n\\r]/g, " ");
}

/**
 * The value of up to 15 characters of digits, with a point where \`fraction\` allows; NaN for any other text. Both
 * operands of the division are exact, so it rounds as the full conversion does, which takes several times as long.
 */
function quickNumber(text: string, fraction: boolean): number {
  let value = 0;
  let scale = 0;
  if (!text || text.length > 15) return NaN;
  for (let i = 0; i < text.length; i++) {
    const digit = text.charCodeAt(i) - 48;
    if (digit >= 0 && digit <= 9) {
      value = value * 10 + digit;
      scale *= 10;
    } else if (digit === -2 && fraction && i && !scale) scale = 1;
    else return NaN;
  }
  return scale ? value / scale : value;
}

function textual(name: string, read: (text: string) => string): Shape {
  return { name, read, write: (value) => typeof value === "string" ? value : undefined, safe: false };
}

function small(name: string, min: number, max: number): Shape {
  return {
    name,
    read(text): number | undefined {
      const value = quickNumber(text, false) || (INTEGER.test(text) ? +text + 0 : NaN);
      return value >= min && value <= max ? value : undefined;
    },
    write: (value) =>
      Number.isInteger(value) && (value as number) >= min && (value as number) <= max ? \`\${value}\` : undefined,
    safe: true,
  };
}

function big(name: string, min: bigint | number = -Infinity, max: bigint | number = Infinity): Shape {
  const inRange = (value: bigint): bigint | undefined => value >= min && value <= max ? value : undefined;
  return {
    name,
    read: (text, decoder) => INTEGER.test(digits(text, decoder)) ? inRange(BigInt(text)) : undefined,
    write: (value) =>
      typeof value === "bigint" || Number.isSafeInteger(value)
        ? inRange(BigInt(value as number))?.toString()
        : undefined,
    safe: true,
  };
}

function digits(text: string, decoder: Decoder): string {
  const trimmed = text.trim();
  bound(decoder.limits, "digits", trimmed.length);
  return trimmed;
}

function floating(name: string): Shape {
  return {
    name,
    read(text): number | undefined {
      const value = quickNumber(text, true);
      if (value >= 0) return value;
      if (FLOAT.test(text)) return +text;
      // Java and .NET servers are known to print their own word for INF.
      return /^\\s*([+-]?(INF|Infinity)|NaN)\\s*$/.test(text) ? +text.replace("INF", "Infinity") : undefined;
    },
    write(value): string | undefined {
      if (typeof value !== "number") return undefined;
      // Most fractions are amounts of money, whose digits are several times quicker to find as an integer's.
      const cents = Math.round(value * 100);
      if (cents > 0 && cents < 1e9 && cents / 100 === value && cents % 100) {
        const rest = cents % 100;
        return \`\${(cents - rest) / 100}\${rest < 10 ? ".0" : "."}\${rest % 10 ? rest : rest / 10}\`;
      }
      return value && isFinite(value)
        ? \`\${value}\`
        : Object.is(value, -0)
        ? "-0"
        : \`\${value}\`.replace("Infinity", "INF");
    },
    safe: true,
  };
}

/** A number's shortest digits, never with an exponent, which a decimal cannot have. */
function plainDigits(value: number): string {
  return \`\${value}\`.replace(
    /(\\d)\\.?(\\d*)e-(\\d+)/,
    (_, first, rest, power) => \`0.\${"0".repeat(power - 1)}\${first}\${rest}\`,
  );
}

/** \`xsd:string\` */
export const string: Shape = /* @__PURE__ */ textual("string", (text) => text);
/** \`xsd:normalizedString\` */
export const normalizedString: Shape = /* @__PURE__ */ textual("normalizedString", spaces);
/** \`xsd:token\` */
export const token: Shape = /* @__PURE__ */ textual("token", collapse);
/** \`xsd:language\` */
export const language: Shape = /* @__PURE__ */ textual("language", collapse);
/** \`xsd:Name\` */
export const Name: Shape = /* @__PURE__ */ textual("Name", collapse);
/** \`xsd:NCName\` */
export const NCName: Shape = /* @__PURE__ */ textual("NCName", collapse);
/** \`xsd:NMTOKEN\` */
export const NMTOKEN: Shape = /* @__PURE__ */ textual("NMTOKEN", collapse);
/** \`xsd:ID\` */
export const ID: Shape = /* @__PURE__ */ textual("ID", collapse);
/** \`xsd:IDREF\` */
export const IDREF: Shape = /* @__PURE__ */ textual("IDREF", collapse);
/** \`xsd:ENTITY\` */
export const ENTITY: Shape = /* @__PURE__ */ textual("ENTITY", collapse);
/** \`xsd:anyURI\` */
export const anyURI: Shape = /* @__PURE__ */ textual("anyURI", collapse);
/** \`xsd:byte\` */
export const byte: Shape = /* @__PURE__ */ small("byte", -128, 127);
/** \`xsd:short\` */
export const short: Shape = /* @__PURE__ */ small("short", -32768, 32767);
/** \`xsd:int\` */
export const int: Shape = /* @__PURE__ */ small("int", -2147483648, 2147483647);
/** \`xsd:unsignedByte\` */
export const unsignedByte: Shape = /* @__PURE__ */ small("unsignedByte", 0, 255);
/** \`xsd:unsignedShort\` */
export const unsignedShort: Shape = /* @__PURE__ */ small("unsignedShort", 0, 65535);
/** \`xsd:unsignedInt\` */
export const unsignedInt: Shape = /* @__PURE__ */ small("unsignedInt", 0, 4294967295);
/** \`xsd:long\` */
export const long: Shape = /* @__PURE__ */ big("long", -9223372036854775808n, 9223372036854775807n);
/** \`xsd:unsignedLong\` */
export const unsignedLong: Shape = /* @__PURE__ */ big("unsignedLong", 0, 18446744073709551615n);
/** \`xsd:integer\` */
export const integer: Shape = /* @__PURE__ */ big("integer");
/** \`xsd:nonNegativeInteger\` */
export const nonNegativeInteger: Shape = /* @__PURE__ */ big("nonNegativeInteger", 0);
/** \`xsd:positiveInteger\` */
export const positiveInteger: Shape = /* @__PURE__ */ big("positiveInteger", 1);
/** \`xsd:nonPositiveInteger\` */
export const nonPositiveInteger: Shape = /* @__PURE__ */ big("nonPositiveInteger", undefined, 0);
/** \`xsd:negativeInteger\` */
export const negativeInteger: Shape = /* @__PURE__ */ big("negativeInteger", undefined, -1);
/** \`xsd:float\` */
export const float: Shape = /* @__PURE__ */ floating("float");
/** \`xsd:double\` */
export const double: Shape = /* @__PURE__ */ floating("double");

/** \`xsd:decimal\` */
export const decimal: Shape = {
  name: "decimal",
  read: (text, decoder) => DECIMAL.test(text = digits(text, decoder)) ? text : undefined,
  write(value): string | undefined {
    if (typeof value === "number") return Math.abs(value) <= Number.MAX_SAFE_INTEGER ? plainDigits(value) : undefined;
    return typeof value === "bigint" || typeof value === "string" && DECIMAL.test(value) ? \`\${value}\` : undefined;
  },
  safe: true,
};

/** \`xsd:boolean\` */
export const boolean: Shape = {
  name: "boolean",
  read: (text) =>
    (text = text.trim()) === "true" || text === "1" || (text === "false" || text === "0" ? false : undefined),
  write: (value) => value === true ? "true" : value === false ? "false" : undefined,
  safe: true,
};

// features/simple_types.ts


/** Stands in for a decoder where text is only compared. */
const UNBOUNDED = { limits: { digits: Infinity } } as Decoder;

/** The converter of a codec's base type. */
function baseOf(codec: Codec): Simple & Shape {
  return link(codec.shape.base!()).simple!;
}

/** Adds a check to the codec's converter. It is a warning on reading and, where enforced, an error on writing. */
function constrain(codec: Codec, check: (text: string) => string | undefined): void {
  const base = codec.simple ?? baseOf(codec);
  codec.simple = {
    ...base,
    check: (text) => base.check?.(text) ?? check(text),
    write(value, encoder): string | undefined {
      const text = base.write(value, encoder);
      const broken = text !== undefined && codec.shape.enforced && check(text);
      return broken ? reject(broken) : text;
    },
  };
}

/** A named type with its base's values, or those of them that \`values\` lists. */
export function restriction(codec: Codec): void {
  const base: Simple & Shape = codec.simple ??= baseOf(codec);
  const { values } = codec.shape;
  // A QName's text means nothing without its scope.
  if (!values || base.name === "QName") return;
  const canonical = (text: string): string => {
    try {
      return \`\${base.name === "decimal" ? +text : base.read(text, UNBOUNDED)}\`;
    } catch {
      // A mapping to \`number\` cannot hold every value that a schema lists.
      return text;
    }
  };
  const allowed = new Set(values.map(canonical));
  const listed = values.slice(0, 12).map((value) => JSON.stringify(value)).join(", ") + (values[12] ? ", ..." : "");
  if (!allowed.has("")) {
    codec.simple = {
      ...base,
      read: (text, decoder) => text ? base.read(text, decoder) : undefined,
    };
  }
  constrain(codec, (text) => allowed.has(canonical(text)) ? undefined : \`is not one of \${listed}\`);
}

/** \`whiteSpace="collapse"\` on a string. */
export function collapsed(codec: Codec): void {
  const base = baseOf(codec);
  const simple: Simple & Shape = {
    ...base,
    name: "token",
    read: (text, decoder) => base.read(collapse(text), decoder),
  };
  codec.simple = simple;
}

function itemsOf(text: string): string[] {
  return text.match(/[^ \\t\\n\\r]+/g) ?? [];
}

/** \`xsd:list\` */
export function list(codec: Codec): void {
  const item = baseOf(codec);
  const simple: Simple & Shape = {
    name: \`list of \${item.name}\`,
    read(text, decoder): unknown {
      const values = itemsOf(text).map((piece) => item.read(piece, decoder));
      return values.includes(undefined) ? undefined : values;
    },
    write(value, encoder): string | undefined {
      const texts = Array.isArray(value) ? Array.from(value, (each) => item.write(each, encoder)) : [undefined];
      return texts.every((text) => text && !/[ \\t\\n\\r]/.test(text)) ? texts.join(" ") : undefined;
    },
    check: (text) => itemsOf(text).map((piece) => item.check?.(piece)).find(Boolean),
  };
  codec.simple = simple;
}

/** \`xsd:union\`: the first member that fits, else the first that would but for its facets. */
export function union(codec: Codec): void {
  const members = codec.shape.members!().map((member) => link(member).simple as Simple & Shape);
  const unfit = "fits no member of the union";
  const simple: Simple & Shape = {
    name: [...new Set(members.map((member) => member.name))].join(" or "),
    read(text, decoder): unknown {
      let loose: unknown;
      for (const member of members) {
        const value = member.read(text, decoder);
        if (value !== undefined && !member.check?.(text)) return value;
        loose ??= value;
      }
      return text ? loose : undefined;
    },
    check(text): string | undefined {
      // A QName's text means nothing without its scope.
      const fits = (member: Simple & Shape): boolean =>
        member.name === "QName" || member.read(text, UNBOUNDED) !== undefined && !member.check?.(text);
      return members.some(fits) ? undefined : unfit;
    },
    write(value, encoder): string | undefined {
      let loose: string | undefined;
      for (const member of members) {
        try {
          const text = member.write(value, encoder);
          if (text !== undefined && !member.check?.(text)) return text;
          loose ??= text;
        } catch (error) {
          if (!(error instanceof EncodeError)) throw error;
        }
      }
      return loose !== undefined && codec.shape.enforced ? reject(unfit) : loose;
    },
  };
  codec.simple = simple;
}

function convert(codec: Codec, from: (value: never) => unknown, to = (value: unknown): unknown => value): void {
  const base = baseOf(codec);
  codec.simple = {
    ...base,
    read(text, decoder): unknown {
      const value = base.read(text, decoder);
      return value === undefined ? value : from(value as never);
    },
    write: (value, encoder) => base.write(to(value), encoder),
  };
}

/** An integer or decimal as a \`number\`. */
export function asNumber(codec: Codec): void {
  convert(codec, (value: bigint | string) => {
    const number = Number(value);
    return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : refuse("is too large for a number");
  });
}

/** An integer as a \`string\`. */
export function asString(codec: Codec): void {
  convert(codec, String, (value) => typeof value === "string" && /^[+-]?\\d+$/.test(value) ? BigInt(value) : value);
}

/** A dateTime as a \`Date\`. */
export function asDate(codec: Codec): void {
  convert(codec, (text: string) => isNaN(instantOf(text)) ? undefined : new Date(instantOf(text)));
}

// features/facets.ts


/** A decimal's sign, whole digits and fraction digits, without the zeros that do not count. */
function digitsOf(text: string): [sign: string, whole: string, fraction: string] | undefined {
  const match = /^([+-]?)(\\d*)\\.?(\\d*)$/.exec(text);
  if (!match) return undefined;
  let end = match[3]!.length;
  while (match[3]![end - 1] === "0") end--;
  return [match[1]!, match[2]!.replace(/^0+/, ""), match[3]!.slice(0, end)];
}

/** Negative, zero or positive as \`a\` is below, at or above \`b\`; NaN where they have no order. */
function compareTexts(a: string, b: string): number {
  const [x, y] = [digitsOf(a), digitsOf(b)];
  if (x && y) {
    const scale = Math.max(x[2].length, y[2].length);
    const [p, q] = [x, y].map(([sign, whole, fraction]) => BigInt(\`\${sign}0\${whole}\${fraction.padEnd(scale, "0")}\`));
    return Number(p! - q!);
  }
  const valueOf = (text: string): number => {
    if (/^\\d\\d:/.test(text)) return instantOf(\`2000-01-01T\${text}\`);
    return /^-?\\d+-\\d\\d-/.test(text) ? instantOf(text) : +text.replace("INF", "Infinity");
  };
  return valueOf(a) - valueOf(b);
}

function lengthOf(text: string, unit: Facets["unit"]): number {
  if (unit === "hex") return text.length / 2;
  if (unit === "base64") return Math.floor(text.replace(/[ =]/g, "").length * 3 / 4);
  if (unit === "items") return text ? text.split(" ").length : 0;
  return text.length - (text.match(/[\\ud800-\\udbff]/g)?.length ?? 0);
}

/** Says which of \`rules\` a text breaks. */
function brokenFacet(text: string, rules: Facets): string | undefined {
  const { minLength = 0, maxLength = Infinity, totalDigits = Infinity, fractionDigits = Infinity } = rules;
  const { minInclusive, maxInclusive, minExclusive, maxExclusive } = rules;
  const length = lengthOf(text, rules.unit);
  if (length < minLength) return \`is shorter than \${minLength}\`;
  if (length > maxLength) return \`is longer than \${maxLength}\`;
  if (minInclusive && compareTexts(text, minInclusive) < 0) return \`is below \${minInclusive}\`;
  if (maxInclusive && compareTexts(text, maxInclusive) > 0) return \`is above \${maxInclusive}\`;
  if (minExclusive && compareTexts(text, minExclusive) <= 0) return \`is not above \${minExclusive}\`;
  if (maxExclusive && compareTexts(text, maxExclusive) >= 0) return \`is not below \${maxExclusive}\`;
  const [, whole = "", fraction = ""] = (totalDigits < Infinity || fractionDigits < Infinity) && digitsOf(text) || [];
  if (whole.length + fraction.length > totalDigits) return \`has more than \${totalDigits} digits\`;
  return fraction.length > fractionDigits ? \`has more than \${fractionDigits} fraction digits\` : undefined;
}

/** Checks pattern, length, range and digits. */
export function facets(codec: Codec): void {
  const rules = codec.shape.facets!;
  const patterns = rules.patterns?.map((source) => RegExp(\`^(?:\${source})$\`, "v")) ?? [];
  const { name } = (codec.simple ?? baseOf(codec)) as Shape;
  constrain(codec, (raw) => {
    const text = name === "string" ? raw : name === "normalizedString" ? raw.replace(/[\\t\\n\\r]/g, " ") : collapse(raw);
    const broken = brokenFacet(text, rules);
    const missed = broken ? undefined : patterns.find((pattern) => !pattern.test(text));
    return missed ? \`does not match \${missed.source.slice(4, -2)}\` : broken;
  });
}

// features/routing.ts


/** How well a slot matches a name; lower is better. */
const EXACT = 0, WILDCARD = 1, WRONG_NAMESPACE = 2, NONE = 3;

/** Whether a wildcard allows a namespace. */
function allows(listed: string[], ns: string): boolean {
  return listed[0] === "!" ? !listed.includes(ns, 1) : listed.includes(ns);
}

function rank(slot: Slot, tag: Tag): number {
  if (slot.named) return slot.local !== tag.local ? NONE : slot.ns === tag.ns ? EXACT : WRONG_NAMESPACE;
  if (slot.field.any) return allows(slot.field.any, tag.ns) ? WILDCARD : NONE;
  return candidatesOf(link(slot.field.type), tag)[0]?.[1] ?? NONE;
}

/** The slots that could take a tag, best first and then in schema order. */
function candidatesOf(codec: Codec, tag: Tag): Array<[Slot, number]> {
  const cache = (tag.memo instanceof Map ? tag.memo : tag.memo = new Map()) as Map<Codec, Array<[Slot, number]>>;
  let found = cache.get(codec);
  if (!found) {
    found = codec.slots.map((slot): [Slot, number] => [slot, rank(slot, tag)]).filter(([, rank]) => rank < NONE);
    found.sort((a, b) => a[1] - b[1]);
    const strays = new Set(found.filter(([, rank]) => rank === WRONG_NAMESPACE).map(([slot]) => slot.ns));
    if (strays.size > 1 || found[0]?.[1] !== WRONG_NAMESPACE) {
      found = found.filter(([, rank]) => rank < WRONG_NAMESPACE);
    }
    cache.set(codec, found);
  }
  return found;
}

/** For each field, the branch it is in of each choice around it. */
const branchesOf = /* @__PURE__ */ memo((codec: Codec) => {
  const result = new Map<Field, Array<[choice: Particle, branch: number]>>();
  const visit = (particles: Particle[], path: Array<[Particle, number]>): void => {
    for (const particle of particles) {
      if ("choice" in particle) particle.choice.forEach((branch, i) => visit(branch, [...path, [particle, i]]));
      else result.set(particle, path);
    }
  };
  visit(modelOf(codec), []);
  return result;
});

/** Whether the content model lets \`slot\` come next in a frame. */
function canFollow({ previous, run, codec }: Frame, slot: Slot): boolean {
  if (!previous) return true;
  if (slot === previous) return slot.repeated && run + 1 < (slot.field.max ?? Infinity);
  const before = branchesOf(codec).get(previous.field)!;
  return slot.index > previous.index &&
    !branchesOf(codec).get(slot.field)!.some(([choice, i], depth) =>
      before[depth]?.[0] === choice && before[depth][1] !== i
    );
}

/** Whether \`slot\` can take a tag without passing over an element that is required before it. */
function isDue(codec: Codec, previous: Slot | undefined, slot: Slot, tag: Tag): boolean {
  const branches = branchesOf(codec);
  const entered = [...branches.get(slot.field)!, ...previous ? branches.get(previous.field)! : []];
  const skips = codec.slots.slice((previous?.index ?? -1) + 1, slot.index).some(({ field }) =>
    !field.optional && field.min !== 0 &&
    branches.get(field)!.every(([choice, i]) => entered.some((each) => each[0] === choice && each[1] === i))
  );
  const inner = slot.field.group && link(slot.field.type);
  return !skips && (!inner || candidatesOf(inner, tag).some(([first]) => isDue(inner, undefined, first, tag)));
}

function route(decoder: Decoder, tag: Tag): Slot | undefined {
  const { frame } = decoder;
  const candidates = candidatesOf(frame.codec, tag);
  const possible = candidates.filter(([slot]) => canFollow(frame, slot));
  const due = possible[1] &&
    possible.find(([slot, rank]) => rank === possible[0]![1] && isDue(frame.codec, frame.previous, slot, tag));
  let best = due ?? possible[0];

  if (frame.slot.field.group && frame.previous) {
    // A repetition ends where the element cannot continue it, or where something around it matches better.
    let outside = NONE;
    for (let up = frame; up.slot.field.group; up = up.parent!) {
      outside = Math.min(outside, candidatesOf(up.parent!.codec, tag)[0]?.[1] ?? NONE);
    }
    if (outside < (best?.[1] ?? NONE)) {
      decoder.leave();
      return route(decoder, tag);
    }
  }

  // A required element that is merely out of order is not the wildcard's; a second copy of it is.
  const [first] = candidates;
  if (
    !best || first![1] < best[1] && !first![0].field.optional && !Object.hasOwn(frame.value as Struct, first![0].key)
  ) best = first;
  if (!best) return undefined;
  const [slot, quality] = best;
  if (slot.field.group) {
    decoder.enter(slot);
    return route(decoder, tag);
  }
  if (quality === WRONG_NAMESPACE) decoder.warn(\`\${tag.local} is in namespace "\${tag.ns}", not "\${slot.ns}"\`, slot.key);
  return slot;
}

/** Wildcards, repeated groups and names that occur in several places. */
export function routing(codec: Codec): void {
  codec.find = route;
}

// features/mixed.ts


/** An element in mixed content: its namespace and local name. */
type Child = [ns: string, local: string];

/** Every position that a match of \`particles\` can end at, starting from any of \`starts\`. */
function advance(particles: Particle[], children: Child[], starts: Set<number>): Set<number> {
  return particles.reduce((from, particle) => {
    const reached = new Set(particle.optional || !("choice" in particle) && particle.min === 0 ? from : []);
    if ("choice" in particle) {
      for (const branch of particle.choice) for (const end of advance(branch, children, from)) reached.add(end);
      return reached;
    }
    const { min = 1, max = particle.repeated ? Infinity : 1 } = particle;
    for (let count = 1; count <= max && from.size; count++) {
      from = step(particle, children, from);
      if (count < min) continue;
      from = new Set([...from].filter((end) => !reached.has(end)));
      for (const end of from) reached.add(end);
    }
    return reached;
  }, starts);
}

function step(field: Field, children: Child[], from: Set<number>): Set<number> {
  if (field.group) return advance(field.type.fields!(), children, from);
  const matches = ([ns, local]: Child): boolean =>
    field.any ? allows(field.any, ns) : ns === (field.ns ?? "") && local === (field.local ?? field.name);
  return new Set([...from].filter((at) => at < children.length && matches(children[at]!)).map((at) => at + 1));
}

/** Mixed content: \`$items\` holds strings, and an object for each element. */
export function mixed(codec: Codec): void {
  const slot = codec.slots[0]!;
  const item = link(slot.field.type);
  const fields = flatten(item.shape.fields!());
  const model = codec.shape.model!();

  item.text = (decoder, text) => {
    decoder.leave();
    decoder.text(text);
  };
  codec.text = ({ frame }, text) => {
    appendText(((frame.value as Struct)[slot.key] ??= []) as unknown[], text);
    // The array exists now, and the next element must add to it.
    frame.last = slot.index;
    frame.previous = undefined;
  };

  codec.content = (encoder, value) => {
    // This refuses unknown keys.
    encoder.children(codec, { ...asStruct(value), [slot.key]: undefined });
    const items = (value as Struct)[slot.key] ?? [];
    if (!Array.isArray(items)) throw within(slot.key, expected("an array", items));
    const children: Child[] = [];
    const pieces = Array.from(items, (each: Struct | string, i) => {
      try {
        if (typeof each === "string") return escapeXml(each);
        const xml = encoder.children(item, each);
        const field = fields.find(({ name }) => own(each, name) !== undefined)!;
        const [element] = field.any ? each[field.name] as XmlElement[] : [];
        children.push(element ? [element.namespace ?? "", element.name] : [field.ns ?? "", field.local ?? field.name]);
        return xml;
      } catch (error) {
        throw within(\`\${slot.key}[\${i}]\`, error);
      }
    });
    if (!advance(model, children, new Set([0])).has(children.length)) {
      reject("does not have the elements that the schema asks for, in their order", slot.key);
    }
    return pieces.join("");
  };
}

// types/qname.ts


/** \`xsd:QName\`, as \`"{namespace}local"\` */
export const QName: Shape = {
  name: "QName",
  read(text, decoder): string | undefined {
    const name = resolveName(text, decoder.scope);
    return name && NCNAME.test(splitName(name)[1]) ? name : undefined;
  },
  write(value, encoder): string | undefined {
    if (typeof value !== "string") return undefined;
    const [ns, local] = splitName(value);
    if (!ns && encoder.defaultNamespace) reject("a QName in no namespace cannot be written under a default namespace");
    return NCNAME.test(local) ? encoder.qname(ns, local) : undefined;
  },
  safe: true,
};

// types/built_in.ts


/** XML Schema's built-in simple types. The runtime exports each under its own name. */
const builtInTypes: Shape[] = [
  base64Binary,
  hexBinary,
  date,
  dateTime,
  duration,
  gDay,
  gMonth,
  gMonthDay,
  gYear,
  gYearMonth,
  time,
  anyURI,
  boolean,
  byte,
  decimal,
  double,
  ENTITY,
  float,
  ID,
  IDREF,
  int,
  integer,
  language,
  long,
  Name,
  NCName,
  negativeInteger,
  NMTOKEN,
  nonNegativeInteger,
  nonPositiveInteger,
  normalizedString,
  positiveInteger,
  short,
  string,
  token,
  unsignedByte,
  unsignedInt,
  unsignedLong,
  unsignedShort,
  QName,
];

// features/subtypes.ts


function xmlName({ ns = XSD, name = "", local = name }: Shape): string {
  return expandedName(ns, local);
}

function typeNameOf(value: unknown): unknown {
  return (value as Struct | null | undefined)?.["$type"];
}

/** The codec of a type that is named in \`$type\`. Only an object can hold that, so a simple value goes in \`$value\`. */
const namedCodec = /* @__PURE__ */ memo((shape: Shape): Codec => {
  if (shape.fields) return link(shape);
  const { name = "", local = name, ns = XSD } = shape;
  const uses = [attributes, ...shape.uses?.filter((use) => use === xop) ?? []];
  const codec = link({ name, local, ns, uses, fields: () => [], base: () => shape });
  codec.byKey.set("$type", slotOf({ name: "$type", type: shape }));
  return codec;
});

/** A type with types derived from it, listed in \`members\`. */
export function subtypes(codec: Codec): void {
  const { shape } = codec;
  const family = [shape, ...shape.members!()];
  const byXmlName = new Map(family.map((member) => [xmlName(member), member]));
  const byName = new Map<unknown, Shape>(family.map((member) => [member.name, member]));
  const concrete = family.filter((member) => !member.abstract).map((member) => member.name);
  const listed = concrete.slice(0, 12).join(", ") + (concrete[12] ? ", ..." : "");

  codec.select = (decoder, type) => {
    let found = type ? byXmlName.get(type) : shape;
    if (!found) {
      const alike = family.filter((member) => (member.local ?? member.name) === splitName(type!)[1]);
      found = alike.length === 1 ? alike[0]! : shape;
      decoder.warn(\`unknown type \${type}, read as \${found.name}\`);
    } else if (found.abstract) decoder.warn(\`\${found.name} is abstract\`);
    return found === shape ? codec : namedCodec(found);
  };
  codec.choose = (value) => {
    const found = byName.get(typeNameOf(value) ?? shape.name);
    if (!found || found.abstract) reject(\`must be one of \${listed}\`, "$type");
    return found === shape ? codec : namedCodec(found);
  };
}

function builtInFor(value: unknown): Shape | undefined {
  if (typeof value === "string") return string;
  if (typeof value === "boolean") return boolean;
  if (typeof value === "number") return Object.is(value | 0, value) ? int : double;
  if (typeof value === "bigint") return BigInt.asIntN(64, value) === value ? long : integer;
  return value instanceof Uint8Array ? base64Binary : value instanceof Date ? dateTime : undefined;
}

/** \`xsd:anyType\`, which knows the built-in types and those in \`members\`. */
export function anyType(codec: Codec): void {
  const members = codec.shape.members!();
  const known = [...builtInTypes, ...members];
  const byXmlName = new Map(known.map((shape) => [xmlName(shape), shape]));
  const byName = new Map<unknown, Shape>(
    known.map((shape) => [shape.ns === undefined ? \`xsd:\${shape.name}\` : shape.name, shape]),
  );
  const array = members.find((shape) => shape.local === "Array" && shape.ns?.endsWith("/soap/encoding/"));

  codec.select = (_, type = "") => {
    // SOAP encoding and the drafts of XML Schema have the same simple types under other namespaces.
    const modern = type.replace(/^\\{.*\\/(XMLSchema|soap\\/encoding\\/)\\}/, \`{\${XSD}}\`).replace(
      /\\}base64$/,
      "}base64Binary",
    );
    return link(byXmlName.get(type) ?? byXmlName.get(modern) ?? xmlElement);
  };
  codec.choose = (value) => {
    const name = typeNameOf(value);
    if (name !== undefined) {
      const shape = byName.get(name) ?? reject("is not a known type", "$type");
      return namedCodec(shape);
    }
    const shape = builtInFor(value) ?? (Array.isArray(value) ? array : (value as Struct)?.["children"] && xmlElement);
    return link(shape as Shape ?? expected("a simple value, an XmlElement or an object with $type", value));
  };
}

// soap/publish.ts


/** A WSDL as a server publishes it: in UTF-8, with every port's address set to \`address\`. */
function publishWsdl(wsdl: string, address: string): Response {
  const value = \`"\${escapeXml(address, true)}"\`;
  const text = wsdl.trimStart().replace(/^<\\?xml\\s[^>]*>/, '<?xml version="1.0" encoding="UTF-8"?>').replace(
    /(<(?:[-.\\w]+:)?(?:address\\s(?:[^>]*?\\s)?location|endpoint\\s(?:[^>]*?\\s)?address)\\s*=\\s*)("[^"]*"|'[^']*')/g,
    (_, start) => start + value,
  );
  return new Response(text, { headers: { "content-type": "text/xml; charset=utf-8" } });
}

// soap/request.ts


/** What is known of a request so far; a fault is written to match. */
interface Exchange {
  version: SoapRequest["version"];
  operation?: Operation;
  status?: number;
}

async function readBody(request: Request, limits: SoapLimits, exchange: Exchange): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  const source = request.body?.getReader();
  let size = 0;
  for (let chunk; (chunk = (await source?.read().catch(() => refuse("the request is cut off")))?.value);) {
    if ((size += chunk.length) > limits.requestBytes) {
      exchange.status = 413;
      source!.cancel().catch(() => {});
      bound(limits, "requestBytes", size);
    }
    chunks.push(chunk);
  }
  return concat(chunks);
}

/** Reads as far as the element that names the operation. Also gives the WS-Addressing action, if there is one. */
function peek(
  bytes: Uint8Array,
  contentType: string,
  limits: SoapLimits,
  exchange: Exchange,
): [XmlName | undefined, string] {
  let depth = 0;
  let inBody = false;
  let inAction = false;
  let action = "";
  let first: XmlName | undefined;
  const reader = new BodyReader(
    contentType,
    {
      open(tag, values): void {
        if (++depth === 1 && tag.local === "Envelope") {
          if (tag.ns !== SOAP11 && tag.ns !== SOAP12) {
            throw new SoapFault({ code: "VersionMismatch", reason: "The envelope is neither SOAP 1.1 nor SOAP 1.2" });
          }
          exchange.version = tag.ns === SOAP12 ? "1.2" : "1.1";
        } else if (depth === 1) refuse(\`expected Envelope, got \${tag.local}\`);
        else if (depth === 2) inBody = tag.local === "Body";
        else if (depth === 3 && !inBody) inAction = tag.local === "Action" && tag.ns.endsWith("/addressing");
        else if (depth === 3) {
          const onlyReferredTo = values.some((value, i) => value === "0" && tag.attributes[i]!.ns === SOAP_ENCODING);
          if (!onlyReferredTo) first ??= { ...tag };
        }
      },
      text: (text) => void (action += inAction ? text : ""),
      close(): void {
        depth--;
        inAction = false;
      },
    },
    limits,
    [],
  );
  for (let at = 0; !first && at <= bytes.length; at += 1024) {
    reader.write(bytes.subarray(at, at + 1024), at + 1024 > bytes.length);
  }
  return [first, action.trim()];
}

/** The operations that a request fits best. There are several only where they are overloaded. */
function candidates(operations: Operation[], first: XmlName | undefined, action: string): Operation[] {
  const scores = operations.map(({ input: { parts: [part] }, action: plain, addressingAction }) => {
    if (part?.any ? !first : (part?.local ?? part?.name) !== first?.local) return -1;
    return 4 * +!part?.any + 2 * +((part?.ns ?? "") === first?.ns) + +(action === plain || action === addressingAction);
  });
  const top = scores.reduce((a, b) => Math.max(a, b), 0);
  const best = operations.filter((_, i) => scores[i] === top);
  if (top % 2 || best.every((each) => each.action === best[0]!.action)) return best;
  return refuse(\`the action must be one of \${best.map((each) => \`"\${each.action}"\`).join(", ")}\`);
}

/** Reads a request. \`exchange\` learns its version and operation on the way, even where it then fails. */
async function readRequest(
  request: Request,
  operations: Operation[],
  options: SoapCodecOptions,
  exchange: Exchange,
): Promise<Contents & { attachments: SoapAttachment[] }> {
  const limits = limitsOf(options.limits);
  const contentType = request.headers.get("content-type") ?? "";
  const bytes = await readBody(request, limits, exchange);
  const [first, addressed] = peek(bytes, contentType, limits, exchange);
  const inner = parameter(contentType, "start-info")?.replaceAll('\\\\"', '"') ?? "";
  const action = addressed ||
    (parameter(contentType, "action") ?? parameter(inner, "action") ??
      request.headers.get("soapaction")?.replaceAll('"', "") ?? "");
  let failure: unknown;
  // Overloaded operations differ only in their parts.
  for (exchange.operation of candidates(operations, first, action)) {
    try {
      const reader = new MessageReader(exchange.operation.input, contentType, options);
      reader.write(bytes, true);
      return { ...reader.contents(), attachments: reader.decoder.attachments };
    } catch (error) {
      failure ??= error;
    }
  }
  throw failure ??
    new DecodeError(\`no operation takes \${first ? expandedName(first.ns, first.local) : "an empty Body"}\`);
}

// soap/write_fault.ts


const TO_11 = new Map([["Sender", "Client"], ["Receiver", "Server"]]);
const TO_12 = new Map([["Client", "Sender"], ["Server", "Receiver"]]);
const CODES_12 = ["Sender", "Receiver", "MustUnderstand", "VersionMismatch", "DataEncodingUnknown"];

function writeDetail(encoder: Encoder, fault: SoapFault, declared: Field[]): string {
  if (fault.faultName === undefined) {
    const entries = fault.detail ?? [];
    if (!Array.isArray(entries)) return reject("must be XmlElement[] where there is no faultName", "detail");
    return entries.map((entry: XmlElement) => encoder.raw(entry)).join("");
  }
  const field = declared.find((field) => field.name === fault.faultName);
  return field
    ? encoder.property(slotOf(field), fault.detail)
    : reject("is not a fault of this operation", "faultName");
}

/** A fault's envelope and the HTTP status that its SOAP version gives it. */
function writeFault(
  fault: SoapFault,
  ns: string,
  operation: Operation | undefined,
  options: SoapCodecOptions,
): [string, number] {
  const encoder = new Encoder(options);
  const soap = encoder.prefix(ns, "soap");
  const wrap = (name: string, content: string): string => \`<\${name}>\${content}</\${name}>\`;
  if (![fault.code, ...fault.subcodes].every((code) => NCNAME.test(code))) reject("must be an XML name", "code");
  operation?.output?.encoding?.write(encoder, ns);
  const detail = writeDetail(encoder, fault, operation?.faults ?? []);
  const reason = escapeXml(fault.reason);

  let content: string;
  let status = 500;
  if (ns === SOAP12) {
    // SOAP 1.2 has a closed set of codes; any other goes below Receiver, as the dotted parts of a 1.1 code do.
    const [head = "", ...dotted] = fault.code.split(".");
    const standard = TO_12.get(head) ?? head;
    const [code, ...subcodes] = CODES_12.includes(standard)
      ? [standard, ...dotted, ...fault.subcodes]
      : ["Receiver", fault.code, ...fault.subcodes];
    const nested = subcodes.reduceRight(
      (inner, subcode) => wrap(\`\${soap}:Subcode\`, wrap(\`\${soap}:Value\`, subcode) + inner),
      "",
    );
    content = wrap(\`\${soap}:Code\`, wrap(\`\${soap}:Value\`, \`\${soap}:\${code}\`) + nested) +
      wrap(\`\${soap}:Reason\`, \`<\${soap}:Text xml:lang="en">\${reason}</\${soap}:Text>\`) +
      (detail && wrap(\`\${soap}:Detail\`, detail));
    if (code === "Sender") status = 400;
  } else {
    content = wrap("faultcode", \`\${soap}:\${[TO_11.get(fault.code) ?? fault.code, ...fault.subcodes].join(".")}\`) +
      wrap("faultstring", reason) + (detail && wrap("detail", detail));
  }
  return [wrapEnvelope(encoder, ns, [], wrap(\`\${soap}:Fault\`, content)).envelope(), status];
}

// server.ts


function checkUnderstood(headers: XmlElement[], understands: string[] | true): void {
  for (const { name, namespace = "", attributes = {} } of headers) {
    const flag = attributes[\`{\${SOAP11}}mustUnderstand\`] ?? attributes[\`{\${SOAP12}}mustUnderstand\`] ?? "";
    const role = attributes[\`{\${SOAP11}}actor\`] ?? attributes[\`{\${SOAP12}}role\`] ?? "";
    const forUs = /^$|\\/(next|ultimateReceiver)$/.test(role);
    if (forUs && /1|true/.test(flag) && understands !== true && !understands.includes(namespace)) {
      throw new SoapFault({
        code: "MustUnderstand",
        reason: \`Header \${expandedName(namespace, name)} is not understood\`,
      });
    }
  }
}

/** Makes a request handler from tables. Generated code calls this and gives it its type. */
export function handlerFor(
  service: Service,
  implementation: object,
  given: SoapHandlerOptions = {},
): (request: Request) => Promise<Response> {
  const port = portOf(service, given.port);
  const options = { ...given, strict: given.strict ?? true };
  const { onError = console.error } = options;

  function respond(exchange: Exchange, xml: string, status: number): Response {
    const headers = { "content-type": mediaType(exchange.version) };
    return new Response(xml, { status: exchange.status ?? status, headers });
  }

  function respondWithFault(exchange: Exchange, error: unknown): Response {
    const ns = envelopeNamespace(exchange.version);
    try {
      if (!(error instanceof SoapFault)) throw error;
      return respond(exchange, ...writeFault(error, ns, exchange.operation, options));
    } catch (cause) {
      onError(cause);
      return respond(exchange, ...writeFault(new SoapFault({ reason: "Internal server error" }), ns, undefined, {}));
    }
  }

  async function serve(request: Request, exchange: Exchange): Promise<Response> {
    const { body, soapHeaders, attachments } = await readRequest(request, port.operations, options, exchange).catch(
      (error) => {
        throw error instanceof DecodeError ? new SoapFault({ code: "Client", reason: error.message }) : error;
      },
    );
    checkUnderstood(soapHeaders["$any"] as XmlElement[] ?? [], options.understands ?? []);
    const { name, output } = exchange.operation!;
    const method = (implementation as Struct)[name];
    if (typeof method !== "function" || method === ({} as Struct)[name]) {
      throw new SoapFault({ reason: \`\${name} is not implemented\` });
    }
    const context: SoapContext = { request, soapHeaders, attachments, replyHeaders: {} };
    const result = await method.call(implementation, body, context);
    if (!output) return new Response(null, { status: 202 });
    const ns = envelopeNamespace(exchange.version);
    const reply = writeMessage(new Encoder(options), output, ns, output.empty ? {} : result, context.replyHeaders);
    return respond(exchange, reply.envelope(), 200);
  }

  return async (request) => {
    if (request.method !== "POST") {
      const url = new URL(request.url);
      const wantsWsdl = request.method === "GET" && /^\\?wsdl=?$/i.test(url.search);
      if (wantsWsdl && options.wsdl) return publishWsdl(options.wsdl, url.origin + url.pathname);
      return new Response("Send SOAP requests by POST.\\n", { status: 405, headers: { allow: "POST" } });
    }
    const exchange: Exchange = { version: port.version };
    return await serve(request, exchange).catch((error) => respondWithFault(exchange, error));
  };
}

// api.ts


/** An element that the schema does not describe. */
export interface XmlElement {
  /** The local name. */
  name: string;
  /** The namespace URI; absent for an element in no namespace. */
  namespace?: string;
  /** Values by \`"local"\` or \`"{namespace}local"\`. The value of \`xsi:type\` has the same form. */
  attributes?: Record<string, string>;
  /** Text and elements, in document order. */
  children: Array<XmlElement | string>;
  /** Namespace URIs of the prefixes that this element's text or attribute values mention. */
  prefixes?: Record<string, string>;
}

/** A value of \`xsd:anyType\`: read by its \`xsi:type\` where that is known, else an {@link XmlElement}. */
export type XmlValue =
  | string
  | number
  | boolean
  | bigint
  | Date
  | Uint8Array
  | XmlElement
  | { $type: string }
  | { $type: string; [property: string]: unknown }
  | Array<XmlValue | null>;

/** One of several branches: the properties of the others must be absent. */
export type SoapChoice<Branch, All = Branch> = Branch extends unknown
  ? Branch & { [Key in Exclude<All extends unknown ? keyof All : never, keyof Branch>]?: undefined }
  : never;

/** A MIME part that travels beside the envelope. */
export interface SoapAttachment {
  /** The Content-ID, without angle brackets. For a part that a MIME binding declares, send the part's name. */
  id: string;
  /** The media type. Default: what the binding declares, else \`application/octet-stream\`. */
  contentType?: string | undefined;
  /** The content. */
  bytes: Uint8Array;
}

/** Bounds on what a message may cost. Passing one is an error that names it. */
export interface SoapLimits {
  /** Bytes of a reply that is held in memory. Default: 256 MiB. */
  replyBytes: number;
  /** Bytes between two records of a stream. Default: 32 MiB. */
  recordBytes: number;
  /** Bytes of a request to a handler. Default: 64 MiB. */
  requestBytes: number;
  /** Nesting of elements. Default: 512. */
  depth: number;
  /** Attributes on one element, and namespace declarations in scope. Default: 1,024. */
  attributes: number;
  /** Characters in an integer or decimal of unbounded size. Default: 4,096. */
  digits: number;
  /** Characters that \`href\` references may add to a message by repeating its elements. Default: 32 Mi. */
  expansion: number;
}

/** SOAP headers by part name, with \`$any\` for those that the WSDL does not declare. */
export type SoapHeaders<Declared> = Declared & { $any?: XmlElement[] | undefined };

/** The second argument of a call. */
export interface SoapCallOptions<Declared = unknown> {
  /** Aborts the call. */
  signal?: AbortSignal | undefined;
  /** HTTP headers, set over the client's. */
  headers?: ConstructorParameters<typeof Headers>[0] | undefined;
  /** SOAP headers, set over the client's. */
  soapHeaders?: SoapHeaders<Declared> | undefined;
  /** Time for the whole call, with its retries and the reading of the reply. */
  timeoutMs?: number | undefined;
  /** MIME parts to send. Needs a MIME binding or the \`mtom()\` plugin. */
  attachments?: SoapAttachment[] | undefined;
}

/** What a client and a handler have in common. */
export interface SoapCodecOptions<Port = string> {
  /** The port's name. Default: the first SOAP port. */
  port?: Port | undefined;
  /** Prefixes to write, by namespace. \`""\` makes a namespace the default one. */
  prefixes?: Record<string, string> | undefined;
  /** Make each departure from the schema an error. Default: false for a client, true for a handler. */
  strict?: boolean | undefined;
  /** Hears of each departure from the schema that was forgiven. */
  onWarning?: ((warning: DecodeError) => void) | undefined;
  /** Bounds to change. */
  limits?: Partial<SoapLimits> | undefined;
}

/** The options of \`createClient\`. */
export interface SoapClientOptions<Port = string, Declared = unknown> extends SoapCodecOptions<Port> {
  /** Where to send requests. Default: the WSDL's address. */
  endpoint?: string | URL | undefined;
  /** Replaces the global \`fetch\`: the way to client certificates and proxies. */
  fetch?: ((url: string, init: RequestInit) => Response | Promise<Response>) | undefined;
  /** HTTP headers for every call. */
  headers?: ConstructorParameters<typeof Headers>[0] | undefined;
  /** SOAP headers. Each goes to the operations that declare it; \`$any\` goes to all. */
  soapHeaders?: SoapHeaders<Declared> | undefined;
  /** Time for each call. Default: none. */
  timeoutMs?: number | undefined;
  /** Plugins. The built-in ones work in any order. */
  plugins?: SoapPlugin[] | undefined;
}

/** A result with all that came with it. */
export interface SoapReply<Body, Declared = unknown> {
  /** The result. */
  body: Body;
  /** The reply's SOAP headers. */
  soapHeaders: SoapHeaders<Declared>;
  /** The MIME parts beside the envelope. */
  attachments: SoapAttachment[];
  /** The HTTP response, whose body has been read. */
  response: Response;
}

/** The type of one item of the array at \`Path\` in \`Value\`, or \`never\` where there is no such array. */
export type SoapRecord<Value, Path> = Value extends ReadonlyArray<infer Item>
  ? Path extends readonly [] ? Item : SoapRecord<Item, Path>
  : Path extends readonly [infer Key, ...infer Rest] ? Key extends keyof Value ? SoapRecord<Value[Key], Rest> : never
  : never;

/** One operation of a client. */
export interface SoapMethod<Input, Output, InputHeaders = unknown, OutputHeaders = unknown, Faults = unknown> {
  /** Calls the operation. */
  (input: Input, options?: SoapCallOptions<InputHeaders>): Promise<Output>;
  /** Calls the operation and also gives the reply's headers and attachments. */
  withResponse(input: Input, options?: SoapCallOptions<InputHeaders>): Promise<SoapReply<Output, OutputHeaders>>;
  /** Yields the repeated element at \`path\` as the reply arrives. The request leaves when iteration starts. */
  stream<const Path extends readonly string[]>(
    input: Input,
    path: Path & ([SoapRecord<Output, Path>] extends [never] ? never : unknown),
    options?: SoapCallOptions<InputHeaders>,
  ): AsyncIterable<SoapRecord<Output, Path>>;
  /** Whether \`error\` is the fault that the WSDL declares under \`name\`. Narrows \`error.detail\`. */
  isFault<Name extends keyof Faults>(
    error: unknown,
    name: Name,
  ): error is SoapFault<Faults[Name]> & { faultName: Name };
}

/** A request on its way out. A plugin passes on a changed copy and leaves the original alone. */
export interface SoapRequest {
  /** The operation's name. */
  readonly operation: string;
  /** The WS-Addressing action: the WSDL's, else the SOAP action, else the specification's default. */
  readonly action: string;
  /** The SOAP version. */
  readonly version: "1.1" | "1.2";
  /** Where it goes. */
  readonly url: string;
  /** Its HTTP headers. */
  readonly headers: Headers;
  /** Aborts with the caller's signal or time-out. */
  readonly signal: AbortSignal | null;
  /** The header blocks, each as XML. */
  readonly soapHeaders: readonly string[];
  /** The Body element, as XML. */
  readonly soapBody: string;
  /** The MIME parts to send. */
  readonly attachments: readonly SoapAttachment[];
  /** The HTTP body, where that is not the bare envelope. */
  readonly payload?: Uint8Array;
  /** The whole envelope, from this request's \`soapHeaders\` and \`soapBody\`. */
  envelope(): string;
}

/** A step between the client and \`fetch\`. */
export interface SoapPlugin {
  /** Lower runs first; equal ones run as listed. Default: 0. \`retry\` is -100, \`sign\` 100, \`mtom\` 200, \`log\` 300. */
  readonly order?: number;
  /** Asks for \`base64Binary\` values as XOP attachments rather than as text. */
  readonly xop?: boolean;
  /** Handles a request, usually by calling \`next\`. */
  send(request: SoapRequest, next: (request: SoapRequest) => Promise<Response>): Promise<Response>;
}

/** The second argument of an implementation's method. */
export interface SoapContext<InputHeaders = unknown, OutputHeaders = unknown> {
  /** The HTTP request, whose body has been read. */
  readonly request: Request;
  /** The request's SOAP headers. */
  readonly soapHeaders: SoapHeaders<InputHeaders>;
  /** The request's MIME parts. */
  readonly attachments: SoapAttachment[];
  /** Fill this to send SOAP headers with the result. */
  readonly replyHeaders: SoapHeaders<OutputHeaders>;
}

/** The methods that serve a client's operations, each from input to result. */
export type SoapService<Client> = {
  [Name in keyof Client]: Client[Name] extends SoapMethod<infer Input, infer Output, infer In, infer Out, infer _Faults>
    ? (
      input: [Input] extends [void] ? void : Exclude<Input, void>,
      context: SoapContext<In, Out>,
    ) => Output | Promise<Output>
    : never;
};

/** The options of \`createHandler\`. */
export interface SoapHandlerOptions<Port = string> extends SoapCodecOptions<Port> {
  /** The WSDL to serve at \`?wsdl\`, with its SOAP addresses set to the handler's own. */
  wsdl?: string | undefined;
  /** Namespaces of the undeclared \`mustUnderstand\` headers that the implementation handles, or \`true\` for all. */
  understands?: string[] | true | undefined;
  /** Hears of each error that became an anonymous Server fault. Default: \`console.error\`. */
  onError?: ((error: unknown) => void) | undefined;
}

// tables.ts


/** Teaches a codec one construct. Tables name the features they need, so a bundle holds no others. */
type Feature = (codec: Codec) => void;

/** Converts between text and a value. Both directions give \`undefined\` for what is not of the type. */
interface Simple {
  read(text: string, decoder: Decoder): unknown;
  write(value: unknown, encoder: Encoder): string | undefined;
  /** Says which facet \`text\` breaks, if any. */
  check?(text: string): string | undefined;
  /** Its text never needs escaping. */
  safe?: boolean;
}

/** Constraints on a simple type's text. */
interface Facets {
  /** Regular expressions, for the \`v\` flag, that must all match. */
  patterns?: string[];
  minLength?: number;
  maxLength?: number;
  /** What a length counts, where it is not characters. */
  unit?: "items" | "base64" | "hex";
  minInclusive?: string;
  maxInclusive?: string;
  minExclusive?: string;
  maxExclusive?: string;
  totalDigits?: number;
  fractionDigits?: number;
}

/**
 * A type's table. Links to other tables are functions, so that types can refer to each other.
 * @ignore
 */
export interface Shape extends Partial<Simple> {
  /** The name in TypeScript and in \`$type\`. An anonymous type has none. */
  name?: string;
  /** The name in XML, where it differs. */
  local?: string;
  /** The type's namespace. Default: XML Schema's. */
  ns?: string;
  uses?: Feature[];
  /** Child elements, in schema order. Its presence makes the value an object. */
  fields?: () => Particle[];
  /** The children may come in any order (\`xsd:all\`). */
  unordered?: boolean;
  attributes?: () => Field[];
  anyAttribute?: boolean;
  /** The simple type that is restricted, listed or mapped, or that of simple content. */
  base?: () => Shape;
  /** A union's members, the types derived from this one, or all that \`anyType\` knows. */
  members?: () => Shape[];
  abstract?: boolean;
  /** An enumeration, as written in the schema. */
  values?: string[];
  facets?: Facets;
  /** Refuse to write a value outside \`values\` and \`facets\`. */
  enforced?: boolean;
  /** The order of elements that mixed content must keep. */
  model?: () => Particle[];
  /** The dimensions of a SOAP-encoded array, where more than one. */
  rank?: number;
}

/** An element, attribute, wildcard or repeated group, and the property that holds it. */
interface Field {
  /** The property. \`""\` stands for the whole value. */
  name: string;
  /** The name in XML, where it differs. */
  local?: string;
  ns?: string;
  type: Shape;
  optional?: boolean;
  /** The property is an array. */
  repeated?: boolean;
  /** Bounds on the array's length. Default: 1 (0 where optional) and none. */
  min?: number;
  max?: number;
  nillable?: boolean;
  default?: string;
  /** A wildcard: the namespaces it allows or, after a first \`"!"\`, those it excludes. */
  any?: string[];
  /** No element of its own: each item is one repetition of \`type\`'s fields. */
  group?: boolean;
}

/** Alternatives whose fields are properties of the same object. An optional sequence is a choice of one. */
interface Choice {
  choice: Particle[][];
  optional?: boolean;
}

/** A piece of a content model. */
type Particle = Field | Choice;

/**
 * SOAP encoding (SOAP 1.1 section 5).
 * @ignore
 */
interface Encoding {
  /** Wraps a decoder so that it sees references resolved. */
  read(decoder: Decoder, message: Message): XmlHandler;
  /** Makes an encoder write \`xsi:type\` everywhere, and \`encodingStyle\`. */
  write(encoder: Encoder, envelopeNamespace: string): void;
}

/**
 * Turns header blocks into \`soapHeaders\`.
 * @ignore
 */
type HeaderReader = (reader: MessageReader, blocks: XmlElement[], declared: Field[]) => Record<string, unknown>;

/**
 * Finds a declared fault among the entries of a detail.
 * @ignore
 */
type DetailReader = (
  reader: MessageReader,
  entries: XmlElement[],
  declared: Field[],
) => { faultName: string; detail: unknown } | undefined;

/** One direction of an operation. */
interface Message {
  /** The children of Body. */
  parts: Field[];
  headers?: Field[];
  readHeaders?: HeaderReader;
  /** The value is \`void\`. */
  empty?: boolean;
  encoding?: Encoding;
}

/**
 * An operation's table.
 * @ignore
 */
export interface Operation {
  /** The method's name. */
  name: string;
  action: string;
  /** The WS-Addressing action, where it is not \`action\`. */
  addressingAction?: string;
  input: Message;
  /** Absent for a one-way operation. */
  output?: Message;
  faults?: Field[];
  readDetail?: DetailReader;
  /** Makes the plugin that sends the MIME parts in \`mimeParts\`. */
  mime?: (parts: Array<[name: string, contentType: string]>) => SoapPlugin;
  mimeParts?: Array<[name: string, contentType: string]>;
}

/** A port's table. */
interface Port {
  name: string;
  version: "1.1" | "1.2";
  address?: string;
  operations: Operation[];
}

/**
 * The root of the tables.
 * @ignore
 */
export interface Service {
  /** The version of this format. */
  format: 1;
  /** The first is the default. */
  ports: Port[];
}
`;

/** Declarations of what a generated entry exports from it. */
export const RUNTIME_DECLARATIONS: string = `/** The base of every error that a client raises itself. */
export declare class SoapError extends Error {
  /** The class's name, spelled out so that it survives minification. */
  name: string;
}
/** The reply's body is a Fault. Throw one from an implementation to send it. */
export declare class SoapFault<Detail = unknown> extends SoapError {
  /** The class's name. */
  name: string;
  /** The code's local name, as written: \`Client\`, \`Sender\`, \`Server.userException\`. */
  readonly code: string;
  /** The local names of the SOAP 1.2 subcodes, outermost first. */
  readonly subcodes: string[];
  /** The text for people. */
  readonly reason: string;
  /** The WSDL's name for the fault, where the detail is a declared one. */
  readonly faultName: string | undefined;
  /** The declared element's content, else the detail's elements as \`XmlElement[]\`. */
  readonly detail: Detail;
  /** The HTTP status. */
  readonly status: number;
  /** Makes a fault. \`code\` must be an XML name, and defaults to \`Server\`. */
  constructor(fault: {
    reason: string;
    code?: string;
    subcodes?: string[];
    faultName?: string | undefined;
    detail?: Detail;
    status?: number;
  });
}
/** A failing status with no Fault, or a reply that is not SOAP. */
export declare class HttpError extends SoapError {
  /** The class's name. */
  name: string;
  /** The HTTP status. */
  status: number;
  /** The start of the reply's body. */
  body: string;
  /** Makes the error. */
  constructor(message: string, status: number, body: string);
}
/** A message is malformed, cut off, not of its type or past a limit. */
export declare class DecodeError extends SoapError {
  /** The class's name. */
  name: string;
  /** Where in the value, such as \`order[2].id\`. */
  path: string;
  /** Makes the error. */
  constructor(message: string, path?: string);
}
/** The input does not fit the schema. Nothing was sent. */
export declare class EncodeError extends SoapError {
  /** The class's name. */
  name: string;
  /** Where in the value, such as \`order[2].id\`. */
  path: string;
  /** Makes the error. */
  constructor(message: string, path?: string);
}
/**
 * Sends the WS-Addressing 1.0 headers Action, MessageID, ReplyTo and To, except those that the call already has.
 * \`to\` replaces the endpoint as the To address.
 */
export declare function addressing(options?: {
  to?: string;
}): SoapPlugin;
/** Sends \`base64Binary\` values, and a call's \`attachments\`, as MIME parts (MTOM). Replies need no plugin. */
export declare function mtom(): SoapPlugin;
/** Sends HTTP Basic credentials (RFC 7617) with every request, in UTF-8. */
export declare function basicAuth(credentials: {
  username: string;
  password: string;
}): SoapPlugin;
/** Sends a bearer token (RFC 6750). A function is asked for the token before each attempt. */
export declare function bearerAuth(token: string | ((request: SoapRequest) => string | Promise<string>)): SoapPlugin;
/** Keeps the cookies that a service sets and returns them to the same origin. Clients may share one jar. */
export declare function cookieJar(): SoapPlugin;
/** Logs each request and reply, with passwords and tokens masked. A reply is logged once it has been read. */
export declare function log(options?: {
  /** Takes each entry. Default: \`console.log\`. */
  write?: (entry: string) => void;
  /** Further names of elements, attributes and HTTP headers to mask. */
  mask?: string[];
  /** How much of a body to log. Default: 1 MiB. */
  maxLength?: number;
}): SoapPlugin;
/**
 * Repeats a request that the server cannot have acted on: no connection was made, or the status is 408, 429 or 503.
 * Each attempt passes through the other plugins anew.
 */
export declare function retry(options?: {
  /** Attempts in all. Default: 3. */
  attempts?: number;
  /** The first wait is between half of this and all of it, and doubles each time. Default: 200. */
  delayMs?: number;
  /** The longest wait. A longer Retry-After ends the attempts. Default: 30,000. */
  maxDelayMs?: number;
  /** Operations that are safe to run twice, or \`true\` for all. They are also repeated on 502, 504 and any network failure. */
  idempotent?: string[] | true;
}): SoapPlugin;
/** Sends a UsernameToken (OASIS profile 1.1), with the password as text or, with \`digest\`, as its digest. */
export declare function usernameToken(options: {
  username: string;
  password: string;
  digest?: boolean;
}): SoapPlugin;
/** Sends a WS-Security Timestamp that expires after \`ttlSeconds\` (default: 300). */
export declare function timestamp(options?: {
  ttlSeconds?: number;
}): SoapPlugin;
/**
 * Signs the Body, the Timestamp and any addressing headers with an X.509 key (exclusive canonicalization, RSA).
 * It adds a Timestamp where no other plugin has. It does not check the reply's signature.
 */
export declare function sign(options: {
  /** PEM in PKCS#8 or PKCS#1 form, or a key for RSASSA-PKCS1-v1_5. */
  privateKey: string | Parameters<typeof crypto.subtle.sign>[1];
  /** PEM. Of a chain, the first is sent. */
  certificate: string;
  /** Default: a \`CryptoKey\`'s own hash, else SHA-256. */
  hash?: "SHA-256" | "SHA-1";
}): SoapPlugin;
/** An element that the schema does not describe. */
export interface XmlElement {
  /** The local name. */
  name: string;
  /** The namespace URI; absent for an element in no namespace. */
  namespace?: string;
  /** Values by \`"local"\` or \`"{namespace}local"\`. The value of \`xsi:type\` has the same form. */
  attributes?: Record<string, string>;
  /** Text and elements, in document order. */
  children: Array<XmlElement | string>;
  /** Namespace URIs of the prefixes that this element's text or attribute values mention. */
  prefixes?: Record<string, string>;
}
/** A value of \`xsd:anyType\`: read by its \`xsi:type\` where that is known, else an {@link XmlElement}. */
export type XmlValue = string | number | boolean | bigint | Date | Uint8Array | XmlElement | {
  $type: string;
} | {
  $type: string;
  [property: string]: unknown;
} | Array<XmlValue | null>;
/** One of several branches: the properties of the others must be absent. */
export type SoapChoice<Branch, All = Branch> = Branch extends unknown ? Branch & {
  [Key in Exclude<All extends unknown ? keyof All : never, keyof Branch>]?: undefined;
} : never;
/** A MIME part that travels beside the envelope. */
export interface SoapAttachment {
  /** The Content-ID, without angle brackets. For a part that a MIME binding declares, send the part's name. */
  id: string;
  /** The media type. Default: what the binding declares, else \`application/octet-stream\`. */
  contentType?: string | undefined;
  /** The content. */
  bytes: Uint8Array;
}
/** Bounds on what a message may cost. Passing one is an error that names it. */
export interface SoapLimits {
  /** Bytes of a reply that is held in memory. Default: 256 MiB. */
  replyBytes: number;
  /** Bytes between two records of a stream. Default: 32 MiB. */
  recordBytes: number;
  /** Bytes of a request to a handler. Default: 64 MiB. */
  requestBytes: number;
  /** Nesting of elements. Default: 512. */
  depth: number;
  /** Attributes on one element, and namespace declarations in scope. Default: 1,024. */
  attributes: number;
  /** Characters in an integer or decimal of unbounded size. Default: 4,096. */
  digits: number;
  /** Characters that \`href\` references may add to a message by repeating its elements. Default: 32 Mi. */
  expansion: number;
}
/** SOAP headers by part name, with \`$any\` for those that the WSDL does not declare. */
export type SoapHeaders<Declared> = Declared & {
  $any?: XmlElement[] | undefined;
};
/** The second argument of a call. */
export interface SoapCallOptions<Declared = unknown> {
  /** Aborts the call. */
  signal?: AbortSignal | undefined;
  /** HTTP headers, set over the client's. */
  headers?: ConstructorParameters<typeof Headers>[0] | undefined;
  /** SOAP headers, set over the client's. */
  soapHeaders?: SoapHeaders<Declared> | undefined;
  /** Time for the whole call, with its retries and the reading of the reply. */
  timeoutMs?: number | undefined;
  /** MIME parts to send. Needs a MIME binding or the \`mtom()\` plugin. */
  attachments?: SoapAttachment[] | undefined;
}
/** What a client and a handler have in common. */
export interface SoapCodecOptions<Port = string> {
  /** The port's name. Default: the first SOAP port. */
  port?: Port | undefined;
  /** Prefixes to write, by namespace. \`""\` makes a namespace the default one. */
  prefixes?: Record<string, string> | undefined;
  /** Make each departure from the schema an error. Default: false for a client, true for a handler. */
  strict?: boolean | undefined;
  /** Hears of each departure from the schema that was forgiven. */
  onWarning?: ((warning: DecodeError) => void) | undefined;
  /** Bounds to change. */
  limits?: Partial<SoapLimits> | undefined;
}
/** The options of \`createClient\`. */
export interface SoapClientOptions<Port = string, Declared = unknown> extends SoapCodecOptions<Port> {
  /** Where to send requests. Default: the WSDL's address. */
  endpoint?: string | URL | undefined;
  /** Replaces the global \`fetch\`: the way to client certificates and proxies. */
  fetch?: ((url: string, init: RequestInit) => Response | Promise<Response>) | undefined;
  /** HTTP headers for every call. */
  headers?: ConstructorParameters<typeof Headers>[0] | undefined;
  /** SOAP headers. Each goes to the operations that declare it; \`$any\` goes to all. */
  soapHeaders?: SoapHeaders<Declared> | undefined;
  /** Time for each call. Default: none. */
  timeoutMs?: number | undefined;
  /** Plugins. The built-in ones work in any order. */
  plugins?: SoapPlugin[] | undefined;
}
/** A result with all that came with it. */
export interface SoapReply<Body, Declared = unknown> {
  /** The result. */
  body: Body;
  /** The reply's SOAP headers. */
  soapHeaders: SoapHeaders<Declared>;
  /** The MIME parts beside the envelope. */
  attachments: SoapAttachment[];
  /** The HTTP response, whose body has been read. */
  response: Response;
}
/** The type of one item of the array at \`Path\` in \`Value\`, or \`never\` where there is no such array. */
export type SoapRecord<Value, Path> = Value extends ReadonlyArray<infer Item> ? Path extends readonly [] ? Item : SoapRecord<Item, Path> : Path extends readonly [infer Key, ...infer Rest] ? Key extends keyof Value ? SoapRecord<Value[Key], Rest> : never : never;
/** One operation of a client. */
export interface SoapMethod<Input, Output, InputHeaders = unknown, OutputHeaders = unknown, Faults = unknown> {
  /** Calls the operation. */
  (input: Input, options?: SoapCallOptions<InputHeaders>): Promise<Output>;
  /** Calls the operation and also gives the reply's headers and attachments. */
  withResponse(input: Input, options?: SoapCallOptions<InputHeaders>): Promise<SoapReply<Output, OutputHeaders>>;
  /** Yields the repeated element at \`path\` as the reply arrives. The request leaves when iteration starts. */
  stream<const Path extends readonly string[]>(input: Input, path: Path & ([SoapRecord<Output, Path>] extends [never] ? never : unknown), options?: SoapCallOptions<InputHeaders>): AsyncIterable<SoapRecord<Output, Path>>;
  /** Whether \`error\` is the fault that the WSDL declares under \`name\`. Narrows \`error.detail\`. */
  isFault<Name extends keyof Faults>(error: unknown, name: Name): error is SoapFault<Faults[Name]> & {
    faultName: Name;
  };
}
/** A request on its way out. A plugin passes on a changed copy and leaves the original alone. */
export interface SoapRequest {
  /** The operation's name. */
  readonly operation: string;
  /** The WS-Addressing action: the WSDL's, else the SOAP action, else the specification's default. */
  readonly action: string;
  /** The SOAP version. */
  readonly version: "1.1" | "1.2";
  /** Where it goes. */
  readonly url: string;
  /** Its HTTP headers. */
  readonly headers: Headers;
  /** Aborts with the caller's signal or time-out. */
  readonly signal: AbortSignal | null;
  /** The header blocks, each as XML. */
  readonly soapHeaders: readonly string[];
  /** The Body element, as XML. */
  readonly soapBody: string;
  /** The MIME parts to send. */
  readonly attachments: readonly SoapAttachment[];
  /** The HTTP body, where that is not the bare envelope. */
  readonly payload?: Uint8Array;
  /** The whole envelope, from this request's \`soapHeaders\` and \`soapBody\`. */
  envelope(): string;
}
/** A step between the client and \`fetch\`. */
export interface SoapPlugin {
  /** Lower runs first; equal ones run as listed. Default: 0. \`retry\` is -100, \`sign\` 100, \`mtom\` 200, \`log\` 300. */
  readonly order?: number;
  /** Asks for \`base64Binary\` values as XOP attachments rather than as text. */
  readonly xop?: boolean;
  /** Handles a request, usually by calling \`next\`. */
  send(request: SoapRequest, next: (request: SoapRequest) => Promise<Response>): Promise<Response>;
}
/** The second argument of an implementation's method. */
export interface SoapContext<InputHeaders = unknown, OutputHeaders = unknown> {
  /** The HTTP request, whose body has been read. */
  readonly request: Request;
  /** The request's SOAP headers. */
  readonly soapHeaders: SoapHeaders<InputHeaders>;
  /** The request's MIME parts. */
  readonly attachments: SoapAttachment[];
  /** Fill this to send SOAP headers with the result. */
  readonly replyHeaders: SoapHeaders<OutputHeaders>;
}
/** The methods that serve a client's operations, each from input to result. */
export type SoapService<Client> = {
  [Name in keyof Client]: Client[Name] extends SoapMethod<infer Input, infer Output, infer In, infer Out, infer _Faults> ? (input: [Input] extends [void] ? void : Exclude<Input, void>, context: SoapContext<In, Out>) => Output | Promise<Output> : never;
};
/** The options of \`createHandler\`. */
export interface SoapHandlerOptions<Port = string> extends SoapCodecOptions<Port> {
  /** The WSDL to serve at \`?wsdl\`, with its SOAP addresses set to the handler's own. */
  wsdl?: string | undefined;
  /** Namespaces of the undeclared \`mustUnderstand\` headers that the implementation handles, or \`true\` for all. */
  understands?: string[] | true | undefined;
  /** Hears of each error that became an anonymous Server fault. Default: \`console.error\`. */
  onError?: ((error: unknown) => void) | undefined;
}
`;

/** The types among them. */
export const PUBLIC_TYPES: string[] = ["SoapAttachment","SoapCallOptions","SoapChoice","SoapClientOptions","SoapCodecOptions","SoapContext","SoapHandlerOptions","SoapHeaders","SoapLimits","SoapMethod","SoapPlugin","SoapRecord","SoapReply","SoapRequest","SoapService","XmlElement","XmlValue"];
