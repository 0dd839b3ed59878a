// TypeScript names for types. A name depends only on its own declaration and on those that would clash with it.
import { addTo, preferring } from "../../runtime/objects.ts";
import { type ComplexType, isNamed, type Model, type Origin, type SimpleType } from "../resolve/model.ts";
import { RESERVED } from "./reserved.ts";

/** Text with `_` for each character that an identifier cannot hold. */
function words(text: string): string {
  return text.replace(/[^\p{L}\p{Nd}_]/gu, "_").replace(/[^\p{ID_Continue}]/gu, "_");
}

/** The nearest identifier to `text` that shadows nothing. */
export function identifier(text: string): string {
  const name = words(text).replace(/^(?![\p{L}_])/u, "_");
  return RESERVED.has(name) ? `${name}_` : name;
}

/** FNV-1a, as a few letters and digits. */
function hash(text: string): string {
  let value = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) value = Math.imul(value ^ text.charCodeAt(i), 0x01000193);
  return (value >>> 0).toString(36);
}

/** The last telling word of a namespace, with any version after it. */
function namespaceWord(ns: string): string {
  const pieces = ns.replace(/\.(xsd|wsdl)$/i, "").split(/[/:#]+/).filter(Boolean);
  const at = pieces.findLastIndex((piece) => /\p{L}{2}/u.test(piece));
  return words(pieces.slice(Math.max(at, 0)).join("_")).slice(-32) || "local";
}

function keyOf({ kind, ns, local }: Origin): string {
  return `${kind} ${ns} ${local}`;
}

/**
 * `base`, or the first of `base$2`, `base$3`... that is free. `$` occurs in no XML name. While taken names stay taken,
 * `tried` can keep the search's place for the next time.
 */
export function firstFree(base: string, isTaken: (name: string) => boolean, tried?: Map<string, number>): string {
  const numbered = (count: number): string => count > 1 ? `${base}$${count}` : base;
  let count = tried?.get(base) ?? 1;
  while (isTaken(numbered(count))) count++;
  tried?.set(base, count);
  return numbered(count);
}

/** How often each text occurs. */
export function tally(texts: string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return counts;
}

/** Hands out the names of one model's types. */
export class Names {
  #globals = new Map<string, string>();
  #taken = new Set<string>();
  #tried = new Map<string, number>();

  constructor(model: Model) {
    const origins = [
      ...model.types.map((type) => type.origin),
      ...model.elements.flatMap(({ type, ns, local }) => {
        const own = type.kind === "complex" && !isNamed(type) && type.origin.ns === ns && type.origin.local === local;
        return own ? [type.origin] : [];
      }),
    ];
    const groupCounts = tally(model.groups.map(({ local }) => identifier(local)));
    for (const group of model.groups) {
      const origin: Origin = { ...group, kind: "group", path: [] };
      const name = identifier(group.local);
      this.#globals.set(keyOf(origin), `${name}$Group${groupCounts.get(name)! > 1 ? `$${hash(keyOf(origin))}` : ""}`);
    }
    const rivals = new Map<string, Origin[]>();
    for (const origin of origins) addTo(rivals, identifier(origin.local), origin);
    for (const [name, all] of rivals) this.#share(name, all);
  }

  /** Names the declarations that all ask for `name`. */
  #share(name: string, all: Origin[]): void {
    // A name that needed no change comes before one that did, and then a type before an element.
    const best = preferring(all, [({ local }) => local === name, ({ kind }) => kind === "type"]);
    const hasOneElement = all.filter(({ kind }) => kind === "element").length === 1;
    const suffixes = all.map(({ kind, ns }) => {
      if (kind !== "element") return `$${namespaceWord(ns)}`;
      return hasOneElement ? "$Element" : `$Element$${namespaceWord(ns)}`;
    });
    const suffixCounts = tally(suffixes);
    all.forEach((origin, i) => {
      const suffix = suffixCounts.get(suffixes[i]!) === 1 ? suffixes[i]! : `$${hash(keyOf(origin))}`;
      this.#claim(origin, best.length === 1 && best[0] === origin ? name : name + suffix);
    });
  }

  #claim(origin: Origin, name: string): void {
    this.#globals.set(keyOf(origin), name);
    this.#taken.add(name);
  }

  /** The name for a type. Ask once for each. */
  of({ origin }: SimpleType | ComplexType): string {
    const global = this.#globals.get(keyOf(origin));
    if (global && !origin.path.length && origin.kind !== "group") return global;
    const owner = global ?? identifier(origin.local) + (origin.kind === "group" ? "$Group" : "");
    // `$Any` is the union of a type's subtypes.
    const base = [owner, ...origin.path.map((step) => step === "Any" ? "Any_" : words(step))].join("$");
    const name = firstFree(base, (name) => this.#taken.has(name), this.#tried);
    this.#taken.add(name);
    return name;
  }
}
