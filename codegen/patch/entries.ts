// A patch as it is written.
import { getNodeValue, type Node } from "jsonc-parser";
import { isNcName } from "../../runtime/xml/names.ts";
import type { Position } from "../diagnostics.ts";
import { entriesOf, FLAG, JsonSource, oneOf, type Rule, TEXT } from "../json_source.ts";
import type { Patch, PatchChange } from "../options.ts";

/** One key of a patch, and where it stands. */
export interface PatchEntry {
  key: string;
  change: PatchChange;
  position: Position;
}

const STRING_RULE: Rule = [(value) => typeof value === "string", "a string"];
const CHANGE: Record<keyof PatchChange, Rule> = {
  add: oneOf(["element", "attribute"]),
  type: TEXT,
  after: TEXT,
  before: TEXT,
  name: [(value) => typeof value === "string" && isNcName(value), "an XML name"],
  namespace: STRING_RULE,
  optional: FLAG,
  repeated: FLAG,
  nillable: FLAG,
  fixed: [(value) => value === false, "false"],
  pattern: TEXT,
  cdata: FLAG,
};

/** The keys of a change, in the order in which they are printed. */
export const CHANGE_KEYS = Object.keys(CHANGE) as Array<keyof PatchChange>;

/** The entries of each patch that was read as part of a config, which knows their positions. */
const parsed = new WeakMap<Patch, PatchEntry[]>();

/** Checks the patch at a node, and gives its entries. */
export function patchEntriesAt(source: JsonSource, node: Node): PatchEntry[] {
  source.check(node, { "*": CHANGE }, "patch", "change");
  const seen = new Set<string>();
  return entriesOf(node).map(([key, value]) => {
    const change: PatchChange = { ...getNodeValue(value) };
    if (seen.has(key.value)) source.fail(key, `"${key.value}" stands twice; put its changes together`);
    seen.add(key.value);
    if ((change.after || change.before) && change.add !== "element") {
      source.fail(value, '"after" and "before" place a new element, so they need "add": "element"');
    }
    if (change.after && change.before) source.fail(value, 'give either "after" or "before"');
    return { key: key.value, change, position: source.positionOf(key) };
  });
}

/** The patch at a node, as an object whose errors will have that node's positions. */
export function patchAt(source: JsonSource, node: Node): Patch {
  const entries = patchEntriesAt(source, node);
  const patch = Object.fromEntries(entries.map(({ key, change }) => [key, change]));
  parsed.set(patch, entries);
  return patch;
}

/** The entries of a patch that is given as an object. */
export function patchEntriesOf(patch: Patch): PatchEntry[] {
  if (parsed.has(patch)) return parsed.get(patch)!;
  const source = new JsonSource(JSON.stringify(patch, null, 2), "patch");
  return patchEntriesAt(source, source.root);
}
