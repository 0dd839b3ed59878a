// Writes documents that stand alone.
import type { Slot } from "../codec/codec.ts";
import { link } from "../codec/link.ts";
import type { XmlElement } from "../element.ts";
import { EncodeError } from "../errors.ts";
import type { Struct } from "../objects.ts";
import type { Vocabulary } from "../tables.ts";
import { needsNoDefault } from "../types/qname.ts";
import { expandedName, isNcName, XSI } from "../xml/names.ts";
import { escapeXml } from "../xml/text.ts";
import { attributeText, withRootAttributes } from "../xml/writer.ts";
import { doctypeEnd } from "./doctype.ts";
import { DocumentEncoder } from "./document_encoder.ts";
import { IndentingEncoder } from "./indenting_encoder.ts";
import { documentShapeOf, rootNamed } from "./roots.ts";
import { signedDocument } from "./signed_values.ts";

/**
 * The options of `writeXml`.
 * @ignore
 */
export interface WriteOptions {
  prefixes?: Record<string, string> | undefined;
  declaration?: boolean | undefined;
  doctype?: string | undefined;
  indent?: boolean | number | string | undefined;
  schemaLocation?: string | Record<string, string> | undefined;
}

/** Prefixes by namespace. */
type Prefixes = Record<string, string>;
/** The namespaces that a value's `$attributes` declare, by prefix. */
type Declared = Map<string, Set<string>>;

/** Whether the caller asks for a look that the text of a signed value may not have. */
function hasStyle({ indent, prefixes }: WriteOptions): boolean {
  return !!indent || Object.keys(prefixes ?? {}).length > 0;
}

function encoderFor(prefixes: Prefixes, indent: WriteOptions["indent"]): DocumentEncoder {
  if (!indent) return new DocumentEncoder({ prefixes });
  const encoder = new IndentingEncoder({ prefixes });
  if (indent !== true) encoder.unit = typeof indent === "number" ? " ".repeat(indent) : indent;
  if (/[^ \t]/.test(encoder.unit)) throw new TypeError("`indent` must be a number, or spaces or tabs");
  return encoder;
}

/** The attribute that says where the schemas are. A lone location is that of the root's namespace. */
function locationAttribute(
  writer: DocumentEncoder,
  ns: string,
  given: NonNullable<WriteOptions["schemaLocation"]>,
): string {
  const isLone = typeof given === "string" && !/\s/.test(given.trim());
  const pairs = typeof given === "string" ? [isLone ? ns : "", given] : Object.entries(given).flat();
  const local = isLone && !ns ? "noNamespaceSchemaLocation" : "schemaLocation";
  return ` ${writer.qname(XSI, local)}="${attributeText(pairs.join(" ").trim())}"`;
}

/** A copy of the root's value without the schema locations that it was read with. */
function withoutLocations(value: unknown): unknown {
  if (value?.constructor !== Object) return value;
  const copy = { ...value as Struct };
  if (copy["$attributes"]?.constructor !== Object) return copy;
  const locations = ["schemaLocation", "noNamespaceSchemaLocation"].map((local) => expandedName(XSI, local));
  const others = Object.entries(copy["$attributes"]).filter(([name]) => !locations.includes(name));
  return { ...copy, $attributes: Object.fromEntries(others) };
}

/** The prefixes to write names with: the caller's, else those that the value declares, else the schemas'. */
function prefixesFor(usual: Prefixes, declared: Declared, chosen: Prefixes): Prefixes {
  const taken = new Set([...Object.values(chosen), ...declared.keys()]);
  const prefixes = Object.fromEntries(Object.entries(usual).filter(([, prefix]) => !prefix || !taken.has(prefix)));
  for (const [prefix, uris] of declared) {
    const [uri, other] = uris;
    if (Object.values(chosen).includes(prefix)) continue;
    // The writer hands a wanted prefix to no other namespace, so one that is wanted for no real namespace stays free.
    prefixes[`xmlns:${prefix}`] = prefix;
    if (!other && prefixes[uri!] !== "") prefixes[uri!] = prefix;
  }
  return { ...prefixes, ...chosen };
}

/** The prefixes that the text of some XML uses: before a name, or in an attribute that lists only `known` ones. */
function prefixesInText(xml: string, known: string[]): Set<string> {
  const used = new Set<string>();
  for (const [prefix] of xml.matchAll(/(?<![-.\w]|<\/?)[A-Za-z_][-.\w]*(?=:[\p{L}_*])/gu)) used.add(prefix);
  for (const [, value] of xml.matchAll(/="([-.\w ]+)"/g)) {
    const words = value!.trim().split(/ +/);
    if (words.every((word) => known.includes(word))) words.forEach((word) => used.add(word));
  }
  return used;
}

