// `--subtypes`: which derived types the tables keep, and what stands for the others.
import { leftOutTypes, subtypes } from "../../runtime/mod.ts";
import type { Shape } from "../../runtime/tables.ts";
import { expandedName } from "../../runtime/xml/names.ts";
import type { ComplexType } from "../resolve/model.ts";

/** All types that derive from a type, at any depth. */
export function descendantsOf(type: ComplexType): ComplexType[] {
  return type.derived.flatMap((derived) => [derived, ...descendantsOf(derived)]);
}

/** The descendants that were left out, and of which `type` is the nearest kept base. A value may have each of them. */
export function leftOutBelow(type: ComplexType, isKept: (type: ComplexType) => boolean): ComplexType[] {
  return type.derived.filter((derived) => !isKept(derived))
    .flatMap((derived) => [...derived.abstract ? [] : [derived], ...leftOutBelow(derived, isKept)]);
}

function ancestorsOf({ base }: ComplexType): ComplexType[] {
  return base ? [base, ...ancestorsOf(base)] : [];
}

/** Completes the table of a type that has subtypes, once it is known which of those have a table. */
export function linkKeptSubtypes(type: ComplexType, tableOf: (type: ComplexType) => Shape | undefined): void {
  const isKept = (each: ComplexType): boolean => !!tableOf(each);
  const shape = tableOf(type)!;
  const descendants = descendantsOf(type);
  const kept = descendants.filter(isKept);
  const members = kept.map((derived) => tableOf(derived)!);
  shape.members = () => members;
  if (kept.length === descendants.length) return;

  shape.uses!.splice(shape.uses!.indexOf(subtypes) + 1, 0, leftOutTypes);
  const leftOut = leftOutBelow(type, isKept);
  if (!leftOut.length) return;
  // An unknown type is read as the declared one, or as the only one of its local name. A list of all that were left
  // out would be a fifth of the tables, so it has only those for which that rule would go wrong.
  const hasKeptBase = ancestorsOf(type).some(isKept);
  const keptNames = new Set(kept.map(({ origin }) => origin.local));
  shape.standsFor = leftOut.filter(({ origin }) => hasKeptBase || keptNames.has(origin.local))
    .map(({ origin }) => expandedName(origin.ns, origin.local));
}
