// The patterns of tables: XML Schema's regular expressions, written as JavaScript's for the `v` flag. They have groups,
// alternatives, repetitions and classes, and nothing that an automaton cannot do.

/** A pattern's structure. A `character` is the source of a pattern for exactly one. */
export type PatternNode =
  | { character: string }
  | { branches: PatternNode[][] }
  | { repeated: PatternNode; min: number; max: number };

const PATTERN_TOKEN = /\(\?:|\\[pP]\{[^}]*\}|\{\d+(?:,\d*)?\}|\\[^]|[^]/gu;
const QUANTIFIERS: Record<string, string> = { "?": "{0,1}", "*": "{0,}", "+": "{1,}" };

/** Reads a pattern that is known to be well-formed. */
export function parsePattern(source: string): PatternNode {
  const tokens = (source.match(PATTERN_TOKEN) ?? []).reverse();

  function readClass(): string {
    let text = "[";
    while (tokens.at(-1) !== "]") {
      const token = tokens.pop()!;
      text += token === "[" ? readClass() : token;
    }
    return text + tokens.pop();
  }

  function readPiece(): PatternNode {
    const token = tokens.pop()!;
    const atom = token === "(?:" ? readBranches() : { character: token === "[" ? readClass() : token };
    const next = tokens.at(-1) ?? "";
    const [, min, max = min] = /^\{(\d+)(?:,(\d*))?\}$/.exec(QUANTIFIERS[next] ?? next) ?? [];
    if (min === undefined) return atom;
    tokens.pop();
    // Some schemas ask for a lazy repetition, which matches the same texts.
    if (tokens.at(-1) === "?") tokens.pop();
    return { repeated: atom, min: Number(min), max: max ? Number(max) : Infinity };
  }

  /** Reads up to the end of the pattern, or of the group that is open. */
  function readBranches(): PatternNode {
    const branches: PatternNode[][] = [[]];
    while (tokens.length && tokens.at(-1) !== ")") {
      if (tokens.at(-1) !== "|") branches.at(-1)!.push(readPiece());
      else {
        tokens.pop();
        branches.push([]);
      }
    }
    tokens.pop();
    return { branches };
  }

  return readBranches();
}

/** An automaton has a state for each repetition that a count asks for. More than this many are not built. */
const MAX_AUTOMATON_STATES = 250_000;

function statesOf(node: PatternNode): number {
  if ("character" in node) return 1;
  if ("branches" in node) return node.branches.flat().reduce((sum, piece) => sum + statesOf(piece), 1);
  return (statesOf(node.repeated) + 1) * (node.max === Infinity ? node.min + 1 : node.max);
}

/** Whether the automaton for a pattern is of a size that can be built. */
export function isBuildable(source: string): boolean {
  return statesOf(parsePattern(source)) <= MAX_AUTOMATON_STATES;
}

/** A pattern much as its schema has it, for people to read. */
export function readablePattern(source: string): string {
  const shorter: Record<string, string> = { "\\p{Nd}": "\\d", "(?:": "(", "[^\\n\\r]": "." };
  return source.replace(/\\p\{Nd\}|\(\?:|\[\^\\n\\r\]|\\[^]/g, (token) => shorter[token] ?? token);
}
