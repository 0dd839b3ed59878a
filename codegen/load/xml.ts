// The one place that knows @libs/xml.
// @ts-types="./libs_xml.d.ts"
import { type LibNode, parse } from "@libs/xml";
import { blanked, doctypeEnd, doctypeStart } from "../../runtime/documents/doctype.ts";
import { DecodeError } from "../../runtime/errors.ts";
import { limitsOf } from "../../runtime/limits.ts";
import { IGNORE } from "../../runtime/xml/events.ts";
import { lookUp, ROOT_SCOPE, splitQName } from "../../runtime/xml/names.ts";
import { CUT_OFF, XmlReader } from "../../runtime/xml/reader.ts";
import { unescapedOrKept, unescapeXml } from "../../runtime/xml/text.ts";
import { lineStarts, type Position, positionAt, WsdlError } from "../diagnostics.ts";
import { Entities } from "./entities.ts";

/** An element of a WSDL or a schema. */
export interface XmlNode {
  ns: string;
  local: string;
  /** Values by name as written. */
  attributes: Map<string, string>;
  children: XmlNode[];
  /** All the text within, for `documentation` and a policy's `KeyType` only. */
  text: string;
  /** The namespaces that it declares, by prefix, if any. */
  declared: Map<string, string> | undefined;
  parent: XmlNode | undefined;
  source: SourceText;
  /** Its place among the document's start tags. */
  ordinal: number;
}

/** A document's text, which tells positions only when asked. */
export interface SourceText {
  file: string;
  /** The URL against which its locations are resolved. */
  url: string;
  text: string;
  /** The text before its prolog was blanked. An offset means the same in both. */
  original?: string;
  /** The text as it was loaded, before its entities were expanded too. */
  loaded?: string;
  lines?: number[];
  starts?: number[];
}

const MARKUP =
  /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<\?[^]*?(?:\?>|$)|<[^"'>]*(?:(?:"[^"]*"|'[^']*')[^"'>]*)*>?/g;

/** The offsets of a document's start tags. */
export function startTags(text: string): number[] {
  return [...text.matchAll(MARKUP)].filter((match) => !/^<[/!?]/.test(match[0])).map((match) => match.index);
}

function at(source: SourceText, offset: number): Position {
  return positionAt(source.file, source.lines ??= lineStarts(source.text), offset);
}

/** Where an element starts. */
export function positionOf({ source, ordinal }: XmlNode): Position {
  return at(source, (source.starts ??= startTags(source.text))[ordinal] ?? 0);
}

/** The text after the prolog, with the entities that the DOCTYPE declares expanded. */
function expandedBody(document: SourceText, doctype: string, bodyStart: number): string {
  const body = document.text.slice(bodyStart);
  const entities = new Entities(doctype, (message, offset) => {
    throw new WsdlError(message, at(document, bodyStart + offset));
  });
  if (entities.isEmpty) return body;
  let expanded = "";
  let end = 0;
  for (const { 0: markup, index } of body.matchAll(MARKUP)) {
    expanded += entities.inText(body.slice(end, index), end);
    expanded += /^<[!?]/.test(markup) ? markup : entities.inTag(markup, index);
    end = index + markup.length;
  }
  return expanded + body.slice(end);
}

/** A document with its entities expanded, and with blanks for its declaration and its DOCTYPE. */
function withoutProlog(document: SourceText): SourceText {
  const { text } = document;
  const start = doctypeStart(text);
  const end = doctypeEnd(text, start);
  const prolog = text.slice(0, end);
  const body = expandedBody({ ...document }, text.slice(start, end), end);
  return { ...document, loaded: text, original: prolog + body, text: blanked(prolog) + body };
}

/** The error for a document that is not well-formed, with the position that the runtime's reader finds. */
function notWellFormed(source: SourceText, fallback: string): WsdlError {
  const reader = new XmlReader(IGNORE, limitsOf({ depth: Infinity, nameLength: Infinity }));
  try {
    reader.write(source.text, true);
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    const cut = error.message.endsWith(CUT_OFF);
    const advice = cut ? "save or download all of it" : "correct the XML here";
    return new WsdlError(`${error.message}; ${advice}`, at(source, cut ? source.text.trimEnd().length : reader.offset));
  }
  return new WsdlError(`malformed XML: ${fallback}`, at(source, 0));
}

