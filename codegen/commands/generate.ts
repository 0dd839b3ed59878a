import { join } from "node:path";
import { compile } from "../compile.ts";
import { type Diagnostic, startOf } from "../diagnostics.ts";
import { emit } from "../generate.ts";
import { displayPath } from "../io/files.ts";
import { writeOutput } from "../io/output.ts";
import type { Tables } from "../lower/mod.ts";
import type { Job } from "./jobs.ts";
import { describeFailure, err, out, paint, report, showDownloads } from "./terminal.ts";

/** The line that says how a job ended. */
export function formatOutcome(job: Job, tables: Tables, changed: string[]): string {
  const count = new Set(tables.service.ports.flatMap((port) => port.operations.map(({ name }) => name))).size;
  const what = `${displayPath(job.out)} (${count} operation${count === 1 ? "" : "s"})`;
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
      const changed = writeOutput(job.out, await emit(tables, job), { check });
      if (check && changed.length) {
        status = 1;
        const message = "is out of date; run again without --check";
        report(changed.map((name) => ({ severity: "error", message, ...startOf(displayPath(join(job.out, name))) })));
      } else out(formatOutcome(job, tables, changed));
    } catch (error) {
      status = 1;
      err(describeFailure(error));
    }
  }
  return status;
}
