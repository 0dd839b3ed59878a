import { compile } from "../compile.ts";
import { type Diagnostic, startOf } from "../diagnostics.ts";
import { displayPath } from "../io/files.ts";
import { filesFor, writeJob } from "../io/job_files.ts";
import { hasService, operationsOf, type Tables } from "../lower/mod.ts";
import type { Job } from "./jobs.ts";
import { counted, describeFailure, fail, out, paint, report, showDownloads } from "./terminal.ts";

/** The line that says how a job ended. */
export function formatOutcome(job: Job, tables: Tables, changed: string[]): string {
  const { service, vocabulary } = tables;
  // The ports for SOAP 1.1 and 1.2 have the same operations, but others may have only the same names.
  const signatures = operationsOf(service).map(({ name, input: { parts: [part] } }) =>
    `${name} ${part?.ns} ${part?.local}`
  );
  const contents = [
    ...hasService(tables) ? [counted(new Set(signatures).size, "operation")] : [],
    ...vocabulary ? [counted(vocabulary.elements.length, "element")] : [],
  ];
  const what = `${displayPath(job.out)} (${contents.join(", ")})`;
  return changed.length ? `${paint("green", "Generated")} ${what}` : `Up to date: ${what}`;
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
      const output = await filesFor(job, tables);
      const changed = writeJob(job, output, check);
      if (!check && changed.length) output.notes.forEach(out);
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