/** The library accepts a cut-off document, and recurses as deep as the elements nest. */
function checkNesting(source: SourceText, limit: number): void {
  let depth = 0;
  for (const { 0: markup, index } of source.text.matchAll(MARKUP)) {
    if (!markup.endsWith(">")) throw notWellFormed(source, "a tag is not closed");
    if (markup[1] === "/") depth--;
    else if (markup[1] !== "!" && markup[1] !== "?" && !markup.endsWith("/>")) depth++;
    if (depth > limit) {
      throw new WsdlError(
        `elements nest deeper than limits.nesting (${limit}); raise it in the config`,
        at(source, index),
      );
    }
  }
  if (depth !== 0) throw notWellFormed(source, "tags do not match");
}

function textWithin(node: LibNode): string {
  if (node["~children"]) return node["~children"].map(textWithin).join("");
  if (node["~name"] !== "~text") return node["~name"] === "~cdata" ? node["#text"] : "";
  // Documentation is often pasted HTML, whose entities stay as they are.
  return node["#text"].replace(/&(#\w+|lt|gt|amp|quot|apos);/g, unescapedOrKept);
}

/** The namespace that a prefix stands for at an element; `undefined` where it is not declared. */
export function namespaceAt(node: XmlNode, prefix: string): string | undefined {
  for (let at: XmlNode | undefined = node; at; at = at.parent) {
    const uri = at.declared?.get(prefix);
    if (uri !== undefined) return uri;
  }
  return lookUp(ROOT_SCOPE, prefix);
}

function convert(root: LibNode, source: SourceText): XmlNode {
  let ordinal = 0;
  const visit = (element: LibNode, parent?: XmlNode): XmlNode => {
    const [prefix, local] = splitQName(element["~name"]);
    const node: XmlNode = {
      ns: "",
      local,
      attributes: new Map(),
      children: [],
      text: "",
      declared: undefined,
      parent,
      source,
      ordinal: ordinal++,
    };
    for (const key of Object.keys(element)) {
      if (key[0] !== "@") continue;
      let value = (element as unknown as Record<string, string>)[key]!.replace(/[\t\n]/g, " ");
      try {
        // The library's own replacement misses hexadecimal letters and expands twice.
        value = unescapeXml(value);
      } catch {
        throw new WsdlError(
          `${
            key.slice(1)
          } holds a bare &, or an entity whose text is not in this file's DOCTYPE; write the text itself, with & as &amp;`,
          positionOf(node),
        );
      }
      if (key === "@xmlns" || key.startsWith("@xmlns:")) {
        (node.declared ??= new Map()).set(key.slice("@xmlns:".length), value.trim());
      } else node.attributes.set(key.slice(1), value);
    }
    node.ns = namespaceAt(node, prefix) ?? "";
    if (local === "documentation" || local === "KeyType") node.text = textWithin(element);
    for (const child of element["~children"]!) if (child["~children"]) node.children.push(visit(child, node));
    return node;
  };
  return visit(root);
}

/** Parses a document whose line ends are already `\n`. */
export function parseXml(document: SourceText, nesting: number): XmlNode {
  const source = withoutProlog(document);
  checkNesting(source, nesting);
  let top: LibNode[];
  try {
    // The library takes a name that starts with @ for an attribute, and so skips its clean-up pass below this wrapper.
    // That pass costs half its time and fails on an element named `constructor`.
    const parsed = parse(`<@>${source.text}</@>`, { revive: { trim: false, entities: false } });
    top = parsed["~children"]![0]!["~children"]!;
  } catch (error) {
    throw notWellFormed(source, (error as Error).message);
  }
  const roots = top.filter((node) => node["~children"]);
  if (roots.length !== 1) throw notWellFormed(source, "there must be one root element");
  return convert(roots[0]!, source);
}
