// Seeded, so each run is the same. FUZZ_RUNS and FUZZ_SEED make a longer or a different one.
import fc from "fast-check";

const runs = Number(Deno.env.get("FUZZ_RUNS") ?? 3000);
export const settings = (share = 1) => ({
  seed: Number(Deno.env.get("FUZZ_SEED") ?? 1),
  numRuns: Math.ceil(runs * share),
});
export const cuts = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });

export function split(whole, sizes: number[]) {
  const pieces = [];
  for (let at = 0; at < whole.length;) pieces.push(whole.slice(at, at += sizes[pieces.length % sizes.length]));
  return pieces;
}

const NOISE = [
  "<",
  ">",
  "/",
  "&",
  ";",
  '"',
  "'",
  "=",
  " ",
  "\r",
  "\n",
  ":",
  "-",
  "--",
  "]]>",
  "<!--",
  "<?",
  "?>",
  "<![CDATA[",
  "&#0;",
  "&#x",
  "\0",
  "\uffff",
  "é",
  "×",
  "1",
  "xml",
  "xmlns",
  "<a>",
  "</a>",
  "<a/>",
  ' a="1"',
];
export const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom("", ...NOISE)), { maxLength: 3 });

export function mutate(source: string, changes: Array<[number, number, string]>): string {
  return changes.reduce(
    (characters, [at, count, insert]) => characters.toSpliced(at % (characters.length + 1), count, insert),
    [...source],
  ).join("");
}
