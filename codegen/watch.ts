// Watch mode for programs, such as a build tool's plugin.
import { resolve } from "node:path";
import { type Diagnostic, startOf, WsdlError } from "./diagnostics.ts";
import type { Change } from "./explore/causes.ts";
import { locateSettings, type Settings } from "./jobs/option_table.ts";
import { deliverFolder, type Outcome, perform } from "./jobs/perform.ts";
import { type Order, planJobs } from "./jobs/plan.ts";
import { DEFAULT_POLL_MS, WatchLoop } from "./jobs/watch_loop.ts";
import { withPaths, type WithUrls } from "./locations.ts";
import type { GenerateOptions } from "./options.ts";
import { withoutSecrets, withoutSecretsIn } from "./source_name.ts";

/** The options of `watch`: the keys of a config's entry. Without `wsdl`, the project's config gives the WSDLs. */
export interface WatchOptions extends Omit<WithUrls<GenerateOptions>, "wsdl"> {
  /** One or more paths, globs or URLs. */
  wsdl?: string | URL | Array<string | URL>;
  /** The folder to write to. Several WSDLs get a subfolder each. Default: `generated`. */
  out?: string | URL;
  /** The file to take further options from, as with `--config`. */
  config?: string | URL;
  /** The folder that relative paths start from, and in which a config is looked for. Default: the current folder. */
  cwd?: string | URL;
  /** How often a URL is fetched again. Default: 2,000. */
  pollMs?: number;
}

/**
 * What came of generating one WSDL, or of reading a config that is wrong. A WSDL that is no longer named or matched
 * gets a last result, with nothing but `out`.
 */
export interface WatchResult {
  /** The output folder; `undefined` where the error is the config's. */
  out: string | undefined;
  /** Errors, warnings and notes. After an error, the folder keeps its last good files. */
  diagnostics: Diagnostic[];
  /** What changed since the last good result for this folder. */
  changes: Change[];
  /** The paths of the files that were written or removed. */
  written: string[];
  /** The paths and URLs that were read, or looked for. */
  sources: string[];
}

/** A running `watch`. */
export interface WatchHandle {
  /** Stops watching. Once this has settled, nothing more is written. */
  close(): Promise<void>;
}

/** `WatchOptions` with text for each location. */
type PlainOptions = Settings & { config?: string; cwd?: string };

function orderOf(options: WatchOptions): Order {
  const { config, cwd = ".", ...settings } = withPaths<object>(options) as PlainOptions;
  const folder = resolve(cwd);
  return { settings: locateSettings(settings, folder), config: config && resolve(folder, config), folder };
}

/** `file` stands in for the position of an error that has none. */
function diagnosticOf(failure: unknown, file: string): Diagnostic {
  if (failure instanceof WsdlError) return failure.diagnostic;
  const message = withoutSecretsIn(failure instanceof Error ? failure.message : String(failure));
  return { severity: "error", message, ...startOf(file) };
}

function resultOf({ job, diagnostics, paths, urls, delivery, failure }: Outcome, changes: Change[] = []): WatchResult {
  const choices = delivery?.notes.map((message): Diagnostic => ({ severity: "note", message, ...startOf(job.wsdl) }));
  return {
    out: job.out,
    diagnostics: [...diagnostics, ...choices ?? [diagnosticOf(failure, job.wsdl)]],
    changes,
    written: delivery?.written ?? [],
    sources: [...paths, ...[...urls].map(withoutSecrets)],
  };
}

function planFailureResult(failure: unknown, { config, folder }: Order): WatchResult {
  return {
    out: undefined,
    diagnostics: [diagnosticOf(failure, config ?? folder!)],
    changes: [],
    written: [],
    sources: [],
  };
}

/** Writes what `watch` would write first, and does not watch. */
export async function generateOnce(options: WatchOptions): Promise<WatchResult[]> {
  const order = orderOf(options);
  const results: WatchResult[] = [];
  try {
    for (const job of planJobs(order)) results.push(resultOf(await perform(job, deliverFolder)));
  } catch (failure) {
    results.push(planFailureResult(failure, order));
  }
  return results;
}

/**
 * Generates and writes as the command does, and again after each change, as `--watch` does. It resolves once the first
 * result of each WSDL is written. Bad input never rejects: it comes to `onResult` as a diagnostic, and an error that
 * stays the same comes once.
 */
export async function watch(
  options: WatchOptions = {},
  onResult?: (result: WatchResult) => void,
): Promise<WatchHandle> {
  const order = orderOf(options);
  const loop = new WatchLoop({
    order,
    plan: planJobs,
    deliver: deliverFolder,
    pollMs: options.pollMs ?? DEFAULT_POLL_MS,
    onUpdate: (update) => onResult?.(resultOf(update, update.changes)),
    onDrop: (out) => onResult?.({ out, diagnostics: [], changes: [], written: [], sources: [] }),
    onPlanFailure: (failure) => onResult?.(planFailureResult(failure, order)),
  });
  await loop.start();
  return { close: () => loop.close() };
}
