// Kept XML from text.
import { documentText } from "../bytes/document_decoder.ts";
import type { XmlElement } from "../element.ts";
import { limitsOf } from "../limits.ts";
import { declaredBy, elementAt, nodesFrom, replayNode } from "../xml/nodes.ts";
import { readEditable, writtenXml } from "../xml/source.ts";
import { childElements, SOURCE_TEXT, TreeBuilder } from "../xml/tree.ts";

function noSource(): undefined {}

/** Marks inner elements as coming from `parseXml`, so that each keeps its prefixes when it is sent alone. */
function markAsParsed(element: XmlElement): void {
  Object.defineProperty(element, SOURCE_TEXT, { value: noSource });
  childElements(element).forEach(markAsParsed);
}

/** A document's root as an `XmlElement`. As long as it is unchanged, it is sent exactly as it was written. */
export function parseXml(xml: string | Uint8Array): XmlElement {
  const root = elementAt(readEditable(documentText(xml), [], limitsOf()));
  const builder = new TreeBuilder(() => {});
  replayNode(root, builder);
  const element = builder.built!;
  const [source, asParsed] = [writtenXml(root), JSON.stringify(element)];
  const lacksDefault = !declaredBy([root]).has("") && nodesFrom(root).some(({ tag }) => !tag.ns);
  const sourceWithin = (defaultNamespace: string): string | undefined => {
    if (JSON.stringify(element) !== asParsed) return undefined;
    const nameEnd = `<${root.tag.qname}`.length;
    return lacksDefault && defaultNamespace ? `${source.slice(0, nameEnd)} xmlns=""${source.slice(nameEnd)}` : source;
  };
  childElements(element).forEach(markAsParsed);
  return Object.defineProperty(element, SOURCE_TEXT, { value: sourceWithin });
}
