// Text around an envelope, such as a script's notices.

/** The offset of the first start tag of an Envelope that is not within a comment. */
export function envelopeStart(text: string): number | undefined {
  // `\s` would also match one of the bytes of a prefix such as "à".
  for (const match of text.matchAll(/<!--[^]*?(?:-->|$)|(<([^\0- <>:]+:)?Envelope[\s/>])/g)) {
    if (match[1]) return match.index;
  }
  return undefined;
}

/** A comment or a processing instruction. */
const ASIDE = /<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)/g;

/** The offset of the XML declaration in the text before an Envelope, or 0. Where a script prints several, the last counts. */
export function declarationStart(before: string): number {
  let start = 0;
  before.replace(ASIDE, (aside, at) => {
    if (/^<\?xml\s/.test(aside)) start = at;
    return "";
  });
  return start;
}

/** Whether text has only what XML allows beside its root: white space, comments and processing instructions. */
export function holdsOnlyAsides(text: string): boolean {
  return !text.replace(ASIDE, "").trim();
}

/** Where the document starts, of which `before` is all that precedes the Envelope, a character for each byte. */
export function documentStart(before: string, warn: (message: string) => void): number {
  // The reader refuses a DOCTYPE, which must not be lost as noise.
  if (/<!DOCTYPE\s(?!html)/i.test(before)) return 0;
  // Scripts often print a blank line, or the byte-order mark of each file that they include.
  const blank = /^[\s\xef\xbb\xbf]*/.exec(before)![0].length;
  const prolog = Math.max(declarationStart(before), blank);
  const start = holdsOnlyAsides(before.slice(prolog)) ? prolog : before.length;
  if (start > blank) warn("text before the envelope is skipped");
  return start;
}

/** Some proxies replace the Content-Type of a multipart body. Its first line, in `head`, then tells what that was. */
export function lostMultipartType(head: string): string | undefined {
  const boundary = /^\s*--(\S+)\r?\n/.exec(head)?.[1];
  return boundary && `multipart/related; boundary="${boundary}"`;
}
