// TypeScript names for types. A name depends only on its own declaration and on those that would clash with it.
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

/** `base`, or the first of `base$2`, `base$3`... that is free. `$` occurs in no XML name. */
export function firstFree(base: string, isTaken: (name: string) => boolean): string {
  let name = base;
  for (let count = 2; isTaken(name); count++) name = `${base}$${count}`;
  return name;
}

/** Hands out the names of one model's types. */
export class Names {
  #globals = new Map<string, string>();
  #taken = new Set<string>();

  constructor(model: Model) {
    const origins = [
      ...model.types.map((type) => type.origin),
      ...model.elements.flatMap(({ type, ns, local }) => {
        const own = type.kind === "complex" && !isNamed(type) && type.origin.ns === ns && type.origin.local === local;
        return own ? [type.origin] : [];
      }),
    ];
    const rivals = new Map<string, Origin[]>();
    for (const origin of origins) {
      const name = identifier(origin.local);
      (rivals.get(name) ?? rivals.set(name, []).get(name)!).push(origin);
    }
    const groupCounts = new Map<string, number>();
    for (const { local } of model.groups) {
      groupCounts.set(identifier(local), (groupCounts.get(identifier(local)) ?? 0) + 1);
    }
    for (const group of model.groups) {
      const origin: Origin = { ...group, kind: "group", path: [] };
      const name = identifier(group.local);
      this.#globals.set(keyOf(origin), `${name}$Group${groupCounts.get(name)! > 1 ? `$${hash(keyOf(origin))}` : ""}`);
    }
    for (const [name, all] of rivals) {
      // A type comes before an element, and a name that needed no change before one that did.
      const rankOf = ({ kind, local }: Origin): number => 2 * +(local !== name) + +(kind !== "type");
      const best = all.filter((origin) => all.every((other) => rankOf(origin) <= rankOf(other)));
      const suffixOf = (origin: Origin): string => {
        const alone = all.every((other) => other === origin || other.kind !== origin.kind);
        return origin.kind === "element"
          ? `$Element${alone ? "" : `$${namespaceWord(origin.ns)}`}`
          : `$${namespaceWord(origin.ns)}`;
      };
      for (const origin of all) {
        const suffix = suffixOf(origin);
        const clashes = all.some((other) => other !== origin && suffixOf(other) === suffix);
        const wins = best.length === 1 && best[0] === origin;
        this.#claim(origin, wins ? name : name + (clashes ? `$${hash(keyOf(origin))}` : suffix));
      }
    }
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
    const name = firstFree(base, (name) => this.#taken.has(name));
    this.#taken.add(name);
    return name;
  }
}
