import { isBuildable } from "../../runtime/patterns/syntax.ts";
import { expandedName } from "../../runtime/xml/names.ts";
import { documentationOf } from "../load/namespaces.ts";
import type { XmlNode } from "../load/xml.ts";
import type { SimpleType, TextType } from "./model.ts";
import { translatePattern } from "./pattern.ts";
import type { Context, Symbols } from "./symbols.ts";

/** The built-in type that a type restricts, or `list` or `union`. */
export function primitiveOf(type: TextType): string {
  while (type.kind === "simple" && type.derivation === "restriction") type = type.from[0]!;
  return type.kind === "builtIn" ? type.name : type.derivation;
}

/** A value written in a schema. A QName is expanded, since its prefix means nothing elsewhere. */
export function schemaValueOf(symbols: Symbols, node: XmlNode, text: string, type: TextType, context: Context): string {
  if (primitiveOf(type) !== "QName") return text;
  const { ns, local } = symbols.nameAt(node, text.trim(), context);
  return expandedName(ns, local);
}

/** A pattern as tables hold it; `undefined`, with a note, where it cannot be checked. */
function patternAt(symbols: Symbols, node: XmlNode, pattern: string): string | undefined {
  const source = translatePattern(pattern);
  if (source !== undefined && isBuildable(source)) return source;
  const why = source === undefined ? "cannot be translated" : "has a repeat count too large to build,";
  symbols.say("note", node, `this pattern ${why} and is never checked`);
  return undefined;
}

/** Adds the facets of a `restriction` element to a type that already has its base. */
export function readFacets(symbols: Symbols, node: XmlNode, type: SimpleType, context: Context): void {
  const { facets } = type;
  const patterns: Array<string | undefined> = [];
  for (const child of node.children) {
    const value = child.attributes.get("value");
    if (value === undefined) continue;
    switch (child.local) {
      case "enumeration":
        type.values.push({ value: schemaValueOf(symbols, child, value, type, context), doc: documentationOf(child) });
        break;
      case "pattern":
        patterns.push(patternAt(symbols, child, value));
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
  if (patterns.length && !patterns.includes(undefined)) facets.patterns = [patterns.join("|")];
  if (patterns.length > 1 && facets.patterns && !isBuildable(facets.patterns[0]!)) {
    symbols.say("note", node, "these patterns together repeat too often to be built, and are never checked");
  }
}

/** Whether a type's values can be written in several ways, between which a pattern may decide. */
export function hasSpellings(type: TextType): boolean {
  if (type.kind === "simple") return type.from.some(hasSpellings);
  return /^(boolean|decimal|float|double)$|(byte|short|int|long|integer)$/i.test(type.name);
}

/** The patterns of a type and of all that it restricts. */
export function patternsIn(type: TextType): string[] {
  const isRestriction = type.kind === "simple" && type.derivation === "restriction";
  return isRestriction ? [...type.facets.patterns ?? [], ...patternsIn(type.from[0]!)] : [];
}
