import type { SoapLimits } from "../../api.ts";
import { elementAt } from "../../xml/nodes.ts";
import { readEditable, type SourceNode } from "../../xml/source.ts";

/** The offsets of a document's root in its text. */
export interface RootSpan {
  start: number;
  end: number;
}

/** White space, the declaration, instructions and comments. */
const DOCUMENT_PROLOG = /^(?:\s+|<\?[^]*?\?>|<!--[^]*?-->)*/;

/**
 * Finds a document's root. A text that starts and ends with the same element's tags is taken at its word, since reading
 * it would take longer than encrypting it. Any other is read, and refused unless it is a document.
 */
export function rootSpanOf(xml: string, limits?: SoapLimits): RootSpan {
  const start = DOCUMENT_PROLOG.exec(xml)![0].length;
  const name = /^<([^\s/>]+)/.exec(xml.slice(start))?.[1];
  const trimmed = xml.trimEnd();
  if (name && trimmed.endsWith(`</${name}>`)) return { start, end: trimmed.length };
  return elementAt(readEditable(xml, [], limits)) as SourceNode;
}
