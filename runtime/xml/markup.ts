// The pieces of markup that a tree is written with. Their escapes are those of Canonical XML 1.0 section 2.3.

const CANONICAL_ESCAPES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\t": "&#x9;",
  "\n": "&#xA;",
  "\r": "&#xD;",
};

function canonicalEscape(character: string): string {
  return CANONICAL_ESCAPES[character]!;
}

/** Text as the content of an element. */
export function canonicalText(text: string): string {
  return /[&<>\r]/.test(text) ? text.replace(/[&<>\r]/g, canonicalEscape) : text;
}

/** An attribute with the space before it. */
export function canonicalAttribute(qname: string, value: string): string {
  return ` ${qname}="${value.replace(/[&<"\t\n\r]/g, canonicalEscape)}"`;
}

/** A namespace declaration with the space before it. */
export function canonicalDeclaration([prefix, uri]: readonly [string, string]): string {
  return canonicalAttribute(prefix ? `xmlns:${prefix}` : "xmlns", uri);
}
