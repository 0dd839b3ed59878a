import type { Archive, Recorded } from "../codec/archive.ts";
import { readUnknownSection, reportSectionNamespace } from "./envelope_departures.ts";
import { refuse } from "../limits.ts";
import { IGNORE, type Tag, type XmlHandler } from "../xml/events.ts";
import { isSoap } from "./versions.ts";

/** How many elements are open around the Envelope's children, and around those of its Header or Body. */
const IN_ENVELOPE = 1;
export const IN_SECTION = 2;

/**
 * Takes an envelope apart. The Body's content goes to a handler as it comes. The Header and a Fault are recorded, since
 * what to make of them is known only at the end.
 */
export class EnvelopeReader implements XmlHandler {
  /** The start tag of the root, whatever it is. */
  root: Tag | undefined = undefined;
  hasEnvelope = false;
  hasBody = false;
  header: Recorded | undefined = undefined;
  fault: Recorded | undefined = undefined;
  inner: XmlHandler | undefined = undefined;
  /** Where the Body's content goes. A handler changes it, once the first element has named the operation. */
  content: XmlHandler;
  readonly #archive: Archive;
  readonly #warn: (message: string, key: string) => void;
  #depth = 0;

  constructor(content: XmlHandler, archive: Archive, warn: (message: string, key: string) => void) {
    this.content = content;
    this.#archive = archive;
    this.#warn = warn;
  }

  open(tag: Tag, values: string[]): void {
    const depth = this.#depth;
    this.#depth++;
    this.root ??= tag;
    if (depth === IN_SECTION) this.inner = this.#openInBody(tag, values);
    else if (depth === IN_ENVELOPE) this.inner = this.#openSection(tag, values);
    else if (tag.local === "Envelope" && isSoap(tag)) this.hasEnvelope = true;
    else refuse(`expected Envelope, got ${tag.expanded}`);
  }

  /** Gives the handler for a child of the Envelope; none for the Body, whose children come here. */
  #openSection(tag: Tag, values: string[]): XmlHandler | undefined {
    const { local } = tag;
    if (local !== "Header" && local !== "Body") return readUnknownSection(tag, this.#warn);
    if (!isSoap(tag)) reportSectionNamespace(tag, this.#warn);
    if (local === "Body" ? this.hasBody : this.header) refuse(`${local} occurs twice`);
    if (local === "Body") this.hasBody = true;
    else this.header = this.#archive.open(tag, values);
    return local === "Body" ? undefined : this.#archive;
  }

  #openInBody(tag: Tag, values: string[]): XmlHandler {
    // What follows a Fault matters only where the Fault refers to it.
    if (this.fault || (tag.local === "Fault" && isSoap(tag))) {
      const element = this.#archive.open(tag, values);
      this.fault ??= element;
      return this.#archive;
    }
    this.content.open(tag, values);
    return this.content;
  }

  text(text: string): void {
    (this.inner ?? (this.fault ? IGNORE : this.content)).text(text);
  }

  close(): void {
    this.#depth--;
    this.inner?.close();
    this.inner = undefined;
  }
}
