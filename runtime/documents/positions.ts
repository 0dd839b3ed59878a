// deno-lint-ignore-file no-control-regex -- XML's character classes are made of control characters
// Gives the errors of a document a line and a column.
import type { Clue } from "../codec/codec.ts";
import { Decoder } from "../codec/decoder.ts";
import type { DecodeError } from "../errors.ts";

/** A place in a document, counted from 1. */
export interface LineAndColumn {
  line: number;
  column: number;
}

/** How far an `XmlReader` has come. */
export interface ReaderOffsets {
  offset: number;
  position: number;
}

/** Markup in which anything may stand, or else an illegal character or a bad reference, with an entity's name. */
const BAD_TEXT =
  /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|<\?[^]*?\?>|[\0-\x08\v\f\x0e-\x1f]|&(?!(?:lt|gt|amp|quot|apos|#\d+|#x[\da-fA-F]+);)(?:([^\s&<;#]{1,80});)?/g;

/** The end of a message that tells a position. */
export function positionText({ line, column }: LineAndColumn): string {
  return ` (line ${line}, column ${column})`;
}

/** Turns a reader's offsets into lines and columns. It only moves forward, and drops the text that it has passed. */
export class LineCounter {
  /** The text from the offset `#start` on, which is at `#line` and `#column`. */
  #text = "";
  #start = 0;
  #line = 1;
  #column = 1;

  /** Adds text that the reader is about to get. Each of its line ends must be `\n`. */
  add(text: string): void {
    this.#text += text;
  }

  /** Counts text that the reader does not get. */
  count(passed: string): void {
    let lineStart = 0;
    for (let at = passed.indexOf("\n"); at >= 0; at = passed.indexOf("\n", lineStart)) {
      this.#line++;
      this.#column = 1;
      lineStart = at + 1;
    }
    this.#column += passed.length - lineStart;
  }

  /** Moves on to an offset, unless that has been passed already. */
  moveTo(offset: number): LineAndColumn {
    const length = Math.max(offset - this.#start, 0);
    this.count(this.#text.slice(0, length));
    this.#text = this.#text.slice(length);
    this.#start += length;
    return { line: this.#line, column: this.#column };
  }

  /** Moves to the tag or the text that the reader is at. For an element of text alone, that is its start tag. */
  moveToToken({ offset, position }: ReaderOffsets): LineAndColumn {
    const read = this.#text.slice(0, Math.max(position - this.#start, 0));
    if (position === offset) return this.moveTo(offset);
    if (!read.endsWith(">")) {
      const text = read.slice(Math.max(offset - this.#start, 0));
      return this.moveTo(position - text.trimStart().length);
    }
    const tag = read.lastIndexOf("<");
    const before = read.lastIndexOf("<", tag - 1);
    const endsLeaf = read[tag + 1] === "/" && /^<[^/!?][^>]*(?<!\/)>/.test(read.slice(before, tag));
    return this.moveTo(this.#start + (endsLeaf ? before : tag));
  }

  /** Moves to what the reader has refused. Where that is an entity's reference, it also gives the entity's name. */
  moveToRefusal(reader: ReaderOffsets): [LineAndColumn, entity?: string | undefined] {
    const from = Math.max(reader.offset - this.#start, 0);
    let to = reader.position - this.#start;
    // The reader has not moved past a start tag whose attributes it refuses.
    if (reader.position === reader.offset && /^<[^!?]/.test(this.#text.slice(from, from + 2))) {
      to = `${this.#text}<`.indexOf("<", from + 1);
    }
    for (const { 0: found, 1: entity, index } of this.#text.slice(from, to).matchAll(BAD_TEXT)) {
      if (found[0] !== "<") return [this.moveTo(this.#start + from + index), entity];
    }
    return [this.moveToToken(reader)];
  }
}

/** A decoder whose departures have a line and a column. */
export class LocatingDecoder extends Decoder {
  /** Gives the position that is being read. Absent where the input was no text. */
  locate: (() => LineAndColumn) | undefined = undefined;

  protected override departure(message: string, key: string, clue: Clue | undefined, advice?: string): DecodeError {
    const position = this.locate?.();
    const located = position ? message + positionText(position) : message;
    return Object.assign(super.departure(located, key, clue, advice), position);
  }
}
