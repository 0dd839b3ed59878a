// Matches patterns in time that is linear in the text, which a backtracking engine cannot promise. It is Thompson's
// construction, run on sets of states that are remembered as they are reached.
import { entryOf } from "../objects.ts";
import { isBuildable, parsePattern, type PatternNode } from "./syntax.ts";

/** A state takes one character to `next[0]`, or with no `takes` leads to all of `next` at once. An end has no next. */
interface State {
  id: number;
  takes: RegExp | undefined;
  next: State[];
}

/** Where a text has led: the states that can take a character, and whether every pattern could end here. */
export interface Progress {
  states: State[];
  accepts: boolean;
  /** Where each character has led from here. */
  after: Map<string, Progress>;
}

/** What is remembered of sets of states is dropped at this size, so that no text can fill memory. */
const MAX_REMEMBERED = 100_000;

/** Tells the texts that match all of some patterns. */
export class Automaton {
  readonly #patterns: number;
  readonly #first: State[];
  readonly #classes = new Map<string, RegExp>();
  readonly #known = new Map<string, Progress>();
  #start: Progress | undefined;
  #states = 0;
  #remembered = 0;

  /** A pattern that is too large to build is left out. The generator has said so. */
  constructor(sources: string[]) {
    this.#first = sources.filter(isBuildable).map((source) => this.#build(parsePattern(source), this.#state([])));
    this.#patterns = this.#first.length;
  }

  #state(next: State[], takes?: RegExp): State {
    return { id: this.#states++, takes, next };
  }

  /** The state from which `node` leads to `next`. */
  #build(node: PatternNode, next: State): State {
    if ("character" in node) {
      return this.#state([next], entryOf(this.#classes, node.character, (source) => RegExp(source, "v")));
    }
    if ("branches" in node) {
      return this.#state(
        node.branches.map((pieces) => pieces.reduceRight((after, piece) => this.#build(piece, after), next)),
      );
    }
    const { repeated, min, max } = node;
    let start = next;
    if (max === Infinity) {
      start = this.#state([next]);
      start.next.push(this.#build(repeated, start));
    } else for (let count = min; count < max; count++) start = this.#state([next, this.#build(repeated, start)]);
    for (let count = 0; count < min; count++) start = this.#build(repeated, start);
    return start;
  }

  /** The progress before any text. */
  get start(): Progress {
    return this.#start ??= this.#progressFrom(this.#first);
  }

  #progressFrom(entered: State[]): Progress {
    const reached = new Set(entered);
    for (const { takes, next } of reached) if (!takes) next.forEach((state) => reached.add(state));
    const states = [...reached].filter(({ takes }) => takes);
    const accepts = [...reached].filter(({ next }) => !next.length).length === this.#patterns;
    this.#remembered += states.length + 1;
    if (this.#remembered > MAX_REMEMBERED) {
      this.#known.clear();
      this.#start = undefined;
      this.#remembered = 0;
    }
    const key = `${accepts} ${states.map(({ id }) => id).sort((a, b) => a - b)}`;
    return entryOf(this.#known, key, () => ({ states, accepts, after: new Map() }));
  }

  /** Where more text leads. */
  advance(progress: Progress, text: string): Progress {
    for (const character of text) {
      let next = progress.after.get(character);
      if (!next) {
        next = this.#progressFrom(
          progress.states.filter(({ takes }) => takes!.test(character)).map(({ next }) => next[0]!),
        );
        progress.after.set(character, next);
      }
      progress = next;
    }
    return progress;
  }

  matches(text: string): boolean {
    return this.advance(this.start, text).accepts;
  }
}
