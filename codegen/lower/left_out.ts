// `--subtypes`: which derived types the tables keep, and what stands for the others.
import { leftOutTypes, subtypes } from "../../runtime/mod.ts";
import { addTo } from "../../runtime/objects.ts";
import type { Shape } from "../../runtime/tables.ts";
import type { ComplexType } from "../resolve/model.ts";

/** All types that derive from a type, at any depth. */
export function descendantsOf(type: ComplexType): ComplexType[] {
  return type.derived.flatMap((derived) => [derived, ...descendantsOf(derived)]);
}

/** The descendants that were left out, and of which `type` is the nearest kept base. */
function leftOutBelow(type: ComplexType, isKept: (type: ComplexType) => boolean): ComplexType[] {
  return type.derived.filter((derived) => !isKept(derived))
    .flatMap((derived) => [derived, ...leftOutBelow(derived, isKept)]);
}

/** Completes the table of a type that has subtypes, once it is known which of those have a table. */
export function linkKeptSubtypes(type: ComplexType, tableOf: (type: ComplexType) => Shape | undefined): void {
  const shape = tableOf(type)!;
  const descendants = descendantsOf(type);
  const members = descendants.flatMap((derived) => tableOf(derived) ?? []);
  shape.members = () => members;
  if (members.length === descendants.length) return;

  shape.uses!.splice(shape.uses!.indexOf(subtypes) + 1, 0, leftOutTypes);
  const byNamespace = new Map<string, string[]>();
  for (const { origin, abstract } of leftOutBelow(type, (each) => !!tableOf(each))) {
    if (!abstract) addTo(byNamespace, origin.ns, origin.local);
  }
  if (byNamespace.size) shape.standsFor = [...byNamespace].map(([ns, names]) => ({ ns, names }));
}

/** How many types were left out that a table stands for. */
export function countLeftOut({ standsFor = [] }: Shape): number {
  return standsFor.reduce((sum, { names }) => sum + names.length, 0);
}
