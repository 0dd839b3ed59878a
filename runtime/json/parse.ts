// Parses JSON from anybody: within a depth, and without rounding a number.
import { DIGITS_THAT_FIT, WrittenNumber } from "./scalars.ts";

/** Whether JSON nests more deeply than `limit`. */
export function nestsDeeper(text: string, limit: number): boolean {
  let depth = 0;
  let isInString = false;
  for (let at = 0; at < text.length && depth <= limit; at++) {
    const character = text[at];
    if (character === '"') isInString = !isInString;
    else if (isInString) at += character === "\\" ? 1 : 0;
    else if (character === "[" || character === "{") depth++;
    else if (character === "]" || character === "}") depth--;
  }
  return depth > limit;
}

/** Throws a `SyntaxError` for what is not JSON, and for a long number on an engine that does not tell its source. */
export function parseExactly(text: string): unknown {
  let hasUnknownSource = false;
  const json = JSON.parse(text, (_, value, context?: { source?: string }) => {
    if (typeof value !== "number") return value;
    hasUnknownSource ||= !context;
    return context?.source && context.source !== `${value}` ? new WrittenNumber(context.source) : value;
  });
  const isRounded = (token: string): boolean =>
    token[0] !== '"' && token.length > DIGITS_THAT_FIT && token !== `${+token}`;
  if (hasUnknownSource && text.match(/"[^"\\]*(?:\\.[^"\\]*)*"|[-\d][-+.\deE]*/g)!.some(isRounded)) {
    throw new SyntaxError("a number has too many digits; write it as a string");
  }
  return json;
}
