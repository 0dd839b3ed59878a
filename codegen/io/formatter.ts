import { readFileSync } from "node:fs";
import type { Format } from "../print/mod.ts";

/** Marks the place between two declarations that are formatted together. No generated text can hold it on a line of its own. */
const SEPARATOR = "\n// --\n";
const BATCH = 16_384;
const LINE_WIDTH = 120;
const MAX_CACHED = 100_000;
/** The lines of a plain interface. */
const COMMENT_OR_END = /^ *(\/?\*|\}$)/;
const HEAD_OR_PROPERTY = /^(export interface \S+ \{| {2}[^ {]+: [^{]*;)$/;
/** dprint's time doubles with each level of nested brackets, so deeper declarations stay as they were printed. */
const MAX_NESTING = 8;

let loaded: Promise<(text: string) => string> | undefined;

async function loadDprint(): Promise<(text: string) => string> {
  const [{ createFromBuffer }, plugin] = await Promise.all([import("@dprint/formatter"), import("@dprint/typescript")]);
  const formatter = createFromBuffer(new Uint8Array(readFileSync((plugin.default ?? plugin).getPath())));
  formatter.setConfig({ lineWidth: LINE_WIDTH, indentWidth: 2 }, { quoteProps: "preserve" });
  return (fileText) => formatter.formatText({ filePath: "generated.ts", fileText });
}

/** An interface of short lines that hold one property or comment each, which dprint would leave as it is. */
function isPlain(declaration: string): boolean {
  return declaration.endsWith("\n}") &&
    declaration.split("\n").every((line) =>
      COMMENT_OR_END.test(line) || line.length <= LINE_WIDTH && HEAD_OR_PROPERTY.test(line)
    );
}

function nestingOf(declaration: string): number {
  let [depth, deepest] = [0, 0];
  for (const [token] of declaration.matchAll(/\/\*[^]*?\*\/|"(?:[^"\\]|\\.)*"|[<>{}]/g)) {
    if (token === "<" || token === "{") depth++;
    else if (token === ">" || token === "}") depth--;
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}

/** Declarations in groups of about `BATCH` characters, each of which is formatted in one call. */
function batchesOf(declarations: string[]): string[][] {
  const batches: string[][] = [];
  let room = 0;
  for (const declaration of declarations) {
    if (room <= 0) {
      batches.push([]);
      room = BATCH;
    }
    batches.at(-1)!.push(declaration);
    room -= declaration.length;
  }
  return batches;
}

/** A formatter. `cache` keeps its results, so that a later run formats only the declarations that changed. */
export async function dprint(cache: Map<string, string> = new Map()): Promise<Format> {
  const formatText = await (loaded ??= loadDprint());
  if (cache.size > MAX_CACHED) cache.clear();
  return (declarations) => {
    const pending = declarations.filter((declaration) =>
      !cache.has(declaration) && !isPlain(declaration) && nestingOf(declaration) <= MAX_NESTING
    );
    for (const batch of batchesOf(pending)) {
      formatText(batch.join(SEPARATOR)).split(SEPARATOR).forEach((text, i) => cache.set(batch[i]!, text.trim()));
    }
    return declarations.map((declaration) => cache.get(declaration) ?? declaration);
  };
}
