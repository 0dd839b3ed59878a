// Works out what to generate from the arguments, the config and the current folder.
import { readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { UsageError } from "../diagnostics.ts";
import { displayPath, readStart, statusOf } from "../io/files.ts";
import { expandGlob } from "../io/globs.ts";
import type { FolderJob } from "../io/job_files.ts";
import { generatedStart, runtimeFolderOf } from "../io/shared_runtime.ts";
import { isUrl, stepsOf } from "../source_name.ts";
import { findConfig } from "./config.ts";
import { mergeSettings, type Settings } from "./option_table.ts";

/** No folder's name is made of more steps of a path. */
const MAX_STEPS = 7;
/** Imports come first in a WSDL, so this much of its start has them. */
const HEAD_BYTES = 1 << 16;

/** What a run was asked for. */
export interface Order {
  /** The flags, or the library's options. They override the config. */
  settings: Settings;
  /** The path of a config that the user named. */
  config?: string | undefined;
  /** Where to look for a config and for WSDLs. Default: the current folder. */
  folder?: string;
}

/** One WSDL with its options, and the folder for it. */
export interface Job extends FolderJob, Pick<Settings, "replies"> {
  /** A glob matched the WSDL, so others may come to share its output folder. */
  isMatch?: boolean;
}

/** The locations of the WSDLs that a WSDL imports, without a leading `./`. */
function importsOf(path: string): string[] {
  const tags = readStart(path, HEAD_BYTES).match(/[<:]import\s[^>]*/g) ?? [];
  return tags.flatMap((tag) => /\slocation\s*=\s*["'](?:\.\/)?([^"']*)/.exec(tag)?.[1] ?? []);
}

/** Leaves out the WSDLs that are only a part of another one. `locationsIn` gives the imports that count. */
function withoutParts(paths: string[], locationsIn = importsOf): string[] {
  if (paths.length < 2) return paths;
  const imported = new Set(
    paths.flatMap((path) => locationsIn(path).map((location) => resolve(dirname(path), location))),
  );
  const roots = paths.filter((path) => !imported.has(resolve(path)));
  return roots.length ? roots : paths;
}

function wsdlsIn(folder: string): string[] {
  const names = readdirSync(resolve(folder)).filter((name) => /^[^.].*\.wsdl$/i.test(name)).sort();
  const paths = names.map((name) => displayPath(join(folder, name))).filter((path) => statusOf(path)?.isFile());
  // A WSDL that is imported by a longer path has always had a folder of its own here, which programs import.
  return withoutParts(paths, (path) => importsOf(path).filter((location) => !/[/\\]/.test(location)));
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

/** Jobs that share an output folder each get a subfolder of it, and so does a glob's only match. */
function separate(jobs: Job[]): Job[] {
  return jobs.flatMap((job) => {
    const others = jobs.filter((other) => other !== job && resolve(other.out) === resolve(job.out));
    if (!others.length && !job.isMatch) return job;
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

/** The WSDLs that a path, a URL or a glob stands for. */
function inputsAt(location: string): Array<Pick<Job, "wsdl" | "isMatch">> {
  const paths = expandGlob(location);
  if (paths[0] === location) return [{ wsdl: location }];
  return withoutParts(paths).map((wsdl) => ({ wsdl, isMatch: true }));
}

/**
 * The WSDLs of an order, each with its options; none where there is no WSDL to be found. A WSDL among the settings
 * leaves any config aside, unless the order names one.
 */
export function findJobs({ settings, config: configPath, folder: start = "." }: Order): Job[] {
  const config = settings.wsdl && configPath === undefined ? undefined : findConfig(configPath, start);
  const { entries, folder } = config ?? { entries: [{}], folder: start };

  function optionsOf(entry: Settings): Omit<Job, "wsdl"> {
    const { wsdl: _, out = join(folder, "generated"), schemas, ...options } = mergeSettings(entry, settings);
    return { ...options, out: resolve(out), ...schemas && { schemas: [...new Set(schemas.flatMap(expandGlob))] } };
  }

  function entryFor(wsdl: string): Settings {
    const naming = entries.find((entry) =>
      entry.wsdl?.flatMap(expandGlob).some((each) => resolve(each) === resolve(wsdl))
    );
    return naming ?? (entries.length === 1 ? entries[0]! : {});
  }

  function jobsOf(entry: Settings): Job[] {
    const options = optionsOf(entry);
    const inputs = (entry.wsdl ?? wsdlsIn(folder)).flatMap(inputsAt);
    if (inputs.length) return inputs.map((input) => ({ ...options, ...input }));
    const [firstSchema] = options.schemas ?? [];
    return firstSchema ? [{ ...options, wsdl: firstSchema }] : [];
  }

  if (!settings.wsdl) return entries.flatMap(jobsOf);
  return settings.wsdl.flatMap(inputsAt).map((input) => ({ ...optionsOf(entryFor(input.wsdl)), ...input }));
}

/** The error for an order that has no WSDL. */
export function noWsdl(): UsageError {
  return new UsageError(
    'no WSDL: name one, put a *.wsdl file in this folder, or add a "wsdl2ts" key to deno.json; see --help',
  );
}

/** The jobs of an order, each with a folder of its own. */
export function planJobs(order: Order): Job[] {
  const jobs = findJobs(order);
  if (!jobs.length) throw noWsdl();
  return markSharedRuntimes(separate(jobs));
}
