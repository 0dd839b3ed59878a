import { resolve } from "node:path";
import { compile, type Run } from "./compile.ts";
import { type Diagnostic, WsdlError } from "./diagnostics.ts";
import { bundles } from "./io/bundle.ts";
import { statusOf } from "./io/files.ts";
import { dprint } from "./io/formatter.ts";
import { mayRead, toolsAround } from "./io/tools.ts";
import { sourceOptionsOf, type WithUrls } from "./locations.ts";
import { hasService, type Tables } from "./lower/mod.ts";
import type { GenerateOptions } from "./options.ts";
import { originOf } from "./print/file.ts";
import { printFiles, type PrintOptions } from "./print/mod.ts";
import { isUrl } from "./source_name.ts";

/** What `generate` returns. */
export interface GenerateResult {
  /** The text of each file, by name. Empty where a diagnostic is an error. */
  files: Record<string, string>;
  /** Errors, warnings and notes. */
  diagnostics: Diagnostic[];
  /**
   * The absolute path of each document and patch that was read, and each URL that was fetched, without its secrets.
   * `generate` always gives it; only a test double may leave it out.
   */
  sources?: string[];
}

/** The files for a service's tables. */
export async function emit(tables: Tables, options: PrintOptions, run: Run = {}): Promise<Record<string, string>> {
  const files = printFiles(tables, options, options.format === false ? (text) => text : await dprint(run.formatted));
  if (!options.bundle) return files;
  return { ...files, ...await bundles(files, { ...options, origin: originOf(options.wsdl, hasService(tables)) }) };
}

/**
 * Generates a client from a WSDL. It writes nothing, and reports bad input in `diagnostics` rather than throwing. Each
 * file tells the linters and formatters of the project around the current folder to skip it.
 */
export async function generate(given: WithUrls<GenerateOptions>): Promise<GenerateResult> {
  const diagnostics: Diagnostic[] = [];
  const locations = new Set<string>();
  const observer = { file: (path: string) => locations.add(path), download: (url: string) => locations.add(url) };
  // The reader also tells of the places where it has looked in vain.
  const sources = (): string[] => [...locations].filter((each) => isUrl(each) || statusOf(each)?.isFile()).sort();
  try {
    const options = sourceOptionsOf<GenerateOptions>(given);
    const { tables } = await compile(options, { diagnostics, observer });
    const files = await emit(tables, { ...options, tools: toolsAround(resolve("."), mayRead) });
    return { files, diagnostics, sources: sources() };
  } catch (error) {
    if (!(error instanceof WsdlError)) throw error;
    return { files: {}, diagnostics: [...diagnostics, error.diagnostic], sources: sources() };
  }
}
