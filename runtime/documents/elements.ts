// The add-on `elements`: global elements that turn up as the root of any document, or in a wildcard.
import type { DecodeOptions } from "../codec/decoder.ts";
import type { XmlElement } from "../element.ts";
import { limitsOf } from "../limits.ts";
import type { Field, Vocabulary } from "../tables.ts";
import { expandedName } from "../xml/names.ts";
import { XmlReader } from "../xml/reader.ts";
import { TreeBuilder } from "../xml/tree.ts";
import { DocumentReader } from "./document_reader.ts";
import { readXmlWith, type WholeDocument, wholePieceFor } from "./read.ts";
import { rootAmong, rootNamed, rootsByName } from "./roots.ts";
import { writeXmlWith } from "./write.ts";

/** The name that a global element goes by: its local name, unless that means another element or none. */
export function shortestNameOf(vocabulary: Vocabulary, root: Field): string {
  const isMeant = rootAmong(rootsByName(vocabulary).get(root.local!)!) === root;
  return isMeant ? root.local! : expandedName(root.ns, root.local!);
}

/** Reads a document whose root is any global element. Generated code calls this and gives it its type. */
export function readAnyWith<Root>(vocabulary: Vocabulary, xml: WholeDocument, options?: DecodeOptions): Root {
  const reader = new DocumentReader(vocabulary, options);
  const value = reader.readAll(wholePieceFor(reader, xml));
  return { name: shortestNameOf(vocabulary, reader.decoder.frame.previous!.field), value } as Root;
}

function withOwnDefault(startTag: string): string {
  return /\sxmlns\s*=/.test(startTag) ? startTag : startTag.replace(/^\S+/, '$& xmlns=""');
}

/** A global element's value as an `XmlElement`. Generated code calls this and gives it its type. */
export function elementWith(vocabulary: Vocabulary, name: string, value: unknown): XmlElement {
  // A QName with no prefix must not fall under the default namespace of the place that the element is put in.
  const xml = writeXmlWith(vocabulary, name, value).replace(/<[^!?][^>]*(?=>)/, withOwnDefault);
  const builder = new TreeBuilder(() => {});
  new XmlReader(builder, limitsOf({ nameLength: Infinity })).write(xml, true);
  return builder.built!;
}

/** The values of those of some elements that have a name. Generated code calls this and gives it its type. */
export function findWith<Value>(
  vocabulary: Vocabulary,
  elements: readonly XmlElement[] | undefined,
  name: string,
  options?: DecodeOptions,
): Value[] {
  const { local, ns = "" } = rootNamed(vocabulary, name);
  const found = (elements ?? []).filter((each) => each.name === local && (each.namespace ?? "") === ns);
  return found.map((each) => readXmlWith<Value>(vocabulary, name, each, options));
}
