import type { SoapLimits } from "../api.ts";
import { bound, refuse } from "../limits.ts";
import { type Leniency, sendInParts, type Tag, type XmlHandler } from "./events.ts";
import { isNcName, ROOT_SCOPE } from "./names.ts";
import { Place, weightOf } from "./place.ts";
import { resolveTag, scanStartTag, type WrittenTag } from "./start_tag.ts";
import { checkCharacters, detached, isBlank, isPlainText, malformed, settledLength, unescapeXml } from "./text.ts";

const DECLARATION =
  /^xml\s+version\s*=\s*(["'])1\.(\d+)\1(\s+encoding\s*=\s*(["'])[A-Za-z][-.\w]*\4)?(\s+standalone\s*=\s*(["'])(yes|no)\6)?\s*$/;
/** A document of ever new tags must not fill memory, so all places are forgotten after this many. */
const MAX_PLACES = 4096;
/** Unfinished markup is scanned from its start again: while it is short, and then only once it has grown by a half. */
const SHORT_MARKUP = 1024;
const CDATA_START = "<![CDATA[";

/** The end of the message for a document that ends too early. */
export const CUT_OFF = "the document is cut off";

/** A streaming, namespace-aware reader of XML 1.0 without DTDs. It fails only with `DecodeError`. */
export class XmlReader {
  /** The offset of the last thing that was read the long way, with each line end counted as one character. */
  offset = 0;
  #handler: XmlHandler;
  readonly #limits: SoapLimits;
  readonly #leniency: Leniency | undefined;

  /** The text that is not yet read starts at `#at`. What came before `#source` had `#consumed` characters. */
  #source = "";
  #at = 0;
  #consumed = 0;
  /** How much has been added to `#source` since it was last scanned. */
  #added = 0;
  #endsInReturn = false;
  #isXml11 = false;

  /** The places of the document. */
  document = new Place({ scope: ROOT_SCOPE } as Tag);
  #open = this.document;
  /** The handlers that the open elements were opened in. */
  readonly #outerHandlers: XmlHandler[] = [];
  #lastChild: Place | undefined;
  #depth = 0;
  #places = 0;
  /** The white space right before the markup that is being read the long way. */
  #indent = "";

  constructor(handler: XmlHandler, limits: SoapLimits, leniency?: Leniency) {
    this.#handler = handler;
    this.#limits = limits;
    this.#leniency = leniency;
  }

  /** Starts with the places of an earlier document, which was read with the same limits. */
  recall(document: Place): void {
    this.document = this.#open = document;
  }

  /** The offset after all that has been read. While a handler runs, that includes its tag or text. */
  get position(): number {
    return this.#consumed + this.#at;
  }

  /** Whether the root element has ended. */
  get ended(): boolean {
    return !this.#depth && !!this.#lastChild;
  }

