import type { Codec } from "../codec/codec.ts";
import { Automaton } from "../patterns/automaton.ts";
import { readablePattern } from "../patterns/syntax.ts";
import type { Facets } from "../tables.ts";
import { instantOf } from "../types/dates.ts";
import { decimalParts } from "../types/equality.ts";
import { collapse, spaces } from "../types/primitives.ts";
import { baseOf, constrain } from "./simple_types.ts";

/** Negative, zero or positive as `a` is below, at or above `b`; NaN where they have no order. */
export function compareTexts(a: string, b: string): number {
  const [x, y] = [decimalParts(a), decimalParts(b)];
  if (x && y) {
    const scale = Math.max(x[2].length, y[2].length);
    const [p, q] = [x, y].map(([sign, whole, fraction]) => BigInt(`${sign}0${whole}${fraction.padEnd(scale, "0")}`));
    return Number(p! - q!);
  }
  const valueOf = (text: string): number => {
    if (/^\d\d:/.test(text)) return instantOf(`2000-01-01T${text}`);
    return /^-?\d+-\d\d-/.test(text) ? instantOf(text) : +text.replace("INF", "Infinity");
  };
  return valueOf(a) - valueOf(b);
}

function lengthOf(text: string, unit: Facets["unit"]): number {
  if (unit === "hex") return text.length / 2;
  if (unit === "base64") return Math.floor(text.replace(/[ =]/g, "").length * 3 / 4);
  if (unit === "items") return text ? text.split(" ").length : 0;
  return text.length - (text.match(/[\ud800-\udbff]/g)?.length ?? 0);
}

/** Says which of `rules` a text breaks. */
function brokenFacet(text: string, rules: Facets): string | undefined {
  const { minLength = 0, maxLength = Infinity } = rules;
  const { minInclusive, maxInclusive, minExclusive, maxExclusive } = rules;
  const length = lengthOf(text, rules.unit);
  if (length < minLength) return `is shorter than ${minLength}`;
  if (length > maxLength) return `is longer than ${maxLength}`;
  if (minInclusive && compareTexts(text, minInclusive) < 0) return `is below ${minInclusive}`;
  if (maxInclusive && compareTexts(text, maxInclusive) > 0) return `is above ${maxInclusive}`;
  if (minExclusive && compareTexts(text, minExclusive) <= 0) return `is not above ${minExclusive}`;
  if (maxExclusive && compareTexts(text, maxExclusive) >= 0) return `is not below ${maxExclusive}`;
  return brokenDigits(text, rules);
}

function brokenDigits(text: string, { totalDigits = Infinity, fractionDigits = Infinity }: Facets): string | undefined {
  if (totalDigits === Infinity && fractionDigits === Infinity) return undefined;
  const [, whole = "", fraction = ""] = decimalParts(text) ?? [];
  if (whole.length + fraction.length > totalDigits) return `has more than ${totalDigits} digits`;
  return fraction.length > fractionDigits ? `has more than ${fractionDigits} fraction digits` : undefined;
}

/** A text after the white space rule of the type called `name`. */
function normalized(text: string, name: string): string {
  if (name === "string") return text;
  return name === "normalizedString" ? spaces(text) : collapse(text);
}

/** Checks pattern, length, range and digits. */
export function facets(codec: Codec): void {
  const rules = codec.shape.facets!;
  const patterns = rules.patterns ?? [];
  let automaton: Automaton | undefined;
  const { name } = codec.simple ?? baseOf(codec);
  constrain(codec, (raw) => {
    const text = normalized(raw, name);
    const broken = brokenFacet(text, rules);
    if (broken || !patterns.length) return broken;
    automaton ??= new Automaton(patterns);
    return automaton.matches(text) ? undefined : `does not match ${patterns.map(readablePattern).join(" and ")}`;
  });
}
