import { join, resolve } from "node:path";
import { compile } from "../compile.ts";
import type { Diagnostic } from "../diagnostics.ts";
import { diffVersions, type Version } from "../explore/diff.ts";
import { statusOf } from "../io/files.ts";
import { filesFor, writeJob } from "../io/job_files.ts";
import { Watcher } from "../io/watcher.ts";
import type { ParseCache } from "../load/documents.ts";
import { CONFIG_FILES } from "./config.ts";
import { formatOutcome } from "./generate.ts";
import type { Job } from "./jobs.ts";
import { describeFailure, fail, formatChange, out, paint, report, showDownloads } from "./terminal.ts";

const MAX_CHANGES = 20;

/** What is kept of a job from one run to the next. */
interface State {
  /** The job as JSON, to notice a change in the config. */
  settings?: string;
  paths: Set<string>;
  /** When to run again unasked, if at all: to fetch its URLs, or to see whether its folder can now be written. */
  due?: number | undefined;
  /** The last run wrote its output. */
  ok?: boolean;
  /** The last good tables. */
  version?: Version;
  /** What the last run had to say, so that a poll does not repeat it. */
  said?: string;
  parsed: ParseCache;
  formatted: Map<string, string>;
}

async function regenerate(job: Job, state: State, watcher: Watcher, pollMs: number, isPoll: boolean): Promise<void> {
  const diagnostics: Diagnostic[] = [];
  const paths = new Set<string>();
  let downloads = false;
  const observer = {
    file(path: string): void {
      paths.add(path);
      watcher.add(path);
    },
    download(url: string): void {
      downloads = true;
      if (!isPoll) showDownloads.download!(url);
    },
  };
  const lines: string[] = [];
  let failure: string | undefined;
  let stage: "generating" | "writing" | "written" = "generating";
  let changed: string[] = [];
  try {
    const { tables } = await compile(job, { ...state, diagnostics, observer });
    const output = await filesFor(job, tables, state);
    stage = "writing";
    changed = writeJob(job, output);
    stage = "written";
    const changes = state.version && changed.length ? diffVersions(state.version, tables) : [];
    lines.push(
      ...changed.length ? output.notes : [],
      formatOutcome(job, tables, changed),
      ...changes.slice(0, MAX_CHANGES).map((change) => `  ${formatChange(change)}`),
    );
    if (changes.length > MAX_CHANGES) lines.push(`  and ${changes.length - MAX_CHANGES} more changes`);
    state.version = { service: tables.service, vocabulary: tables.vocabulary };
  } catch (error) {
    failure = describeFailure(error);
  }
  const said = JSON.stringify([diagnostics, failure]);
  if (!isPoll || changed.length || said !== state.said) {
    report(diagnostics);
    if (failure) fail(failure);
    lines.forEach(out);
  }
  const due = downloads || stage === "writing" ? Date.now() + pollMs : undefined;
  Object.assign(state, { paths, said, ok: !failure, due });
}

/** Regenerates for ever. `plan` is asked again at each turn, since the config or the folder may have changed. */
export async function runWatch(plan: () => Job[], configPath: string | undefined, pollMs: number): Promise<never> {
  const watcher = new Watcher();
  const configs = (configPath === undefined ? CONFIG_FILES : [configPath]).map((path) => resolve(path));
  const states = new Map<string, State>();
  let jobs: Job[] = [];
  let problem: string | undefined;
  let changed = new Set<string>();
  for (let first = true;; first = false) {
    for (const path of configs) watcher.add(path);
    try {
      jobs = plan();
      problem = undefined;
    } catch (error) {
      const failure = describeFailure(error);
      if (failure !== problem) fail(failure);
      problem = failure;
    }
    for (const key of states.keys()) if (!jobs.some((job) => job.out === key)) states.delete(key);
    for (const job of jobs) {
      const state: State = states.get(job.out) ?? { paths: new Set(), parsed: new Map(), formatted: new Map() };
      states.set(job.out, state);
      const edited = state.settings !== JSON.stringify(job) || [...changed].some((path) => state.paths.has(path));
      state.settings = JSON.stringify(job);
      const removed = state.ok && !statusOf(join(job.out, "mod.ts"));
      const isDue = state.due !== undefined && state.due <= Date.now();
      if (edited || removed || isDue) await regenerate(job, state, watcher, pollMs, !edited);
    }
    watcher.keep(new Set([...configs, ...[...states.values()].flatMap((state) => [...state.paths])]));
    if (first) out(paint("dim", "Watching for changes. Press Ctrl+C to stop."));
    changed = await watcher.next();
  }
}
