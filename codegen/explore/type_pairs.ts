// Compares the types of two versions in pairs, and traces each difference to the type whose definition changed.
import { entryOf, memo } from "../../runtime/objects.ts";
import type { Shape } from "../../runtime/tables.ts";
import type { Tables } from "../lower/mod.ts";
import type { Type } from "../resolve/model.ts";
import type { Change } from "./causes.ts";
import { compareTypes, type Finding } from "./compare_types.ts";

/** What a comparison looks at. */
export type Version = Pick<Tables, "service" | "vocabulary" | "ids" | "types">;

/** A change, before it has a subject. */
export type Found = Omit<Change, "subject">;

/** How the compared types travel: whether the client writes them, and whether in SOAP encoding. */
interface Direction {
  sent: boolean;
  encoded: boolean;
}

/** An old and a new type, compared. */
interface Pair {
  before: Shape;
  after: Shape;
  findings: Finding[];
  children: Array<[key: string, pair: Pair]>;
  parents: Pair[];
  /** The pair, or a pair below it, has findings. */
  changed: boolean;
}

/** Where a pair was reached. Each path is empty or ends in a dot. */
interface Place {
  path: string;
  /** The nearest pair at or above this one that is one declared type in both versions, if any. */
  owner: Pair | undefined;
  pathInOwner: string;
}

/** The name under which types.ts declares a type, if it does. */
export function declaredName({ ids }: Version, shape: Shape): string | undefined {
  const id = ids.get(shape);
  return id?.startsWith("$") ? undefined : id;
}

/** Each type that types.ts declares, by its name there. */
export const declaredTypes: (version: Version) => Map<string, Shape> = memo((version) =>
  new Map([...version.ids].filter(([, id]) => !id.startsWith("$")).map(([shape, id]) => [id, shape]))
);

const shapesByType = memo(({ types }: Version) =>
  new Map<Type, Shape>([...types].map(([shape, type]) => [type, shape]))
);

/** The tables of the types that a type derives from, the most basic first. */
function ancestorsOf(version: Version, shape: Shape): Shape[] {
  const type = version.types.get(shape);
  const ancestors: Shape[] = [];
  for (let base = type?.kind === "complex" ? type.base : undefined; base; base = base.base) {
    const ancestor = shapesByType(version).get(base);
    if (ancestor) ancestors.unshift(ancestor);
  }
  return ancestors;
}

function describe(finding: Finding, path: string): string {
  return finding.text(path).replace(/^itself /, "");
}

/** Compares each pair of types once, however many operations reach it. */
export class Pairs {
  readonly #pairs = new Map<Shape, Map<Shape, Pair>>();
  /** The differences of each base type by its new table, as text. */
  readonly #baseFindings = new Map<Shape, Set<string>>();
  readonly #before: Version;
  readonly #after: Version;
  readonly #direction: Direction;

  constructor(before: Version, after: Version, direction: Direction) {
    this.#before = before;
    this.#after = after;
    this.#direction = direction;
  }

  /** Each old type with a new type that has taken its place somewhere. */
  compared(): Array<[before: Shape, after: Shape]> {
    return [...this.#pairs].flatMap(([before, pairs]) =>
      [...pairs.keys()].map((after): [Shape, Shape] => [before, after])
    );
  }

  /** The differences at and below a pair, each at its shortest path. */
  findings(before: Shape, after: Shape): Found[] {
    const places = new Map<Pair, Place>();
    places.set(this.#compareAll(before, after), { path: "", owner: undefined, pathInOwner: "" });
    for (const [pair, place] of places) {
      for (const [key, child] of pair.children) {
        if (child.changed && !places.has(child)) places.set(child, this.#placeBelow(place, key, child));
      }
    }
    return [...places].flatMap(([pair, place]) =>
      pair.findings.map((finding) => {
        const cause = this.#causeOf(finding, place);
        return { message: describe(finding, place.path), breaking: finding.breaking, ...cause && { cause } };
      })
    );
  }

  /** Compares two types and all below them, and marks the pairs that lead to a difference. */
  #compareAll(before: Shape, after: Shape): Pair {
    const fresh: Pair[] = [];
    const root = this.#pairOf(before, after, fresh);
    for (const pair of fresh) {
      const { findings, children } = compareTypes(
        pair.before,
        pair.after,
        this.#direction.sent,
        this.#direction.encoded,
      );
      pair.findings = findings;
      pair.children = children.map(([key, old, now]) => [key, this.#pairOf(old, now, fresh)]);
      for (const [, child] of pair.children) child.parents.push(pair);
    }
    const changed = new Set(
      fresh.filter((pair) => pair.findings.length || pair.children.some(([, child]) => child.changed)),
    );
    for (const pair of changed) {
      pair.changed = true;
      for (const parent of pair.parents) if (!parent.changed) changed.add(parent);
    }
    return root;
  }

  #pairOf(before: Shape, after: Shape, fresh: Pair[]): Pair {
    const known = entryOf(this.#pairs, before, () => new Map<Shape, Pair>());
    // Two properties that both change from int to long are two changes. Such types have nothing below them.
    const isReplacedBuiltIn = before.name !== after.name && !before.ns && !before.fields && !before.members;
    if (known.has(after) && !isReplacedBuiltIn) return known.get(after)!;
    const pair: Pair = { before, after, findings: [], children: [], parents: [], changed: false };
    known.set(after, pair);
    fresh.push(pair);
    return pair;
  }

  /** Whether a pair is one declared type in both versions, under the same name or a new one. */
  #isOneType({ before, after }: Pair): boolean {
    const [was, is] = [declaredName(this.#before, before), declaredName(this.#after, after)];
    if (was === undefined || is === undefined) return false;
    return was === is || !declaredTypes(this.#after).has(was);
  }

  #placeBelow({ path, owner, pathInOwner }: Place, key: string, child: Pair): Place {
    const step = key ? `${key}.` : "";
    if (this.#isOneType(child)) return { path: path + step, owner: child, pathInOwner: "" };
    return { path: path + step, owner, pathInOwner: pathInOwner + step };
  }

  /** What differs in a base type, down to the types of its own properties. */
  #findingsOfBase(base: Shape): Set<string> {
    return entryOf(this.#baseFindings, base, () => {
      const old = declaredTypes(this.#before).get(declaredName(this.#after, base) ?? "");
      if (!old) return new Set<string>();
      const root = this.#compareAll(old, base);
      const inProperties = root.children.filter(([, child]) => !this.#isOneType(child))
        .flatMap(([key, child]) => child.findings.map((finding) => describe(finding, `${key}.`)));
      return new Set([...root.findings.map((finding) => describe(finding, "")), ...inProperties]);
    });
  }

  /** A table repeats all that its type inherits, so the cause is the most basic type with the same difference. */
  #causeOf(finding: Finding, { owner, pathInOwner }: Place): Change["cause"] {
    if (!owner) return undefined;
    const message = describe(finding, pathInOwner);
    const base = ancestorsOf(this.#after, owner.after).find((each) => this.#findingsOfBase(each).has(message));
    return { type: declaredName(this.#after, base ?? owner.after)!, message };
  }
}
