// Expands the entities that a document's own DOCTYPE declares (XML 1.0 sections 4.4 and 4.5). No other is ever read.
import { unescapedOrKept } from "../../runtime/xml/text.ts";

/** How many characters entities may add to one document, and how deep they may refer to each other. */
const MAX_EXPANSION = 1 << 22;
const MAX_ENTITY_NESTING = 32;

/** An internal general entity, or else a piece of a DOCTYPE in which what looks like one is none. */
const ENTITY_DECLARATION =
  /<!ENTITY\s+([^\s%"']+)\s+(?:"([^"]*)"|'([^']*)')|<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)|"[^"]*"|'[^']*'/g;
const ENTITY_REFERENCE = /&([^\s&<;#]+);/g;
const PREDEFINED = ["lt", "gt", "amp", "quot", "apos"];

/** Refuses a document at an offset. */
type Refuse = (message: string, offset: number) => never;

/** The replacement text of each entity. The first declaration of a name counts. */
function replacementTexts(doctype: string): Map<string, string> {
  const texts = new Map<string, string>();
  for (const [, name, doubleQuoted, singleQuoted] of doctype.matchAll(ENTITY_DECLARATION)) {
    if (!name || texts.has(name) || PREDEFINED.includes(name)) continue;
    const text = (doubleQuoted ?? singleQuoted!).replace(/&#\w+;/g, unescapedOrKept);
    // With no new lines, what follows a reference stays on its line.
    texts.set(name, text.replace(/[\r\n]/g, " "));
  }
  return texts;
}

/** The internal entities of one document. */
export class Entities {
  readonly #texts: Map<string, string>;
  readonly #expanded = new Map<string, string>();
  readonly #refuse: Refuse;
  #added = 0;

  constructor(doctype: string, refuse: Refuse) {
    this.#texts = replacementTexts(doctype);
    this.#refuse = refuse;
  }

  get isEmpty(): boolean {
    return !this.#texts.size;
  }

  /** Expands the references in character data, which starts at `offset`. One to an unknown entity stays. */
  inText(text: string, offset: number): string {
    return text.replace(ENTITY_REFERENCE, (reference, name, at) => this.#textOf(name, [], offset + at) ?? reference);
  }

  /** Expands the references in a tag, where a quote that an entity holds does not end the attribute's value. */
  inTag(tag: string, offset: number): string {
    return tag.replace(ENTITY_REFERENCE, (reference, name, at) => {
      const text = this.#textOf(name, [], offset + at);
      return text?.replace(/["'<]/g, (character) => `&#${character.charCodeAt(0)};`) ?? reference;
    });
  }

  /** An entity's text with all its references expanded. `around` are the entities that have led to it. */
  #textOf(name: string, around: string[], offset: number): string | undefined {
    const written = this.#texts.get(name);
    if (written === undefined) return undefined;
    if (around.includes(name)) this.#refuse(`the entity &${name}; refers to itself; correct the DOCTYPE`, offset);
    if (around.length >= MAX_ENTITY_NESTING) {
      this.#refuse(`entities nest deeper than ${MAX_ENTITY_NESTING} levels, which is the limit`, offset);
    }
    const expandInner = (reference: string, inner: string): string =>
      this.#textOf(inner, [...around, name], offset) ?? reference;
    const text = this.#expanded.get(name) ?? written.replace(ENTITY_REFERENCE, expandInner);
    this.#expanded.set(name, text);
    this.#added += text.length;
    if (this.#added > MAX_EXPANSION) {
      this.#refuse(`entities expand to more than ${MAX_EXPANSION} characters, which is the limit`, offset);
    }
    return text;
  }
}
