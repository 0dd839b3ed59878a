// Finds a document type declaration (XML 1.0 section 2.8). Nothing that it names is ever opened or fetched.
import { CUT_OFF } from "../xml/reader.ts";
import { malformed } from "../xml/text.ts";

const DOCTYPE_START = "<!DOCTYPE";
// These match one piece at a time. A pattern that repeats alternatives would need stack for each character.
const PROLOG_PIECE = /\s+|<\?[^]*?\?>|<!--[^]*?-->/y;
const DOCTYPE_PIECE = /<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)|"[^"]*"?|'[^']*'?|[^"'<>[\]]+|[^]/y;
/** An unfinished prolog is scanned again for each new piece while it is this short, and then only once it has doubled. */
const SHORT_PROLOG = 1024;

/** The offset after a document's XML declaration, and the comments and processing instructions that follow it. */
export function doctypeStart(text: string): number {
  let end = 0;
  PROLOG_PIECE.lastIndex = 0;
  while (PROLOG_PIECE.test(text)) end = PROLOG_PIECE.lastIndex;
  return end;
}

/** The offset after the DOCTYPE at `start`; `start` itself where none is there or it never ends. */
export function doctypeEnd(text: string, start: number): number {
  if (!text.startsWith(DOCTYPE_START, start)) return start;
  let inSubset = false;
  DOCTYPE_PIECE.lastIndex = start;
  while (DOCTYPE_PIECE.lastIndex < text.length) {
    const [piece] = DOCTYPE_PIECE.exec(text)!;
    if (piece === "[" || piece === "]") inSubset = piece === "[";
    if (piece === ">" && !inSubset) return DOCTYPE_PIECE.lastIndex;
  }
  return start;
}

/** Text with a space for each character but a line end, so that what follows keeps its line and column. */
export function blanked(text: string): string {
  return text.replace(/[^\r\n]+/g, (line) => " ".repeat(line.length));
}

/** Blanks the DOCTYPE of a document that comes in pieces. */
export class DoctypeFilter {
  /** The text so far, until the prolog has ended. */
  #held: string | undefined = "";
  #scanned = 0;

  /** The text that can be passed on; `last` says that there is no more. */
  read(piece: string, last: boolean): string {
    if (this.#held === undefined) return piece;
    const text = this.#held + piece;
    this.#held = text;
    if (!last && this.#scanned > SHORT_PROLOG && text.length < 2 * this.#scanned) return "";
    this.#scanned = text.length;

    const start = doctypeStart(text);
    const end = doctypeEnd(text, start);
    const head = text.slice(start, start + DOCTYPE_START.length);
    const isUnfinished = end === start && (DOCTYPE_START.startsWith(head) || /^<[?!]/.test(head));
    if (isUnfinished && !last) return "";
    if (isUnfinished && head === DOCTYPE_START) malformed(CUT_OFF);
    this.#held = undefined;
    return end === start ? text : text.slice(0, start) + blanked(text.slice(start, end)) + text.slice(end);
  }
}
