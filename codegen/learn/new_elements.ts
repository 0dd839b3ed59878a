// Collects the elements that types lack, and works out where in each type they belong.
import { patchNameOf } from "../../runtime/codec/advice.ts";
import type { Frame, Slot } from "../../runtime/codec/codec.ts";
import type { TagFacts } from "../../runtime/codec/tag_facts.ts";
import { modernTypeName } from "../../runtime/codec/type_departures.ts";
import { builtInTypes } from "../../runtime/features/built_in.ts";
import { TypeIndex } from "../../runtime/features/type_index.ts";
import { byText, entryOf } from "../../runtime/objects.ts";
import type { Field } from "../../runtime/tables.ts";
import type { Tag, XmlName } from "../../runtime/xml/events.ts";
import { leavesOf } from "../lower/content.ts";
import type { Tables } from "../lower/mod.ts";
import type { Remedy } from "./remedies.ts";

/** An element that a type lacks, and the properties that were seen right before it. */
interface NewElement {
  ns: string;
  follows: Set<string>;
  /** Each `xsi:type` that it had. */
  types: Set<string>;
}

/** The elements that one type lacks, and those that it has, in order. */
interface Lacking {
  fields: Field[];
  elements: Map<string, NewElement>;
}

/** The names of all elements, with each new one as early as it can be while still after all that it followed. */
function mergedOrder({ fields, elements }: Lacking): string[] {
  const order = fields.map(({ name }) => name);
  const waiting = new Set([...elements.keys()].sort(byText));
  const isReady = (name: string): boolean => ![...elements.get(name)!.follows].some((each) => waiting.has(each));
  while (waiting.size) {
    // Where messages contradict each other, none is ready.
    const name = [...waiting].find(isReady) ?? [...waiting][0]!;
    waiting.delete(name);
    const { follows } = elements.get(name)!;
    order.splice(order.findLastIndex((each) => follows.has(each)) + 1, 0, name);
  }
  return order;
}

/** The new elements of all types. */
export class NewElements {
  readonly #types = new Map<string, Lacking>();
  /** For each object being read, its latest new element, and the declared one that came before that. */
  readonly #latest = new WeakMap<object, { name: string; previous: Slot | undefined }>();

  readonly #tables: Tables;

  constructor(tables: Tables) {
    this.#tables = tables;
  }

  /** What a patch calls the type that all of an element's `xsi:type`s name; `undefined` for the default, a string. */
  #typeOf([first, other]: Set<string>): string | undefined {
    if (first === undefined) return undefined;
    const known = new TypeIndex([...builtInTypes, ...this.#tables.types.keys()]);
    const shape = other ? undefined : known.byXmlName(first) ?? known.byXmlName(modernTypeName(first));
    return shape?.name === "string" ? undefined : shape?.name ?? "anyType";
  }

  /** Hears of an element for which the type of `frame` has no slot. */
  add(frame: Frame, name: XmlName): void {
    const { local, ns } = name;
    let outer = frame;
    while (outer.slot.field.group) outer = outer.parent!;
    const { shape } = outer.codec;
    const typeName = patchNameOf(shape);
    if (!typeName) return;
    const { elements } = entryOf(this.#types, typeName, () => ({
      fields: leavesOf((shape.model ?? shape.fields!)()).filter(({ extra }) => !extra),
      elements: new Map<string, NewElement>(),
    }));
    const { follows, types } = entryOf(
      elements,
      local,
      () => ({ ns, follows: new Set<string>(), types: new Set<string>() }),
    );
    const type = ((name as Tag).memo as TagFacts | undefined)?.type;
    if (type) types.add(type);
    const latest = this.#latest.get(frame.value as object);
    const before = latest && latest.previous === frame.previous ? latest.name : this.#leafOf(frame.previous);
    if (before !== undefined && before !== local) follows.add(before);
    this.#latest.set(frame.value as object, { name: local, previous: frame.previous });
  }

  #leafOf(slot: Slot | undefined): string | undefined {
    return slot && leavesOf([slot.field]).at(-1)?.name;
  }

  /** The entries that add them. */
  remedies(): Remedy[] {
    return [...this.#types].flatMap(([typeName, lacking]) => {
      const order = mergedOrder(lacking);
      const namespaces = new Set(
        [...lacking.fields.filter(({ any }) => !any), ...lacking.elements.values()].map(({ ns = "" }) => ns),
      );
      const isSiblings = namespaces.size === 1 && lacking.fields.some(({ any }) => !any);
      return [...lacking.elements].map(([name, { ns, types }]): Remedy => {
        const type = this.#typeOf(types);
        const after = order[order.indexOf(name) - 1];
        const before = lacking.fields[0]?.name;
        const place = after ? { after } : before && { before };
        return {
          key: `${typeName}.${name}`,
          change: { add: "element", ...type && { type }, ...place, ...!isSiblings && { namespace: ns } },
        };
      });
    });
  }
}
