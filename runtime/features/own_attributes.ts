// An `id` or an `href` that a type has for itself is data, and makes no reference.
import type { OwnAttributes } from "../codec/codec.ts";
import { memo } from "../objects.ts";
import type { Shape } from "../tables.ts";
import { expandedName } from "../xml/names.ts";

const declaredAttributes = /* @__PURE__ */ memo((shape: Shape) => {
  const family = shape.fields ? [shape, ...shape.members?.() ?? []] : [];
  const fields = family.flatMap((member) => member.attributes?.() ?? []);
  return new Set(fields.map(({ name, local = name, ns }) => expandedName(ns, local)));
});

/** For a type with attributes, a type with subtypes, and `anyType`. */
export const OWN_ATTRIBUTES: OwnAttributes = {
  declares: (shape, name) => declaredAttributes(shape).has(name.expanded),
  takesAny(shape, type): boolean {
    if (shape.anyAttribute || shape.name === "anyType") return true;
    const isOpen = ({ anyAttribute, ns, name, local = name }: Shape): boolean =>
      !!anyAttribute && type === expandedName(ns, local!);
    return !!type && !!shape.members?.().some(isOpen);
  },
};
