// The parts of a message that cannot be decoded as they come: headers, a fault, and what references may lead to.
import type { SoapLimits } from "../api.ts";
import { bound, refuse } from "../limits.ts";
import type { Tag, XmlHandler } from "../xml/events.ts";
import { factsOf } from "./tag_facts.ts";

/** An element as it was read. */
export interface Recorded {
  tag: Tag;
  values: string[];
  children: Array<Recorded | string>;
  parent: Recorded | undefined;
  /** Roughly its characters, without its content. */
  size: number;
}

/** What an element and an attribute count as, beside the attribute's value. */
const ELEMENT_SIZE = 32;
const ATTRIBUTE_SIZE = 8;
/** Shared by all elements until they get a child, so it is never added to. */
const NO_CHILDREN: Recorded["children"] = [];

function addAttributeSize(sum: number, value: string): number {
  return sum + ATTRIBUTE_SIZE + value.length;
}

/** Roughly the characters of a text, or of an element without its content. */
export function sizeOf(item: Recorded | string): number {
  return typeof item === "string" ? item.length : item.size;
}

/** The id that an element refers to, if it has an attribute for that. */
export function referenceOf(tag: Tag, values: string[]): string | undefined {
  const { reference } = factsOf(tag, values);
  if (reference === undefined) return undefined;
  const value = values[reference]!;
  if (tag.attributes[reference]!.ns) return value.replace(/^#/, "");
  return value[0] === "#" ? value.slice(1) : undefined;
}

/** The child elements of a recorded element. */
export function recordedChildren(element: Recorded | undefined): Recorded[] {
  return element?.children.filter((child): child is Recorded => typeof child !== "string") ?? [];
}

/** Records elements, and finds them by their ids. */
export class Archive implements XmlHandler {
  /** The innermost element that is being recorded. */
  current: Recorded | undefined = undefined;
  /** Some of the recorded elements have not been decoded yet. */
  isHolding = false;
  /** The characters recorded, less those that references have brought in. */
  credit = 0;
  /** The ids that have been referred to, but not yet seen. */
  readonly awaited: Set<string> = new Set();
  readonly byId: Map<string, Recorded> = new Map();
  readonly repeatedIds: Set<string> = new Set();
  readonly #limits: Required<SoapLimits>;
  /** How many elements are held as XML. */
  elements = 0;

  constructor(limits: Required<SoapLimits>) {
    this.#limits = limits;
  }

  /** Counts an element that is held as XML, which takes many times the memory of its text. */
  count(): void {
    this.elements++;
    if (this.elements > this.#limits.keptElements) bound(this.#limits, "keptElements", this.elements);
  }

  open(tag: Tag, values: string[]): Recorded {
    const size = values.reduce(addAttributeSize, ELEMENT_SIZE);
    const element: Recorded = { tag, values, children: NO_CHILDREN, parent: this.current, size };
    this.count();
    this.#append(element);
    this.current = element;
    const { id } = factsOf(tag, values);
    if (id !== undefined) this.#index(values[id]!, element);
    const target = referenceOf(tag, values);
    if (target !== undefined && !this.byId.has(target)) {
      bound(this.#limits, "nameLength", target.length);
      this.awaited.add(target);
    }
    return element;
  }

  #index(id: string, element: Recorded): void {
    bound(this.#limits, "nameLength", id.length);
    if (this.byId.has(id)) this.repeatedIds.add(id);
    this.byId.set(id, element);
    this.awaited.delete(id);
  }

  text(text: string): void {
    this.#append(text);
  }

  close(): void {
    this.current = this.current?.parent;
  }

  #append(item: Recorded | string): void {
    const { current } = this;
    if (current || typeof item !== "string") this.credit += sizeOf(item);
    // An array that is pushed to takes room for many items, and most elements have one.
    if (current?.children.length) current.children.push(item);
    else if (current) current.children = [item];
  }

  /** The element that `element` stands for, through any number of references. */
  resolve(element: Recorded): Recorded {
    let id = referenceOf(element.tag, element.values);
    for (let hops = 0; id !== undefined; hops++) {
      bound(this.#limits, "depth", hops);
      if (this.repeatedIds.has(id)) refuse(`the reference #${id} leads to more than one element`);
      element = this.byId.get(id) ?? refuse(`the reference #${id} leads nowhere`);
      id = referenceOf(element.tag, element.values);
      if (id !== undefined) this.credit -= sizeOf(element);
    }
    return element;
  }
}
