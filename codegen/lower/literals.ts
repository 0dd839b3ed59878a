// Looks into the tables of simple types, outside any message.
import { link } from "../../runtime/codec/link.ts";
import { DecodeError } from "../../runtime/errors.ts";
import { limitsOf } from "../../runtime/limits.ts";
import { exactText, list } from "../../runtime/mod.ts";
import type { Facets, Shape } from "../../runtime/tables.ts";

/** A type and all that it restricts, down to a built-in type, a list or a union. */
export function lineageOf(shape: Shape): Shape[] {
  return shape.base && !shape.uses?.includes(list) ? [shape, ...lineageOf(shape.base())] : [shape];
}

/** What a simple type comes to: the type at its root, and the innermost enumeration and facets on the way there. */
export function constraintsOf(shape: Shape): { root: Shape; values: string[] | undefined; facets: Facets } {
  const lineage = lineageOf(shape);
  const facets: Facets = Object.assign({}, ...lineage.map((each) => each.facets).reverse());
  return { root: lineage.at(-1)!, values: lineage.find((each) => each.values)?.values, facets };
}

/** What a text stands for; `undefined` where it is not of the type. */
export function readText(shape: Shape, text: string): unknown {
  try {
    return link(shape).simple!.read(text, { limits: limitsOf() });
  } catch (error) {
    if (error instanceof DecodeError) return undefined;
    throw error;
  }
}

/** The table of an element's declared type, without the one that `--lossless` puts around a simple type. */
export function declaredShape(shape: Shape): Shape {
  return shape.uses?.includes(exactText) ? shape.base!() : shape;
}
