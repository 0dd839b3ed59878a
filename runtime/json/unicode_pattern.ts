// The tables' patterns, which are for the `v` flag, as JSON Schema has them: for the `u` flag, with no class in a class.
const CLASS_TOKEN = /\\[pPu]\{[^}]*\}|\\[^]|--|[^]/gu;

/** Reads a class whose `[` has been taken from `tokens`, and gives a pattern for one of its characters. */
function flatClass(tokens: string[]): string {
  const isNegated = tokens.at(-1) === "^" && !!tokens.pop();
  const nested: string[] = [];
  let own = "";
  let excluded = "";
  for (let token = tokens.pop()!; token !== "]"; token = tokens.pop()!) {
    if (token === "--") {
      tokens.pop();
      excluded = `(?!${flatClass(tokens)})`;
    } else if (token === "[") nested.push(flatClass(tokens));
    else own += token.replace(/^\\([&!#%,:;<=>@`~])$/, "$1");
  }
  if (!nested.length) return `[${isNegated ? "^" : ""}${own}]`;
  const any = `${excluded}(?:${[...own ? [`[${own}]`] : [], ...nested].join("|")})`;
  // A look-ahead is never gone back into, so classes that overlap cost no more than one does.
  return `(?:(?${isNegated ? "!" : "="}${any})[\\s\\S])`;
}

/** A pattern that matches the same whole texts. */
export function unicodePattern(source: string): string {
  const tokens = (source.match(CLASS_TOKEN) ?? []).reverse();
  let pattern = "";
  while (tokens.length) {
    const token = tokens.pop()!;
    pattern += token === "[" ? flatClass(tokens) : token;
  }
  return `^(?:${pattern})$`;
}
