// What one generated module shows of the runtime: the names that it passes on, and their typings for a .d.ts file.
import { TYPINGS } from "./gen/typings.ts";
import { importOf } from "./syntax.ts";

/** The names of the runtime that a module's users can see, each as the runtime spells it. */
export interface Surface {
  /** Those that the module exports. */
  exported: string[];
  /** Those that it takes from the entry. */
  fromEntry: string[];
  /** Those that its typings only mention. */
  hidden: string[];
}

interface SurfaceOptions {
  /** Types that the module mentions, and does not export. */
  inner?: Iterable<string>;
  /** What the entry exports, for an add-on. */
  entry?: string[];
  /** The module holds its own copy of the runtime, and so can export an options type that runtime/mod.ts does not. */
  standsAlone?: boolean;
}

/** These names and all that their typings mention, but not what lies behind a name in `known`. */
function reachedFrom(names: Iterable<string>, known: string[]): string[] {
  const reached = new Set(names);
  for (const name of reached) {
    if (known.includes(name)) continue;
    for (const mentioned of TYPINGS[name]!.mentions) reached.add(mentioned);
  }
  return [...reached];
}

/** The surface of a module that exports `names`, and with them each public type that their typings mention. */
export function surfaceOf(names: string[], { inner = [], entry = [], standsAlone }: SurfaceOptions = {}): Surface {
  const isPassedOn = (name: string): boolean => {
    const { isType, isPublic } = TYPINGS[name]!;
    if (names.includes(name)) return true;
    if (!isType || entry.includes(name)) return false;
    return isPublic || (!!standsAlone && name.endsWith("Options"));
  };
  const exported = reachedFrom(names, entry).filter(isPassedOn);
  const others = reachedFrom([...names, ...inner], entry).filter((name) => !exported.includes(name));
  return {
    exported,
    fromEntry: others.filter((name) => entry.includes(name)),
    hidden: others.filter((name) => !entry.includes(name)),
  };
}

/** The types among the hidden names. A runtime's copy exports them, so that a project's declarations can name them. */
export function hiddenTypesOf({ hidden }: Surface): string[] {
  return hidden.filter((name) => TYPINGS[name]!.isType);
}

/** The statements by which a module passes on its exports from the runtime. */
export function printExports({ exported }: Surface, runtime: string): string {
  const spelled = (name: string): string => {
    const { publicName } = TYPINGS[name]!;
    return publicName === name ? name : `${name} as ${publicName}`;
  };
  const values = exported.filter((name) => !TYPINGS[name]!.isType);
  const types = exported.filter((name) => TYPINGS[name]!.isType);
  return importOf(values, runtime, "export") + importOf(types.map(spelled), runtime, "export type");
}

/** What a .d.ts file says of a surface. `entry` is the specifier of the entry's bundle. */
export function printTypings({ exported, fromEntry, hidden }: Surface, entry: string): string {
  const declarations = Object.entries(TYPINGS).flatMap(([name, { text, publicName, isType }]) => {
    if (!exported.includes(name) && !hidden.includes(name)) return [];
    // A hidden type with a `$` is exported too, as from the runtime's copy. No schema's name can clash with it.
    const isExported = exported.includes(name) || (isType && publicName.startsWith("$"));
    // Only comments stand before a declaration's first word.
    return isExported ? text.replace(/^(?=[a-z])/m, "export ") : text;
  });
  return importOf(fromEntry.map((name) => TYPINGS[name]!.publicName), entry) + declarations.join("\n");
}
