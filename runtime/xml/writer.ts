// Writes names and kept XML. Prefixes are collected on the way, for the root to declare.
import { entryOf, memo, own, type Struct } from "../objects.ts";
import { asStruct, expected, reject } from "../refusals.ts";
import type { XmlElement } from "../element.ts";
import { declaredPrefixOf, isUndeclared, type Tag, type XmlName } from "./events.ts";
import {
  isNcName,
  isXsi,
  lookUp,
  ROOT_SCOPE,
  type Scope,
  splitName,
  splitQName,
  XML,
  XMLNS,
  XSD,
  XSI,
} from "./names.ts";
import { escapeXml } from "./text.ts";
import { READ_TAG, SOURCE_TEXT } from "./tree.ts";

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

/** The name of an element that was read, as it was written, and what that element declared. */
const spellingOf = /* @__PURE__ */ memo(({ ns, local, prefix, attributes, scope }: Tag) => {
  const prefixes = attributes.filter((name) => name.ns === XMLNS).map(declaredPrefixOf);
  const declared = Object.fromEntries(prefixes.map((prefix) => [prefix, lookUp(scope, prefix)!]));
  return { name: writtenName(ns, local, prefix), declared: prefixes.length ? declared : undefined };
});

/** The prefix for the value of a tag's `xsi:type`. Of several that stand for its namespace, it is the one that was read. */
function typePrefixOf(type: string, read: XmlName | undefined, tag: Tag | undefined): string | undefined {
  const [ns] = splitName(type);
  const readPrefix = read?.value && splitQName(read.value.trim())[0];
  let scope = tag?.scope;
  while (scope && (scope.uri !== ns || scope.prefix !== (readPrefix ?? scope.prefix))) scope = scope.outer;
  return scope?.prefix;
}

/** Writes the XML of one message. */
export class XmlWriter {
  /** The default namespace at the place being written. */
  defaultNamespace = "";
  /** The `xmlns` attributes for all prefixes handed out. */
  declarations = "";
  /** Whether the caller's prefixes replace those that a kept element was read with. */
  overridesKept: boolean;
  readonly #wanted: Record<string, string>;
  readonly #prefixes = new Map([[XML, "xml"]]);
  readonly #taken = new Set(["xml"]);
  readonly #attributeNames = new Map<string, WrittenName>();
  readonly #maxDepth: number;
  /** How many elements are open. */
  depth = 0;
  /** Declarations that the kept element being written still has to make. */
  #pending = "";
  /** The prefixes that the kept elements around it have declared, which may hide the message's. */
  #shadows: Scope = ROOT_SCOPE;
  /** Whether the kept element that was written last holds an XML Signature. */
  #isSigned = false;

  /** `wanted` holds the caller's prefixes by namespace. */
  constructor(wanted: Record<string, string>, maxDepth: number) {
    this.#wanted = wanted;
    this.overridesKept = Object.keys(wanted).length > 0;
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

  /** An element's name. `earlier` is how another message wrote it, which mostly still holds. */
  elementName(ns: string, local: string, earlier?: WrittenName): WrittenName {
    const prefix = own(this.#wanted, ns) === "" ? "" : this.prefix(ns);
    return earlier?.prefix === prefix ? earlier : writtenName(ns, checkName(local), prefix);
  }

  /** An attribute's name, from `"{namespace}local"`. */
  attributeName(expanded: string): WrittenName {
    return this.#attributeNames.get(expanded) ?? entryOf(this.#attributeNames, expanded, () => {
      const [ns, local] = splitName(expanded);
      return writtenName(ns, checkName(local, "xmlns"), this.prefix(ns));
    });
  }

  /** The declaration, if one is needed, that puts an element with no prefix into its namespace. */
  enterNamespace({ ns, prefix }: Pick<WrittenName, "ns" | "prefix">): string {
    if (prefix || ns === this.defaultNamespace) return "";
    this.defaultNamespace = ns;
    return ` xmlns="${escapeXml(ns, true)}"`;
  }

