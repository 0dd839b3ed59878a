// The JSON Schema of a simple type. It leaves out what JSON Schema cannot say, such as the range of a string of digits.
import type { Struct } from "../objects.ts";
import type { Facets, Shape } from "../tables.ts";
import { lineageOf } from "./layout.ts";
import { FLOAT_WORDS, listedJsonOf, scalarOf } from "./scalars.ts";
import { MAX_REPEATS, unicodePattern } from "./unicode_pattern.ts";

const INTEGER_RANGES: Record<string, [min?: number, max?: number]> = {
  byte: [-128, 127],
  short: [-32768, 32767],
  int: [-2147483648, 2147483647],
  unsignedByte: [0, 255],
  unsignedShort: [0, 65535],
  unsignedInt: [0, 4294967295],
  unsignedLong: [0],
  nonNegativeInteger: [0],
  positiveInteger: [1],
  nonPositiveInteger: [-Infinity, 0],
  negativeInteger: [-Infinity, -1],
};

/** An object without its properties that are `undefined`. */
export function defined(struct: Struct): Struct {
  return Object.fromEntries(Object.entries(struct).filter(([, value]) => value !== undefined));
}

/** The innermost of each facet of a type and those that it restricts. */
export function facetsOf(shape: Shape): Facets {
  return Object.assign({}, ...lineageOf(shape).map(({ facets }) => facets).reverse());
}

function numberSchema(type: string, facets: Facets, [min, max]: [number?, number?] = []): Struct {
  const finite = (bound: string | number | undefined): number | undefined => isFinite(+bound!) ? +bound! : undefined;
  return defined({
    type,
    minimum: finite(facets.minInclusive ?? min),
    maximum: finite(facets.maxInclusive ?? max),
    exclusiveMinimum: finite(facets.minExclusive),
    exclusiveMaximum: finite(facets.maxExclusive),
  });
}

function stringSchema([pattern, ...others]: string[]): Struct {
  const allOf = others.length ? others.map((each) => ({ type: "string", pattern: each })) : undefined;
  return defined({ type: "string", pattern, allOf });
}

/** A decimal has a digit before its point or after it. */
function decimalPattern({ fractionDigits }: Facets): string {
  const digits = (least: number): string => {
    if (fractionDigits === undefined || fractionDigits > MAX_REPEATS) return least ? "\\d+" : "\\d*";
    if (fractionDigits === 0) return least ? "0+" : "0*";
    return `\\d{${least},${fractionDigits}}0*`;
  };
  return `^[+-]?(\\d+(\\.${digits(0)})?|\\.${digits(1)})$`;
}

/** A duration has at least one part, and so has its time. The type's own syntax says that by looking ahead. */
function durationPattern(): string {
  const seconds = "(\\d+(\\.\\d*)?|\\.\\d+)S";
  const time = `T(\\d+H(\\d+M)?(${seconds})?|\\d+M(${seconds})?|${seconds})`;
  return `^-?P((\\d+Y(\\d+M)?(\\d+D)?|\\d+M(\\d+D)?|\\d+D)(${time})?|${time})$`;
}

/** The schema of a type that is neither a list nor a union. */
export function scalarSchema(shape: Shape): Struct {
  const { root, kind } = scalarOf(shape);
  const facets = facetsOf(shape);
  const { values } = listedJsonOf(shape);
  if (values) return { ...kind === "text" && { type: "string" }, enum: values };
  if (kind === "boolean") return { type: "boolean" };
  if (kind === "bytes") return { type: "string", contentEncoding: "base64", pattern: "^[A-Za-z0-9+/=\\s]*$" };
  if (kind === "float") return { anyOf: [numberSchema("number", facets), { type: "string", enum: FLOAT_WORDS }] };
  if (kind === "decimal") return { anyOf: [stringSchema([decimalPattern(facets)]), numberSchema("number", facets)] };
  const integer = numberSchema("integer", facets, INTEGER_RANGES[root.name]);
  if (kind === "int") return integer;
  if (kind === "digits") return { anyOf: [stringSchema(["^[+-]?\\d+$"]), integer] };

  // A dateTime that has been a Date is spelled anew.
  const own = root.name === "dateTime" ? [] : lineageOf(shape).flatMap((each) => each.facets?.patterns ?? []);
  const syntax = root.name === "duration" ? durationPattern() : root.syntax?.source;
  const text = stringSchema([...syntax ? [syntax] : [], ...own.map(unicodePattern)]);
  const lengths = root.textual ? { minLength: facets.minLength, maxLength: facets.maxLength } : {};
  return defined({ ...text, ...lengths });
}
