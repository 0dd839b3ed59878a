// The files of one job of the command: made to fit the project, with the runtime where other folders expect it.
import { dirname, join } from "node:path";
import type { Run } from "../compile.ts";
import { printable } from "../diagnostics.ts";
import { emit } from "../generate.ts";
import type { Tables } from "../lower/mod.ts";
import { extensionOf, forwardedRuntime, type PrintOptions, sharedRuntime } from "../print/mod.ts";
import { displayPath } from "./files.ts";
import { clearOutput, updateFolder, writeRuntime } from "./output.ts";
import { fitProject } from "./project.ts";
import {
  forwardsRuntime,
  generatedStart,
  hasUsersRuntime,
  isRuntimeShared,
  runtimeAboveOf,
  runtimeFolderOf,
} from "./shared_runtime.ts";
import { mayRead, toolsAround } from "./tools.ts";

/** One WSDL and the folder for it. */
export interface FolderJob extends PrintOptions {
  out: string;
  /** The folder that it shares with other jobs, where `out` is a subfolder of that. */
  parent?: string;
}

/** A runtime.ts that a job needs in another folder. */
interface OuterRuntime {
  folder: string;
  text: string;
}

/** A job's files, and what was chosen for them. */
export interface JobOutput {
  files: Record<string, string>;
  runtimes: OuterRuntime[];
  notes: string[];
}

/** Where a job with no `runtime` option has its runtime. A folder that has its own keeps it. */
function runtimeLayoutOf({ out, parent, sharesRuntime }: FolderJob): Pick<FolderJob, "sharesRuntime" | "runtimeAbove"> {
  const mayBeAbove = parent !== undefined && !hasUsersRuntime(parent);
  if (mayBeAbove && forwardsRuntime(out)) return { runtimeAbove: true };
  if (sharesRuntime || isRuntimeShared(out, mayRead)) return { sharesRuntime: true };
  return { runtimeAbove: mayBeAbove && !generatedStart(out, "runtime.ts") };
}

function wholeRuntimeIn(folder: string): OuterRuntime {
  return { folder, text: sharedRuntime(toolsAround(folder, mayRead)) };
}

/** What must be in the folder that a job's `runtime` points into, unless the file there is the user's own. */
function importedRuntimesOf({ out, runtime }: FolderJob): OuterRuntime[] {
  const folder = runtimeFolderOf(out, runtime);
  if (!folder || !mayRead(folder) || hasUsersRuntime(folder)) return [];
  const above = mayRead(dirname(folder)) ? runtimeAboveOf(folder) : undefined;
  if (!above) return [wholeRuntimeIn(folder)];
  // The other folder stays as its own command wrote it, and both folders get the same classes.
  return [wholeRuntimeIn(dirname(folder)), { folder, text: forwardedRuntime(above, toolsAround(folder, mayRead)) }];
}

/** The files for a job, made to fit the project around its folder. */
export async function filesFor(job: FolderJob, tables: Tables, run?: Run): Promise<JobOutput> {
  const { notes, ...fit } = await fitProject(job, mayRead);
  const layout = job.runtime ? {} : runtimeLayoutOf(job);
  const files = await emit(tables, { ...job, ...fit, ...layout }, run);
  if (job.parent && generatedStart(job.parent, "mod.ts")) {
    const [from, to] = [join(job.parent, "mod.ts"), join(job.parent, "<name>", "mod.ts")].map(displayPath);
    notes.push(`With several WSDLs, each has a folder of its own: change imports of ${from} to ${to}`);
  }
  if (!layout.runtimeAbove) return { files, runtimes: importedRuntimesOf(job), notes: notes.map(printable) };

  const { "runtime.ts": text, ...others } = files;
  if (forwardsRuntime(job.out)) {
    others["runtime.ts"] = forwardedRuntime(`../runtime${extensionOf(fit.importExtension)}`, fit.tools);
  }
  return { files: others, runtimes: [{ folder: job.parent!, text: text! }], notes: notes.map(printable) };
}

/** Brings a job's folder up to date, and returns the paths that differed. */
export function writeJob({ out, parent }: FolderJob, { files, runtimes }: JobOutput, check = false): string[] {
  const within = (folder: string, names: string[]): string[] => names.map((name) => join(folder, name));
  return [
    ...within(out, updateFolder(out, files, check)),
    ...runtimes.flatMap(({ folder, text }) => within(folder, writeRuntime(folder, text, check))),
    // A lone WSDL's files lie in the parent itself, and would go stale there.
    ...parent ? within(parent, clearOutput(parent, check, isRuntimeShared(parent, mayRead))) : [],
  ];
}
