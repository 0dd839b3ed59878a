// Questions about content models that comparing two of them raises.
import { fit, isEmptiable } from "../../runtime/features/choices.ts";
import { memo } from "../../runtime/objects.ts";
import { type Choice, type Field, flatten, type Particle } from "../../runtime/tables.ts";

/** Each field of some particles, with the choice and the branch that it is in, if any. */
const holdersIn = memo((particles: Particle[]) => {
  const holders = new Map<Field, [choice: Choice, branch: Particle[]] | undefined>();
  for (const particle of particles) {
    if (!("choice" in particle)) {
      holders.set(particle, undefined);
      continue;
    }
    for (const branch of particle.choice) {
      for (const field of flatten(branch)) holders.set(field, [particle, branch]);
    }
  }
  return holders;
});

/** Gives the test of whether a value of a model, that held the `old` fields, can now lack a field. */
export function lackTester(model: Particle[], old: Set<string>): (field: Field) => boolean {
  const isOld = memo((branch: Particle[]) => flatten(branch).some(({ name }) => old.has(name)));
  const canAvoid = memo((choice: Choice) => choice.choice.some(isOld) || isEmptiable([choice]));
  const canLack = (particles: Particle[], field: Field): boolean => {
    const holders = holdersIn(particles);
    const holder = holders.get(field);
    if (!holder) return !!field.optional || (holders.has(field) && field.min === 0);
    const [choice, branch] = holder;
    return isOld(branch) ? canLack(branch, field) : canAvoid(choice);
  };
  return (field) => canLack(model, field);
}

/** The names that must be present whatever else is. */
export function alwaysPresent(particles: Particle[]): string[] {
  return particles.flatMap((particle) => {
    if (particle.optional) return [];
    if (!("choice" in particle)) return particle.name;
    return particle.choice.map(alwaysPresent).reduce((common, names) => common.filter((name) => names.includes(name)));
  });
}

/** Sets of keys that a model allows: one for each branch, with every optional element (`full`) or with none. */
function combinationsOf(particles: Particle[], full: boolean): string[][] {
  const options = particles.map((particle): string[][] => {
    if (!("choice" in particle)) return [full || !particle.optional ? [particle.name] : []];
    return [
      ...particle.optional && !full ? [[]] : [],
      ...particle.choice.flatMap((branch) => combinationsOf(branch, full)),
    ];
  });
  // Each choice varies alone, which keeps their number to the sum of the branches.
  const varied = options.flatMap((each, at) =>
    each.slice(1).map((keys) => options.flatMap((others, i) => i === at ? keys : others[0]!))
  );
  return [options.flatMap((each) => each[0]!), ...varied];
}

/** What the values of model `from` meet in model `to`, going by the keys in `shared`. */
export function mismatch(
  from: Particle[],
  to: Particle[],
  shared: Set<string>,
): { refused: string[] | undefined; reordered: boolean } {
  let refused: string[] | undefined;
  let reordered = false;
  const outline = (model: Particle[]): string => JSON.stringify(model, ["choice", "name", "optional", "min"]);
  if (outline(from) === outline(to)) return { refused, reordered };
  for (const full of [false, true]) {
    for (const all of combinationsOf(from, full)) {
      const keys = new Set(all.filter((key) => shared.has(key)));
      const { present, missing, problems } = fit(to, keys);
      // A value that lost a key is no value of `from` any more, and that loss is told on its own.
      if (keys.size === all.length && (problems.length || missing.length)) refused ??= all;
      const written = fit(from, keys).present;
      if (!problems.length && written.length === present.length) {
        reordered ||= written.some(({ name }, i) => name !== present[i]!.name);
      }
    }
  }
  return { refused, reordered };
}
