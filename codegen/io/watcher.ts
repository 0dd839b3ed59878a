import { type FSWatcher, watch } from "node:fs";
import { dirname, join } from "node:path";
import { statusOf } from "./files.ts";

/** Editors save in several steps; this is how long to wait for the last. */
const SETTLE_MS = 8;
/** Events miss a replaced folder, a link's target and network drives, so files are also looked at this often. */
const LOOK_MS = 400;
const CLOCK_TICK_MS = 20;

/** Text that changes whenever the file does. */
export function fingerprintOf(path: string): string {
  const status = statusOf(path);
  return status ? `${status.ino} ${status.size} ${status.mtimeMs} ${status.ctimeMs}` : "";
}

/** Tells which files have changed. It watches their folders, so a file may be replaced, deleted or not yet there. */
export class Watcher {
  #fingerprints = new Map<string, string>();
  #folders = new Map<string, { watcher: FSWatcher; inode: number }>();
  #changed = new Set<string>();
  #wake: (() => void) | undefined;
  #isClosed = false;

  /** Watches a path from now on. Call it before reading the file, so that no change falls in between. */
  add(path: string): void {
    if (this.#isClosed) return;
    if (!this.#fingerprints.has(path)) this.#fingerprints.set(path, fingerprintOf(path));
    this.#watchFolder(dirname(path));
  }

  /** Stops watching all but these paths. */
  keep(paths: Set<string>): void {
    for (const path of this.#fingerprints.keys()) if (!paths.has(path)) this.#fingerprints.delete(path);
    const folders = new Set([...paths].map((path) => dirname(path)));
    for (const [folder, { watcher }] of this.#folders) {
      if (folders.has(folder)) continue;
      watcher.close();
      this.#folders.delete(folder);
    }
  }

  /** Stops watching for good, and ends a wait in `next`. */
  close(): void {
    this.#isClosed = true;
    this.keep(new Set());
    this.#wake?.();
  }

  #watchFolder(folder: string): void {
    try {
      const inode = statusOf(folder)?.ino;
      if (inode === undefined || inode === this.#folders.get(folder)?.inode) return;
      this.#folders.get(folder)?.watcher.close();
      const watcher = watch(folder, (event, name) => {
        const path = join(folder, name ?? "");
        if (!this.#fingerprints.has(path)) return;
        // Some platforms also report reads, which change nothing; a write always moves the change time.
        if (event === "rename" || fingerprintOf(path) !== this.#fingerprints.get(path) || this.#isRecent(path)) {
          this.#changed.add(path);
        }
        this.#wake?.();
      });
      this.#folders.set(folder, { watcher: watcher.on("error", () => this.#folders.delete(folder)), inode });
    } catch { /* Looking at the files still finds the change. */ }
  }

  /** Two writes within one tick of the file system's clock can leave the same fingerprint. */
  #isRecent(path: string): boolean {
    return Date.now() - (statusOf(path)?.ctimeMs ?? 0) < CLOCK_TICK_MS;
  }

  #nextEvent(withinMs: number): Promise<"event" | "quiet"> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => resolve("quiet"), withinMs);
      this.#wake = () => {
        clearTimeout(timer);
        resolve("event");
      };
    });
  }

  /** Waits for the last step of a save, but not for ever on a file that is written all the time. */
  async #untilQuiet(): Promise<void> {
    const end = Date.now() + LOOK_MS;
    while (!this.#isClosed && Date.now() < end) {
      const outcome = await this.#nextEvent(SETTLE_MS);
      if (outcome === "quiet") return;
    }
  }

  /** Waits a short while for changes, and returns the paths that have changed, which may be none. */
  async next(): Promise<Set<string>> {
    const isStirring = this.#changed.size > 0 || await this.#nextEvent(LOOK_MS) === "event";
    if (isStirring) await this.#untilQuiet();
    const changed = this.#changed;
    this.#changed = new Set();
    for (const [path, known] of this.#fingerprints) {
      const current = fingerprintOf(path);
      if (current !== known) changed.add(path);
      this.#fingerprints.set(path, current);
    }
    return changed;
  }
}
