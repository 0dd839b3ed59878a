// Finds the slot for an element where its name alone does not tell: wildcards, repeated groups, and one name in
// several places.
import type { ChildSlot, Codec, Frame, Reading, Slot } from "../codec/codec.ts";
import { codecOf } from "../codec/link.ts";
import { factsOf, type TagFacts } from "../codec/tag_facts.ts";
import { isLate, isSecondCopy, mayGuess, reportNamespace, shareNamespace } from "../codec/structure_departures.ts";
import { memo } from "../objects.ts";
import { ALL_BUT, type Particle } from "../tables.ts";
import { isUndeclared, type Tag } from "../xml/events.ts";

/** How well a slot matches a name; lower is better. */
const EXACT = 0, WILDCARD = 1, WRONG_NAMESPACE = 2, NONE = 3;

/** A slot that could take a tag, and how well. */
interface Candidate {
  slot: ChildSlot;
  rank: number;
}

/** Where a tag can go in one type. */
interface Routes {
  /** Best first, and then in schema order. */
  candidates: Candidate[];
  /** The one that comes next after a slot, as far as that has been worked out. */
  after: Map<ChildSlot | undefined, Candidate | undefined>;
}

/** The branch that a slot is in of each choice around it, outermost first. */
type Branches = Array<[choice: Particle, branch: number]>;

/** Whether a wildcard allows a namespace. */
export function allows(listed: string[], ns: string): boolean {
  return listed[0] === ALL_BUT ? !listed.includes(ns, 1) : listed.includes(ns);
}

function rankOf(slot: Slot, tag: Tag, facts: TagFacts): number {
  if (slot.named) return slot.ns === tag.ns || isUndeclared(tag) ? EXACT : WRONG_NAMESPACE;
  if (slot.field.any) return allows(slot.field.any, tag.ns) || isUndeclared(tag) ? WILDCARD : NONE;
  return bestRank(codecOf(slot), tag, facts);
}

function bestRank(codec: Codec, tag: Tag, facts: TagFacts): number {
  return routesOf(codec, tag, facts).candidates[0]?.rank ?? NONE;
}

const unnamedSlotsOf = /* @__PURE__ */ memo((codec: Codec) =>
  codec.slots.filter((slot) => !slot.named && !slot.field.extra)
);

function findCandidates(codec: Codec, tag: Tag, facts: TagFacts): Candidate[] {
  const found = [...codec.byLocal.get(tag.local) ?? [], ...unnamedSlotsOf(codec)]
    .map((slot) => ({ slot, rank: rankOf(slot, tag, facts) }))
    .sort((a, b) => a.rank - b.rank || a.slot.index - b.slot.index);
  // Another namespace will do only where nothing else does, and where it is clear which one was meant.
  const misplaced = found.filter(({ rank }) => rank === WRONG_NAMESPACE);
  const isOnlyReading = found[0]?.rank === WRONG_NAMESPACE && shareNamespace(misplaced.map(({ slot }) => slot));
  return isOnlyReading ? misplaced : found.filter(({ rank }) => rank < WRONG_NAMESPACE);
}

function routesOf(codec: Codec, tag: Tag, facts: TagFacts): Routes {
  const notes = facts.notes ??= new Map();
  if (!notes.has(codec)) notes.set(codec, { candidates: findCandidates(codec, tag, facts), after: new Map() });
  return notes.get(codec);
}

/** The branches of each slot, by its index. */
const branchesOf = /* @__PURE__ */ memo((codec: Codec) => {
  const visit = (particles: Particle[], path: Branches): Branches[] =>
    particles.flatMap((particle) =>
      "choice" in particle ? particle.choice.flatMap((branch, i) => visit(branch, [...path, [particle, i]])) : [path]
    );
  return visit(codec.shape.fields!(), []);
});

/** Whether the content model lets `slot` come next in a frame. */
function canFollow({ previous, run, codec }: Frame, slot: ChildSlot): boolean {
  if (!previous) return true;
  if (slot === previous) return slot.repeated && run + 1 < (slot.field.max ?? Infinity);
  if (slot.index < previous.index) return false;
  const branches = branchesOf(codec);
  const before = branches[previous.index]!;
  return branches[slot.index]!.every(([choice, i], depth) => before[depth]?.[0] !== choice || before[depth][1] === i);
}

