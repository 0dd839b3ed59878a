// Changes to content models. Types share particles with their bases and groups, so each change makes new ones.
import { isUnordered } from "../lower/content.ts";
import type { Element, Particle } from "../resolve/model.ts";

/** A particle that stands for elements, rather than a group of particles. */
export type Leaf = Extract<Particle, { kind: "element" | "any" }>;

/** An element and all that may stand in its place. */
export function withSubstitutes(element: Element): Element[] {
  return [element, ...element.substitutes.flatMap(withSubstitutes)];
}

/** The leaves of a content model, in order. */
export function leafParticles(content: Particle | undefined): Leaf[] {
  if (!content) return [];
  return "particles" in content ? content.particles.flatMap(leafParticles) : [content];
}

/** A content model in which each leaf that `isMeant` has gone through `change`. */
export function changeLeaves(
  content: Particle,
  isMeant: (leaf: Leaf) => boolean,
  change: (leaf: Leaf) => Leaf,
): Particle {
  if (!("particles" in content)) return isMeant(content) ? change(content) : content;
  const [only, other] = content.particles;
  // A group around one element has made it optional or an array, which must be open to change too.
  if (only && !other && leafParticles(only).length === 1 && leafParticles(only).every(isMeant)) {
    // Never, any number of times, is never; but 0 * Infinity is NaN.
    const max = only.max && content.max ? only.max * content.max : 0;
    return changeLeaves({ ...only, min: only.min * content.min, max }, isMeant, change);
  }
  return { ...content, particles: content.particles.map((particle) => changeLeaves(particle, isMeant, change)) };
}

/** The pieces of a content model that come one after another, or in any order. */
function piecesIn(content: Particle | undefined): Particle[] {
  if (!content) return [];
  const isPlain = (content.kind === "sequence" || content.kind === "all") && content.min === 1 && content.max === 1;
  return isPlain ? content.particles.flatMap(piecesIn) : [content];
}

/** A group with the particle next to the anchor, where a sequence goes on past that; else the very same group. */
function insertBetween(
  group: Particle,
  added: Particle,
  isAnchor: (leaf: Leaf) => boolean,
  side: "before" | "after",
): Particle {
  if (!("particles" in group)) return group;
  const particles = group.particles.map((particle) => insertBetween(particle, added, isAnchor, side));
  if (particles.some((particle, i) => particle !== group.particles[i])) return { ...group, particles };
  const anchor = particles.findIndex((particle) => leafParticles(particle).some(isAnchor));
  const at = side === "after" ? anchor + 1 : anchor;
  const isInside = group.kind === "sequence" && at > 0 && at < particles.length;
  return isInside ? { ...group, particles: [...particles.slice(0, at), added, ...particles.slice(at)] } : group;
}

/**
 * A content model with one more particle: before or after the piece that holds the leaf which `isAnchor`, or first
 * where there is none. It goes inside a choice or a group only to stand between two of its elements.
 */
export function insertParticle(
  content: Particle | undefined,
  added: Particle,
  isAnchor: (leaf: Leaf) => boolean,
  side: "before" | "after",
): Particle {
  const particles = piecesIn(content);
  const holdsAnchor = (piece: Particle): boolean => leafParticles(piece).some(isAnchor);
  const inPlace = particles.map((piece) => insertBetween(piece, added, isAnchor, side));
  if (inPlace.some((piece, i) => piece !== particles[i])) {
    return { kind: isUnordered(content) ? "all" : "sequence", particles: inPlace, min: 1, max: 1 };
  }
  const at = side === "after" ? particles.findLastIndex(holdsAnchor) + 1 : particles.findIndex(holdsAnchor);
  particles.splice(at < 0 ? 0 : at, 0, added);
  return { kind: isUnordered(content) ? "all" : "sequence", particles, min: 1, max: 1 };
}
