// Text around an envelope, such as a script's notices.

/** The offset of the first start tag of an Envelope that is not within a comment. */
export function envelopeStart(text: string): number | undefined {
  // `\s` would also match one of the bytes of a prefix such as "à".
  for (const match of text.matchAll(/<!--[^]*?(?:-->|$)|(<([^\0- <>:]+:)?Envelope[\s/>])/g)) {
    if (match[1]) return match.index;
  }
  return undefined;
}

/** Whether text has only what XML allows beside its root: white space, comments and processing instructions. */
export function holdsOnlyAsides(text: string): boolean {
  return !text.replace(/<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)/g, "").trim();
}

/** Where the document starts, of which `before` is all that precedes the Envelope, a character for each byte. */
export function documentStart(before: string, warn: (message: string) => void): number {
  // The reader refuses a DOCTYPE, which must not be lost as noise.
  if (/<!DOCTYPE\s(?!html)/i.test(before)) return 0;
  // Scripts often print a blank line, or the byte-order mark of each file that they include.
  const blank = /^[\s\xef\xbb\xbf]*/.exec(before)![0].length;
  const prolog = Math.max(before.lastIndexOf("<?xml "), blank);
  const start = holdsOnlyAsides(before.slice(prolog)) ? prolog : before.length;
  if (start > blank) warn("text before the envelope is skipped");
  return start;
}

/** Some proxies replace the Content-Type of a multipart body. Its first line, in `head`, then tells what that was. */
export function lostMultipartType(head: string): string | undefined {
  const boundary = /^\s*--(\S+)\r?\n/.exec(head)?.[1];
  return boundary && `multipart/related; boundary="${boundary}"`;
}
