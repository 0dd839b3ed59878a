// Which WSDL a command works on: the one that its arguments name, or else the project's.
import { UsageError } from "../diagnostics.ts";
import { statusOf } from "../io/files.ts";
import { isGlob } from "../io/globs.ts";
import { findJobs, type Job, noWsdl, type Order } from "../jobs/plan.ts";
import { isUrl, safeName, sourceName, withoutSecrets } from "../source_name.ts";

/** Whether an argument is a WSDL's location. A path that is misspelt must not pass for an operation's name. */
export function isLocation(argument: string): boolean {
  const looksLikePath = /[/\\]|\.(wsdl|xsd|xml)$/i.test(argument);
  return isUrl(argument) || looksLikePath || isGlob(argument) || !!statusOf(argument)?.isFile();
}

/** A WSDL's file name without its ending, by which the user may choose one of the project's. */
function shortNameOf({ wsdl }: Job): string {
  return safeName([sourceName(wsdl)]);
}

/** Warnings only stop generating. */
function forReading({ failOnWarnings: _, ...job }: Job): Job {
  return job;
}

/** The project's WSDLs, each with all the options of its first entry in the config. */
export function projectSources(order: Order): Job[] {
  const jobs = findJobs(order).map(forReading);
  return jobs.filter((job) => job === jobs.find(({ wsdl }) => wsdl === job.wsdl));
}

/** The only one of some WSDLs. `problem` starts the error where there are several. */
export function onlySource(jobs: Job[], problem = "there are several WSDLs"): Job {
  if (!jobs.length) throw noWsdl();
  if (jobs.length === 1) return jobs[0]!;
  throw new UsageError(`${problem}; name one of ${jobs.map(({ wsdl }) => withoutSecrets(wsdl)).join(", ")}`);
}

/** A WSDL that is named by its location is read whole and with the default types, whatever `--config` selects. */
export function sourceAt(location: string, order: Order): Job {
  const jobs = findJobs({ ...order, settings: { ...order.settings, wsdl: [location] } });
  const { operations: _operations, subtypes: _subtypes, map: _map, ...job } = forReading(onlySource(jobs));
  return job;
}

/** The project's WSDLs whose file has this name, without its ending. */
export function sourcesNamed(name: string, jobs: Job[]): Job[] {
  return jobs.filter((job) => name === shortNameOf(job));
}

/** The WSDL at a location, or the project's WSDL of that name. With no argument, the project's only WSDL. */
export function chooseSource(argument: string | undefined, order: Order): Job {
  if (argument === undefined) return onlySource(projectSources(order));
  const named = isLocation(argument) ? [] : sourcesNamed(argument, projectSources(order));
  return named.length ? onlySource(named) : sourceAt(argument, order);
}
