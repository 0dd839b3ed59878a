import { join } from "node:path";
import { compile, type Run } from "../compile.ts";
import { type Diagnostic, printable, startOf } from "../diagnostics.ts";
import { emit } from "../generate.ts";
import { displayPath } from "../io/files.ts";
import { clearOutput, writeOutput } from "../io/output.ts";
import { fitProject } from "../io/project.ts";
import { hasService, operationsOf, type Tables } from "../lower/mod.ts";
import type { Job } from "./jobs.ts";
import { isAllowed } from "../io/permissions.ts";
import { counted, describeFailure, fail, out, paint, report, showDownloads } from "./terminal.ts";

/** The line that says how a job ended. */
export function formatOutcome(job: Job, tables: Tables, changed: string[]): string {
  const { service, vocabulary } = tables;
  const contents = [
    ...hasService(tables) ? [counted(new Set(operationsOf(service).map(({ name }) => name)).size, "operation")] : [],
    ...vocabulary ? [counted(vocabulary.elements.length, "element")] : [],
  ];
  const what = `${displayPath(job.out)} (${contents.join(", ")})`;
  return changed.length ? `${paint("green", "Generated")} ${what}` : `Up to date: ${what}`;
}

/** The files for a job, made to fit the project around its folder, and what was chosen for that. */
export async function filesFor(
  job: Job,
  tables: Tables,
  run?: Run,
): Promise<{ files: Record<string, string>; notes: string[] }> {
  const { notes, ...fit } = await fitProject(job, (path) => isAllowed({ name: "read", path }));
  return { files: await emit(tables, { ...job, ...fit }, run), notes: notes.map(printable) };
}

/** Brings a job's folder up to date, and returns the paths that differed. */
export function writeJob(job: Job, files: Record<string, string>, check = false): string[] {
  const changed = writeOutput(job.out, files, { check }).map((name) => join(job.out, name));
  // A lone WSDL's files lie in the parent itself, and would go stale there.
  const { parent } = job;
  return parent ? [...changed, ...clearOutput(parent, check).map((name) => join(parent, name))] : changed;
}

/** Generates, or with `check` compares, each job. One that fails does not stop the others. */
export async function runGenerate(jobs: Job[], check: boolean): Promise<number> {
  let status = 0;
  for (const job of jobs) {
    const diagnostics: Diagnostic[] = [];
    try {
      const { tables } = await compile(job, { diagnostics, observer: showDownloads }).finally(() =>
        report(diagnostics)
      );
      const { files, notes } = await filesFor(job, tables);
      const changed = writeJob(job, files, check);
      if (!check && changed.length) notes.forEach(out);
      if (check && changed.length) {
        status = 1;
        const message = "is out of date; run again without --check";
        report(changed.map((path) => ({ severity: "error", message, ...startOf(displayPath(path)) })));
      } else out(formatOutcome(job, tables, changed));
    } catch (error) {
      status = 1;
      fail(describeFailure(error));
    }
  }
  return status;
}
