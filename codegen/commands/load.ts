import { compile, type Compiled } from "../compile.ts";
import type { Diagnostic } from "../diagnostics.ts";
import type { SourceOptions } from "../options.ts";
import { report, showDownloads } from "./terminal.ts";

/** Reads a service with its facets, and prints what there is to say about it. */
export function load(source: SourceOptions & { server?: boolean }, patchMayMiss = false): Promise<Compiled> {
  const diagnostics: Diagnostic[] = [];
  return compile({ ...source, validate: true }, { diagnostics, observer: showDownloads, patchMayMiss }).finally(() =>
    report(diagnostics)
  );
}
