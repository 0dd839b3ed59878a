// Looks into the tables of simple types, outside any message.
import { lineageOf } from "../../runtime/json/layout.ts";
import { facetsOf } from "../../runtime/json/scalar_schema.ts";
import { exactText } from "../../runtime/mod.ts";
import type { Facets, Shape } from "../../runtime/tables.ts";

export { readText } from "../../runtime/json/scalars.ts";
export { lineageOf };

/** What a simple type comes to: the type at its root, and the innermost enumeration and facets on the way there. */
export function constraintsOf(shape: Shape): { root: Shape; values: string[] | undefined; facets: Facets } {
  const lineage = lineageOf(shape);
  return { root: lineage.at(-1)!, values: lineage.find((each) => each.values)?.values, facets: facetsOf(shape) };
}

/** The table of an element's declared type, without the one that `--lossless` puts around a simple type. */
export function declaredShape(shape: Shape): Shape {
  return shape.uses?.includes(exactText) ? shape.base!() : shape;
}
