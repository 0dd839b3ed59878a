// The stage between resolving and lowering: corrects the model where a WSDL is wrong about its own server.
import { builtInTypes } from "../../runtime/features/built_in.ts";
import { XSD } from "../../runtime/xml/names.ts";
import { builtInType } from "../resolve/built_in.ts";
import type { ComplexType, Model, Type } from "../resolve/model.ts";
import { unknownName } from "../suggest.ts";
import { addProperty } from "./additions.ts";
import { changeProperty, checkedPattern, type Edit, Inapplicable } from "./changes.ts";
import type { PatchEntry } from "./entries.ts";
import { leafParticles } from "./particles.ts";
import { familyOf, type Property, type Target, type Targets, targetsOf } from "./targets.ts";
import { messagesWithin, renameWrapper } from "./wrappers.ts";

/** What is wrong with an entry. A note is for one that changes nothing. */
export interface PatchFinding {
  entry: PatchEntry;
  severity: "error" | "note";
  message: string;
}

/** An entry, with what its key names. */
interface Step {
  entry: PatchEntry;
  targets: Target[];
  property: string;
}

function stepOf(entry: PatchEntry, { byName }: Targets): Step {
  // The name of an rpc message may hold a dot itself.
  const splits = [...entry.key.matchAll(/\./g)].map(({ index }) => index);
  if (!splits.length) throw new Inapplicable("a key is a type's name, a dot, and a property or *");
  const at = splits.findLast((index) => byName.has(entry.key.slice(0, index)));
  if (at === undefined) throw new Inapplicable(unknownName("type", entry.key.slice(0, splits[0]), [...byName.keys()]));
  return { entry, targets: byName.get(entry.key.slice(0, at))!, property: entry.key.slice(at + 1) };
}

function depthOf({ base }: ComplexType): number {
  return base ? 1 + depthOf(base) : 0;
}

/** The steps in an order in which the more specific wins, and each new element's neighbour is there before it. */
function inOrder(steps: Step[]): Step[] {
  const stars = steps.filter(({ property }) => property === "*");
  const sorted = [...stars, ...steps.filter(({ property }) => property !== "*")]
    .sort((a, b) => depthOf(a.targets[0]!.type) - depthOf(b.targets[0]!.type));
  const byKey = new Map(steps.map((step) => [step.entry.key, step]));
  const ordered = new Set<Step>();
  for (const step of sorted) {
    const chain = new Set<Step>();
    let next: Step | undefined = step;
    while (next && !ordered.has(next) && !chain.has(next)) {
      chain.add(next);
      const { entry: { key, change }, property }: Step = next;
      next = byKey.get(key.slice(0, -property.length) + (change.after ?? change.before ?? ""));
    }
    for (const each of [...chain].reverse()) ordered.add(each);
  }
  return [...ordered];
}

function typeNamed(name: string, { types }: Targets): Type {
  const type = builtInType({ ns: XSD, local: name.replace(/^xsd?:/, "") }) ?? types.get(name);
  if (type) return type;
  throw new Inapplicable(
    unknownName("type", name, [...builtInTypes.map(({ name }) => name), "anyType", ...types.keys()]),
  );
}

/** Applies `change` to every item, and tells whether any of them changed. */
function changeEach<Item>(items: Iterable<Item>, change: (item: Item) => boolean): boolean {
  let hasChanged = false;
  for (const item of items) hasChanged = change(item) || hasChanged;
  return hasChanged;
}

function changeFamily(target: Target, property: Property, edit: Edit): boolean {
  return changeEach(familyOf(target), ({ type }) => changeProperty(type, property, edit));
}

/** Changes each property that can take the edit. */
function changeAll(target: Target, edit: Edit): boolean {
  return changeEach([...target.properties.values()], (property) => {
    try {
      return changeFamily(target, property, edit);
    } catch (error) {
      if (error instanceof Inapplicable) return false;
      throw error;
    }
  });
}

/** Applies one entry, and tells whether that made a difference. */
function applyStep({ entry: { change }, targets, property: name }: Step, all: Targets): boolean {
  const { add, after: _after, before: _before, type, ...rest } = change;
  const edit: Edit = { ...rest, type: type === undefined ? type : typeNamed(type, all) };
  // With `*`, a property that cannot take the pattern is passed over, which must not hide a wrong one.
  if (edit.pattern !== undefined) checkedPattern(edit.pattern);
  const applyTo = (target: Target): boolean => {
    if (!add) return name === "*" ? changeAll(target, edit) : changeFamily(target, target.properties.get(name)!, edit);
    const added = addProperty(target, name, change);
    if (added) changeFamily(target, added, edit);
    return !!added;
  };
  const meant = targets.filter(({ properties }) => add || name === "*" || properties.has(name));
  // Overloaded operations share a key, and a new part goes to those that have its neighbour.
  const beside = meant.filter(({ properties }) => properties.has(change.after ?? change.before ?? ""));
  if (meant.length) return changeEach(beside.length ? beside : meant, applyTo);
  const names = targets.flatMap(({ properties }) => [...properties.keys()]);
  throw new Inapplicable(`${unknownName("property", name, names)} (a new one needs "add")`);
}

/** Puts the changed parts of an rpc message back into it. */
function saveParts({ type, message }: Target): void {
  const names = new Map(message!.parts.map(({ name, element }) => [element.local, name]));
  message!.parts = leafParticles(type.content).flatMap((leaf) => {
    if (leaf.kind !== "element") return [];
    const { element, min, max } = leaf;
    return { name: names.get(element.local) ?? element.local, element, occurs: { min, max } };
  });
}

/** Changes a model as a patch says, and tells of the entries that it could not apply or that changed nothing. */
export function applyPatch(model: Model, entries: PatchEntry[], wsdl: string): PatchFinding[] {
  if (!entries.length) return [];
  const targets = targetsOf(model, wsdl);
  const findings: PatchFinding[] = [];
  const attempt = <T>(entry: PatchEntry, work: () => T): T | undefined => {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Inapplicable)) throw error;
      findings.push({ entry, severity: "error", message: `"${entry.key}": ${error.message}` });
      return undefined;
    }
  };
  const apply = (entry: PatchEntry, change: () => boolean): void => {
    if (attempt(entry, change) !== false) return;
    findings.push({ entry, severity: "note", message: `"${entry.key}" changes nothing, so it can be removed` });
  };
  const isForWrapper = ({ key, change }: PatchEntry): boolean =>
    (!key.includes(".") || "name" in change || "namespace" in change) && messagesWithin(model, key).length > 0;
  const wrappers = new Set(entries.filter(isForWrapper));
  const steps = entries.filter((entry) => !wrappers.has(entry)).flatMap((entry) =>
    attempt(entry, () => stepOf(entry, targets)) ?? []
  );
  for (const step of inOrder(steps)) apply(step.entry, () => applyStep(step, targets));
  for (const target of new Set(steps.flatMap((step) => step.targets))) if (target.message) saveParts(target);
  for (const entry of wrappers) {
    apply(
      entry,
      () => changeEach(messagesWithin(model, entry.key), (message) => renameWrapper(message, entry.key, entry.change)),
    );
  }
  return findings;
}
