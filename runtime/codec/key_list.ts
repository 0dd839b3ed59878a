/** A type forgets its lists when it has this many, so that objects of ever new keys cannot fill memory. */
const MAX_LISTS = 4096;

/**
 * The keys of an object, in their order. Objects of one type mostly have the same keys and then share one list, so what
 * follows from the keys alone is worked out once.
 */
export class KeyList<Plan> {
  /** What follows from these keys, once it is known. */
  plan: Plan | undefined = undefined;
  readonly #shorter: KeyList<Plan> | undefined;
  readonly #last: string;
  readonly #empty: KeyList<Plan>;
  #latest: KeyList<Plan> | undefined = undefined;
  #longer: Map<string, KeyList<Plan>> | undefined = undefined;
  #count = 0;

  /** With no arguments, the empty list. */
  constructor(shorter?: KeyList<Plan>, last = "") {
    this.#shorter = shorter;
    this.#last = last;
    this.#empty = shorter ? shorter.#empty : this;
  }

  /** The list with one more key. */
  with(key: string): KeyList<Plan> {
    const latest = this.#latest;
    if (latest && latest.#last === key) return latest;
    if (latest) (this.#longer ??= new Map()).set(latest.#last, latest);
    this.#latest = this.#longer?.get(key) ?? this.#extend(key);
    return this.#latest;
  }

  #extend(key: string): KeyList<Plan> {
    const empty = this.#empty;
    empty.#count++;
    if (empty.#count % MAX_LISTS === 0) empty.#latest = empty.#longer = undefined;
    return new KeyList(this, key);
  }

  keys(): Set<string> {
    const keys: string[] = [];
    // deno-lint-ignore no-this-alias -- it walks a chain that starts here
    for (let list: KeyList<Plan> = this; list.#shorter; list = list.#shorter) keys.push(list.#last);
    return new Set(keys.reverse());
  }
}
