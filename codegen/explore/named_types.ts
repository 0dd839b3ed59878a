// What `inspect` tells of types.
import { oneLine } from "./inspect.ts";
import { someOf } from "../../runtime/features/suggest.ts";
import { propertiesOf, standInsOf } from "../../runtime/json/layout.ts";
import { subtypes } from "../../runtime/mod.ts";
import { joinPath } from "../../runtime/refusals.ts";
import type { Struct } from "../../runtime/objects.ts";
import { type Field, type Shape, WHOLE_VALUE } from "../../runtime/tables.ts";
import type { Tables } from "../lower/mod.ts";
import { TypeText } from "../print/type_text.ts";
import { type Extent, sampleBody } from "./sample.ts";

/** A type, with a sample. */
export interface TypeSample {
  name: string;
  /** What its name stands for, in TypeScript. */
  type: string;
  /** Only a subtype can be sent. */
  isAbstract: boolean;
  /** Those that may stand in for it. */
  subtypes: string[];
  documentation: string;
  value: unknown;
}

/** The names of all types that types.ts declares. */
export function typeNamesOf({ ids }: Tables): string[] {
  return [...ids.values()].filter((id) => id[0] !== "$");
}

function subtypesOf(shape: Shape): string[] {
  const family = shape.uses?.includes(subtypes) ? standInsOf(shape).all : [];
  return family.filter((member) => member !== shape).map(({ name }) => name!);
}

/** The type of a name in types.ts, or else in its schema; `undefined` where there is none. */
export function sampleType(tables: Tables, name: string, extent: Extent): TypeSample | undefined {
  const declared = [...tables.ids].filter(([, id]) => id[0] !== "$");
  const [shape, id] = declared.find(([, id]) => id === name) ?? declared.find(([{ local }]) => local === name) ?? [];
  if (!shape) return undefined;
  const value = sampleBody(tables, { parts: [{ name: WHOLE_VALUE, local: id!, type: shape }] }, extent);
  return {
    name: id!,
    type: new TypeText(tables).definition(shape),
    isAbstract: !!shape.abstract,
    subtypes: subtypesOf(shape),
    documentation: oneLine(tables.docs.get(shape)),
    value: tables.related.has(shape) && shape.fields ? { $type: shape.name, ...value as Struct } : value,
  };
}

/** For each type in a sample that others may stand in for, a line that names those. */
export function subtypeHints(field: Field, sample: unknown): string[] {
  const hints = new Map<Shape, string>();
  function visit({ type }: Field, given: unknown, path: string): void {
    const [value] = [given].flat() as Array<Struct | undefined>;
    if (typeof value !== "object" || !value || !type.fields) return;
    const others = subtypesOf(type);
    if (others.length && !hints.has(type)) {
      hints.set(type, `${path || "The input"} is any ${type.name}; its $type may be ${someOf(others)}`);
    }
    const properties = propertiesOf(standInsOf(type).byKey(value["$type"]) ?? type);
    for (const [key, item] of Object.entries(value)) {
      if (properties.has(key)) visit(properties.get(key)![0]!, item, joinPath(path, key));
    }
  }
  visit(field, sample, "");
  return [...hints.values()];
}
