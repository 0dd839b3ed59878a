// Replaces some of a folder's files. No file system does that in one step, and a run may be killed between any two.
import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { namesIn, statusOf } from "./files.ts";

/** One step: a file gets this text, or with none is removed. */
export type Step = [name: string, text: string | undefined];

/** A file's text before and after; `undefined` where there is no such file. */
export interface Replacement {
  name: string;
  before: string | undefined;
  after: string | undefined;
}

/** A syntax error in any module. Compilers and engines show the line, and so say what to do. */
const UNFINISHED = "\nwsdl2ts was stopped while it wrote this folder; run it again\n";
const TEMPORARY_NAME = /^\..+\.wsdl2ts-[-\da-f]{36}\.tmp$/;
/** No run keeps a temporary file for this long. */
const ABANDONED_MS = 60_000;

/**
 * Steps between which an old file never works beside a new one. Each old file is first spoilt or removed, and only then
 * does the first new one arrive. A spoilt file keeps its text, from which the next run learns how the folder was made.
 */
export function stepsFor(replacements: Replacement[]): Step[] {
  const written = replacements.filter(({ after }) => after !== undefined);
  const removed = replacements.filter(({ after }) => after === undefined);
  // The first file turns from old to new in one step, so a change to a single file spoils nothing.
  const spoilt = written.slice(1).filter(({ before }) => before !== undefined);
  return [
    ...spoilt.map(({ name, before }): Step => [name, before + UNFINISHED]),
    ...removed.map(({ name }): Step => [name, undefined]),
    ...written.map(({ name, after }): Step => [name, after]),
  ];
}

/** Removes the temporary files that a killed run has left. */
function removeAbandoned(folder: string): void {
  for (const name of namesIn(folder).filter((name) => TEMPORARY_NAME.test(name))) {
    const modified = statusOf(join(folder, name))?.mtimeMs ?? Infinity;
    if (Date.now() - modified > ABANDONED_MS) rmSync(join(folder, name), { force: true });
  }
}

/**
 * Takes the steps in order, each atomically. All texts are on the disk before the first step, so that a full disk
 * leaves what was there whole. A link of such a name is replaced, and not followed.
 */
export function takeSteps(path: string, steps: Step[]): void {
  const folder = resolve(path);
  const planned = steps.map(([name, text]) => ({
    target: join(folder, name),
    temporary: join(folder, `.${name}.wsdl2ts-${crypto.randomUUID()}.tmp`),
    text,
  }));
  mkdirSync(folder, { recursive: true });
  removeAbandoned(folder);
  try {
    for (const { temporary, text } of planned) {
      if (text !== undefined) writeFileSync(temporary, text);
    }
    for (const { target, temporary, text } of planned) {
      if (text === undefined) rmSync(target, { force: true });
      else renameSync(temporary, target);
    }
  } finally {
    for (const { temporary } of planned) rmSync(temporary, { force: true });
  }
}
