// Writes names and kept XML. Prefixes are collected on the way, for the root to declare.
import { entryOf, own, type Struct } from "../objects.ts";
import { asStruct, expected, reject } from "../refusals.ts";
import type { XmlElement } from "../element.ts";
import { isNcName, isXsi, splitName, XML, XSD, XSI } from "./names.ts";
import { escapeXml } from "./text.ts";

/** A name, in each way that it is written. */
export interface WrittenName {
  ns: string;
  local: string;
  /** Empty for a name in no namespace, and for an element in the default one. */
  prefix: string;
  /** `<name`, `<name>`, `</name>` and ` name="` */
  start: string;
  startTag: string;
  endTag: string;
  attribute: string;
}

/** The prefixes that kept elements declare for their own text, which may hide the message's. */
type Shadows = Map<string, string>;

const USUAL_PREFIXES = /* @__PURE__ */ new Map([[XSI, "xsi"], [XSD, "xsd"]]);

/** Text joined into one piece. With `+` it would stay a tree of pieces, to be walked again at each use. */
export function flat(...pieces: string[]): string {
  return pieces.join("");
}

function writtenName(ns: string, local: string, prefix: string): WrittenName {
  const qname = prefix ? `${prefix}:${local}` : local;
  return {
    ns,
    local,
    prefix,
    start: flat("<", qname),
    startTag: flat("<", qname, ">"),
    endTag: flat("</", qname, ">"),
    attribute: flat(" ", qname, '="'),
  };
}

function checkName(name: string, reserved?: string): string {
  return typeof name === "string" && isNcName(name) && name !== reserved ? name : reject(`"${name}" is no XML name`);
}

/** A value that must be a string, escaped for an attribute. */
export function attributeText(value: unknown): string {
  return escapeXml(typeof value === "string" ? value : expected("a string", value), true);
}

function declaration(prefix: string, uri: string): string {
  return ` xmlns:${checkName(prefix, "xmlns")}="${attributeText(uri)}"`;
}

/** Writes the XML of one message. */
export class XmlWriter {
  /** The default namespace at the place being written. */
  defaultNamespace = "";
  /** The `xmlns` attributes for all prefixes handed out. */
  declarations = "";
  readonly #wanted: Record<string, string>;
  readonly #prefixes = new Map([[XML, "xml"]]);
  readonly #taken = new Set(["xml"]);
  readonly #elementNames = new Map<string, Map<string, WrittenName>>();
  readonly #attributeNames = new Map<string, WrittenName>();
  readonly #maxDepth: number;
  /** How many elements are open. */
  depth = 0;
  /** Declarations that the kept element being written still has to make. */
  #pending = "";

  /** `wanted` holds the caller's prefixes by namespace. */
  constructor(wanted: Record<string, string>, maxDepth: number) {
    this.#wanted = wanted;
    this.#maxDepth = maxDepth;
  }

  /** The prefix for a namespace: the caller's, else `hint`, else a numbered one. */
  prefix(ns: string, hint?: string): string {
    const known = this.#prefixes.get(ns);
    if (known || !ns) return known ?? "";
    const wanted = own(this.#wanted, ns) as string | undefined;
    let prefix = wanted || hint || USUAL_PREFIXES.get(ns) || `ns${this.#prefixes.size}`;
    while (this.#taken.has(prefix) || !wanted && Object.values(this.#wanted).includes(prefix)) prefix += "_";
    this.declarations += declaration(prefix, ns);
    this.#taken.add(prefix);
    this.#prefixes.set(ns, prefix);
    return prefix;
  }

  /** A qualified name as a value. It is escaped, since that of a type is whatever the WSDL says. */
  qname(ns: string, local: string): string {
    return (ns && `${this.prefix(ns)}:`) + escapeXml(local, true);
  }

  elementName(ns: string, local: string): WrittenName {
    const names = entryOf(this.#elementNames, ns, () => new Map<string, WrittenName>());
    return names.get(local) ?? entryOf(names, local, () => {
      const prefix = own(this.#wanted, ns) === "" ? "" : this.prefix(ns);
      return writtenName(ns, checkName(local), prefix);
    });
  }

  /** An attribute's name, from `"{namespace}local"`. */
  attributeName(expanded: string): WrittenName {
    return this.#attributeNames.get(expanded) ?? entryOf(this.#attributeNames, expanded, () => {
      const [ns, local] = splitName(expanded);
      return writtenName(ns, checkName(local, "xmlns"), this.prefix(ns));
    });
  }

  /** The declaration, if one is needed, that puts an element with no prefix into its namespace. */
  enterNamespace({ ns, prefix }: WrittenName): string {
    if (prefix || ns === this.defaultNamespace) return "";
    this.defaultNamespace = ns;
    return ` xmlns="${escapeXml(ns, true)}"`;
  }

  /** Goes into an element's content. The caller lowers `depth` again. */
  descend(): void {
    this.depth++;
    if (this.depth > this.#maxDepth) reject(`limits.depth (${this.#maxDepth}) is exceeded: is the value circular?`);
  }

  /** An `XmlElement`. */
  kept(element: XmlElement, outerShadows?: Shadows): string {
    const { name: local, namespace = "", attributes, children, prefixes } = asStruct(element) as Struct & XmlElement;
    if (!Array.isArray(children)) expected("an XmlElement", element);
    const outerNamespace = this.defaultNamespace;
    const shadows = prefixes || outerShadows ? new Map(outerShadows) : undefined;
    this.#pending = "";
    if (prefixes) { for (const [prefix, uri] of Object.entries(prefixes)) this.#shadow(shadows!, prefix, uri); }
    const name = this.#unshadowed(this.elementName(namespace, local), shadows);
    const written = this.enterNamespace(name) + (attributes ? this.#attributes(attributes, shadows) : "");
    let xml = written || this.#pending ? `${name.start}${this.#pending}${written}>` : name.startTag;
    this.descend();
    for (const child of children) xml += typeof child === "string" ? escapeXml(child) : this.kept(child, shadows);
    this.depth--;
    this.defaultNamespace = outerNamespace;
    return xml + name.endTag;
  }

  #attributes(attributes: Record<string, string>, shadows: Shadows | undefined): string {
    const pieces: string[] = [];
    for (const key of Object.keys(attributes)) {
      const name = this.#unshadowed(this.attributeName(key), shadows);
      let value = attributes[key]!;
      if (name.local === "type" && isXsi(name.ns)) {
        const { prefix, local } = this.#unshadowed(this.attributeName(value), shadows);
        value = prefix ? `${prefix}:${local}` : local;
      }
      pieces.push(name.attribute, attributeText(value), '"');
    }
    return pieces.join("");
  }

  #shadow(shadows: Shadows, prefix: string, uri: string): void {
    shadows.set(prefix, uri);
    this.#pending += declaration(prefix, uri);
  }

  /** The name, under another prefix where its own means something else here. */
  #unshadowed(name: WrittenName, shadows: Shadows | undefined): WrittenName {
    if (!shadows) return name;
    let { prefix } = name;
    while ((shadows.get(prefix) ?? name.ns) !== name.ns) {
      prefix += "_";
      if (!shadows.has(prefix)) this.#shadow(shadows, prefix, name.ns);
    }
    return prefix === name.prefix ? name : writtenName(name.ns, name.local, prefix);
  }
}
