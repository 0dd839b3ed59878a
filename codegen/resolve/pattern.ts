// Translates XML Schema's regular expressions (part 2, appendix F) to JavaScript's, for the `v` flag.
/** NameStartChar and NameChar of XML 1.0, fifth edition, section 2.3. */
const NAME_START = ":A-Z_a-z\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\u02ff\\u0370-\\u037d\\u037f-\\u1fff\\u200c\\u200d" +
  "\\u2070-\\u218f\\u2c00-\\u2fef\\u3001-\\ud7ff\\uf900-\\ufdcf\\ufdf0-\\ufffd\\u{10000}-\\u{effff}";
const NAME = `${NAME_START}\\-.0-9\\xb7\\u0300-\\u036f\\u203f\\u2040`;
const CLASSES: Record<string, string> = {
  d: "\\p{Nd}",
  D: "\\P{Nd}",
  s: "[ \\t\\n\\r]",
  S: "[^ \\t\\n\\r]",
  w: "[\\p{L}\\p{M}\\p{N}\\p{S}]",
  W: "[\\p{P}\\p{Z}\\p{C}]",
  i: `[${NAME_START}]`,
  I: `[^${NAME_START}]`,
  c: `[${NAME}]`,
  C: `[^${NAME}]`,
  n: "\\n",
  r: "\\r",
  t: "\\t",
};

/** The Unicode blocks that schemas commonly name. JavaScript has no property for blocks. */
const BLOCKS = new Map([
  ["BasicLatin", "\\x00-\\x7f"],
  ["Latin-1Supplement", "\\x80-\\xff"],
  ["LatinExtended-A", "\\u0100-\\u017f"],
  ["LatinExtended-B", "\\u0180-\\u024f"],
  ["Greek", "\\u0370-\\u03ff"],
  ["Cyrillic", "\\u0400-\\u04ff"],
  ["Hebrew", "\\u0590-\\u05ff"],
  ["Arabic", "\\u0600-\\u06ff"],
  ["Thai", "\\u0e00-\\u0e7f"],
  ["LatinExtendedAdditional", "\\u1e00-\\u1eff"],
  ["GeneralPunctuation", "\\u2000-\\u206f"],
  ["CurrencySymbols", "\\u20a0-\\u20cf"],
  ["Hiragana", "\\u3040-\\u309f"],
  ["Katakana", "\\u30a0-\\u30ff"],
  ["CJKUnifiedIdeographs", "\\u4e00-\\u9fff"],
]);

/** One character, escaped as its place needs. */
function character(text: string, inClass: boolean): string {
  return (inClass ? /[-&!#%,:;<=>@`~$()*+./?[\\\]^{|}]/ : /[$()*+./?[\\\]^{|}]/).test(text) ? `\\${text}` : text;
}

function escape(token: string, inClass: boolean): string {
  const block = /^\\(p)\{Is(.*)\}$/i.exec(token);
  if (block) {
    if (!BLOCKS.has(block[2]!)) throw new SyntaxError("unknown block");
    return `[${block[1] === "P" ? "^" : ""}${BLOCKS.get(block[2]!)}]`;
  }
  const isCategory = /^\\p\{/i.test(token);
  return isCategory ? token : CLASSES[token[1]!] ?? character(token.slice(1), inClass);
}

/** A class whose `[` has been taken from `tokens`. */
function characterClass(tokens: string[]): string {
  let source = tokens.at(-1) === "^" ? tokens.pop()! : "";
  let canStartRange = false;
  let inRange = false;
  for (let token = tokens.pop(); token !== "]"; token = tokens.pop()) {
    if (token === undefined) throw new SyntaxError("unclosed class");
    if (token === "-" && tokens.at(-1) === "[") {
      tokens.pop();
      const subtracted = characterClass(tokens);
      tokens.pop();
      return `[[${source}]--${subtracted}]`;
    }
    const isRange: boolean = token === "-" && canStartRange && !/^(\]|\\[dswicp].*)$/i.test(tokens.at(-1) ?? "");
    if (isRange) source += token;
    else source += token[0] === "\\" ? escape(token, true) : character(token, true);
    canStartRange = !isRange && !inRange && !/^\\[dswicp]/i.test(token);
    inRange = isRange;
  }
  return `[${source}]`;
}

/** The same pattern in JavaScript, unanchored; `undefined` where it is malformed or names an unknown block. */
export function translatePattern(pattern: string): string | undefined {
  const tokens = (pattern.match(/\\[pP]\{[^}]*\}|\\[^]|[^]/gu) ?? []).reverse();
  let source = "";
  try {
    while (tokens.length) {
      const token = tokens.pop()!;
      if (token === "[") source += characterClass(tokens);
      else if (token[0] === "\\") source += escape(token, false);
      else if (token === ".") source += "[^\\n\\r]";
      else if (token === "(") source += "(?:";
      else source += "^$/]".includes(token) ? `\\${token}` : token;
    }
    RegExp(source, "v");
    return source;
  } catch {
    return undefined;
  }
}
