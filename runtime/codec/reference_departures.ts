// References in literal XML, which PHP, Axis and WCF send though no schema has them.
import type { Recorded } from "./archive.ts";
import type { Codec } from "./codec.ts";
import { factsOf } from "./tag_facts.ts";
import { memo } from "../objects.ts";
import type { Shape } from "../tables.ts";
import type { XmlName } from "../xml/events.ts";
import { expandedName } from "../xml/names.ts";
import { isBlank } from "../xml/text.ts";

const declaredAttributes = /* @__PURE__ */ memo((shape: Shape) => {
  const family = shape.fields ? [shape, ...shape.members?.() ?? []] : [];
  const fields = family.flatMap((member) => member.attributes?.() ?? []);
  return new Set(fields.map(({ name, local = name, ns }) => expandedName(ns, local)));
});

/** Whether a type, or one that may stand in for it, declares an attribute. */
export function declares(codec: Codec | undefined, name: XmlName): boolean {
  return !!codec && declaredAttributes(codec.shape).has(name.expanded);
}

/** Whether an element of this type may mean a reference by `attribute`. A plain `href` is data where any attribute is. */
export function mayRefer(codec: Codec | undefined, attribute: XmlName, type: string | undefined): boolean {
  if (!codec || codec.kept || declares(codec, attribute)) return false;
  const { shape } = codec;
  const isOpen = ({ anyAttribute, ns, name, local = name }: Shape): unknown =>
    anyAttribute && type === expandedName(ns, local!);
  return !!attribute.ns || !shape.anyAttribute && shape.name !== "anyType" && !(type && shape.members?.().some(isOpen));
}

/** Whether an element that looks like a reference has a value of its own, so that its link is only an attribute. */
export function standsForItself({ tag, values, children }: Recorded, hasTarget: boolean): boolean {
  const hasContent = children.some((child) => typeof child !== "string" || !isBlank(child));
  return hasContent || !hasTarget && factsOf(tag, values).data.length > 1;
}
