import { startOf } from "../diagnostics.ts";
import { displayPath } from "../io/files.ts";
import { type Deliver, deliverFolder, type Outcome, perform } from "../jobs/perform.ts";
import type { Job } from "../jobs/plan.ts";
import { hasService, operationsOf } from "../lower/mod.ts";
import { counted, describeFailure, fail, out, paint, report, showDownloads } from "./terminal.ts";

/** Prints how a job has succeeded. */
export function printSuccess({ job, tables, delivery }: Outcome): void {
  const { service, vocabulary } = tables!;
  // The ports for SOAP 1.1 and 1.2 have the same operations, but others may have only the same names.
  const signatures = operationsOf(service).map(({ name, input: { parts: [part] } }) =>
    `${name} ${part?.ns} ${part?.local}`
  );
  const contents = [
    ...hasService(tables!) ? [counted(new Set(signatures).size, "operation")] : [],
    ...vocabulary ? [counted(vocabulary.elements.length, "element")] : [],
  ];
  const what = `${displayPath(job.out)} (${contents.join(", ")})`;
  delivery!.notes.forEach(out);
  out(delivery!.written.length ? `${paint("green", "Generated")} ${what}` : `Up to date: ${what}`);
}

/** Generates, or with `check` compares, each job. One that fails does not stop the others. */
export async function runGenerate(jobs: Job[], check: boolean): Promise<number> {
  const deliver: Deliver = (job, compiled, run) => deliverFolder(job, compiled, run, check);
  let status = 0;
  for (const job of jobs) {
    const outcome = await perform(job, deliver, { observer: showDownloads });
    report(outcome.diagnostics);
    if (!outcome.delivery) {
      status = 1;
      fail(describeFailure(outcome.failure));
    } else if (check && outcome.delivery.written.length) {
      status = 1;
      const message = "is out of date; run again without --check";
      report(outcome.delivery.written.map((path) => ({ severity: "error", message, ...startOf(displayPath(path)) })));
    } else printSuccess(outcome);
  }
  return status;
}
