// What watch mode prints. The watching itself is that of the library's `watch`.
import { formatDiagnostic } from "../diagnostics.ts";
import { describeChanges } from "../explore/causes.ts";
import { displayPath } from "../io/files.ts";
import { deliverFolder } from "../jobs/perform.ts";
import { type Order, planJobs } from "../jobs/plan.ts";
import { type LoopOptions, type Update, WatchLoop } from "../jobs/watch_loop.ts";
import { printSuccess } from "./generate.ts";
import { counted, describeFailure, fail, formatChange, out, paint, report, showDownloads } from "./terminal.ts";

const MAX_CHANGES = 20;

/** The callbacks of a loop that prints to the terminal. `onSuccess` prints the line before a job's changes. */
export function printingUpdates(
  onSuccess: (update: Update) => void,
): Pick<LoopOptions, "onUpdate" | "onPlanFailure" | "onDrop" | "onDownload"> {
  /** The messages that still hold, by output folder. Jobs may share a document, and so a message. */
  const standing = new Map<string, string[]>();

  function onUpdate(update: Update): void {
    const known = new Set([...standing.values()].flat());
    const failure = update.delivery ? undefined : describeFailure(update.failure);
    standing.set(update.job.out, [...update.diagnostics.map(formatDiagnostic), ...failure ? [failure] : []]);
    report(update.diagnostics.filter((diagnostic) => !known.has(formatDiagnostic(diagnostic))));
    if (failure) {
      if (!known.has(failure)) fail(failure);
      return;
    }
    if (update.reason === "damage") out(`Another program changed ${displayPath(update.job.out)}`);
    onSuccess(update);
    const lines = describeChanges(update.changes);
    for (const line of lines.slice(0, MAX_CHANGES)) out(`  ${formatChange(line)}`);
    if (lines.length > MAX_CHANGES) out(`  and ${counted(lines.length - MAX_CHANGES, "more change")}`);
    const repeated = update.diagnostics.filter((each) =>
      each.severity === "warning" && known.has(formatDiagnostic(each))
    );
    if (repeated.length) out(paint("dim", `  with ${counted(repeated.length, "warning")} from above`));
  }

  return {
    onUpdate,
    onPlanFailure: (error) => fail(describeFailure(error)),
    onDrop: (folder) => standing.delete(folder),
    onDownload: showDownloads.download!,
  };
}

/** Regenerates until the process is stopped. */
export async function runWatch(order: Order, pollMs: number): Promise<number> {
  const loop = new WatchLoop({
    order,
    plan: planJobs,
    deliver: deliverFolder,
    pollMs,
    ...printingUpdates(printSuccess),
  });
  await loop.start();
  out(paint("dim", "Watching for changes. Press Ctrl+C to stop."));
  await loop.ended;
  return 0;
}
