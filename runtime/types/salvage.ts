// Texts that are not of their type, but have only one meaning. Each function gets trimmed text.
import { isNcName } from "../xml/names.ts";

/** `True`, as Python and .NET print it. */
export function salvageBoolean(text: string): boolean | undefined {
  return /^(true|false)$/i.test(text) ? text.toLowerCase() === "true" : undefined;
}

/** `14.0`, and a number beyond its type's range, as long as nothing is rounded. */
export function salvageInteger(text: string): number | undefined {
  if (!/^[+-]?\d+(\.0*)?$/.test(text)) return undefined;
  // Adding zero turns -0 into 0.
  const value = Number(text) + 0;
  return Number.isSafeInteger(value) ? value : undefined;
}

/** The same for the types that are a `bigint`, which `read` converts where they are in range. */
export function salvageBigInteger(text: string, read: (text: string) => unknown): unknown {
  const safe = salvageInteger(text);
  return safe === undefined ? read(text.replace(/\.0*$/, "")) : BigInt(safe);
}

/** Java and .NET print their own word for INF. */
export function spellsInfinity(text: string): boolean {
  return /^[+-]?Infinity$/.test(text);
}

/** A date is text in any case, so it is passed on as it was written. */
export function salvageDate(text: string): string {
  return text;
}

/** The dateTime that a text can only mean, as SQL and others write it. One with no time is that day's start. */
export function intendedDateTime(text: string): string {
  const [, day, clock = "00:00", seconds = ":00", zone = ""] =
    /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d)(:\d\d(?:\.\d+)?)?)? ?(Z|[+-]\d\d:?\d\d)?$/.exec(text) ?? [];
  return day ? `${day}T${clock}${seconds}${zone.replace(/(?<=^.\d\d)(?=\d)/, ":")}` : text;
}

/** A QName whose prefix is not declared is its local name. */
export function salvageQName(text: string): string | undefined {
  const names = text.split(":");
  return names.length === 2 && names.every(isNcName) ? names[1] : undefined;
}
