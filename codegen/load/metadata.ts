// An answer of WS-MetadataExchange, which holds a service's WSDLs and schemas in one document.
import { DecodeError } from "../../runtime/errors.ts";
import { canonicalDeclaration } from "../../runtime/xml/markup.ts";
import { elementAt, inheritedBy, nodesFrom, nodesIn } from "../../runtime/xml/nodes.ts";
import { readEditable, type SourceNode } from "../../runtime/xml/source.ts";
import { WsdlError } from "../diagnostics.ts";
import { isSchema, wsdlVersion } from "./namespaces.ts";
import { parseXml, positionOf, type XmlNode } from "./xml.ts";

/** Whether an element is such an answer, or an envelope around one. */
export function holdsMetadata({ local, children }: XmlNode): boolean {
  return local === "Metadata" || /^(Envelope|Body|Get(Metadata)?Response)$/.test(local) && children.some(holdsMetadata);
}

/** A section's content as a document of its own, on the lines that it has in the answer. */
function cutOut(node: SourceNode): string {
  const inherited = inheritedBy(node).map(canonicalDeclaration);
  const nameEnd = node.start + `<${node.tag.qname}`.length;
  const lines = node.source.slice(0, node.start).replace(/[^\n]+/g, "");
  return lines + node.source.slice(node.start, nameEnd) + inherited.join("") + node.source.slice(nameEnd, node.end);
}

/** The WSDLs and schemas in an answer. The first is a WSDL, and one with a service if any has that. */
export function sectionsOf(answer: XmlNode, nesting: number): XmlNode[] {
  const { file, url, text } = answer.source;
  let contents: SourceNode[];
  try {
    const sections = nodesFrom(elementAt(readEditable(text))).filter(({ tag }) => tag.local === "MetadataSection");
    contents = sections.flatMap((section) => nodesIn(section)) as SourceNode[];
  } catch (error) {
    throw error instanceof DecodeError ? new WsdlError(error.message, positionOf(answer)) : error;
  }
  const roots = contents.map((node, i) => parseXml({ file, url: `${url}#${i}`, text: cutOut(node) }, nesting));
  const wsdls = roots.filter(wsdlVersion);
  const main = wsdls.find(({ children }) => children.some(({ local }) => local === "service")) ?? wsdls[0];
  if (!main) throw new WsdlError("is metadata that holds no WSDL; name the location that it gives", positionOf(answer));
  return [...new Set([main, ...wsdls, ...roots.filter(isSchema)])];
}
