// Copies from the runtime what one generated folder needs.
import * as runtime from "../../runtime/mod.ts";
import { DECLARATIONS } from "./gen/runtime.ts";

const NEEDS = new Map(DECLARATIONS.map(([, name, needs]) => [name, needs]));

/** All that the runtime exports. */
export const RUNTIME_EXPORTS: string[] = [...Object.keys(runtime), "Operation", "Service", "Shape", "Vocabulary"];

/** One module that exports `names`, with all that they reach and nothing else. */
export function printRuntime(names: Iterable<string>): string {
  const exported = new Set(names);
  const reached = new Set(exported);
  for (const name of reached) for (const needed of NEEDS.get(name) ?? []) reached.add(needed);

  let source = "";
  let current = "";
  for (const [module, name, , text] of DECLARATIONS) {
    if (!reached.has(name)) continue;
    // Only comments stand before a declaration's first word.
    const declaration = exported.has(name) ? text.replace(/^(?=[a-z])/m, "export ") : text;
    source += module === current ? `${declaration}\n` : `\n// ${module}\n\n${declaration.trimStart()}\n`;
    current = module;
  }
  return source;
}
