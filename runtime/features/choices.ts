import { rejectMissing } from "../codec/advice.ts";
import type { ChildSlot, Clue, Codec } from "../codec/codec.ts";
import { KeyList } from "../codec/key_list.ts";
import { entryOf, memo, type Struct } from "../objects.ts";
import { reject } from "../refusals.ts";
import { type Choice, type Field, flatten, type Particle } from "../tables.ts";

type Problem = [message: string, key: string, clue: Clue];

/** How a value fits a content model. */
export interface Fit {
  present: Field[];
  missing: Field[];
  problems: Problem[];
}

const keysOf = /* @__PURE__ */ memo((particles: Particle[]) => new Set(flatten(particles).map((field) => field.name)));

/** For each key of a choice, its place in schema order and the branches that have it. */
const keysOfChoice = /* @__PURE__ */ memo((choice: Choice) => {
  const keys = new Map<string, { place: number; branches: Particle[][] }>();
  for (const branch of choice.choice) {
    for (const key of keysOf(branch)) {
      entryOf(keys, key, () => ({ place: keys.size, branches: [] })).branches.push(branch);
    }
  }
  return keys;
});

/** Those of `keys` that a choice has, in schema order. It walks the smaller of the two. */
function keysIn(choice: Choice, keys: Set<string>): string[] {
  const own = keysOfChoice(choice);
  if (own.size <= keys.size) return [...own.keys()].filter((key) => keys.has(key));
  return [...keys].filter((key) => own.has(key)).sort((a, b) => own.get(a)!.place - own.get(b)!.place);
}

/** Whether a content model allows no elements at all. */
export function isEmptiable(particles: Particle[]): boolean {
  return particles.every((particle) =>
    particle.optional || ("choice" in particle ? particle.choice.some(isEmptiable) : particle.min === 0)
  );
}

/** How a value with these keys fits a content model. */
export function fit(
  particles: Particle[],
  keys: Set<string>,
  into: Fit = { present: [], missing: [], problems: [] },
): Fit {
  for (const particle of particles) {
    if (!("choice" in particle)) {
      if (keys.has(particle.name)) into.present.push(particle);
      else if (!particle.optional && particle.min !== 0) into.missing.push(particle);
      continue;
    }
    const given = keysIn(particle, keys);
    if (!given.length) {
      if (!isEmptiable([particle])) {
        into.problems.push([`needs one of ${[...keysOfChoice(particle).keys()].join(", ")}`, "", {
          kind: "choice",
          keys: [...keysOf(particle.choice[0]!)],
        }]);
      }
      continue;
    }
    // Branches may share elements, as in "a, or b, or both".
    const fits = keysOfChoice(particle).get(given[0]!)!.branches.filter((branch) =>
      given.every((key) => keysOf(branch).has(key))
    )
      .map((branch) => fit(branch, keys));
    const best = fits.find(({ missing, problems }) => !missing.length && !problems.length) ?? fits[0];
    if (!best) {
      const message = `${given.join(" and ")} are alternatives; only one is allowed`;
      into.problems.push([message, given.at(-1)!, { kind: "choice", keys: [] }]);
    }
    into.present.push(...best?.present ?? []);
    into.missing.push(...best?.missing ?? []);
    into.problems.push(...best?.problems ?? []);
  }
  return into;
}

/** The content model of a codec, made of the very fields that its slots hold. */
function modelOf(codec: Codec): Particle[] {
  let index = 0;
  const rebuild = (particle: Particle): Particle =>
    "choice" in particle
      ? { ...particle, choice: particle.choice.map((branch) => branch.map(rebuild)) }
      : codec.slots[index++]!.field;
  return codec.shape.fields!().map(rebuild);
}

/** `xsd:choice`, substitution groups and optional sequences, whose branches are properties of one object. */
export function choices(codec: Codec): void {
  const model = modelOf(codec);
  const slots = new Map(codec.slots.map((slot) => [slot.field, slot]));
  const outside = new Set(model);
  const slotsOf = (fields: Field[]): ChildSlot[] => fields.map((field) => slots.get(field)!);
  for (const slot of codec.slots) {
    slot.required &&= outside.has(slot.field);
    const last = codec.byKey.get(slot.key)!;
    if (last !== slot) last.shared = slot.shared = true;
  }
  codec.required = codec.slots.filter((slot) => slot.required).length;

  codec.arrange = (keys) => {
    const { present, missing, problems } = fit(model, keys);
    if (problems[0]) reject(problems[0][0], problems[0][1]);
    if (missing[0]) rejectMissing(codec.shape, missing[0].name);
    return slotsOf(present);
  };

  const readKeys = new KeyList<Fit>();
  codec.finish = (reading, frame) => {
    let keys = readKeys;
    for (const key in frame.value as Struct) keys = keys.with(key);
    keys.plan ??= fit(model, keys.keys());
    const { missing, problems } = keys.plan;
    if (!missing.length && !problems.length) return;
    reading.require(slotsOf(missing).filter((slot) => !slot.required));
    for (const problem of problems) reading.warn(...problem);
  };
}
