// Works out the smallest patch under which saved messages fit their types. It holds names, and never values.
import { byText } from "../../runtime/objects.ts";
import type { Documents } from "../load/documents.ts";
import { lowerModel } from "../lower/mod.ts";
import { DEFAULT_LIMITS, type Patch, type SourceOptions } from "../options.ts";
import { patchEntriesOf } from "../patch/entries.ts";
import { applyPatch } from "../patch/mod.ts";
import { resolveModel } from "../resolve/mod.ts";
import type { SavedMessage } from "./messages.ts";
import type { Remedy } from "./remedies.ts";
import { survey } from "./survey.ts";

/** What was learned. */
export interface Learned {
  /** The entries that are new or changed, sorted. */
  changes: Patch;
  /** What no patch can mend, a line for each kind. */
  left: string[];
  /** The name of each message that taught nothing, with the reason. */
  passedOver: Array<[name: string, reason: string]>;
  /** How many of the messages could be read. */
  read: number;
}

/** A change can uncover another, as when a new element turns out to repeat. Real messages need three rounds or four. */
const MAX_ROUNDS = 12;

/**
 * Adds other names to a patch. One that has been learned and is then contradicted is taken back for good. `learned` has
 * each key's state so far.
 */
function addRenamings(patch: Patch, renamings: Remedy[], learned: Map<string, "kept" | "contradicted">): void {
  for (const [key, change] of new Map(renamings.map(({ key, change }) => [key, change]))) {
    const { name, namespace, ...rest } = patch[key] ?? {};
    if (learned.get(key) === "kept") {
      learned.set(key, "contradicted");
      if (Object.keys(rest).length) patch[key] = rest;
      else delete patch[key];
    } else if (!learned.has(key) && !rest.add && (name ?? namespace) === undefined) {
      learned.set(key, "kept");
      patch[key] = { ...rest, ...change };
    }
  }
}

/** Learns from messages what to add to the patch `given`. */
export function learnPatch(
  documents: Documents,
  options: SourceOptions,
  given: Patch,
  messages: SavedMessage[],
): Learned {
  const nesting = options.limits?.nesting ?? DEFAULT_LIMITS.nesting;
  const patch: Patch = { ...given };
  /** Keys whose learned change cannot be applied, or is already made by a base's. */
  const useless = new Set<string>();
  const renamed = new Map<string, "kept" | "contradicted">();
  for (let round = 1;; round++) {
    const model = resolveModel(documents, [], nesting);
    for (const { entry: { key } } of applyPatch(model, patchEntriesOf({ ...patch }), options.wsdl)) {
      if (patch[key] === given[key]) continue;
      useless.add(key);
      if (given[key]) patch[key] = given[key];
      else delete patch[key];
    }
    const tables = lowerModel(model, { wsdl: options.wsdl, validate: true });
    const { remedies, renamings, left, passedOver, read } = survey(tables, messages, patch);
    const before = JSON.stringify(patch);
    if (round < MAX_ROUNDS) {
      addRenamings(patch, renamings.filter(({ key }) => !useless.has(key)), renamed);
      for (const { key, change } of remedies) {
        if (!useless.has(key) && !(change.add && patch[key]?.add)) patch[key] = { ...patch[key], ...change };
      }
    }
    if (JSON.stringify(patch) !== before) continue;
    const changed = Object.entries(patch).filter(([key, change]) =>
      JSON.stringify(change) !== JSON.stringify(given[key])
    );
    return { changes: Object.fromEntries(changed.sort(([a], [b]) => byText(a, b))), left, passedOver, read };
  }
}
