// Writes changes into the text of a patch, keeping its comments and its order.
import { stripComments } from "jsonc-parser";
import { entriesOf, JsonSource } from "../json_source.ts";
import type { Patch, PatchChange } from "../options.ts";
import { CHANGE_KEYS } from "../patch/entries.ts";

function oneLine(change: PatchChange): string {
  const keys = CHANGE_KEYS.filter((key) => key in change);
  return `{ ${keys.map((key) => `"${key}": ${JSON.stringify(change[key])}`).join(", ")} }`;
}

/** The text of a patch with these entries in place of those of their keys, or else at its end. */
export function withChanges(text: string, changes: Patch): string {
  const { root } = new JsonSource(text, "patch");
  const entries = entriesOf(root);
  const existing = new Set(entries.map(([key]) => key.value));
  const lines = Object.entries(changes).filter(([key]) => !existing.has(key))
    .map(([key, change]) => `  ${JSON.stringify(key)}: ${oneLine(change)}`);

  // Each edit comes before the one made last, so the offsets hold.
  let result = text;
  if (lines.length) {
    const brace = root.offset + root.length - 1;
    const last = entries.at(-1)?.[1];
    const end = last ? last.offset + last.length : brace;
    const gap = text.slice(end, brace);
    const comma = last && !stripComments(gap).includes(",") ? "," : "";
    result = `${(text.slice(0, end) + comma + gap).trimEnd()}\n${lines.join(",\n")}\n${text.slice(brace)}`;
  }
  for (const [key, { offset, length }] of entries.reverse()) {
    if (!Object.hasOwn(changes, key.value)) continue;
    result = result.slice(0, offset) + oneLine(changes[key.value]!) + result.slice(offset + length);
  }
  return result.trimEnd();
}
