import { saysNil, typeNameIn } from "./type_departures.ts";
import type { Simple } from "../types/simple.ts";
import type { Tag } from "../xml/events.ts";
import { isEncoding, isXsi, splitName, XMLNS } from "../xml/names.ts";
import type { ChildSlot, Codec } from "./codec.ts";

/** The attributes that make references: those of SOAP encoding 1.1, of WCF, and of SOAP encoding 1.2. */
const ID_ATTRIBUTE = /^id$|\/Serialization\/\}Id$|\/soap-encoding\}id$/;
const REFERENCE_ATTRIBUTE = /^href$|\/Serialization\/\}Ref$|\/soap-encoding\}ref$/;

/** What a start tag means. Many elements share a tag, so this is worked out once. */
export interface TagFacts {
  /** The expanded `xsi:type`; its local name where the prefix is not declared. */
  type: string | undefined;
  nil: boolean;
  /** It says that it is a SOAP-encoded array. */
  array: boolean;
  /** The indexes of the attributes that are neither declarations nor `xsi:`. */
  data: number[];
  /** The indexes of the attributes that may name this element, and refer to another. */
  id: number | undefined;
  reference: number | undefined;
  /** The index of the attribute that says whether it is only there to be referred to (SOAP 1.1 section 5.6). */
  root: number | undefined;

  /** The slot that its name last led to. */
  slot: ChildSlot | undefined;
  /** The codec that its `xsi:type` selects where `declared` is declared. */
  declared: Codec | undefined;
  selected: Codec | undefined;
  /** In this slot, there is nothing to do but convert its text with `simple`. */
  plainSlot: ChildSlot | undefined;
  simple: Simple | undefined;
  /** For features to note what they have worked out about it, under keys of their own. */
  notes: Map<unknown, unknown> | undefined;
}

function examine(tag: Tag, values: string[]): TagFacts {
  const facts: TagFacts = {
    type: undefined,
    nil: false,
    array: false,
    data: [],
    id: undefined,
    reference: undefined,
    root: undefined,
    slot: undefined,
    declared: undefined,
    selected: undefined,
    plainSlot: undefined,
    simple: undefined,
    notes: undefined,
  };
  tag.attributes.forEach(({ ns, local, expanded }, i) => {
    const value = values[i]!;
    if (ns === XMLNS) return;
    if (!isXsi(ns)) facts.data.push(i);
    else if (local === "type") facts.type = typeNameIn(value, tag.scope);
    facts.nil ||= saysNil(ns, local, value);
    if (/^(array|item)/.test(local) && isEncoding(ns)) facts.array = true;
    if (ID_ATTRIBUTE.test(expanded)) facts.id = i;
    if (REFERENCE_ATTRIBUTE.test(expanded)) facts.reference = i;
    if (local === "root" && isEncoding(ns)) facts.root = i;
  });
  facts.array ||= !!facts.type?.endsWith("}Array") && isEncoding(splitName(facts.type)[0]);
  return facts;
}

/** The facts of a tag. `values` are those of any element that has it. */
export function factsOf(tag: Tag, values: string[]): TagFacts {
  return (tag.memo ??= examine(tag, values)) as TagFacts;
}

/** Whether an element says that it is only there to be referred to. */
export function isNoRoot(tag: Tag, values: string[]): boolean {
  const { root } = factsOf(tag, values);
  return root !== undefined && values[root] === "0";
}
