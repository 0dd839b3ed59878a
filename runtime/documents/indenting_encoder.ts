import type { Slot } from "../codec/codec.ts";
import { codecOf } from "../codec/link.ts";
import { DocumentEncoder } from "./document_encoder.ts";

/** Puts each element on a line of its own. Mixed content and kept XML, where white space counts, stay as they are. */
export class IndentingEncoder extends DocumentEncoder {
  unit = "  ";
  #margin = "\n";
  #isInMixed = false;
  #lines = 0;

  protected override occurrence(slot: Slot, value: unknown): string {
    if (slot.field.group || this.#isInMixed) return super.occurrence(slot, value);
    const declared = codecOf(slot);
    const margin = this.#margin;
    this.#lines++;
    const line = this.#lines;
    this.#isInMixed = value !== null && !!(declared.choose?.(value) ?? declared).shape.model;
    this.#margin += this.unit;
    const xml = super.occurrence(slot, value);
    this.#margin = margin;
    this.#isInMixed = false;
    const endTag = xml.lastIndexOf("</");
    return margin + (this.#lines === line ? xml : xml.slice(0, endTag) + margin + xml.slice(endTag));
  }
}