  /** Reads the next piece of the document; `last` says that there is no more. */
  write(chunk: string, last = false): void {
    let text = this.#endsInReturn && chunk[0] === "\n" ? chunk.slice(1) : chunk;
    if (chunk) this.#endsInReturn = chunk.endsWith("\r");
    if (text.includes("\r")) text = text.replace(/\r\n?/g, "\n");
    // Joining text copies it, so what was left over gets only as much as it is likely to need.
    const markup = text.indexOf("<");
    if (this.#source && markup > 0) {
      this.#add(text.slice(0, markup), false);
      text = text.slice(markup);
    }
    this.#add(text, last);
    if (last && (this.#source || !this.ended)) malformed(CUT_OFF);
  }

  #add(text: string, last: boolean): void {
    this.#source += text;
    this.#added += text.length;
    const scanned = this.#source.length - this.#added;
    if (last || scanned < SHORT_MARKUP + 2 * this.#added) this.#scan(last);
  }

  #scan(last: boolean): void {
    do {
      // After white space that no shortcut had, the tag is read the long way too, so that its place learns of that.
      if (!this.#indent) this.#takeShortcuts();
      this.offset = this.position;
    } while (!(this.#leniency && this.ended) && this.#at < this.#source.length && this.#readNext());
    if (this.#leniency && this.ended) {
      this.#leniency.trailer(this.#source.slice(this.#at), last);
      this.#at = this.#source.length;
    }
    this.#consumed += this.#at;
    this.#source = this.#source.slice(this.#at);
    this.#at = this.#added = 0;
  }

  /** Reads on while the document goes as it did before: with the same next child, an end, or the last child again. */
  #takeShortcuts(): void {
    let hasRead = true;
    while (hasRead && this.#depth) {
      const last = this.#lastChild;
      const expected = last ? last.nextSibling : this.#open.firstChild;
      hasRead = this.#tryStart(expected) || this.#tryEnd() || (last !== expected && this.#tryStart(last));
    }
  }

  #tryStart(place: Place | undefined): boolean {
    const pattern = place?.start.pattern;
    if (!pattern) return false;
    if (place.dataIndexes.length) return this.#tryStartWithData(place, pattern);
    // With nothing to capture but the text, whose place is known, there is no need to make a match.
    const source = this.#source;
    const { indent, length } = place.start;
    const textStart = this.#at + length;
    pattern.lastIndex = this.#at;
    if (!pattern.test(source)) return false;
    const end = pattern.lastIndex;
    this.#at = end;
    if (indent) this.#handler.text(indent);
    if (end > textStart) this.#takeLeaf(place, place.values, source.slice(textStart, end - place.endTag!.length));
    else this.#enter(place, place.values);
    return true;
  }

  #tryStartWithData(place: Place, pattern: RegExp): boolean {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#source);
    if (!match) return false;
    this.#at = pattern.lastIndex;
    if (place.start.indent) this.#handler.text(place.start.indent);
    const { dataIndexes } = place;
    const isEscaped = match[0].includes("&");
    const values = place.values.slice();
    for (let i = 0; i < dataIndexes.length; i++) {
      values[dataIndexes[i]!] = isEscaped ? this.#attributeValue(match[i + 1]!) : match[i + 1]!;
    }
    const text = match[dataIndexes.length + 1];
    if (text === undefined) this.#enter(place, values);
    else this.#takeLeaf(place, values, text);
    return true;
  }

  #tryEnd(): boolean {
    const { pattern, indent } = this.#open.end;
    if (!pattern) return false;
    pattern.lastIndex = this.#at;
    if (!pattern.test(this.#source)) return false;
    this.#at = pattern.lastIndex;
    if (indent) this.#handler.text(indent);
    this.#leave();
    return true;
  }

  #enter(place: Place, values: string[]): void {
    if (!place.endTag) return this.#takeLeaf(place, values, "");
    const handler = this.#handler;
    this.#outerHandlers[this.#depth] = handler;
    this.#depth++;
    this.#open = place;
    this.#lastChild = undefined;
    handler.open(place.tag, values);
    this.#handler = handler.inner ?? handler;
  }

  #takeLeaf(place: Place, values: string[], text: string): void {
    const handler = this.#handler;
    this.#lastChild = place;
    if (handler.leaf) handler.leaf(place.tag, values, text);
    else sendInParts(handler, place.tag, values, text);
  }

