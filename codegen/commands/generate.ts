import { join } from "node:path";
import { compile, type Run } from "../compile.ts";
import { type Diagnostic, printable, startOf } from "../diagnostics.ts";
import { emit } from "../generate.ts";
import { displayPath, statusOf } from "../io/files.ts";
import { clearOutput, writeOutput, writeRuntime } from "../io/output.ts";
import { fitProject } from "../io/project.ts";
import { generatedStart, isRuntimeShared, runtimeFolderOf } from "../io/shared_runtime.ts";
import { toolsAround } from "../io/tools.ts";
import { hasService, operationsOf, type Tables } from "../lower/mod.ts";
import { sharedRuntime } from "../print/mod.ts";
import type { Job } from "./jobs.ts";
import { isAllowed } from "../io/permissions.ts";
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

/** A job's files, and what was chosen for them. */
export interface JobOutput {
  files: Record<string, string>;
  /** A runtime.ts that the job needs in another folder. */
  runtime: { folder: string; text: string } | undefined;
  notes: string[];
}

const mayRead = (path: string): boolean => isAllowed({ name: "read", path });

/** Where a job with no `runtime` option has its runtime. A folder that has its own keeps it. */
function runtimeLayoutOf({ out, parent, sharesRuntime }: Job): Pick<Job, "sharesRuntime" | "runtimeAbove"> {
  if (sharesRuntime || isRuntimeShared(out, mayRead)) return { sharesRuntime: true };
  return { runtimeAbove: !!parent && !generatedStart(out, "runtime.ts") };
}

/** The whole runtime for the folder that a job's `runtime` points into, unless the file there is the user's own. */
function importedRuntimeOf({ out, runtime }: Job): JobOutput["runtime"] {
  const folder = runtimeFolderOf(out, runtime);
  if (!folder || !mayRead(folder)) return undefined;
  const isUsers = ["runtime.ts", "runtime.js", "runtime"].some((name) => statusOf(join(folder, name))) &&
    !generatedStart(folder, "runtime.ts");
  return isUsers ? undefined : { folder, text: sharedRuntime(toolsAround(folder, mayRead)) };
}

/** The files for a job, made to fit the project around its folder. */
export async function filesFor(job: Job, tables: Tables, run?: Run): Promise<JobOutput> {
  const { notes, ...fit } = await fitProject(job, mayRead);
  const layout = job.runtime ? {} : runtimeLayoutOf(job);
  const files = await emit(tables, { ...job, ...fit, ...layout }, run);
  if (job.parent && generatedStart(job.parent, "mod.ts")) {
    const [from, to] = [join(job.parent, "mod.ts"), join(job.parent, "<name>", "mod.ts")].map(displayPath);
    notes.push(`With several WSDLs, each has a folder of its own: change imports of ${from} to ${to}`);
  }
  const { "runtime.ts": text, ...others } = files;
  return layout.runtimeAbove
    ? { files: others, runtime: { folder: job.parent!, text: text! }, notes: notes.map(printable) }
    : { files, runtime: importedRuntimeOf(job), notes: notes.map(printable) };
}

/** Brings a job's folder up to date, and returns the paths that differed. */
export function writeJob({ out, parent }: Job, { files, runtime }: JobOutput, check = false): string[] {
  const within = (folder: string, names: string[]): string[] => names.map((name) => join(folder, name));
  return [
    ...within(out, writeOutput(out, files, { check })),
    ...runtime ? within(runtime.folder, writeRuntime(runtime.folder, runtime.text, check)) : [],
    // A lone WSDL's files lie in the parent itself, and would go stale there.
    ...parent ? within(parent, clearOutput(parent, check, isRuntimeShared(parent, mayRead))) : [],
  ];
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
