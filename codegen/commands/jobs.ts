// Works out what to generate from the arguments, the config and the current folder.
import { readdirSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { displayPath, readStart, statusOf } from "../io/files.ts";
import { generatedStart, runtimeFolderOf } from "../io/shared_runtime.ts";
import { typeMapOf } from "../options.ts";
import type { PrintOptions } from "../print/mod.ts";
import { isUrl, stepsOf } from "../source_name.ts";
import { findConfig, type Settings } from "./config.ts";
import { UsageError } from "./terminal.ts";

/** No folder's name is made of more steps of a path. */
const MAX_STEPS = 7;

/** One WSDL and the folder for it. */
export interface Job extends PrintOptions {
  out: string;
  /** The folder that it shares with other jobs, where `out` is a subfolder of that. */
  parent?: string;
}

/** The `*.wsdl` files of a folder, without those that are only a part of another. */
function wsdlsIn(folder: string): string[] {
  const paths = readdirSync(resolve(folder)).filter((name) => /^[^.].*\.wsdl$/i.test(name)).sort()
    .map((name) => displayPath(join(folder, name))).filter((path) => statusOf(path)?.isFile());
  if (paths.length < 2) return paths;
  // Imports come first in a WSDL, so its start tells.
  const imported = paths.flatMap((path) => readStart(path, 1 << 16).match(/[<:]import\s[^>]*/g) ?? []).map((tag) =>
    /\slocation\s*=\s*["'](?:\.\/)?([^"']*)/.exec(tag)?.[1]
  );
  const roots = paths.filter((path) => !imported.includes(basename(path)));
  return roots.length ? roots : paths;
}

/** The endings that a folder's name leaves out. Users import from the folder, so its name may not change. */
const ENDINGS = /(\.(wsdl|xsd|xml|asmx|svc|php))+$/i;
/** The first releases kept `.xsd` in the name. */
const FIRST_ENDINGS = /(\.(wsdl|xml|asmx|svc|php))+$/i;

/** A folder's name from the last `count` steps of a WSDL's path or URL. */
function folderName(wsdl: string, count: number, endings: RegExp): string {
  const steps = isUrl(wsdl) ? stepsOf(wsdl) : resolve(wsdl).split(/[/\\]/).filter(Boolean);
  const name = steps.slice(-count).join("-").replace(endings, "");
  return name.replace(/[^-.\p{L}\p{N}_]+/gu, "_").replace(/^\.+|\.+$/g, "") || "service";
}

/** The shortest folder name that tells a job from the others, if there is one. */
function distinctName(job: Job, others: Job[], endings: RegExp): string | undefined {
  for (let count = 1; count <= MAX_STEPS; count++) {
    const name = folderName(job.wsdl, count, endings);
    if (others.every(({ wsdl }) => folderName(wsdl, count, endings).toLowerCase() !== name.toLowerCase())) return name;
  }
  return undefined;
}

/** A job's subfolders: each one that some release has generated, since programs import it, or else a new one. */
function subfoldersOf(job: Job, others: Job[]): string[] {
  const names = new Set([ENDINGS, FIRST_ENDINGS].flatMap((endings) => distinctName(job, others, endings) ?? []));
  const folders = [...names].map((name) => join(job.out, name));
  if (!folders.length) {
    const shared = displayPath(join(job.out, folderName(job.wsdl, 1, ENDINGS)));
    throw new UsageError(`two WSDLs would share ${shared}; give each its own "out" in a config`);
  }
  if (folders.length === 1) return folders;
  const existing = folders.filter((folder) => generatedStart(folder, "mod.ts"));
  return existing.length ? existing : folders.slice(0, 1);
}

/** Jobs that share an output folder each get a subfolder of it. */
function separate(jobs: Job[]): Job[] {
  return jobs.flatMap((job) => {
    const others = jobs.filter((other) => other !== job && resolve(other.out) === resolve(job.out));
    if (!others.length) return job;
    return subfoldersOf(job, others).map((out) => ({ ...job, out, parent: job.out }));
  });
}

/** Marks the jobs whose runtime.ts a job imports by its path. One that names its own has it as usual. */
function markSharedRuntimes(jobs: Job[]): Job[] {
  const providers = jobs.map(({ out, runtime }) => runtimeFolderOf(out, runtime));
  return jobs.map((job, i) => {
    const folder = resolve(job.out);
    const { runtime: _, ...withOwn } = job;
    const isOwn = providers[i] === folder || !job.runtime;
    return isOwn && providers.includes(folder) ? { ...withOwn, sharesRuntime: true } : job;
  });
}

/** Flags over a config's entry. Tables such as `catalog` are merged. */
function mergeSettings(entry: Settings, flags: Settings): Settings {
  const tables = (["catalog", "headers"] as const).map((key) => [key, { ...entry[key], ...flags[key] }]);
  return {
    ...entry,
    ...flags,
    ...Object.fromEntries(tables),
    map: { ...typeMapOf(entry.map), ...typeMapOf(flags.map) },
  };
}

/** The jobs of a run. A WSDL among the flags leaves any config aside, unless `configPath` names one. */
export function planJobs(flags: Settings, configPath: string | undefined): Job[] {
  const config = flags.wsdl && configPath === undefined ? undefined : findConfig(configPath);
  const { entries, folder } = config ?? { entries: [{}], folder: "." };
  const jobOf = (wsdl: string, entry: Settings): Job => {
    const settings = mergeSettings(entry, flags);
    return { ...settings, wsdl, out: resolve(settings.out ?? join(folder, "generated")) };
  };
  const entryFor = (wsdl: string): Settings =>
    entries.find((entry) => entry.wsdl?.some((each) => resolve(each) === resolve(wsdl))) ??
      (entries.length === 1 ? entries[0]! : {});
  const inputsOf = (entry: Settings): string[] => {
    const wsdls = entry.wsdl ?? wsdlsIn(folder);
    return wsdls.length ? wsdls : (flags.schemas ?? entry.schemas ?? []).slice(0, 1);
  };
  const jobs = flags.wsdl?.map((wsdl) => jobOf(wsdl, entryFor(wsdl))) ??
    entries.flatMap((entry) => inputsOf(entry).map((wsdl) => jobOf(wsdl, entry)));
  if (jobs.length) return markSharedRuntimes(separate(jobs));
  throw new UsageError(
    'no WSDL: name one, put a *.wsdl file in this folder, or add a "wsdl2ts" key to deno.json; see --help',
  );
}
