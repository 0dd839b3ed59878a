// Finds the slot for an element where its name alone does not tell: wildcards, repeated groups, and one name in
// several places.
import type { Decoder, Frame } from "../codec/decoder.ts";
import { type Codec, link, memo, type Slot, type Struct } from "../codec/link.ts";
import type { Field, Particle } from "../tables.ts";
import type { Tag } from "../xml/events.ts";
import { modelOf } from "./choices.ts";

/** How well a slot matches a name; lower is better. */
const EXACT = 0, WILDCARD = 1, WRONG_NAMESPACE = 2, NONE = 3;

/** Whether a wildcard allows a namespace. */
export function allows(listed: string[], ns: string): boolean {
  return listed[0] === "!" ? !listed.includes(ns, 1) : listed.includes(ns);
}

function rank(slot: Slot, tag: Tag): number {
  if (slot.named) return slot.local !== tag.local ? NONE : slot.ns === tag.ns ? EXACT : WRONG_NAMESPACE;
  if (slot.field.any) return allows(slot.field.any, tag.ns) ? WILDCARD : NONE;
  return candidatesOf(link(slot.field.type), tag)[0]?.[1] ?? NONE;
}

/** The slots that could take a tag, best first and then in schema order. */
function candidatesOf(codec: Codec, tag: Tag): Array<[Slot, number]> {
  const cache = (tag.memo instanceof Map ? tag.memo : tag.memo = new Map()) as Map<Codec, Array<[Slot, number]>>;
  let found = cache.get(codec);
  if (!found) {
    found = codec.slots.map((slot): [Slot, number] => [slot, rank(slot, tag)]).filter(([, rank]) => rank < NONE);
    found.sort((a, b) => a[1] - b[1]);
    const strays = new Set(found.filter(([, rank]) => rank === WRONG_NAMESPACE).map(([slot]) => slot.ns));
    if (strays.size > 1 || found[0]?.[1] !== WRONG_NAMESPACE) {
      found = found.filter(([, rank]) => rank < WRONG_NAMESPACE);
    }
    cache.set(codec, found);
  }
  return found;
}

/** For each field, the branch it is in of each choice around it. */
const branchesOf = /* @__PURE__ */ memo((codec: Codec) => {
  const result = new Map<Field, Array<[choice: Particle, branch: number]>>();
  const visit = (particles: Particle[], path: Array<[Particle, number]>): void => {
    for (const particle of particles) {
      if ("choice" in particle) particle.choice.forEach((branch, i) => visit(branch, [...path, [particle, i]]));
      else result.set(particle, path);
    }
  };
  visit(modelOf(codec), []);
  return result;
});

/** Whether the content model lets `slot` come next in a frame. */
function canFollow({ previous, run, codec }: Frame, slot: Slot): boolean {
  if (!previous) return true;
  if (slot === previous) return slot.repeated && run + 1 < (slot.field.max ?? Infinity);
  const before = branchesOf(codec).get(previous.field)!;
  return slot.index > previous.index &&
    !branchesOf(codec).get(slot.field)!.some(([choice, i], depth) =>
      before[depth]?.[0] === choice && before[depth][1] !== i
    );
}

/** Whether `slot` can take a tag without passing over an element that is required before it. */
function isDue(codec: Codec, previous: Slot | undefined, slot: Slot, tag: Tag): boolean {
  const branches = branchesOf(codec);
  const entered = [...branches.get(slot.field)!, ...previous ? branches.get(previous.field)! : []];
  const skips = codec.slots.slice((previous?.index ?? -1) + 1, slot.index).some(({ field }) =>
    !field.optional && field.min !== 0 &&
    branches.get(field)!.every(([choice, i]) => entered.some((each) => each[0] === choice && each[1] === i))
  );
  const inner = slot.field.group && link(slot.field.type);
  return !skips && (!inner || candidatesOf(inner, tag).some(([first]) => isDue(inner, undefined, first, tag)));
}

function route(decoder: Decoder, tag: Tag): Slot | undefined {
  const { frame } = decoder;
  const candidates = candidatesOf(frame.codec, tag);
  const possible = candidates.filter(([slot]) => canFollow(frame, slot));
  const due = possible[1] &&
    possible.find(([slot, rank]) => rank === possible[0]![1] && isDue(frame.codec, frame.previous, slot, tag));
  let best = due ?? possible[0];

  if (frame.slot.field.group && frame.previous) {
    // A repetition ends where the element cannot continue it, or where something around it matches better.
    let outside = NONE;
    for (let up = frame; up.slot.field.group; up = up.parent!) {
      outside = Math.min(outside, candidatesOf(up.parent!.codec, tag)[0]?.[1] ?? NONE);
    }
    if (outside < (best?.[1] ?? NONE)) {
      decoder.leave();
      return route(decoder, tag);
    }
  }

  // A required element that is merely out of order is not the wildcard's; a second copy of it is.
  const [first] = candidates;
  if (
    !best || first![1] < best[1] && !first![0].field.optional && !Object.hasOwn(frame.value as Struct, first![0].key)
  ) best = first;
  if (!best) return undefined;
  const [slot, quality] = best;
  if (slot.field.group) {
    decoder.enter(slot);
    return route(decoder, tag);
  }
  if (quality === WRONG_NAMESPACE) decoder.warn(`${tag.local} is in namespace "${tag.ns}", not "${slot.ns}"`, slot.key);
  return slot;
}

/** Wildcards, repeated groups and names that occur in several places. */
export function routing(codec: Codec): void {
  codec.find = route;
}
