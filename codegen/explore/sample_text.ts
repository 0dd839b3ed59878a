// Sample values of simple types that keep to their facets.
import { link } from "../../runtime/codec/link.ts";
import { list, union } from "../../runtime/mod.ts";
import type { Facets, Shape } from "../../runtime/tables.ts";
import { valueKey } from "../../runtime/types/equality.ts";
import { constraintsOf, lineageOf, readText } from "../lower/literals.ts";
import { PATTERN_VARIANTS, textMatching } from "./sample_pattern.ts";

const TEXTS: Record<string, string[]> = {
  boolean: ["true", "false"],
  decimal: ["1.5"],
  float: ["1.5"],
  double: ["1.5"],
  dateTime: [
    "2024-01-02T03:04:05Z",
    "2024-01-02T03:04:05",
    "2024-01-02T03:04:05+01:00",
    "2024-01-02T03:04:05.678Z",
    "2024-01-02T03:04:05.678+01:00",
  ],
  date: ["2024-01-02", "2024-01-02Z", "2024-01-02+01:00"],
  time: ["03:04:05", "03:04:05Z", "03:04:05+01:00"],
  duration: ["PT1M", "P1D"],
  gYear: ["2024"],
  gYearMonth: ["2024-01"],
  gMonth: ["--01"],
  gMonthDay: ["--01-02"],
  gDay: ["---02"],
  language: ["en"],
  anyURI: ["urn:example:sample"],
  base64Binary: ["c2FtcGxl"],
  hexBinary: ["CAFE"],
};

/** Texts at and around the bounds of a range. */
function nearBounds({ minInclusive, maxInclusive, minExclusive, maxExclusive }: Facets): string[] {
  const [low, high] = [minInclusive ?? minExclusive, maxInclusive ?? maxExclusive];
  const step = (text: string | undefined, by: number): string[] => {
    const [, head, rest] = /^([+-]?\d+)(.*)$/.exec(text ?? "") ?? [];
    return head ? [`${BigInt(head) + BigInt(by)}${rest}`] : [];
  };
  return [minInclusive, maxInclusive, ...step(low, 1), ...step(high, -1), `${(+low! + +high!) / 2}`].filter((text) =>
    text !== undefined
  );
}

function* candidatesOf(shape: Shape, hint: string): Generator<string> {
  const { root, values, facets } = constraintsOf(shape);
  const { minLength = 0, maxLength = Infinity } = facets;
  const length = Math.min(Math.max(minLength, 1), maxLength, 1 << 20);
  if (values) yield* [...values.filter(Boolean), ...values];
  else if (root.uses?.includes(union)) { for (const member of root.members!()) yield sampleText(member, hint); }
  else if (root.uses?.includes(list)) yield Array(length).fill(sampleText(root.base!(), hint)).join(" ");
  else {
    yield* TEXTS[root.name!] ?? [];
    yield hint.padEnd(length, "x").slice(0, maxLength);
    yield* ["1", "-1", "0", ...nearBounds(facets), btoa("x".repeat(length)), "AB".repeat(length)];
  }
  for (const pattern of lineageOf(shape).flatMap((each) => each.facets?.patterns ?? [])) {
    for (let variant = 0; variant < PATTERN_VARIANTS; variant++) {
      for (const stretch of new Set([1, 0, 2, 3, length, length - 1, length >> 1])) {
        yield textMatching(pattern, stretch, variant);
      }
    }
  }
}

/** Texts that differ a little from `text`: in its first number, in its last, in its last letter, or by a suffix. */
function variationsOf(text: string, step: number): string[] {
  const counted = (digits: string): string => `${BigInt(digits) + BigInt(step)}`.padStart(digits.length, "0");
  const later = (letter: string): string => String.fromCharCode(letter.charCodeAt(0) + step);
  return [
    text.replace(/\d+/, counted),
    text.replace(/(?<!\d)\d+(?=\D*$)/, counted),
    ...step < 26 ? [text.replace(/[a-z](?=[^a-z]*$)/i, later)] : [],
    `${text}${step}`,
  ];
}

/**
 * The first likely text that is valid for the type. `hint` is the word to use for a plain string. Where the type has
 * one, it is a value that is not in `used`, to which it is added.
 */
export function sampleText(shape: Shape, hint: string, used?: Set<string>): string {
  const simple = link(shape).simple!;
  const isValid = (text: string): boolean => readText(shape, text) !== undefined && !simple.check?.(text);
  const isFresh = (text: string): boolean => !used?.has(valueKey(simple, text));
  let valid: string | undefined;
  let readable: string | undefined;
  for (const text of candidatesOf(shape, hint)) {
    if (readText(shape, text) === undefined) continue;
    readable ??= text;
    if (!isValid(text)) continue;
    valid ??= text;
    const fresh = isFresh(text) ? text : variationsOf(text, used!.size).find((each) => isValid(each) && isFresh(each));
    if (fresh === undefined) continue;
    used?.add(valueKey(simple, fresh));
    return fresh;
  }
  return valid ?? readable ?? "";
}
