import { closest } from "../runtime/features/suggest.ts";

/** Says that there is no such thing, and what there is. */
export function unknownName(what: string, typed: string, names: string[]): string {
  const unique = [...new Set(names)];
  const guess = closest(typed, unique);
  const listed = unique.slice(0, 16).join(", ") + (unique.length > 16 ? ", ..." : "");
  return `unknown ${what} "${typed}"; ${guess ? `did you mean "${guess}"?` : `there are: ${listed}`}`;
}

/** A longer name gets no suggestion, since comparing takes time by the product of the lengths. */
const LONGEST_COMPARED = 100;

/** `did you mean "NAME"?` where one of `names` is a likely misspelling's correction, or else the advice `otherwise`. */
export function suggestion(typed: string | undefined, names: Iterable<string | undefined>, otherwise: string): string {
  if (!typed || typed.length > LONGEST_COMPARED) return otherwise;
  const maxEdits = Math.max(2, typed.length / 3);
  const candidates = [...names].filter((name): name is string =>
    name !== undefined && name !== typed && Math.abs(name.length - typed.length) <= maxEdits
  );
  const guess = closest(typed, candidates);
  return guess ? `did you mean "${guess}"? If not, ${otherwise}` : otherwise;
}

/** The caller named an operation or a port that the service does not have. */
export class UnknownName extends RangeError {}
