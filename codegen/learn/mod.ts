// Works out the smallest patch under which saved messages fit their types. It holds names, and never values.
import { SoapError } from "../../runtime/errors.ts";
import { byText, entryOf } from "../../runtime/objects.ts";
import type { Documents } from "../load/documents.ts";
import { lowerModel, type Tables } from "../lower/mod.ts";
import { DEFAULT_LIMITS, type Patch, type SourceOptions } from "../options.ts";
import { patchEntriesOf } from "../patch/entries.ts";
import { applyPatch } from "../patch/mod.ts";
import { resolveModel } from "../resolve/mod.ts";
import { readSaved, type SavedMessage } from "./messages.ts";
import { NewElements } from "./new_elements.ts";
import { remediesFor, type Remedy } from "./remedies.ts";

/** What was learned. */
export interface Learned {
  /** The entries that are new or changed, sorted. */
  changes: Patch;
  /** What no patch can mend, a line each. */
  left: string[];
  /** How many of the messages could be read. */
  read: number;
}

/** A change can uncover another, as when a new element turns out to repeat. Real messages need three rounds or four. */
const MAX_ROUNDS = 12;

/** The departures of all messages under one patch: what would mend them, and what they are. */
function survey(
  tables: Tables,
  messages: SavedMessage[],
  patch: Patch,
): Omit<Learned, "changes"> & { remedies: Remedy[] } {
  const remedies: Remedy[] = [];
  const newElements = new NewElements();
  const left = new Map<string, string>();
  let read = 0;
  let hasReferences = false;
  for (const saved of messages) {
    const say = ({ message }: Error): void => {
      entryOf(left, message.replace(/\[\d+\]|"[^"]*"/g, ""), () => `${saved.name}: ${message}`);
    };
    try {
      readSaved(tables, saved, (departure, frame, clue) => {
        say(departure);
        hasReferences ||= clue?.kind === "reference";
        if (clue?.kind === "element" && frame.codec.struct && !frame.codec.simple) newElements.add(frame, clue.name);
        else if (clue) remedies.push(...remediesFor(frame, clue, patch));
      });
      read++;
    } catch (error) {
      if (!(error instanceof SoapError)) throw error;
      left.set(saved.name, `${saved.name}: ${error.message}`);
    }
  }
  // Declaring the attribute that references lead to would turn them into data.
  const isLink = ({ key, change }: Remedy): boolean =>
    hasReferences && change.add === "attribute" && /\.@?id$/.test(key);
  // The later of two remedies wins. A double must lose, since it takes any digits and then rounds them.
  const rounds = ({ change }: Remedy): boolean => change.type === "double";
  const ordered = [...remedies.filter(rounds), ...remedies.filter((remedy) => !rounds(remedy) && !isLink(remedy))];
  return { remedies: [...newElements.remedies(), ...ordered], left: [...left.values()], read };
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
  for (let round = 1;; round++) {
    const model = resolveModel(documents, [], nesting);
    for (const { entry: { key } } of applyPatch(model, patchEntriesOf({ ...patch }), options.wsdl)) {
      if (patch[key] === given[key]) continue;
      useless.add(key);
      if (given[key]) patch[key] = given[key];
      else delete patch[key];
    }
    const tables = lowerModel(model, { wsdl: options.wsdl, validate: true });
    const { remedies, left, read } = survey(tables, messages, patch);
    const before = JSON.stringify(patch);
    if (round < MAX_ROUNDS) {
      for (const { key, change } of remedies) {
        if (!useless.has(key) && !(change.add && patch[key]?.add)) patch[key] = { ...patch[key], ...change };
      }
    }
    if (JSON.stringify(patch) !== before) continue;
    const changed = Object.entries(patch).filter(([key, change]) =>
      JSON.stringify(change) !== JSON.stringify(given[key])
    );
    return { changes: Object.fromEntries(changed.sort(([a], [b]) => byText(a, b))), left, read };
  }
}