/** The declarations that no name needs, but text does. */
function textDeclarations(encoder: DocumentEncoder, xml: string, chosen: Prefixes): string {
  const needed = new Map<string, string>();
  for (const [prefix, [uri]] of encoder.declared) if (!encoder.localPrefixes.has(prefix)) needed.set(prefix, uri!);
  const named = Object.entries(chosen).filter(([ns, prefix]) => ns && isNcName(prefix));
  const used = named.length ? prefixesInText(xml, named.map(([, prefix]) => prefix)) : undefined;
  // The caller's prefix wins over the value's, which was only guessed from its text.
  for (const [ns, prefix] of named) if (used!.has(prefix) || encoder.declared.has(prefix)) needed.set(prefix, ns);
  return [...needed].filter(([prefix]) => !encoder.declarations.includes(` xmlns:${prefix}="`))
    .map(([prefix, uri]) => ` xmlns:${prefix}="${attributeText(uri)}"`).join("");
}

function writeRoot(
  root: Slot,
  value: unknown,
  usual: Prefixes,
  options: WriteOptions,
  declared: Declared = new Map(),
): string {
  const { indent, schemaLocation } = options;
  const chosen = options.prefixes ?? {};
  const encoder = encoderFor(prefixesFor(usual, declared, chosen), indent);
  const isLocal = (prefix: string): boolean =>
    declared.get(prefix)!.size > 1 && !Object.values(chosen).includes(prefix);
  encoder.localPrefixes = new Set([...declared.keys()].filter(isLocal));
  encoder.hasStyle = hasStyle(options);
  const xml = encoder.property(root, value).trimStart();
  // Which prefixes the value declares is known only now, and names must keep clear of them.
  if (encoder.declared.size > declared.size) return writeRoot(root, value, usual, options, encoder.declared);
  const location = schemaLocation ? locationAttribute(encoder, root.ns, schemaLocation) : "";
  return withRootAttributes(xml, encoder.declarations + textDeclarations(encoder, xml, chosen) + location);
}

function writeElement(root: Slot, value: unknown, usual: Prefixes, options: WriteOptions): string {
  try {
    return writeRoot(root, value, { ...usual, [root.ns]: "" }, options);
  } catch (error) {
    if (!(error instanceof EncodeError && needsNoDefault(error))) throw error;
    // A QName is in no namespace, as BPMN's references are. The root's namespace then gets a prefix like any other.
    return writeRoot(root, value, usual, options);
  }
}

/** A whole DOCTYPE, from one that may lack its `<!DOCTYPE` and `>`. */
function checkedDoctype(given: string): string {
  const text = `${given}`.trim();
  const doctype = text.startsWith("<") ? text : `<!DOCTYPE ${text}>`;
  // This refuses a character that XML cannot carry.
  escapeXml(doctype);
  if (/^<!DOCTYPE\s+[^\s>]/.test(doctype) && doctypeEnd(doctype, 0) === doctype.length) return doctype;
  throw new TypeError('`doctype` must be one declaration, such as <!DOCTYPE book SYSTEM "book.dtd">');
}

/** Writes a document by tables. Generated code calls this and gives it its type. */
export function writeXmlWith(vocabulary: Vocabulary, name: string, given: unknown, options: WriteOptions = {}): string {
  const { declaration, doctype, indent, schemaLocation } = options;
  const root = link(documentShapeOf(rootNamed(vocabulary, name))).slots[0]!;
  const value = schemaLocation ? withoutLocations(given) : given;
  const lines = [];
  if (declaration) lines.push('<?xml version="1.0" encoding="UTF-8"?>');
  if (doctype) lines.push(checkedDoctype(doctype));
  const element = signedDocument(root, value, hasStyle(options)) ??
    writeElement(root, value, vocabulary.prefixes, options);
  return lines.map((line) => indent ? `${line}\n` : line).join("") + element;
}

/** An `XmlElement` as a document of its own. One that was read keeps its prefixes. */
export function xmlText(element: XmlElement): string {
  const writer = new DocumentEncoder({});
  const xml = writer.kept(element);
  return withRootAttributes(xml, writer.declarations);
}
