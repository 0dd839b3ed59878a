// The global elements that a document can have as its root.
import type { Codec } from "../codec/codec.ts";
import { link, slotByName } from "../codec/link.ts";
import { refuse } from "../limits.ts";
import { addTo, memo } from "../objects.ts";
import type { Field, Shape, Vocabulary } from "../tables.ts";
import { expandedName } from "../xml/names.ts";

/** The elements by each name that they go by. */
export const rootsByName: (vocabulary: Vocabulary) => Map<string, Field[]> = /* @__PURE__ */ memo(({ elements }) => {
  const roots = new Map<string, Field[]>();
  for (const field of elements) {
    addTo(roots, field.local!, field);
    addTo(roots, `{${field.ns ?? ""}}${field.local}`, field);
  }
  return roots;
});

/** The table of a document itself, whose one child is the root. */
export const documentShapeOf: (root: Field) => Shape = /* @__PURE__ */ memo((root) => ({ fields: () => [root] }));

/** The codec of a document with this root. */
export function rootCodecOf(root: Field): Codec {
  const codec = link(documentShapeOf(root));
  codec.stray ??= (_, tag) => refuse(`expected ${root.local}, got ${tag.expanded}`);
  return codec;
}

/** The codec of a document whose root is any global element. */
export const anyRootCodecOf: (vocabulary: Vocabulary) => Codec = /* @__PURE__ */ memo((vocabulary) => {
  const codec = link({ fields: () => [] });
  codec.find = (reading, tag) => {
    const alike = rootsByName(vocabulary).get(tag.local) ?? [];
    const slots = alike.map((root) => rootCodecOf(root).slots[0]!);
    const slot = slots.length ? slotByName(reading, new Map([[tag.local, slots]]), tag) : undefined;
    return slot ?? refuse(`no schema has the element ${tag.expanded}`);
  };
  return codec;
});

/** Picks the root for an unqualified name: the only candidate, or else the candidate without a namespace. */
export function rootAmong(roots: Field[]): Field | undefined {
  return roots.length > 1 ? roots.find(({ ns }) => !ns) : roots[0];
}

/** The global element of a name: `"{namespace}local"`, or a local name that only one has. */
export function rootNamed(vocabulary: Vocabulary, name: string): Field {
  const roots = rootsByName(vocabulary).get(name) ?? [];
  const root = rootAmong(roots);
  if (root) return root;
  const names = roots.map(({ ns, local }) => `"${expandedName(ns, local!)}"`).join(" or ");
  throw new TypeError(
    roots.length ? `Several elements are called "${name}"; write ${names}` : `No global element is called "${name}"`,
  );
}
