import type { Codec, Slot } from "../codec/codec.ts";
import { Encoder } from "../codec/encoder.ts";
import type { XmlElement } from "../element.ts";
import { entryOf } from "../objects.ts";
import { attributeText } from "../xml/writer.ts";
import { Interleaving } from "./layout.ts";
import { asSigned } from "./signed_elements.ts";
import { SIGNATURE_NAMESPACE, signedText } from "./signed_values.ts";

/** Writes the values of one document. Unlike a message, that keeps signed values and unknown elements as they were. */
export class DocumentEncoder extends Encoder {
  override overridesKept = false;
  readonly canDropDefault = true;
  /** The namespaces that `$attributes` declare, by prefix. */
  readonly declared: Map<string, Set<string>> = new Map();
  /** The prefixes that are declared where they are used, since they stand for several namespaces. */
  localPrefixes: ReadonlySet<string> = new Set();
  /** The caller has asked for prefixes or indentation. */
  hasStyle = false;
  #interleaving: Interleaving | undefined = undefined;

  /** Takes a declaration from `$attributes`, and gives what the element's start tag needs for it. */
  declare(prefix: string, uri: string): string {
    entryOf(this.declared, prefix, () => new Set<string>()).add(uri);
    return this.localPrefixes.has(prefix) ? ` xmlns:${prefix}="${attributeText(uri)}"` : "";
  }

  override kept(element: XmlElement): string {
    const xml = super.kept(element);
    const signed = xml.includes(SIGNATURE_NAMESPACE) ? asSigned(element) : undefined;
    return signed ? super.kept(signed) : xml;
  }

  override children(codec: Codec, value: unknown): string {
    const outer = this.#interleaving;
    this.#interleaving = Interleaving.of(codec, value);
    const xml = super.children(codec, value);
    this.#interleaving = outer;
    return xml;
  }

  protected override element(slot: Slot, value: unknown): string {
    const interleaving = this.#interleaving;
    if (!interleaving || slot.owner !== interleaving.codec) return this.occurrence(slot, value);
    return interleaving.next(slot, value).map((each) => this.occurrence(...each)).join("");
  }

  /** One occurrence of a slot, with no unknown elements before it. */
  protected occurrence(slot: Slot, value: unknown): string {
    const signed = typeof value === "object"
      ? signedText(slot, value, this.defaultNamespace, this.hasStyle)
      : undefined;
    return signed ?? super.element(slot, value);
  }
}
