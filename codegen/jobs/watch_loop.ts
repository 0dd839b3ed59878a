// Runs jobs again whenever their documents, their config or their own files change.
import { resolve } from "node:path";
import type { Run } from "../compile.ts";
import { startOf, WsdlError } from "../diagnostics.ts";
import { type Change, diffVersions, type Version } from "../explore/diff.ts";
import { displayPath } from "../io/files.ts";
import { fingerprintOf, Watcher } from "../io/watcher.ts";
import { CONFIG_FILES } from "./config.ts";
import { type Deliver, type Delivery, type Outcome, perform } from "./perform.ts";
import type { Job, Order } from "./plan.ts";

export const DEFAULT_POLL_MS = 2000;
/** Two watchers of one folder would undo each other's work for ever. So restoring stops at this many times in a row. */
const MAX_RESTORES = 5;
/** Restores are in a row while no more time than this lies between them. */
const RESTORE_GAP_MS = 3000;

/** Why a job runs: its input was edited, its files were changed by another program, or the poll is due. */
export type Reason = "edit" | "damage" | "poll";

/** The outcome of a job in watch mode. */
export interface Update extends Outcome {
  reason: Reason;
  /** What changed since the job last succeeded. */
  changes: Change[];
}

/** What to watch, and whom to tell. */
export interface LoopOptions {
  order: Order;
  /** Gives the jobs. It is called at each turn, since the config or a glob's matches may have changed. */
  plan(order: Order): Job[];
  deliver: Deliver;
  pollMs: number;
  /** Called with each outcome that has news. An error that stays the same is reported once. */
  onUpdate(update: Update): void;
  /** Called once with each new failure of `plan`. The jobs from before it go on. */
  onPlanFailure(failure: unknown): void;
  /** Called with the output folder of a job that has left the plan. What was said of the job no longer holds. */
  onDrop(out: string): void;
  /** Called when a download starts, other than a poll's. */
  onDownload?(url: string): void;
}

/** What is kept of a job from one run to the next. */
interface JobState {
  /** The job as JSON, to notice a change in the config. */
  settings: string;
  paths: Set<string>;
  /** When to run again unasked, if at all: to fetch the job's URLs, or to see whether its folder can now be written. */
  due?: number | undefined;
  /** The last good tables. */
  version?: Version;
  /** The diagnostics and the failure of the last run, as JSON. */
  said?: string;
  /** Set while the job's files are looked after. */
  delivery?: Delivery | undefined;
  /** The fingerprints of those files when they were last found intact. */
  fingerprints?: string | undefined;
  restores: number;
  restoredAt: number;
  caches: Pick<Run, "parsed" | "formatted">;
}

function newState(): JobState {
  const caches = { parsed: new Map(), formatted: new Map() };
  return { settings: "", paths: new Set(), restores: 0, restoredAt: 0, caches };
}

/** Whether another program, such as git, has changed or removed a job's files. */
function isDamaged(state: JobState, isNeighbours: (path: string) => boolean): boolean {
  if (!state.delivery) return false;
  const fingerprints = state.delivery.paths.map(fingerprintOf).join();
  if (fingerprints === state.fingerprints) return false;
  state.fingerprints = fingerprints;
  try {
    return !state.delivery.findAltered().every(isNeighbours);
  } catch {
    // Generating again reports what is in the way.
    return true;
  }
}

/** Counts a restore, and says whether there have been too many in a row. */
function isContested(state: JobState): boolean {
  const isInRow = Date.now() - state.restoredAt <= RESTORE_GAP_MS;
  state.restores = isInRow ? state.restores + 1 : 1;
  state.restoredAt = Date.now();
  return state.restores > MAX_RESTORES;
}

function refuseContestedFolder(job: Job): Promise<Delivery> {
  const message = "keeps being changed by another program, such as a second watcher; stop that, then save the WSDL";
  return Promise.reject(new WsdlError(message, startOf(displayPath(job.out))));
}

/** Watches from `start` until `close`. */
export class WatchLoop {
  readonly #options: LoopOptions;
  readonly #watcher = new Watcher();
  readonly #configPaths: string[];
  /** By output folder. */
  readonly #states = new Map<string, JobState>();
  /** For each file that the loop has written: the job that wrote it last, and the fingerprint that it left. */
  readonly #writes = new Map<string, { state: JobState; fingerprint: string }>();
  #jobs: Job[] = [];
  #planFailure: string | undefined;
  #isClosed = false;
  /** Settles once the loop has ended. It rejects if a callback throws. */
  ended: Promise<void> = Promise.resolve();

