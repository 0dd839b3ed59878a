// Writes a tree: in the canonical form that a signature covers, or with all its declarations.
import { refuse } from "../../limits.ts";
import { byText } from "../../objects.ts";
import { lookUp, XMLNS } from "../../xml/names.ts";
import type { SignableNode } from "./nodes.ts";

/** One declaration is written again on each element that uses it, so a small tree can have a huge canonical form. */
const MAX_DECLARED = 1 << 28;
const CANONICAL_ESCAPES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\t": "&#x9;",
  "\n": "&#xA;",
  "\r": "&#xD;",
};

/** The prefixes that the start tags around an element have declared. */
type Rendered = ReadonlyMap<string, string>;

/** Gives what follows the name in a start tag, and the prefixes that are then declared. */
type AttributeWriter = (node: SignableNode, outer: Rendered) => [xml: string, inner: Rendered];

function canonicalAttribute(qname: string, value: string): string {
  return ` ${qname}="${value.replace(/[&<"\t\n\r]/g, (character) => CANONICAL_ESCAPES[character]!)}"`;
}

function writeNode(node: SignableNode, outer: Rendered, writeAttributes: AttributeWriter): string {
  const [attributes, inner] = writeAttributes(node, outer);
  let xml = `<${node.tag.qname}${attributes}>`;
  for (const item of node.content) {
    if (typeof item === "string") xml += item.replace(/[&<>\r]/g, (character) => CANONICAL_ESCAPES[character]!);
    else if ("tag" in item) xml += writeNode(item, inner, writeAttributes);
    else xml += `<?${item.instruction.replace(/[ \t\n]+([^]?)/, (_, next) => next && ` ${next}`)}?>`;
  }
  return `${xml}</${node.tag.qname}>`;
}

/**
 * Exclusive XML Canonicalization 1.0, without comments. An element declares only the prefixes that its names use, and
 * those in `inclusive`, where `""` is the default namespace.
 */
export function canonicalize(element: SignableNode, inclusive: string[] = []): string {
  let repeated = 0;
  return writeNode(element, new Map(), ({ tag, values }, outer) => {
    const attributes = values.map((value, i) => ({ ...tag.attributes[i]!, value })).filter(({ ns }) => ns !== XMLNS)
      .sort((a, b) => byText(a.ns, b.ns) || byText(a.local, b.local));
    const used = new Set([tag.prefix, ...attributes.map(({ prefix }) => prefix).filter(Boolean), ...inclusive]);
    const declared = [...used].sort(byText).map((prefix) => [prefix, lookUp(tag.scope, prefix) ?? ""] as const)
      .filter(([prefix, uri]) => prefix !== "xml" && uri !== (outer.get(prefix) ?? ""));
    for (const [, uri] of declared) repeated += uri.length;
    if (repeated > MAX_DECLARED) refuse("the canonical form is too large");
    const xml = declared.map(([prefix, uri]) =>
      canonicalAttribute(prefix ? `xmlns:${prefix}` : "xmlns", uri)
    ).join("") +
      attributes.map(({ qname, value }) => canonicalAttribute(qname, value)).join("");
    return [xml, declared.length ? new Map([...outer, ...declared]) : outer];
  });
}

/** A document that holds what the tree holds, and nothing that was left out of it. */
export function serialize(root: SignableNode): string {
  return writeNode(root, new Map(), ({ tag, values }, outer) => [
    values.map((value, i) => canonicalAttribute(tag.attributes[i]!.qname, value)).join(""),
    outer,
  ]);
}
