import type { Archive, Recorded } from "../codec/archive.ts";
import { refuse } from "../limits.ts";
import { IGNORE, type Tag, type XmlHandler } from "../xml/events.ts";
import { isSoap } from "./versions.ts";

/** How many elements are open around the Envelope's children, and around those of the Body. */
const IN_ENVELOPE = 1;
const IN_BODY = 2;

/**
 * Takes an envelope apart. The Body's content goes to a handler as it comes. The Header and a Fault are recorded, since
 * what to make of them is known only at the end.
 */
export class EnvelopeReader implements XmlHandler {
  hasEnvelope = false;
  hasBody = false;
  header: Recorded | undefined = undefined;
  fault: Recorded | undefined = undefined;
  readonly #content: Required<XmlHandler>;
  readonly #archive: Archive;
  readonly #warn: (message: string, key: string) => void;
  /** Where events go, below the Envelope's children. */
  #target: XmlHandler;
  #depth = 0;

  constructor(content: Required<XmlHandler>, archive: Archive, warn: (message: string, key: string) => void) {
    this.#content = this.#target = content;
    this.#archive = archive;
    this.#warn = warn;
  }

  open(tag: Tag, values: string[]): void {
    const depth = this.#depth++;
    if (depth === IN_BODY && this.#target === this.#content && tag.local === "Fault" && isSoap(tag.ns)) {
      // What follows a Fault matters only where the Fault refers to it.
      this.#target = this.#archive;
      this.fault = this.#archive.open(tag, values);
    } else if (depth >= IN_BODY) this.#target.open(tag, values);
    else if (depth === IN_ENVELOPE) this.#openSection(tag, values);
    else if (tag.local === "Envelope" && isSoap(tag.ns)) this.hasEnvelope = true;
    else refuse(`expected Envelope, got ${tag.expanded}`);
  }

  #openSection(tag: Tag, values: string[]): void {
    const { local } = tag;
    if (local !== "Header" && local !== "Body") {
      this.#warn(`unknown element ${tag.expanded}`, local);
      this.#target = IGNORE;
      return;
    }
    if (!isSoap(tag.ns)) this.#warn(`${local} is in namespace "${tag.ns}", not SOAP's`, "");
    if (local === "Body" ? this.hasBody : this.header) refuse(`${local} occurs twice`);
    if (local === "Body") this.hasBody = true;
    else {
      this.header = this.#archive.open(tag, values);
      this.#target = this.#archive;
    }
  }

  leaf(tag: Tag, values: string[], text: string): void {
    if (this.#depth > IN_BODY && this.#target === this.#content) return this.#content.leaf(tag, values, text);
    this.open(tag, values);
    if (text) this.text(text);
    this.close();
  }

  text(text: string): void {
    this.#target.text(text);
  }

  close(): void {
    if (--this.#depth >= IN_BODY) return this.#target.close();
    this.#archive.close();
    this.#target = this.#content;
  }
}
