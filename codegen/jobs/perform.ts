// Runs one job, and gives all that came of it as data. The command, `watch` and the Vite plugin share this.
import { join } from "node:path";
import { compile, type Compiled, type Run } from "../compile.ts";
import type { Diagnostic } from "../diagnostics.ts";
import { filesFor, writeJob } from "../io/job_files.ts";
import type { Tables } from "../lower/mod.ts";
import type { Job } from "./plan.ts";

/** What was done with a compiled WSDL. */
export interface Delivery {
  /** The paths of the files that were written or removed. */
  written: string[];
  /** What was chosen for the project, to tell the user. */
  notes: string[];
  /** The paths of all the job's files. */
  paths: string[];
  /** The paths of the files that no longer are as they were delivered. */
  findAltered(): string[];
}

/** Does something with a compiled WSDL. */
export type Deliver = (job: Job, compiled: Compiled, run: Run) => Promise<Delivery>;

/** What came of a job. */
export interface Outcome {
  job: Job;
  /** The warnings and notes. */
  diagnostics: Diagnostic[];
  /** The files that were looked for, whether or not they exist. */
  paths: Set<string>;
  urls: Set<string>;
  /** Set where the WSDL compiled. */
  tables?: Tables;
  /** Set where the job succeeded. */
  delivery?: Delivery;
  /** What was thrown, where the job failed. */
  failure?: unknown;
}

/** Brings a job's folder up to date. With `check`, it only compares. */
export async function deliverFolder(job: Job, { tables }: Compiled, run: Run, check = false): Promise<Delivery> {
  const output = await filesFor(job, tables, run);
  const written = writeJob(job, output, check);
  const ownPaths = Object.keys(output.files).map((name) => join(job.out, name));
  return {
    written,
    notes: written.length ? output.notes : [],
    paths: [...ownPaths, ...output.runtimes.map(({ folder }) => join(folder, "runtime.ts"))],
    findAltered: () => writeJob(job, output, true),
  };
}

/** Compiles a job's WSDL and delivers it. This never throws. */
export async function perform(job: Job, deliver: Deliver, given: Run = {}): Promise<Outcome> {
  const outcome: Outcome = { job, diagnostics: [], paths: new Set(), urls: new Set() };
  const observer = {
    file(path: string): void {
      outcome.paths.add(path);
      given.observer?.file?.(path);
    },
    download(url: string): void {
      outcome.urls.add(url);
      given.observer?.download?.(url);
    },
  };
  const run = { ...given, diagnostics: outcome.diagnostics, observer };
  try {
    const compiled = await compile(job, run);
    outcome.tables = compiled.tables;
    outcome.delivery = await deliver(job, compiled, run);
  } catch (error) {
    outcome.failure = error;
  }
  return outcome;
}
