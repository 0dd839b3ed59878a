// Turns a content model into the fields of one plain object.
import { isEmptiable } from "../../runtime/features/choices.ts";
import { choices, routing, xmlElement } from "../../runtime/mod.ts";
import { addTo } from "../../runtime/objects.ts";
import { type Feature, type Field, flatten, type Particle as Piece, type Shape } from "../../runtime/tables.ts";
import type { Element, Particle } from "../resolve/model.ts";
import { firstFree } from "./names.ts";

/** Schemas that are made from Java or .NET code say "unbounded" with the largest int. */
const PRACTICALLY_UNBOUNDED = 2 ** 31 - 1;

/** What lowering a content model needs from its caller. */
export interface ContentHost {
  /** The field for one occurrence of an element. */
  fieldOf(element: Element, doc: string): Field;
  /** Hears of a wildcard whose content must be declared somewhere. */
  markStrict(field: Field): void;
  /** Counts a particle against the limit on a type's size. */
  spend(): void;
}

/** An element and those that may stand in its place, without the abstract ones. */
function alternativesOf(head: Element): Element[] {
  const all = new Set([head]);
  for (const element of all) for (const substitute of element.substitutes) all.add(substitute);
  const concrete = [...all].filter((element) => !element.abstract);
  return concrete.length ? concrete : [head];
}

/** The same content with substitution groups spelled out, and without groups that are empty or hold one thing. */
function simplify(particle: Particle, host: ContentHost): Particle | undefined {
  host.spend();
  if (!particle.max) return undefined;
  if (particle.kind === "any") return particle;
  if (particle.kind === "element") {
    const members = alternativesOf(particle.element).map((element): Particle => (
      element === particle.element
        ? { ...particle, min: 1, max: 1 }
        : { kind: "element", element, doc: element.doc, min: 1, max: 1 }
    ));
    const { min, max } = particle;
    return members.length > 1 ? { kind: "choice", particles: members, min, max } : { ...members[0]!, min, max };
  }
  const particles = particle.particles.flatMap((child) => simplify(child, host) ?? []);
  const hasEmptyBranch = particle.kind === "choice" &&
    particles.length < particle.particles.filter(({ max }) => max).length;
  const min = hasEmptyBranch ? 0 : particle.min;
  const [only] = particles;
  if (particles.length > 1) return { ...particle, particles, min };
  return only && { ...only, min: only.min * min, max: only.max * particle.max };
}

/** Gives a field the bounds of its occurrences. */
export function occurring(field: Field, min: number, max: number): Field {
  if (!min) field.optional = true;
  if (max > 1 || field.any) {
    field.repeated = true;
    if (min > 1) field.min = min;
    if (max < PRACTICALLY_UNBOUNDED) field.max = max;
  }
  return field;
}

function piecesOf(particle: Particle, host: ContentHost): Piece[] {
  const { min, max } = particle;
  if (particle.kind === "element") return [occurring(host.fieldOf(particle.element, particle.doc), min, max)];
  if (particle.kind === "any") {
    const field = occurring({ name: "$any", type: xmlElement, any: particle.namespaces }, min, max);
    if (particle.strict) host.markStrict(field);
    return [field];
  }
  if (max > 1) {
    const inner = assignKeys(piecesOf({ ...particle, min: 1, max: 1 }, host));
    const field = occurring({ name: "$items", type: repetitionOf(inner), group: true }, min, max);
    if (min && isEmptiable(inner)) field.min = 0;
    return [field];
  }
  const branches = particle.particles.map((child) => piecesOf(child, host));
  if (particle.kind !== "choice") {
    const pieces = branches.flat();
    return min || pieces.every((piece) => piece.optional) ? pieces : [{ choice: [pieces], optional: true }];
  }
  let optional = !min;
  const choice = branches.flatMap((branch) => {
    const [nested] = branch;
    if (branch.length > 1 || !nested || !("choice" in nested)) return [branch];
    optional ||= !!nested.optional;
    return nested.choice;
  });
  return [{ choice, ...optional && { optional } }];
}

/** Gives each field a property of its own. Only the same element in different branches of a choice shares one. */
export function assignKeys(pieces: Piece[]): Piece[] {
  const holders = new Map<string, Field[]>();
  const inUse = new Set<string>();
  const counts = new Map<string, number>();
  const tried = new Map<string, number>();
  const assign = (piece: Piece, isInChoice = true): string[] => {
    if ("choice" in piece) {
      const keys = piece.choice.flatMap((branch) => {
        const added = branch.flatMap((each) => assign(each));
        for (const key of added) inUse.delete(key);
        return added;
      });
      for (const key of keys) inUse.add(key);
      return keys;
    }
    if (piece.any || piece.group) {
      const count = (counts.get(piece.name) ?? 0) + 1;
      counts.set(piece.name, count);
      if (count > 1) piece.name += count;
      return [];
    }
    const differs = (other: Field): boolean => other.ns !== piece.ns || other.type !== piece.type;
    // All holders of a key have the same element, and outside a choice no key ever becomes free again.
    const isTaken = (key: string): boolean => inUse.has(key) || holders.has(key) && differs(holders.get(key)![0]!);
    const key = firstFree(piece.name, isTaken, isInChoice ? undefined : tried);
    if (key !== piece.name) Object.assign(piece, { local: piece.local ?? piece.name, name: key });
    addTo(holders, key, piece);
    inUse.add(key);
    return [key];
  };
  for (const piece of pieces) assign(piece, false);
  // A reader cannot know the branch in advance, so a shared property is an array in all of them or in none.
  for (const fields of holders.values()) {
    if (!fields.some((field) => field.repeated)) continue;
    for (const field of fields) if (!field.repeated) Object.assign(field, { repeated: true, max: 1 });
  }
  return pieces;
}

/** The table of an object with these fields. */
export function structOf(pieces: Piece[]): Shape & { uses: Feature[] } {
  const fields = flatten(pieces);
  const ambiguous = new Set(fields.map((field) => field.local ?? field.name)).size < fields.length;
  const uses: Feature[] = [];
  if (pieces.some((piece) => "choice" in piece)) uses.push(choices);
  if (ambiguous || fields.some((field) => field.any || field.group)) uses.push(routing);
  return { uses, fields: () => pieces };
}

/** The table of one repetition of a group. Only routing can tell where it ends. */
export function repetitionOf(pieces: Piece[]): Shape {
  const shape = structOf(pieces);
  if (!shape.uses.includes(routing)) shape.uses.push(routing);
  return shape;
}

/** The fields of a content model, with their keys. */
export function lowerContent(content: Particle | undefined, host: ContentHost): Piece[] {
  const simple = content && simplify(content, host);
  return simple ? assignKeys(piecesOf(simple, host)) : [];
}

/** Every field that stands for elements, also within repeated groups. */
export function leavesOf(pieces: Piece[]): Field[] {
  return flatten(pieces).flatMap((field) => field.group ? leavesOf(field.type.fields!()) : field);
}

/** Whether the children may come in any order. */
export function isUnordered(content: Particle | undefined): boolean {
  return content?.kind === "all" || content?.kind === "sequence" && content.particles.some(isUnordered);
}
