import { compile, type Compiled } from "../compile.ts";
import { type Diagnostic, startOf, WsdlError } from "../diagnostics.ts";
import { summarizeElements } from "../explore/elements.ts";
import { typeNamesOf } from "../explore/named_types.ts";
import type { Job, Order } from "../jobs/plan.ts";
import { hasService, operationsOf, type Tables } from "../lower/mod.ts";
import type { SourceOptions } from "../options.ts";
import { withoutSecrets } from "../source_name.ts";
import { UnknownName, unknownName } from "../suggest.ts";
import { chooseSource, isLocation, onlySource, projectSources, sourceAt, sourcesNamed } from "./source.ts";
import { report, showDownloads } from "./terminal.ts";

/** Reads a service with its facets, and prints its warnings and notes. */
export function load(source: SourceOptions & { server?: boolean }, patchMayMiss = false): Promise<Compiled> {
  const diagnostics: Diagnostic[] = [];
  return compile({ ...source, validate: true }, { diagnostics, observer: showDownloads, patchMayMiss }).finally(() =>
    report(diagnostics)
  );
}

/** Refuses a schema where a command needs ports. */
export function demandService({ tables }: Compiled, { wsdl }: SourceOptions): void {
  if (hasService(tables)) return;
  throw new WsdlError("is a schema, which has no operations; name the service's WSDL", startOf(wsdl));
}

/** `load`, for a command that needs ports. */
export async function loadWithPorts(source: SourceOptions & { server?: boolean }): Promise<Compiled> {
  const compiled = await load(source);
  demandService(compiled, source);
  return compiled;
}

/** A WSDL, and the name that a command is to look up in it. */
export interface Target {
  source: Job;
  name: string | undefined;
}

/** The names that `call` looks up. */
export function operationNamesOf({ service }: Tables): string[] {
  return operationsOf(service).map(({ name }) => name);
}

/** The names that `inspect` looks up. */
export function allNamesOf(tables: Tables): string[] {
  const elements = [...summarizeElements(tables).values()].map(({ name }) => name);
  return [...operationNamesOf(tables), ...elements, ...typeNamesOf(tables)];
}

/** Reads the arguments `[WSDL] [NAME]`. A name alone is looked up in each of the project's WSDLs, by `namesOf`. */
export async function findTarget(
  [first, second]: Array<string | undefined>,
  order: Order,
  namesOf: (tables: Tables) => string[],
): Promise<Target> {
  if (first === undefined || second !== undefined || isLocation(first)) {
    return { source: chooseSource(first, order), name: second };
  }
  const sources = projectSources(order);
  if (!sources.length) return { source: sourceAt(first, order), name: undefined };
  const named = sourcesNamed(first, sources);
  if (sources.length === 1 && !named.length) return { source: sources[0]!, name: first };

  const names = new Map<Job, string[]>();
  for (const source of sources) names.set(source, namesOf((await compile(source, { observer: showDownloads })).tables));
  const having = sources.filter((source) => names.get(source)!.includes(first));
  if (having.length) return { source: onlySource(having, `several WSDLs have "${first}"`), name: first };
  if (named.length) return { source: onlySource(named), name: undefined };
  const searched = sources.map(({ wsdl }) => withoutSecrets(wsdl)).join(", ");
  throw new UnknownName(`in ${searched}: ${unknownName("name", first, [...names.values()].flat())}`);
}
