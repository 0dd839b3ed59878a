// The stages from a WSDL's name to its tables: load, resolve, patch, lower.
import { type Diagnostic, refuseWarnings, startOf, WsdlError } from "./diagnostics.ts";
import { expandGlob } from "./io/globs.ts";
import { readPatch } from "./io/patch_file.ts";
import { createReader, type Observer } from "./io/reader.ts";
import { type Documents, loadDocuments, type ParseCache } from "./load/documents.ts";
import { lowerModel, type Tables } from "./lower/mod.ts";
import { adviceOnSubtypes } from "./lower/size_advice.ts";
import { DEFAULT_LIMITS, type GenerateOptions, type SourceOptions } from "./options.ts";
import { applyPatch } from "./patch/mod.ts";
import { resolveModel } from "./resolve/mod.ts";
import type { Model } from "./resolve/model.ts";

/** What a run reports to, and what it keeps for the next. */
export interface Run {
  diagnostics?: Diagnostic[];
  observer?: Observer;
  /** The patch was written for another version of the WSDL, so what it gets wrong is not reported. */
  patchMayMiss?: boolean;
  parsed?: ParseCache;
  formatted?: Map<string, string>;
}

/** A service at each stage. */
export interface Compiled {
  documents: Documents;
  model: Model;
  tables: Tables;
}

/** Reads a WSDL and all that it imports. Throws `WsdlError`. */
export async function readDocuments(options: SourceOptions, run: Run): Promise<Documents> {
  const { diagnostics = [], parsed: cache = new Map() } = run;
  const limits = { ...DEFAULT_LIMITS, ...options.limits };
  const expanded = { ...options, schemas: options.schemas?.flatMap(expandGlob) ?? [] };
  const reader = await createReader(expanded, limits.documentBytes, run.observer);
  return loadDocuments(expanded, reader, { limits, diagnostics, cache });
}

/** Reads a WSDL and builds its tables in memory. Throws `WsdlError`. */
export async function compile(options: GenerateOptions, run: Run = {}): Promise<Compiled> {
  const { diagnostics = [] } = run;
  const patch = readPatch(options.patch, run.observer);
  const documents = await readDocuments(options, run);
  const model = resolveModel(documents, diagnostics, options.limits?.nesting ?? DEFAULT_LIMITS.nesting);
  const findings = applyPatch(model, patch, options.wsdl);
  if (!run.patchMayMiss) {
    for (const { entry, severity, message } of findings) {
      if (severity === "error") throw new WsdlError(message, entry.position);
      diagnostics.push({ severity, message, ...entry.position });
    }
  }
  const tables = { ...lowerModel(model, options), documents };
  const advice = adviceOnSubtypes(model, tables, options);
  if (advice) diagnostics.push({ severity: "note", message: advice, ...startOf(documents.entry.source.file) });
  if (options.failOnWarnings) refuseWarnings(diagnostics, options.wsdl);
  return { documents, model, tables };
}
