// The change to a patch that answers each kind of departure.
import { patchNameOf } from "../../runtime/codec/advice.ts";
import type { Clue, Frame, Slot } from "../../runtime/codec/codec.ts";
import { codecOf } from "../../runtime/codec/link.ts";
import { limitsOf } from "../../runtime/limits.ts";
import type { Shape } from "../../runtime/tables.ts";
import type { Simple } from "../../runtime/types/simple.ts";
import { builtInTypes } from "../../runtime/features/built_in.ts";
import { lineageOf, readText } from "../lower/literals.ts";
import type { Patch, PatchChange } from "../options.ts";

/** A change to one property. */
export interface Remedy {
  key: string;
  change: PatchChange;
}

/**
 * For each type whose text was not valid, those to try in its place, narrowest first. Each has all its values, as a string
 * has those of any type. A double would round a long.
 */
const WIDER: Array<[from: RegExp, to: string[]]> = [
  [/^(unsigned)?(byte|short)$|^int$/i, ["int", "long", "integer", "double"]],
  [/^unsignedInt$/, ["long", "integer", "double"]],
  [/^long$|^unsignedLong$|integer$/i, ["integer", "decimal"]],
];

function remedyAt(slot: Slot, change: PatchChange): Remedy[] {
  const typeName = patchNameOf(slot.owner?.shape);
  return typeName ? [{ key: `${typeName}.${slot.key || slot.local}`, change }] : [];
}

/** The narrowest built-in type that has `text` and all the values of `declared`. */
function typeFor(declared: Shape, text: string): string {
  const root = lineageOf(declared).at(-1)!;
  // A value outside an enumeration or a facet needs no other type than the one that was restricted.
  const names = [root.name, ...WIDER.find(([from]) => from.test(root.name ?? ""))?.[1] ?? []];
  const fits = (name: string | undefined): boolean =>
    builtInTypes.some((type) => type.name === name && readText(type, text) !== undefined);
  return names.find(fits) ?? "string";
}

function remediesForText(frame: Frame, slot: Slot, text: string): Remedy[] {
  const { type } = slot.field;
  if (type.values && type.patchKey) return remedyAt(slot, { fixed: false });
  // Such a text reads as a value that the type has, so the type is right.
  const simple = (slot === frame.slot ? frame.codec : codecOf(slot)).simple!;
  const salvaged = simple.salvage?.(text.trim(), { limits: limitsOf() });
  // Under anyType, the text's type is the one that the message names.
  if (lineageOf(type).at(-1)!.name === "anyType") return [];
  if (typeof salvaged !== "string" && salvaged !== undefined && readText(type, `${salvaged}`) !== undefined) return [];

  const isValue = slot === frame.slot && frame.codec.struct;
  const [remedy] = isValue ? [{ key: `${patchNameOf(frame.codec.shape)}.$value`, change: {} }] : remedyAt(slot, {});
  return remedy ? [{ key: remedy.key, change: { type: typeFor(type, text) } }] : [];
}

/** An element that has more than its simple type can hold is kept as XML. */
function remediesForMarkup({ slot, codec }: Frame, clue: Clue, patch: Patch): Remedy[] {
  const remedies = remedyAt(slot, { type: "anyType" });
  // A declared string has the markup as its text, so nothing is lost.
  const isKept = clue.kind === "element" && codec.simple?.textual && !patch[remedies[0]?.key ?? ""]?.add;
  return isKept ? [] : remedies;
}

/** The changes for a departure, other than an element that the type lacks. `patch` has those made so far. */
export function remediesFor(frame: Frame, clue: Clue, patch: Patch): Remedy[] {
  const typeName = patchNameOf(frame.codec.shape);
  switch (clue.kind) {
    case "missing":
      return remedyAt(clue.slot, { optional: true });
    case "empty":
      return clue.slot.required && !clue.slot.field.nillable ? remedyAt(clue.slot, { optional: true }) : [];
    case "nil":
      return remedyAt(clue.slot, { nillable: true });
    case "repeated":
      return remedyAt(clue.slot, { repeated: true });
    case "value":
      return remediesForText(frame, clue.slot, clue.text);
    case "choice":
      return clue.keys.map((key) => ({ key: `${typeName}.${key}`, change: { optional: true } }));
    case "element":
    case "text":
      return remediesForMarkup(frame, clue, patch);
    case "attribute": {
      const { local, ns } = clue.name;
      // WCF's Id and Size are how it sends a value, and no part of it.
      if (ns.endsWith("/Serialization/")) return [];
      if (!frame.codec.struct) return remediesForMarkup(frame, clue, patch);
      const key = `${typeName}.${frame.codec.byKey.has(local) ? "@" : ""}${local}`;
      return [{ key, change: { add: "attribute", ...ns && { namespace: ns } } }];
    }
    case "namespace":
    case "reference":
    case "order":
    case "type":
    case "name":
      return [];
  }
}

/** What logs, templates and cassettes have where a value was or is to be. */
const PLACEHOLDERS = [
  /^(\?|cid:\S*|\[?(REDACTED|FILTERED)\]?|<[A-Z_\d]+>|[Xx]{4,})$/,
  /\*{3}|\$\{[^}]*\}|\{\{[^}]*\}\}|\$\$\w+\$\$/,
  // A name between any marks, such as `%ORDER_ID%` or `[order id]`. A GUID in braces is none.
  /^(?!\{[-\da-f]{36}\}$)[$%[{(<_#@]+[a-z][-.\w ]{0,80}[$%\]})>_#@]{1,3}$/i,
];

/** Whether a text is a mask or a placeholder. */
export function isPlaceholder(text: string): boolean {
  return PLACEHOLDERS.some((pattern) => pattern.test(text.trim()));
}

/** Whether a text, where no text belongs, is a cassette's name for a secret or SoapUI's for a file. */
export function isStandIn({ field }: Slot, text: string): boolean {
  return /^([A-Z]+(_[A-Z\d]+)+|file:.*)$/.test(text) && !(lineageOf(field.type).at(-1) as Simple).textual;
}
