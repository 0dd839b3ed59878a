// Exclusive XML Canonicalization 1.0, without comments.
import type { SoapRequest } from "../api.ts";
import { toBase64 } from "../bytes/base64.ts";
import { byText } from "../objects.ts";
import type { Tag } from "../xml/events.ts";
import { XMLNS, XOP } from "../xml/names.ts";
import { readOwn } from "./request.ts";

const CANONICAL_ESCAPES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\t": "&#x9;",
  "\n": "&#xA;",
  "\r": "&#xD;",
};

function quote(value: string): string {
  return `"${value.replace(/[&<"\t\n\r]/g, (character) => CANONICAL_ESCAPES[character]!)}"`;
}

/** A start tag, declaring only the prefixes it uses that `rendered` lacks, and adding them to it. */
function startTag(tag: Tag, values: string[], rendered: Map<string, string>): string {
  const attributes = values.map((value, i) => ({ ...tag.attributes[i]!, value })).filter(({ ns }) => ns !== XMLNS)
    .sort((a, b) => byText(a.ns, b.ns) || byText(a.local, b.local));
  const used = [tag, ...attributes.filter(({ prefix }) => prefix)].sort((a, b) => byText(a.prefix, b.prefix));
  let xml = `<${tag.qname}`;
  for (const { prefix, ns } of used) {
    if (prefix === "xml" || (rendered.get(prefix) ?? "") === ns) continue;
    rendered.set(prefix, ns);
    xml += ` xmlns${prefix && `:${prefix}`}=${quote(ns)}`;
  }
  return `${xml}${attributes.map(({ qname, value }) => ` ${qname}=${quote(value)}`).join("")}>`;
}

/**
 * The canonical form of each element of the envelope that `pick` gives a key. An `xop:Include` counts as the base64
 * text it stands for, which is what the receiver checks (MTOM section 4.3.1.1).
 */
export function canonicalize(
  request: SoapRequest,
  pick: (tag: Tag, values: string[], depth: number) => string | undefined,
): Map<string, string> {
  const results = new Map<string, string>();
  const open: Array<{ end: string; rendered: Map<string, string> }> = [];
  const parts = new Map<string | undefined, Uint8Array>(
    request.attachments.map(({ id, bytes }) => [`cid:${id}`, bytes]),
  );
  let depth = 0;
  let key: string | undefined;
  let xml = "";
  readOwn(request.envelope(), {
    open(tag, values): void {
      depth++;
      key ??= pick(tag, values, depth);
      if (!key) return;
      const rendered = new Map(open.at(-1)?.rendered);
      const included = tag.ns === XOP && parts.get(values.find((value) => value.startsWith("cid:")));
      xml += included ? toBase64(included) : startTag(tag, values, rendered);
      open.push({ end: included ? "" : `</${tag.qname}>`, rendered });
    },
    text(text): void {
      if (key) xml += text.replace(/[&<>\r]/g, (character) => CANONICAL_ESCAPES[character]!);
    },
    close(): void {
      depth--;
      if (!key) return;
      xml += open.pop()!.end;
      if (open.length) return;
      results.set(key, xml);
      key = undefined;
      xml = "";
    },
  });
  return results;
}
