// References in literal XML, which PHP, Axis and WCF send though no schema has them.
import type { Recorded } from "./archive.ts";
import type { Codec } from "./codec.ts";
import { factsOf } from "./tag_facts.ts";
import type { XmlName } from "../xml/events.ts";
import { isBlank } from "../xml/text.ts";

/** Whether a type, or one that may stand in for it, declares an attribute. */
export function declares(codec: Codec | undefined, name: XmlName): boolean {
  return !!codec?.ownAttributes?.declares(codec.shape, name);
}

/** Whether an element of this type may mean a reference by `attribute`. A plain `href` is data where any attribute is. */
export function mayRefer(codec: Codec | undefined, attribute: XmlName, type: string | undefined): boolean {
  if (!codec || codec.kept || declares(codec, attribute)) return false;
  return !!attribute.ns || !codec.ownAttributes?.takesAny(codec.shape, type);
}

/** Whether an element that looks like a reference has a value of its own, so that its link is only an attribute. */
export function standsForItself({ tag, values, children }: Recorded, hasTarget: boolean): boolean {
  const hasContent = children.some((child) => typeof child !== "string" || !isBlank(child));
  return hasContent || (!hasTarget && factsOf(tag, values).data.length > 1);
}
