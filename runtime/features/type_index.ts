// Finds types by the names that `xsi:type` and `$type` give them.
import { addTo } from "../objects.ts";
import type { Shape } from "../tables.ts";
import { expandedName, splitName, XSD } from "../xml/names.ts";
import { closest } from "./suggest.ts";

/** Comparing names takes the product of their lengths. */
const LONGEST_COMPARED = 200;

/** The expanded name of a type. */
export function xmlNameOf({ ns = XSD, name = "", local = name }: Shape): string {
  return expandedName(ns, local);
}

/** Some types. A service may have thousands, of which a call needs few, so they are indexed only on demand. */
export class TypeIndex {
  readonly all: Shape[];
  readonly #keyOf: (type: Shape) => string;
  /** Each type under its local name, and under its key. */
  #byName: Map<unknown, Shape[]> | undefined = undefined;
  /** What has been found before. */
  readonly #byXmlName = new Map<string, Shape>();
  readonly #byKey = new Map<unknown, Shape>();

  /** `keyOf` says what `$type` calls a type. */
  constructor(all: Shape[], keyOf: (type: Shape) => string = (type) => type.name!) {
    this.all = all;
    this.#keyOf = keyOf;
  }

  /** The types that have this name in XML, in any namespace. */
  withLocalName(local: string): Shape[] {
    return this.#called(local).filter((type) => (type.local ?? type.name) === local);
  }

  /** The type of an expanded name. Where there are two, the later one is the service's own mapping of a built-in. */
  byXmlName(expanded: string): Shape | undefined {
    return this.#byXmlName.get(expanded) ?? this.#findByXmlName(expanded);
  }

  /** The type that a `$type` names: by its key, else by its name in the schema where only one type has that. */
  byKey(key: unknown): Shape | undefined {
    return this.#byKey.get(key) ?? this.#findByKey(key);
  }

  /** The end of a message about a `$type` that names no type. */
  suggestionFor(key: unknown): string {
    if (typeof key !== "string") return "";
    const names = new Set(this.all.flatMap((type) => [type.local ?? [], this.#keyOf(type)].flat()));
    const guess = closest(key.slice(0, LONGEST_COMPARED), [...names].filter((name) => this.byKey(name)));
    return guess ? `; did you mean "${guess}"?` : "";
  }

  #findByXmlName(expanded: string): Shape | undefined {
    const [, local] = splitName(expanded);
    const found = this.withLocalName(local).filter((type) => xmlNameOf(type) === expanded).pop();
    if (found) this.#byXmlName.set(expanded, found);
    return found;
  }

  #findByKey(key: unknown): Shape | undefined {
    const called = this.#called(key);
    const [bySchema, rival] = called.filter((type) => type.local === key);
    const found = called.filter((type) => this.#keyOf(type) === key).pop() ?? (rival ? undefined : bySchema);
    if (found) this.#byKey.set(key, found);
    return found;
  }

  #called(name: unknown): Shape[] {
    this.#byName ??= this.#indexed();
    return this.#byName.get(name) ?? [];
  }

  #indexed(): Map<unknown, Shape[]> {
    const byName = new Map<unknown, Shape[]>();
    this.all.forEach((type) => {
      const local = type.local ?? type.name;
      const key = this.#keyOf(type);
      addTo(byName, local, type);
      if (key !== local) addTo(byName, key, type);
    });
    return byName;
  }
}
