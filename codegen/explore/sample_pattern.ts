import { parsePattern, type PatternNode } from "../../runtime/patterns/syntax.ts";

const PREFERRED = [..."1Aa023456789BCDEFGHIJKLMNOPQRSTUVWXYZbcdefghijklmnopqrstuvwxyz"];
const FIRST_VISIBLE = 0x21;
const FIRST_SURROGATE = 0xd800;
const LONGEST_SAMPLE = 1 << 20;
/** How many ways `textMatching` has to choose among branches and characters. */
export const PATTERN_VARIANTS = 8;

/** A character that a one-character pattern matches. The later variants try a zero first. */
function characterMatching(source: string, variant: number): string {
  const pattern = RegExp(source, "v");
  const likely = [...variant < PATTERN_VARIANTS / 2 ? [] : ["0"], ...PREFERRED].find((character) =>
    pattern.test(character)
  );
  for (let code = FIRST_VISIBLE; !likely && code < FIRST_SURROGATE; code++) {
    if (pattern.test(String.fromCharCode(code))) return String.fromCharCode(code);
  }
  return likely ?? " ";
}

/**
 * A text that a pattern from `translatePattern` matches. Each repetition is taken `stretch` times as far as it allows,
 * and `variant` picks among alternatives.
 */
export function textMatching(source: string, stretch: number, variant: number): string {
  function textOf(node: PatternNode): string {
    if ("character" in node) return characterMatching(node.character, variant);
    if ("branches" in node) return node.branches[variant % node.branches.length]!.map(textOf).join("");
    const text = textOf(node.repeated);
    return text.repeat(Math.min(Math.max(node.min, stretch), node.max, LONGEST_SAMPLE / (text.length || 1)));
  }
  return textOf(parsePattern(source));
}
