import { escapeXml } from "../../runtime/xml/text.ts";
import { linksOf, locationOf } from "../load/documents.ts";
import { isXsd } from "../load/namespaces.ts";
import { startTags, type XmlNode } from "../load/xml.ts";

const LOCATION = /\s(schemaLocation|location)\s*=\s*("[^"]*"|'[^']*')/;

/**
 * A document's `text` with the locations of its imports replaced. `locate` gives each one's new location, or `undefined`
 * for none. The text is the document's own, with its prolog or with that blanked.
 */
export function relocated(root: XmlNode, text: string, locate: (link: XmlNode) => string | undefined): string {
  const starts = startTags(root.source.text);
  let result = "";
  let end = text.length;
  for (const link of linksOf(root).reverse()) {
    const [start, location] = [starts[link.ordinal]!, locate(link)];
    const replace = (_: string, name: string): string => location ? ` ${name}="${escapeXml(location, true)}"` : "";
    const add = (name: string): string => name + replace("", isXsd(link.ns) ? "schemaLocation" : "location");
    const piece = text.slice(start, end);
    result = (locationOf(link) ? piece.replace(LOCATION, replace) : piece.replace(/^<[^\s/>]+/, add)) + result;
    end = start;
  }
  return text.slice(0, end) + result;
}
