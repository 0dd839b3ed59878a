import type { Tag, XmlHandler } from "./events.ts";
import { Shortcut } from "./shortcut.ts";
import type { WrittenTag } from "./start_tag.ts";

/**
 * One form of start tag below one parent, or the document itself. Messages repeat themselves, so each place remembers
 * what came after it, and the reader tries the shortcut for that first.
 */
export class Place {
  readonly tag: Tag;
  readonly parent: Place | undefined;
  /** The `form` of its `WrittenTag`. */
  readonly form: string;
  /** The attributes' values when it was first read, and which of them may differ the next time. */
  readonly values: string[];
  readonly dataIndexes: number[];
  /** Absent for an empty-element tag. */
  readonly endTag: string | undefined;
  readonly start: Shortcut = new Shortcut();
  readonly end: Shortcut = new Shortcut();
  /** The handler that its latest element was opened in. */
  handler: XmlHandler | undefined = undefined;
  children: Map<string, Place> | undefined = undefined;
  firstChild: Place | undefined = undefined;
  nextSibling: Place | undefined = undefined;

  constructor(tag: Tag, values: string[] = [], written?: WrittenTag, parent?: Place) {
    this.tag = tag;
    this.parent = parent;
    this.form = written?.form ?? "";
    this.values = values;
    this.dataIndexes = written?.dataIndexes ?? [];
    this.endTag = written && !tag.empty ? `</${tag.qname}>` : undefined;
  }
}
