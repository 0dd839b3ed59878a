const PREFERRED = ["1", "A", "a", "0"];
const ALPHABET = [..."23456789BCDEFGHIJKLMNOPQRSTUVWXYZbcdefghijklmnopqrstuvwxyz"];

/** A character that a one-character pattern matches. */
function characterMatching(atom: string, variant: number): string {
  const pattern = RegExp(`^${atom}$`, "v");
  const likely = [PREFERRED[variant >> 2 ? 3 : 0]!, ...PREFERRED, ...ALPHABET].find((character) =>
    pattern.test(character)
  );
  for (let code = 0x21; !likely && code < 0xd800; code++) {
    if (pattern.test(String.fromCharCode(code))) return String.fromCharCode(code);
  }
  return likely ?? " ";
}

/**
 * A text that a pattern from `translatePattern` matches. Each repetition is taken `stretch` times as far as it allows,
 * and `variant` picks among alternatives.
 */
export function textMatching(source: string, stretch: number, variant: number): string {
  const tokens = (source.match(/\(\?:|\\[pP]\{[^}]*\}|\{\d+(,\d*)?\}|\\[^]|[^]/gu) ?? []).reverse();

  function atom(): string {
    let text = tokens.pop()!;
    if (text === "(?:") return alternatives();
    for (let depth = +(text === "["); depth;) {
      const token = tokens.pop()!;
      depth += +(token === "[") - +(token === "]");
      text += token;
    }
    return characterMatching(text, variant);
  }

  function alternatives(): string {
    const branches = [""];
    while (tokens.length && tokens.at(-1) !== ")") {
      if (tokens.at(-1) === "|") {
        tokens.pop();
        branches.push("");
        continue;
      }
      const text = atom();
      const quantifier = /^[?*+{]/.test(tokens.at(-1) ?? "") ? tokens.pop()! : "{1}";
      const [min, max = min] = ({ "?": "0,1", "*": "0,", "+": "1," }[quantifier] ?? quantifier.slice(1, -1)).split(",");
      const count = Math.min(Math.max(+min!, stretch), max === "" ? Infinity : +max!, (1 << 20) / (text.length || 1));
      branches[branches.length - 1] += text.repeat(Math.max(count, 0));
    }
    tokens.pop();
    return branches[variant % branches.length]!;
  }

  return alternatives();
}
