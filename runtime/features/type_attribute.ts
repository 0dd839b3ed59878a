// Writes `xsi:type`.
import type { Writing } from "../codec/codec.ts";
import { memo } from "../objects.ts";
import type { Shape } from "../tables.ts";
import { XSD, XSI } from "../xml/names.ts";
import { flat } from "../xml/writer.ts";

/** The attributes that one message has written, by type. */
const typeAttributesOf = /* @__PURE__ */ memo((_: Writing) => new Map<Shape, string>());

/** The `xsi:type` attribute for a type, if it has a name. */
export function typeAttribute(writing: Writing, shape: Shape): string {
  const known = typeAttributesOf(writing);
  let attribute = known.get(shape);
  if (attribute === undefined) {
    const { name, local = name, ns = XSD } = shape;
    attribute = local ? flat(" ", writing.qname(XSI, "type"), '="', writing.qname(ns, local), '"') : "";
    known.set(shape, attribute);
  }
  return attribute;
}

/** The `xsi:type` attribute for a chosen type, unless that is the declared type under another table. */
export function markType(writing: Writing, chosen: Shape, declared: Shape): string {
  const isSame = chosen.name === declared.name && (chosen.ns ?? XSD) === (declared.ns ?? XSD);
  return isSame ? "" : typeAttribute(writing, chosen);
}
