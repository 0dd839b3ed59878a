import { detached } from "./text.ts";

/** Characters that need more than being copied, in text and in attribute values alike, for a regular expression. */
const SPECIAL = "<\\0-\\x08\\v-\\x1f\\ufffe\\uffff";
/** What stands for a value in a form, with its closing quote, and the pattern that replaces it. `$1` is that quote. */
const VALUE_IN_FORM = /<(["'])/g;
const CAPTURED_VALUE = `([^$1\\t\\n${SPECIAL}]*)$1`;
const CAPTURED_TEXT = `([^&\\]${SPECIAL}]*)`;
/** Compiling a pattern costs about as much as reading this many tags without one. */
const MISSES_BEFORE_LEARNING = 8;
/** Engines refuse a pattern that is very long. */
const LONGEST_FORM = 8192;
const LONGEST_INDENT = 256;

/** A pattern that matches just this text. */
function literally(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
}

/**
 * A pattern for markup that keeps recurring at one place, with the indentation before it. One match then does all the
 * scanning and checking of a tag, or of a whole element of plain text, in native code. That also makes a process's
 * first message quick, which is read before the engine has optimized any of the reader.
 */
export class Shortcut {
  pattern: RegExp | undefined = undefined;
  indent = "";
  /** The length of the indentation and the tag, where that has no values to capture. */
  length = 0;
  #misses = 0;
  #learnAt = MISSES_BEFORE_LEARNING;

  /**
   * Hears that the markup was read the long way, after `indent`. `form` is that of a `WrittenTag`; each value in it is
   * captured. So is plain text up to `endTag`, where that is given and follows.
   */
  missed(indent: string, form: string, endTag?: string): void {
    this.#misses++;
    if (this.#misses < this.#learnAt || indent.length > LONGEST_INDENT || form.length > LONGEST_FORM) return;
    // The indentation may have been a rare one, so it is learned again, but ever less often.
    this.#learnAt *= MISSES_BEFORE_LEARNING;
    const tag = literally(form).replace(VALUE_IN_FORM, CAPTURED_VALUE);
    const content = endTag ? `(?:${CAPTURED_TEXT}${literally(endTag)})?` : "";
    this.pattern = RegExp(`${indent}<${tag}${content}`, "y");
    this.indent = detached(indent);
    this.length = `${indent}<${form}`.length;
  }
}
