// Plain objects, whose keys come from a schema or a message and may be anything.

/** An object under construction or inspection. */
export type Struct = Record<string, unknown>;

/** Sets an own property, even one named `__proto__`. */
export function put(target: object, key: string, value: unknown): void {
  if (key !== "__proto__") (target as Struct)[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Gets an own property, never an inherited one such as `constructor`. */
export function own(source: object, key: string): unknown {
  return Object.hasOwn(source, key) ? (source as Struct)[key] : undefined;
}

/** The value of a key, which is made and stored where the map has none. */
export function entryOf<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: (key: K) => V,
): V {
  let value = map.get(key);
  if (value === undefined) {
    value = make(key);
    map.set(key, value);
  }
  return value;
}

/** Adds an item to the list that a map has under a key. */
export function addTo<K, V>(map: Map<K, V[]>, key: K, item: V): void {
  const list = map.get(key);
  if (list) list.push(item);
  else map.set(key, [item]);
}

/** Caches a function's result for each object. */
export function memo<K extends object, V>(make: (key: K) => V): (key: K) => V {
  const cache = new WeakMap<K, V>();
  return (key) => entryOf(cache, key, make);
}

/** Sorts by code unit, which is the same in every locale. */
export function byText(a: string, b: string): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}

/** The items that are left where each preference in turn rules out those that fail it, unless all do. */
export function preferring<Item>(items: Item[], preferences: Array<(item: Item) => boolean>): Item[] {
  return preferences.reduce((best, isBetter) => best.some(isBetter) ? best.filter(isBetter) : best, items);
}
