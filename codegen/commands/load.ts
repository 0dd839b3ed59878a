import { compile, type Compiled } from "../compile.ts";
import { type Diagnostic, startOf, WsdlError } from "../diagnostics.ts";
import { hasService } from "../lower/mod.ts";
import type { SourceOptions } from "../options.ts";
import { report, showDownloads } from "./terminal.ts";

/** The same for a command that needs ports. */
export async function loadWithPorts(source: SourceOptions & { server?: boolean }): Promise<Compiled> {
  const compiled = await load(source);
  if (hasService(compiled.tables)) return compiled;
  throw new WsdlError("is a schema, which has no operations; name the service's WSDL", startOf(source.wsdl));
}

/** Reads a service with its facets, and prints what there is to say about it. */
export function load(source: SourceOptions & { server?: boolean }, patchMayMiss = false): Promise<Compiled> {
  const diagnostics: Diagnostic[] = [];
  return compile({ ...source, validate: true }, { diagnostics, observer: showDownloads, patchMayMiss }).finally(() =>
    report(diagnostics)
  );
}
