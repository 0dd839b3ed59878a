// Tells a user who has asked for a few operations why the output is still large.
import type { GenerateOptions } from "../options.ts";
import type { ComplexType, Model } from "../resolve/model.ts";
import { leftOutBelow } from "./left_out.ts";
import { lowerModel, type Tables } from "./mod.ts";

/** Output with fewer types than this is small enough. */
const MANY_TYPES = 200;
const NAMED_BASES = 3;

/** A note that names `--subtypes`, where more than half of the types are there only as subtypes. */
export function adviceOnSubtypes(model: Model, tables: Tables, options: GenerateOptions): string | undefined {
  const total = tables.types.size;
  if (!options.operations || options.subtypes || total < MANY_TYPES) return undefined;
  const lean = lowerModel(model, { ...options, subtypes: [] });
  const avoidable = total - lean.types.size;
  if (2 * avoidable <= total) return undefined;
  const kept = new Set(lean.types.values());
  const bases = [...lean.types].filter(([shape]) => shape.standsFor).map(([{ name }, type]) => ({
    name,
    count: leftOutBelow(type as ComplexType, (each) => kept.has(each)).length,
  }));
  const names = bases.sort((a, b) => b.count - a.count).slice(0, NAMED_BASES).map(({ name }) => name).join(", ");
  return `${avoidable} of the ${total} types are here only for subtypes, mostly those of ${names}; ` +
    "name the subtypes that you use with --subtypes to leave out the rest";
}
