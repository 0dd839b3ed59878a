import { refuse } from "../limits.ts";
import { concat, isBytes } from "./bytes.ts";
import { charsetOf, type Decode, decoderFor } from "./charset.ts";

/** The charset is told once there are this many bytes, which hold any XML declaration. */
const DECLARATION_BYTES = 256;

/** Turns the bytes of a document that stands alone into its text, by the charset that it says it has. */
export class DocumentDecoder {
  /** The white space before the first markup, which is not passed on. */
  leadingSpace = "";
  #held: Uint8Array = new Uint8Array();
  #decode: Decode | undefined;
  #started = false;

  /** The next text. A piece that is text already is past its charset. `last` says that there is no more. */
  read(piece: string | Uint8Array, last: boolean): string {
    const text = typeof piece === "string" ? piece : this.#textOf(piece, last);
    if (this.#started) return text;
    // This also drops the byte-order mark.
    const trimmed = text.trimStart();
    this.leadingSpace += text.slice(0, text.length - trimmed.length).replace("\ufeff", "");
    this.#started = trimmed !== "";
    return trimmed;
  }

  #textOf(piece: Uint8Array, last: boolean): string {
    if (!isBytes(piece)) throw new TypeError("Expected XML as text or bytes");
    let bytes = piece;
    if (!this.#decode) {
      bytes = this.#held.length ? concat([this.#held, piece]) : piece;
      if (!last && bytes.length < DECLARATION_BYTES) {
        this.#held = bytes.slice();
        return "";
      }
      this.#decode = decoderFor(charsetOf(bytes));
    }
    const { text, notOf } = this.#decode(bytes, last);
    return notOf ? refuse(`cannot read the text as ${notOf}; decode it first, and give the text`) : text;
  }
}

/** A document as text or bytes. An `ArrayBuffer`, as a Response gives it, counts as its bytes. */
export function textOrBytes(xml: string | Uint8Array | ArrayBuffer): string | Uint8Array {
  return Object.prototype.toString.call(xml) === "[object ArrayBuffer]"
    ? new Uint8Array(xml as ArrayBuffer)
    : xml as string;
}

/** All of a document's text. */
export function documentText(xml: string | Uint8Array | ArrayBuffer): string {
  return new DocumentDecoder().read(textOrBytes(xml), true);
}
