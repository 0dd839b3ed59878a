// Which texts of a simple type are the same value (XML Schema part 2, section 2.2).
import { instantOf } from "./dates.ts";
import type { ReadContext, Simple } from "./simple.ts";

/** The context of text that is only compared. */
export const UNBOUNDED = { limits: { digits: Infinity } } as ReadContext;

/** Captures a date or time as far as its milliseconds, any further digits, and its zone. */
const TIME_PARTS = /^(.*?(?:\.\d{1,3}|$|(?=Z|[+-]\d\d:)))(\d*)(.*)$/s;

/** A decimal's sign, whole digits and fraction digits, without the zeros that do not count. */
export function decimalParts(text: string): [sign: string, whole: string, fraction: string] | undefined {
  // Each digit can belong to only one group, which keeps a failing match linear.
  const match = /^([+-]?)(\d*)(?:\.(\d*))?$/.exec(text);
  if (!match) return undefined;
  const [, sign = "", whole = "", fraction = ""] = match;
  return [sign, whole.replace(/^0+/, ""), fraction.replace(/(?<!0)0+$/, "")];
}

function decimalKey(text: string): string | undefined {
  const parts = decimalParts(text);
  if (!parts || !/\d/.test(text)) return undefined;
  const [sign, whole, fraction] = parts;
  const isNegative = sign === "-" && whole + fraction !== "";
  return `${isNegative ? "-" : ""}${whole || "0"}.${fraction}`;
}

function durationKey(text: string): string | undefined {
  const match = /^(-?)P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?$/.exec(text);
  if (!match) return undefined;
  const [years = 0, months = 0, days = 0, hours = 0, minutes = 0, seconds = 0] = match.slice(2).map((part) =>
    Number(part ?? 0)
  );
  return `${match[1]}${years * 12 + months} ${((days * 24 + hours) * 60 + minutes) * 60 + seconds}`;
}

/** A time with an offset is an instant, and is never the same as one without. */
function timeKey(text: string): string {
  const [, start, belowMilliseconds = "", zone = ""] = TIME_PARTS.exec(text)!;
  const instant = instantOf(/^\d\d:/.test(text) ? `2000-01-01T${start}${zone}` : start + zone);
  if (isNaN(instant)) return text.replace(/[+-]00:00$/, "Z");
  return `${instant}.${belowMilliseconds.replace(/(?<!0)0+$/, "")}${zone && "Z"}`;
}

/** A key that two values of the type called `typeName` share exactly where they are equal. */
export function keyOfValue(value: unknown, typeName: string): string {
  if (Array.isArray(value)) return value.map((item) => keyOfValue(item, typeName)).join(" ");
  if (typeof value !== "string") return `${typeof value} ${value instanceof Date ? value.getTime() : value}`;
  // These types are strings only so that nothing is lost. The name of a list or a union holds those of its members.
  const decimal = typeName.includes("decimal") ? decimalKey(value) : undefined;
  const duration = typeName.includes("duration") ? durationKey(value) : undefined;
  return decimal ?? duration ?? (/date|time|g[YMD]/.test(typeName) && /^[-\d]/.test(value) ? timeKey(value) : value);
}

/** The key of the value that a text stands for. */
export function valueKey(simple: Simple, text: string): string {
  try {
    return keyOfValue(simple.read(text, UNBOUNDED), simple.name);
  } catch {
    // A mapping to `number` cannot hold every value that a schema lists.
    return text;
  }
}