  constructor(options: LoopOptions) {
    this.#options = options;
    const { config, folder = "." } = options.order;
    this.#configPaths = config === undefined ? CONFIG_FILES.map((name) => resolve(folder, name)) : [resolve(config)];
  }

  /** Runs each job once, and then goes on watching in the background. */
  async start(): Promise<void> {
    try {
      await this.#turn(new Set());
    } catch (error) {
      this.#watcher.close();
      throw error;
    }
    this.ended = this.#loop().finally(() => this.#watcher.close());
  }

  /** Stops watching. It settles once a job that is under way has ended, so nothing is written afterwards. */
  close(): Promise<void> {
    this.#isClosed = true;
    this.#watcher.close();
    return this.ended;
  }

  async #loop(): Promise<void> {
    while (!this.#isClosed) {
      const changed = await this.#watcher.next();
      if (!this.#isClosed) await this.#turn(changed);
    }
  }

  #replan(): void {
    try {
      this.#jobs = this.#options.plan(this.#options.order);
    } catch (error) {
      const isNew = String(error) !== this.#planFailure;
      this.#planFailure = String(error);
      if (isNew) this.#options.onPlanFailure(error);
      return;
    }
    for (const [out, state] of this.#states) {
      if (!this.#jobs.some((job) => job.out === out)) {
        this.#states.delete(out);
        this.#options.onDrop(out);
      }
      // Whoever was told of the failure must learn that it is over.
      if (this.#planFailure !== undefined) Object.assign(state, { settings: "", said: "" });
    }
    this.#planFailure = undefined;
  }

  async #turn(changed: Set<string>): Promise<void> {
    for (const path of this.#configPaths) this.#watcher.add(path);
    this.#replan();
    for (const job of this.#jobs) {
      if (this.#isClosed) return;
      const state = this.#states.get(job.out) ?? newState();
      this.#states.set(job.out, state);
      const reason = this.#reasonToRun(job, state, changed);
      if (reason) await this.#run(job, state, reason);
    }
    const inputs = [...this.#states.values()].flatMap((state) => [...state.paths]);
    this.#watcher.keep(new Set([...this.#configPaths, ...inputs]));
  }

  /** Whether a file is as another job of this loop has left it. Jobs that share a file must not undo each other's work. */
  #isNeighbours(path: string, state: JobState): boolean {
    const write = this.#writes.get(path);
    return write !== undefined && write.state !== state && write.fingerprint === fingerprintOf(path);
  }

  #reasonToRun(job: Job, state: JobState, changed: Set<string>): Reason | undefined {
    if (state.settings !== JSON.stringify(job)) return "edit";
    if ([...changed].some((path) => state.paths.has(path))) return "edit";
    if (isDamaged(state, (path) => this.#isNeighbours(path, state))) return "damage";
    return state.due !== undefined && state.due <= Date.now() ? "poll" : undefined;
  }

  async #run(job: Job, state: JobState, reason: Reason): Promise<void> {
    const { deliver, pollMs, onDownload, onUpdate } = this.#options;
    const observer = {
      file: (path: string): void => this.#watcher.add(path),
      download(url: string): void {
        if (reason !== "poll") onDownload?.(url);
      },
    };
    if (reason === "edit") state.restores = 0;
    const givesUp = reason === "damage" && isContested(state);
    const outcome = await perform(job, givesUp ? refuseContestedFolder : deliver, { ...state.caches, observer });
    const { tables, delivery } = outcome;
    for (const path of delivery?.written ?? []) this.#writes.set(path, { state, fingerprint: fingerprintOf(path) });

    // A poll that writes nothing has nothing to compare, and a large service is slow to compare.
    const mayHaveChanged = delivery !== undefined && (reason === "edit" || delivery.written.length > 0);
    const changes = mayHaveChanged && state.version ? diffVersions(state.version, tables!) : [];
    const said = JSON.stringify([outcome.diagnostics, String(outcome.failure)]);
    const hasNews = mayHaveChanged || said !== state.said;
    const failedToWrite = tables !== undefined && !delivery;
    const shouldPoll = !givesUp && (outcome.urls.size > 0 || failedToWrite);

    state.settings = JSON.stringify(job);
    state.paths = outcome.paths;
    state.due = shouldPoll ? Date.now() + pollMs : undefined;
    state.said = said;
    state.delivery = delivery;
    state.fingerprints = undefined;
    if (delivery) state.version = tables!;
    if (hasNews && !this.#isClosed) onUpdate({ ...outcome, reason, changes });
  }
}