  /** Goes into an element's content. The caller lowers `depth` again. */
  descend(): void {
    this.depth++;
    if (this.depth > this.#maxDepth) reject(`limits.depth (${this.#maxDepth}) is exceeded: is the value circular?`);
  }

  /**
   * Writes an `XmlElement` with the prefixes and declarations that it was read with. The caller's prefixes win over
   * those, except in an element that holds a Signature or comes from `parseXml`.
   */
  kept(element: XmlElement): string {
    this.#isSigned = false;
    const asRead = this.#element(element, {});
    return this.overridesKept && !this.#isSigned ? this.#element(element, this.#wanted) : asRead;
  }

  /** A name in one of the namespaces in `overrides` is written as if it had never been read. */
  #element(element: XmlElement, overrides: Struct): string {
    const struct = asStruct(element) as Struct & XmlElement & Record<symbol, unknown>;
    const { name: local, namespace = "", attributes, children, prefixes } = struct;
    if (!Array.isArray(children)) expected("an XmlElement", element);
    const sourceWithin = struct[SOURCE_TEXT] as ((outer: string) => string | undefined) | undefined;
    const source = sourceWithin?.(this.defaultNamespace);
    if (source) return source;
    if (sourceWithin) overrides = {};
    if (local === "Signature" && /dsig#$/.test(namespace)) this.#isSigned = true;

    const outerNamespace = this.defaultNamespace;
    const outerShadows = this.#shadows;
    const tag = struct[READ_TAG] as Tag | undefined;
    // A name whose prefix was not declared cannot be written as it was read.
    const isAsRead = tag?.local === local && tag.ns === namespace && !isUndeclared(tag);
    const spelling = isAsRead && !Object.hasOwn(overrides, namespace) ? spellingOf(tag) : undefined;
    this.#pending = "";
    if (prefixes ?? spelling?.declared) {
      for (const [prefix, uri] of Object.entries({ ...spelling?.declared, ...prefixes })) this.#shadow(prefix, uri);
    }
    const name = this.#unshadowed(spelling?.name ?? this.elementName(namespace, local), !!spelling);
    const written = this.enterNamespace(name) + (attributes ? this.#attributes(attributes, tag, overrides) : "");
    let xml = written || this.#pending ? `${name.start}${this.#pending}${written}>` : name.startTag;
    this.descend();
    for (const child of children) xml += typeof child === "string" ? escapeXml(child) : this.#element(child, overrides);
    this.depth--;
    this.defaultNamespace = outerNamespace;
    this.#shadows = outerShadows;
    return xml + name.endTag;
  }

  #attributes(attributes: Record<string, string>, tag: Tag | undefined, overrides: Struct): string {
    const pieces: string[] = [];
    for (const key of Object.keys(attributes)) {
      const read = key[0] === "{" ? tag?.attributes.find((name) => name.expanded === key) : undefined;
      const name = this.#nameAs(key, read?.prefix, overrides);
      let value = attributes[key]!;
      if (name.local === "type" && isXsi(name.ns)) {
        const { prefix, local } = this.#nameAs(value, typePrefixOf(value, read, tag), overrides);
        value = prefix ? `${prefix}:${local}` : local;
      }
      pieces.push(name.attribute, attributeText(value), '"');
    }
    return pieces.join("");
  }

  /** An attribute's name, or a type's, with the prefix that it was read with, if it has one. */
  #nameAs(expanded: string, prefix: string | undefined, overrides: Struct): WrittenName {
    if (prefix === undefined || expanded[0] !== "{") return this.#unshadowed(this.attributeName(expanded));
    const [ns, local] = splitName(expanded);
    const isInForce = prefix !== "" || ns === this.defaultNamespace;
    if (!isInForce || Object.hasOwn(overrides, ns)) return this.#unshadowed(this.attributeName(expanded));
    return this.#unshadowed(writtenName(ns, checkName(local), prefix), true);
  }

  #shadow(prefix: string, uri: string): void {
    if (!prefix) this.#pending += this.enterNamespace({ ns: uri, prefix });
    else if (lookUp(this.#shadows, prefix) !== uri) {
      this.#shadows = { prefix, uri, outer: this.#shadows, size: 0 };
      this.#pending += declaration(prefix, uri);
    }
  }

  /** The name, under another prefix where its own means something else here. One that `isOwn` is not the message's. */
  #unshadowed(name: WrittenName, isOwn = false): WrittenName {
    let { prefix } = name;
    if (!prefix) return name;
    while ((lookUp(this.#shadows, prefix) ?? name.ns) !== name.ns) prefix += "_";
    if (isOwn || prefix !== name.prefix) this.#shadow(prefix, name.ns);
    return prefix === name.prefix ? name : writtenName(name.ns, name.local, prefix);
  }
}

/** A root element's XML with more attributes, such as the declarations that a writer has collected. */
export function withRootAttributes(xml: string, attributes: string): string {
  // In what a writer writes, a value never holds this character.
  const end = xml.indexOf(">");
  return attributes ? xml.slice(0, end) + attributes + xml.slice(end) : xml;
}
