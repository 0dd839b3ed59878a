// A generated folder while its modules are printed.
import { hasService, type Tables } from "../lower/mod.ts";
import type { GenerateOptions } from "../options.ts";
import { fileOf, originOf, type Tool } from "./file.ts";

/** Formats a list of declarations. */
export type Format = (declarations: string[]) => string[];

/** The options of `generate`, with what the command has found out about the project. */
export interface PrintOptions extends GenerateOptions {
  /** bundle.js is CommonJS rather than an ES module. */
  commonJs?: boolean;
  /** Each bundle has a CommonJS twin, whose name ends in .cjs. */
  cjsTwins?: boolean;
  /** Another folder imports this one's runtime, which must then have all that tables can name. */
  sharesRuntime?: boolean;
  /** runtime.ts goes into the folder above, where those beside this one find it too. */
  runtimeAbove?: boolean;
  /** The project's linters and formatters. */
  tools?: Tool[];
}

/**
 * The runtime is written for the newest compiler, under this project's settings, and its own tests check it so. In
 * another project it only has to compile. Its exports keep their types, so a wrong call still fails there. So it is
 * with the tables, whose check would take time by the square of their number.
 */
export const UNCHECKED = "// @ts-nocheck\n";

/** What ends the specifier of a generated module. */
export function extensionOf(importExtension: GenerateOptions["importExtension"] = "ts"): string {
  return importExtension === "none" ? "" : `.${importExtension}`;
}

/** The files that have been printed so far, and what they need of the runtime. */
export class Folder {
  readonly tables: Tables;
  readonly options: PrintOptions;
  readonly format: Format;
  readonly files: Record<string, string> = {};
  /** The names that runtime.ts must export. */
  readonly needed: Set<string> = new Set();
  /** The specifier of the runtime. */
  readonly runtime: string;

  constructor(tables: Tables, options: PrintOptions, format: Format) {
    this.tables = tables;
    this.options = options;
    this.format = format;
    const ownRuntime = this.specifierOf("runtime");
    this.runtime = options.runtime ?? (options.runtimeAbove ? `.${ownRuntime}` : ownRuntime);
  }

  /** The specifier by which one of the folder's modules imports another. */
  specifierOf(module: string): string {
    return `./${module}${extensionOf(this.options.importExtension)}`;
  }

  /** Notes names that a module imports from the runtime. */
  need(...lists: Array<Iterable<string>>): void {
    for (const list of lists) {
      for (const name of list) this.needed.add(name);
    }
  }

  /** Adds a file of TypeScript. */
  add(name: string, parts: string[], pragma?: string): void {
    const origin = originOf(this.options.wsdl, hasService(this.tables));
    this.files[name] = fileOf(name, { origin, tools: this.options.tools }, parts, pragma);
  }

  /** Adds the typings of a bundle, if there are bundles. `print` gets the specifier of the entry's bundle. */
  addTypings(stem: string, print: (entry: string) => string[]): void {
    if (!this.options.bundle) return;
    this.add(`${stem}.d.ts`, print("./bundle.js"));
    if (this.options.cjsTwins) this.add(`${stem}.d.cts`, print("./bundle.cjs"));
  }
}
