import { expandedName } from "../../runtime/xml/names.ts";
import { documentationOf } from "../load/namespaces.ts";
import type { XmlNode } from "../load/xml.ts";
import { translatePattern } from "./pattern.ts";
import type { SimpleType, TextType } from "./model.ts";
import type { Context, Symbols } from "./symbols.ts";

/** The built-in type that a type restricts, or `list` or `union`. */
export function primitiveOf(type: TextType): string {
  while (type.kind === "simple" && type.derivation === "restriction") type = type.from[0]!;
  return type.kind === "builtIn" ? type.name : type.derivation;
}

/** A value written in a schema. A QName is expanded, since its prefix means nothing elsewhere. */
export function literalOf(symbols: Symbols, node: XmlNode, text: string, type: TextType, context: Context): string {
  if (primitiveOf(type) !== "QName") return text;
  const { ns, local } = symbols.nameAt(node, text.trim(), context);
  return expandedName(ns, local);
}

/** Adds the facets of a `restriction` element to a type that already has its base. */
export function readFacets(symbols: Symbols, node: XmlNode, type: SimpleType, context: Context): void {
  const { facets } = type;
  const patterns: string[] = [];
  for (const child of node.children) {
    const value = child.attributes.get("value");
    if (value === undefined) continue;
    switch (child.local) {
      case "enumeration":
        type.values.push({ value: literalOf(symbols, child, value, type, context), doc: documentationOf(child) });
        break;
      case "pattern":
        patterns.push(translatePattern(value) ?? "[^]*");
        if (patterns.at(-1) === "[^]*") {
          symbols.say("note", child, "this pattern cannot be translated and is never checked");
        }
        break;
      case "whiteSpace":
        type.collapse = value === "collapse";
        break;
      case "length":
        if (+value >= 0) facets.minLength = facets.maxLength = +value;
        break;
      case "minLength":
      case "maxLength":
      case "totalDigits":
      case "fractionDigits":
        if (+value >= 0) facets[child.local] = +value;
        break;
      case "minInclusive":
      case "maxInclusive":
      case "minExclusive":
      case "maxExclusive":
        facets[child.local] = value.trim();
    }
  }
  // The patterns of one restriction are alternatives.
  if (patterns.length && !patterns.includes("[^]*")) facets.patterns = [patterns.join("|")];
}

/** Whether a type's values can be written in several ways, between which a pattern may decide. */
export function hasSpellings(type: TextType): boolean {
  if (type.kind === "simple") return type.from.some(hasSpellings);
  return /^(boolean|decimal|float|double)$|(byte|short|int|long|integer)$/i.test(type.name);
}
