import type { Origin } from "./model.ts";
import type { Context, Definition } from "./symbols.ts";

/** Where in a schema something is being read. */
export interface Place {
  context: Context;
  origin: Origin;
  /** The global component around it. */
  definition?: Definition;
}

/** The place inside a global component. */
export function placeIn(kind: Origin["kind"], definition: Definition): Place {
  return {
    context: definition.context,
    origin: { kind, ns: definition.ns, local: definition.local, path: [] },
    definition,
  };
}

/** The place inside a local declaration. */
export function placeBelow(place: Place, name: string): Place {
  return { ...place, origin: { ...place.origin, path: [...place.origin.path, name] } };
}