  #leave(): void {
    const place = this.#open;
    this.#lastChild = place;
    this.#depth--;
    this.#open = place.parent!;
    this.#handler = this.#outerHandlers[this.#depth]!;
    this.#handler.close();
  }

  // The long way. Each of these reads one thing, or returns false where that is not all here yet.

  #readNext(): boolean {
    if (this.#source[this.#at] !== "<") return this.#readText();
    const kind = this.#source[this.#at + 1];
    let hasRead = false;
    if (kind === "/") hasRead = this.#readEndTag();
    else if (kind === "!" || kind === "?") hasRead = this.#readOtherMarkup();
    else if (kind) hasRead = this.#readStartTag();
    this.#indent = "";
    return hasRead;
  }

  #readText(): boolean {
    const start = this.#at;
    const markup = this.#source.indexOf("<", start);
    const end = markup < 0 ? start + settledLength(this.#source.slice(start)) : markup;
    if (end <= start) return false;
    const text = this.#source.slice(start, end);
    const blank = isBlank(text);
    this.#at = end;
    this.#indent = blank ? text : "";
    if (this.#depth) this.#handler.text(blank ? text : this.#textValue(text));
    else if (!blank) malformed("text outside the root");
    return true;
  }

  #textValue(written: string): string {
    if (isPlainText(written)) return written;
    if (written.includes("]]>")) malformed("]]> in text");
    return this.#unescape(written);
  }

  #unescape(text: string): string {
    checkCharacters(text, this.#leniency);
    return unescapeXml(text, this.#leniency, this.#isXml11);
  }

  #attributeValue(written: string): string {
    if (isPlainText(written) && !/[<\t\n]/.test(written)) return written;
    if (written.includes("<")) malformed("< in an attribute");
    return this.#unescape(written.replace(/[\t\n]/g, " "));
  }

  /** The offset after the next `>`, if that is here yet. */
  #tagEnd(): number | undefined {
    const at = this.#source.indexOf(">", this.#at);
    return at < 0 ? undefined : at + 1;
  }

  #readStartTag(): boolean {
    if (this.#readKnownStartTag()) return true;
    const written = scanStartTag(this.#source, this.#at, this.#limits);
    if (!written) return false;
    if (this.ended) malformed("a second root");
    const values = written.values.map(this.#attributeValue, this);
    this.#at = written.end;
    this.#arrive(this.#open.children?.get(written.form) ?? this.#addPlace(written, values), values);
    return true;
  }

  /** A tag that holds no data, and has been here before, needs no second check. */
  #readKnownStartTag(): boolean {
    const end = this.#tagEnd();
    if (end === undefined || this.ended) return false;
    const place = this.#open.children?.get(this.#source.slice(this.#at + 1, end));
    if (!place || place.dataIndexes.length) return false;
    this.#at = end;
    this.#arrive(place, place.values);
    return true;
  }

  /** Learns from a start tag that was read the long way, and reads on to its end tag if only plain text is between. */
  #arrive(place: Place, values: string[]): void {
    const { form, endTag } = place;
    if (this.#lastChild) this.#lastChild.nextSibling = place;
    else this.#open.firstChild = place;
    place.start.missed(this.#indent, form, endTag);
    const textEnd = this.#source.indexOf("<", this.#at);
    if (!endTag || textEnd < 0 || !this.#source.startsWith(endTag, textEnd)) return this.#enter(place, values);
    const text = this.#source.slice(this.#at, textEnd);
    if (!isPlainText(text)) return this.#enter(place, values);
    this.#at = textEnd + endTag.length;
    this.#takeLeaf(place, values, text);
  }

  #addPlace(written: WrittenTag, given: string[]): Place {
    const values = given.map(detached);
    for (const index of written.dataIndexes) values[index] = "";
    const parent = this.#open;
    const tag = resolveTag(written, values, parent.tag.scope, this.#leniency);
    bound(this.#limits, "attributes", tag.scope.size);
    bound(this.#limits, "depth", this.#depth + 1);
    this.#places++;
    if (this.#places % MAX_PLACES === 0) {
      for (let up: Place | undefined = parent; up; up = up.parent) {
        up.children = up.firstChild = up.nextSibling = undefined;
      }
    }
    const place = new Place(tag, values, written, parent);
    this.document.weight += weightOf(place);
    (parent.children ??= new Map()).set(place.form, place);
    return place;
  }

  #readEndTag(): boolean {
    const { endTag, tag, end: shortcut } = this.#open;
    const end = this.#tagEnd();
    if (end === undefined) return false;
    const written = this.#source.slice(this.#at, end);
    if (written !== endTag) {
      if (!endTag) malformed("stray end tag");
      const isSpaced = written.startsWith(tag.qname, 2) && isBlank(written.slice(endTag.length - 1, -1));
      if (!isSpaced) malformed(`expected ${endTag}`);
    }
    shortcut.missed(this.#indent, written.slice(1));
    this.#at = end;
    this.#leave();
    return true;
  }

  /** A comment, a CDATA section or a processing instruction. */
  #readOtherMarkup(): boolean {
    const head = this.#source.slice(this.#at, this.#at + CDATA_START.length);
    if (head.startsWith("<?")) return this.#readBetween("<?", "?>", this.#takeInstruction);
    if (head.startsWith("<!--")) return this.#readBetween("<!--", "-->", this.#takeComment);
    if (head === CDATA_START) return this.#readBetween(CDATA_START, "]]>", this.#takeSection);
    if (head.length < CDATA_START.length) return false;
    return head === "<!DOCTYPE" ? refuse("a DOCTYPE is not allowed") : malformed("bad <!");
  }

  #readBetween(opener: string, closer: string, take: (this: XmlReader, content: string) => void): boolean {
    const end = this.#source.indexOf(closer, this.#at + opener.length);
    if (end < 0) return false;
    const content = this.#source.slice(this.#at + opener.length, end);
    checkCharacters(content, this.#leniency);
    take.call(this, content);
    this.#at = end + closer.length;
    return true;
  }

  #takeComment(content: string): void {
    if (/--|-$/.test(content)) malformed("bad <!--");
    this.#handler.comment?.(content);
  }

  #takeSection(content: string): void {
    if (!this.#depth) malformed(`bad ${CDATA_START}`);
    if (content) this.#handler.text(content);
  }

  #takeInstruction(content: string): void {
    const target = content.split(/[ \t\n]/, 1)[0]!;
    if (/^xml$/i.test(target)) {
      const minorVersion = DECLARATION.exec(content)?.[2];
      if (this.offset > 0 || !minorVersion) malformed("bad <?");
      this.#isXml11 = minorVersion === "1";
    } else if (isNcName(target)) this.#handler.instruction?.(content);
    else malformed("bad <?");
  }
}
