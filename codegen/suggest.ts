import { closest } from "../runtime/features/suggest.ts";

/** Says that there is no such thing, and what there is. */
export function unknownName(what: string, typed: string, names: string[]): string {
  const unique = [...new Set(names)];
  const guess = closest(typed, unique);
  const listed = unique.slice(0, 16).join(", ") + (unique.length > 16 ? ", ..." : "");
  return `unknown ${what} "${typed}"; ${guess ? `did you mean "${guess}"?` : `there are: ${listed}`}`;
}

/** The caller named an operation or a port that the service does not have. */
export class UnknownName extends RangeError {}