/** Whether `slot` can take a tag without passing over an element that is required before it. */
function isDue(codec: Codec, previous: ChildSlot | undefined, slot: ChildSlot, tag: Tag, facts: TagFacts): boolean {
  const branches = branchesOf(codec);
  const entered = [...branches[slot.index]!, ...previous ? branches[previous.index]! : []];
  const isRequired = ({ field, index }: ChildSlot): boolean =>
    !field.optional && field.min !== 0 &&
    branches[index]!.every(([choice, i]) => entered.some((each) => each[0] === choice && each[1] === i));
  if (codec.slots.slice(previous ? previous.index + 1 : 0, slot.index).some(isRequired)) return false;
  const inner = slot.field.group && codecOf(slot);
  return !inner ||
    routesOf(inner, tag, facts).candidates.some((first) => isDue(inner, undefined, first.slot, tag, facts));
}

/** Whether a wildcard that comes before the `named` slot must still have an element, whatever that is named. */
function isOwed(frame: Frame, wildcard: ChildSlot, named: ChildSlot, tag: Tag, facts: TagFacts): boolean {
  const { codec, previous, run } = frame;
  if (wildcard.index > named.index || !canFollow(frame, wildcard)) return false;
  if (wildcard === previous) return run + 1 < (wildcard.field.min ?? 0);
  return isDue(codec, previous, wildcard, tag, facts) && !isDue(codec, previous, named, tag, facts);
}

/** The best of the candidates that can come next. Among equals, that is the first which is due. */
function findNext(frame: Frame, candidates: Candidate[], tag: Tag, facts: TagFacts): Candidate | undefined {
  let at = 0;
  while (at < candidates.length && !canFollow(frame, candidates[at]!.slot)) at++;
  const first = candidates[at];
  if (!first || at + 1 === candidates.length) return first;
  const wildcard = candidates.find((each) =>
    each.rank > first.rank && isOwed(frame, each.slot, first.slot, tag, facts)
  );
  if (wildcard || candidates[at + 1]!.rank !== first.rank) return wildcard ?? first;
  const equals = candidates.filter(({ slot, rank }) => rank === first.rank && canFollow(frame, slot));
  return equals.find(({ slot }) => isDue(frame.codec, frame.previous, slot, tag, facts)) ?? first;
}

function nextCandidate(frame: Frame, { candidates, after }: Routes, tag: Tag, facts: TagFacts): Candidate | undefined {
  const { previous } = frame;
  const dependsOnCount = previous?.field.max !== undefined || (previous?.field.min ?? 0) > 1;
  if (dependsOnCount || !after.has(previous)) after.set(previous, findNext(frame, candidates, tag, facts));
  return after.get(previous);
}

/** The best rank that a tag has outside the repetitions that `frame` is in. */
function rankOutside(frame: Frame, tag: Tag, facts: TagFacts): number {
  if (!frame.slot.field.group) return NONE;
  return Math.min(bestRank(frame.parent!.codec, tag, facts), rankOutside(frame.parent!, tag, facts));
}

/** `next`, unless the element is out of place, and another candidate is then the better reading. */
function chosenCandidate(frame: Frame, candidates: Candidate[], next: Candidate | undefined): Candidate {
  const best = candidates[0]!;
  if (!next) return isSecondCopy(frame, best.slot) ? candidates.find(({ slot }) => slot.field.any) ?? best : best;
  return best.rank < next.rank && isLate(frame, best.slot) && !canFollow(frame, best.slot) ? best : next;
}

function route(reading: Reading, tag: Tag, values: string[]): ChildSlot | undefined {
  const { frame } = reading;
  const facts = factsOf(tag, values);
  const routes = routesOf(frame.codec, tag, facts);
  const next = nextCandidate(frame, routes, tag, facts);

  // A repetition ends where the element cannot continue it, or where something around it matches better.
  if (frame.previous && next?.rank !== EXACT && rankOutside(frame, tag, facts) < (next?.rank ?? NONE)) {
    reading.leave();
    return route(reading, tag, values);
  }

  if (!routes.candidates.length) return undefined;
  const { slot, rank } = chosenCandidate(frame, routes.candidates, next);
  if (!slot.named && slot.field.group) {
    reading.enter(slot);
    return route(reading, tag, values);
  }
  if (rank !== WRONG_NAMESPACE) return slot;
  if (!mayGuess(frame, slot)) return undefined;
  reportNamespace(reading, tag, slot);
  return slot;
}

/** Wildcards, repeated groups and names that occur in several places. */
export function routing(codec: Codec): void {
  codec.find = route;
}
