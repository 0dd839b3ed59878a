// A service's documents as a handler serves them: with gaps for the locations of imports and the addresses of ports.
import { entryOf } from "../../runtime/objects.ts";
import type { PublishedWsdl } from "../../runtime/server/publish.ts";
import { unescapedOrKept } from "../../runtime/xml/text.ts";
import { type Documents, linksOf, locationOf } from "../load/documents.ts";
import { attribute, childrenOf, isXsd } from "../load/namespaces.ts";
import { standardSchemas } from "../load/standard_schemas.ts";
import { startTags, type XmlNode } from "../load/xml.ts";
import type { Tables } from "./mod.ts";

type Piece = PublishedWsdl["documents"][number][number];

/** A stretch of a document's text, and what takes its place. */
interface Edit {
  start: number;
  end: number;
  pieces: Piece[];
}

const TAG_NAME = /<[^\s/>]+/y;
const ATTRIBUTE = /\s+([^\s=/>]+)\s*=\s*(?:"[^"]*"|'[^']*')/gy;
/** The rest of a start tag, and the text that follows the tag. */
const TEXT_CONTENT = /((?:[^"'>]|"[^"]*"|'[^']*')*[^/]>)([^<]+)/y;

/** The document that an import leads to. A standard schema that the generator has not read is served from its copy. */
function targetOf(link: XmlNode, { targets }: Documents): XmlNode | undefined {
  if (targets.has(link) || !locationOf(link)) return targets.get(link);
  return standardSchemas().find(({ source }) => source.url === attribute(link, "namespace"));
}

/** Sets an attribute of the start tag at `tagStart`, or with no value removes the attribute. */
function attributeEdit(text: string, tagStart: number, name: string, value: Piece | undefined): Edit {
  const pieces = value === undefined ? [] : [` ${name}="`, value, '"'];
  TAG_NAME.lastIndex = tagStart;
  TAG_NAME.test(text);
  ATTRIBUTE.lastIndex = TAG_NAME.lastIndex;
  const found = [...text.matchAll(ATTRIBUTE)].find((match) => match[1] === name);
  if (!found) return { start: TAG_NAME.lastIndex, end: TAG_NAME.lastIndex, pieces };
  return { start: found.index, end: found.index + found[0].length, pieces };
}

function locationAttributeOf(link: XmlNode): string {
  const written = ["schemaLocation", "location"].find((name) => link.attributes.has(name));
  return written ?? (isXsd(link.ns) ? "schemaLocation" : "location");
}

/** The edits for a port's address. WCF repeats that in a WS-Addressing reference, which its clients go by. */
function addressEdits(node: XmlNode, port: string, starts: number[]): Edit[] {
  const { text } = node.source;
  const edits: Edit[] = [];
  for (const holder of [node, ...node.children.filter(({ local }) => local === "address")]) {
    const name = holder === node ? "address" : "location";
    const address = attribute(holder, name);
    if (address !== undefined) edits.push(attributeEdit(text, starts[holder.ordinal]!, name, { port, address }));
  }
  const references = node.children.filter(({ local }) => local === "EndpointReference");
  for (const { ordinal } of references.flatMap(({ children }) => children.filter(({ local }) => local === "Address"))) {
    TEXT_CONTENT.lastIndex = starts[ordinal]!;
    const match = TEXT_CONTENT.exec(text);
    if (!match) continue;
    const start = match.index + match[1]!.length;
    edits.push({
      start,
      end: TEXT_CONTENT.lastIndex,
      pieces: [{ port, address: match[2]!.trim().replace(/&[^&;]*;/g, unescapedOrKept) }],
    });
  }
  return edits;
}

function piecesOf(text: string, edits: Edit[]): Piece[] {
  const pieces: Piece[] = [];
  const add = (piece: Piece): void => {
    const last = pieces.at(-1);
    if (typeof piece === "string" && typeof last === "string") pieces[pieces.length - 1] = last + piece;
    else pieces.push(piece);
  };
  // git may have changed the line ends, and XML reads both kinds alike.
  const between = (start: number, end: number): string => text.slice(start, end).replaceAll("\r\n", "\n");
  let position = 0;
  for (const edit of edits.sort((a, b) => a.start - b.start)) {
    [between(position, edit.start), ...edit.pieces].forEach(add);
    position = edit.end;
  }
  add(between(position, text.length));
  return pieces;
}

/**
 * The WSDL, and then each document that it reaches. Every location leads to one of those or is removed, so that a
 * caller never turns to another host, and learns no path or credential from an import.
 */
export function publishedWsdl({ documents, portNames }: Tables): PublishedWsdl {
  const indexes = new Map([[documents!.entry, 0]]);
  const indexOf = (root: XmlNode | undefined): number | undefined => root && entryOf(indexes, root, () => indexes.size);
  const published: Piece[][] = [];
  for (const root of indexes.keys()) {
    const { text } = root.source;
    const starts = startTags(text);
    const locations = linksOf(root).map((link) =>
      attributeEdit(text, starts[link.ordinal]!, locationAttributeOf(link), indexOf(targetOf(link, documents!)))
    );
    // A port that the tables lack has no name there, and moves with the others.
    const addresses = childrenOf(root, "service").flatMap(({ children }) => children)
      .flatMap((port) => addressEdits(port, portNames.get(port) ?? "", starts));
    published.push(piecesOf(text, [...locations, ...addresses]));
  }
  return { documents: published };
}
