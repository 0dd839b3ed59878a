// The tables' patterns, which are for the `v` flag, as JSON Schema has them: for the `u` flag, with no class in a class.
// They also keep to what RE2 takes, on which the validators of Go and of most API gateways are built.
import { entryOf } from "../objects.ts";

const V_FLAG_TOKEN = /\\[pPu]\{[^}]*\}|\\u[\da-f]{4}|\\[^]|\{\d+,?\d*\}|--|[^]/giu;
const GREATEST_CODE_POINT = 0x10ffff;
/** RE2 refuses a greater count, also as the product of counts that are nested. */
export const MAX_REPEATS = 1000;

/** One character of a class. RE2 has no `\u`, so a character that is not a control stands for itself. */
function classMember(codePoint: number): string {
  if (codePoint < 0x20 || (codePoint >= 0x7f && codePoint <= 0xa0)) {
    return `\\x${codePoint.toString(16).padStart(2, "0")}`;
  }
  return String.fromCodePoint(codePoint).replace(/[-[\\\]^]/, "\\$&");
}

function portableMember(token: string): string {
  if (token.startsWith("\\u")) return classMember(parseInt(token.replace(/[\\u{}]/g, ""), 16));
  // Only the `v` flag wants these escaped.
  return token.replace(/^\\([&!#%,:;<=>@`~])$/, "$1");
}

/** The members of the classes that were worked out, since that takes some milliseconds each. */
const listedClasses = /* @__PURE__ */ new Map<string, string>();

/** The ranges of all the characters that a pattern for one character matches. */
function listedMembers(source: string): string {
  const regex = RegExp(source, "u");
  let members = "";
  let start: number | undefined;
  for (let codePoint = 0; codePoint <= GREATEST_CODE_POINT + 1; codePoint++) {
    const isCharacter = codePoint <= GREATEST_CODE_POINT && (codePoint < 0xd800 || codePoint > 0xdfff);
    if (isCharacter && regex.test(String.fromCodePoint(codePoint))) start ??= codePoint;
    else if (start !== undefined) {
      members += classMember(start) + (start < codePoint - 1 ? `-${classMember(codePoint - 1)}` : "");
      start = undefined;
    }
  }
  return members;
}

/** Reads a class whose `[` has been taken from `tokens`, and gives a class that has no other inside. */
function flatClass(tokens: string[]): string {
  const negation = tokens.at(-1) === "^" ? tokens.pop()! : "";
  const listed = (source: string): string => entryOf(listedClasses, source, listedMembers);
  let members = "";
  for (let token = tokens.pop()!; token !== "]"; token = tokens.pop()!) {
    if (token === "--") {
      tokens.pop();
      members = listed(`(?!${flatClass(tokens)})[${members}]`);
    } else if (token === "[") {
      const inner = flatClass(tokens);
      members += inner.startsWith("[^") ? listed(inner) : inner.slice(1, -1);
    } else members += portableMember(token);
  }
  // RE2 has no empty class.
  return members ? `[${negation}${members}]` : `[${negation ? "" : "^"}\\s\\S]`;
}

/**
 * A pattern that matches the same whole texts. Only a count that RE2 would refuse is loosened, to any number of
 * repeats; `validate` still holds it.
 */
export function unicodePattern(source: string): string {
  const tokens = (source.match(V_FLAG_TOKEN) ?? []).reverse();
  let pattern = "";
  /** For each open group, the greatest product of counts in it so far. */
  const products = [1];
  /** That product for the atom that has just ended. */
  let latest = 1;
  while (tokens.length) {
    let token = tokens.pop()!;
    const counts = token.startsWith("{") ? token.match(/\d+/g)?.map(Number) : undefined;
    if (!counts) latest = token === ")" ? products.pop()! : 1;
    else if (latest * counts.at(-1)! > MAX_REPEATS) token = counts[0] ? "+" : "*";
    else latest *= counts.at(-1)! || 1;
    if (token === "(") products.push(1);
    else products.push(Math.max(products.pop()!, latest));
    pattern += token === "[" ? flatClass(tokens) : token;
  }
  return `^(?:${pattern})$`;
}
