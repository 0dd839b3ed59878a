import type { Tag } from "./events.ts";
import { isXsi, lookUp, XMLNS } from "./names.ts";
import { Shortcut } from "./shortcut.ts";
import type { WrittenTag } from "./start_tag.ts";
import { detached, isPlainText } from "./text.ts";

/** What a place counts as, beside the characters of its form. */
const PLACE_WEIGHT = 512;

/**
 * One form of start tag below one parent, or the document itself. Messages repeat themselves, so each place remembers
 * what came after it, and the reader tries the shortcut for that first.
 */
export class Place {
  readonly tag: Tag;
  readonly parent: Place | undefined;
  /** The `form` of its `WrittenTag`. */
  readonly form: string;
  /** The attributes' values, and which of them are data. Those are left empty. */
  readonly values: string[];
  readonly dataIndexes: number[];
  /** Absent for an empty-element tag. */
  readonly endTag: string | undefined;
  readonly start: Shortcut = new Shortcut();
  readonly end: Shortcut = new Shortcut();
  /** For a document, the weight of all the places in it. */
  weight = 0;
  children: Map<string, Place> | undefined = undefined;
  firstChild: Place | undefined = undefined;
  nextSibling: Place | undefined = undefined;

  constructor(tag: Tag, values: string[] = [], written?: WrittenTag, parent?: Place) {
    this.tag = tag;
    this.parent = parent;
    this.form = detached(written?.form ?? "");
    this.values = values;
    this.dataIndexes = written?.dataIndexes ?? [];
    this.endTag = written && !tag.empty ? `</${tag.qname}>` : undefined;
  }
}

/**
 * What it takes to keep a place for later documents. That is out of the question where reading its tag may cause a
 * warning, which they must get too, or where its form holds what may be data.
 */
export function weightOf({ tag, form, values }: Place): number {
  const isDeclared = (prefix: string): boolean => lookUp(tag.scope, prefix) !== undefined;
  const isMarkup = isPlainText(form) && isDeclared(tag.prefix) &&
    tag.attributes.every(({ ns, prefix }, i) => ns === XMLNS || isDeclared(prefix) && (isXsi(ns) || !values[i]));
  return isMarkup ? PLACE_WEIGHT + form.length : Infinity;
}
