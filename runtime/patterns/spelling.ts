// Finds the way to write a number or a boolean that a pattern allows.
import type { Automaton, Progress } from "./automaton.ts";

/** The shortest text, so far, that leads to each progress. */
type Texts = Map<Progress, string>;

/** No pattern that is meant for people pads a number with more zeros than this. */
const MAX_PADDING = 64;
/** How far the point is moved to either side of a number's digits, in search of a form with an exponent. */
const MAX_SHIFT = 20;

/** The spellings of values, tried against one automaton. Each method takes the texts before a piece to those after. */
class Speller {
  readonly #automaton: Automaton;

  constructor(automaton: Automaton) {
    this.#automaton = automaton;
  }

  /** Any one of `pieces`. */
  oneOf(texts: Texts, ...pieces: string[]): Texts {
    const result: Texts = new Map();
    for (const [progress, text] of texts) {
      for (const piece of pieces) keepShorter(result, this.#automaton.advance(progress, piece), text + piece);
    }
    return result;
  }

  /** Any number of zeros. */
  #zeros(texts: Texts): Texts {
    const padded = [texts];
    while (padded.length <= MAX_PADDING && padded.at(-1)!.size) padded.push(this.oneOf(padded.at(-1)!, "0"));
    return merged(padded);
  }

  #integer(texts: Texts, signs: string[], digits: string): Texts {
    return this.oneOf(this.#zeros(this.oneOf(texts, ...signs)), digits || "0");
  }

  /** A number with a point or without. `whole` and `fraction` have no zeros that do not count. */
  #decimal(texts: Texts, signs: string[], whole: string, fraction: string): Texts {
    const integer = this.#integer(texts, signs, whole);
    const bare = whole ? [] : this.#zeros(this.oneOf(this.oneOf(texts, ...signs), `.${fraction || "0"}`));
    const pointed = this.#zeros(this.oneOf(integer, `.${fraction}`));
    const usual = merged([...fraction ? [] : [integer], pointed]);
    // Only a pattern that insists gets a point with nothing before it.
    return new Map([...bare, ...usual]);
  }

  /** A number of these digits, of which `point` stand before the point. */
  #shifted(texts: Texts, signs: string[], digits: string, point: number): Texts {
    const padded = "0".repeat(Math.max(-point, 0)) + digits.padEnd(digits ? point : 0, "0");
    const at = Math.max(point, 0);
    return this.#decimal(texts, signs, padded.slice(0, at), digits && padded.slice(at));
  }

  /** A number, as the type called `name` can write it. */
  number(texts: Texts, text: string, name: string): Texts {
    const match = /^([+-]?)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i.exec(text);
    if (!match) return this.oneOf(texts, text);
    const [, sign, whole = "", fraction = "", exponent = "0"] = match;
    const significant = (whole + fraction).replace(/^0+/, "");
    const digits = significant.replace(/(?<!0)0+$/, "");
    const power = digits ? significant.length - fraction.length + Number(exponent) : 0;
    const isFloating = /float|double/.test(name);
    // Only a floating zero has a sign that counts.
    const signs = sign === "-" ? ["-"] : ["", "+", ...digits || isFloating ? [] : ["-"]];
    if (!isFloating && !name.includes("decimal")) return this.#integer(texts, signs, significant);

    const forms = [this.#shifted(texts, signs, digits, power)];
    if (!isFloating) return merged(forms);
    // The usual form, with one digit before the point, goes first and so wins among those of its length.
    const points = Array.from({ length: digits.length + 2 * MAX_SHIFT }, (_, i) => i - MAX_SHIFT);
    for (const point of [1, ...points]) {
      const left = digits ? power - point : 0;
      const mantissa = this.oneOf(this.#shifted(texts, signs, digits, point), "E", "e");
      forms.push(this.#integer(mantissa, left < 0 ? ["-"] : ["", "+", ...left ? [] : ["-"]], `${Math.abs(left)}`));
    }
    return merged(forms);
  }
}

function keepShorter(texts: Texts, progress: Progress, text: string): void {
  const isAlive = progress.accepts || progress.states.length > 0;
  if (isAlive && text.length < (texts.get(progress)?.length ?? Infinity)) texts.set(progress, text);
}

function merged(all: Texts[]): Texts {
  const result: Texts = new Map();
  for (const texts of all) for (const [progress, text] of texts) keepShorter(result, progress, text);
  return result;
}

/** The shortest spelling that `automaton` matches of a value, or of a list of them, which is otherwise written `text`. */
export function spelling(automaton: Automaton, value: unknown, text: string, typeName: string): string | undefined {
  const speller = new Speller(automaton);
  const items: unknown[] = Array.isArray(value) ? value : [value];
  const words = Array.isArray(value) ? text.split(" ") : [text];
  let texts: Texts = new Map([[automaton.start, ""]]);
  items.forEach((item, i) => {
    const word = words[i]!;
    const isNumber = typeof item === "string" ? /decimal|long|integer/i.test(typeName) : typeof item !== "object";
    if (i) texts = speller.oneOf(texts, " ");
    if (typeof item === "boolean") texts = speller.oneOf(texts, `${item}`, item ? "1" : "0");
    else texts = isNumber ? speller.number(texts, word, typeName) : speller.oneOf(texts, word);
  });
  return [...texts].filter(([{ accepts }]) => accepts).map(([, each]) => each).sort((a, b) => a.length - b.length)[0];
}
