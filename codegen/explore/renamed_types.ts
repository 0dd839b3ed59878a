// Types whose names have left types.ts. The messages may be the same as before, but `import type` no longer compiles.
import { flatten, type Shape } from "../../runtime/tables.ts";
import { operationsOf } from "../lower/mod.ts";
import type { Change } from "./causes.ts";
import { compareTypes } from "./compare_types.ts";
import { declaredName, declaredTypes, type Version } from "./type_pairs.ts";

/** Looking for a type's twin compares it with every new type, so that is done up to this many comparisons in all. */
const MAX_COMPARISONS = 10_000;

/** The types that a message or a document can hold. `anyType` knows every type, and does not count. */
function typesInUse({ service, vocabulary }: Version): Set<Shape> {
  const fields = operationsOf(service).flatMap(({ input, output, faults }) =>
    [input.parts, input.headers, output?.parts, output?.headers, faults].flatMap((each) => each ?? [])
  );
  const used = new Set([...fields, ...vocabulary?.elements ?? []].map(({ type }) => type));
  for (const shape of used) {
    for (const { type } of [...flatten(shape.fields?.() ?? []), ...shape.attributes?.() ?? []]) used.add(type);
    if (shape.base) used.add(shape.base());
    if (shape.name !== "anyType") shape.members?.().forEach((member) => used.add(member));
  }
  return used;
}

/** The only one of some new types that has the same content as an old type, if just one has. */
function twinOf(shape: Shape, added: Shape[]): Shape | undefined {
  const twins = added.filter((candidate) => compareTypes(shape, candidate, true, false).findings.length === 0);
  return twins.length === 1 ? twins[0] : undefined;
}

/**
 * A change for each type that is renamed, replaced or removed. A type that went with its operation or its property is
 * left to that change. `compared` holds each old type with a new type that has taken its place somewhere.
 */
export function renamedTypes(before: Version, after: Version, compared: Array<[Shape, Shape]>): Change[] {
  const [old, now] = [declaredTypes(before), declaredTypes(after)];
  const gone = [...old].filter(([name]) => !now.has(name));
  if (!gone.length) return [];
  // Where several types have taken the place of one, a new name is the likeliest successor, so those come last.
  const toNewNames = compared.filter(([, shape]) =>
    now.has(declaredName(after, shape)!) && !old.has(declaredName(after, shape)!)
  );
  const successors = new Map([...compared, ...toNewNames]);
  const placed = new Set(compared.map(([, shape]) => shape));
  const added = [...now].filter(([name, shape]) => !old.has(name) && !placed.has(shape)).map(([, shape]) => shape);
  const candidates = gone.length * added.length <= MAX_COMPARISONS ? added : [];
  const used = typesInUse(before);

  function fateOf(shape: Shape): string | undefined {
    const successor = successors.get(shape) ?? twinOf(shape, candidates);
    if (!successor) return used.has(shape) ? undefined : "is removed";
    const name = declaredName(after, successor);
    if (name === undefined) return "is removed";
    return old.has(name) ? `is replaced by ${name}` : `is renamed to ${name}`;
  }

  return gone.flatMap(([type, shape]) => {
    const fate = fateOf(shape);
    if (!fate) return [];
    // A client that is already built goes on working, which is what `breaking` speaks of.
    return { subject: `type ${type}`, message: `${fate}, so an import of it no longer compiles`, breaking: false };
  });
}
