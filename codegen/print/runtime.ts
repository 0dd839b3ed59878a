// Copies from the runtime what one generated folder needs.
import { namesUsedBy, runtimeDeclarations } from "./runtime_source.ts";

/** The names that each declaration uses, kept for the next run of watch mode. */
const usedNames = new Map<string, string[]>();

function usedBy(name: string): string[] {
  if (!usedNames.has(name)) {
    usedNames.set(name, runtimeDeclarations().filter((declaration) => declaration.name === name).flatMap(namesUsedBy));
  }
  return usedNames.get(name)!;
}

/** One module that exports `names`, with all that they reach and nothing else. */
export function printRuntime(names: Iterable<string>): string {
  const exported = new Set(names);
  const reached = new Set(exported);
  for (const name of reached) for (const needed of usedBy(name)) reached.add(needed);

  let source = "";
  let current = "";
  for (const { module, name, text } of runtimeDeclarations()) {
    if (!reached.has(name)) continue;
    // Only comments stand before a declaration's first word.
    const declaration = exported.has(name) ? text.replace(/^(?=[a-z])/m, "export ") : text;
    source += module === current ? `${declaration}\n` : `\n// ${module}\n\n${declaration.trimStart()}\n`;
    current = module;
  }
  return source;
}
