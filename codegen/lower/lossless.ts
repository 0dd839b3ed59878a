// What `--lossless` adds to the tables of object types.
import { extras } from "../../runtime/mod.ts";
import { ALL_BUT, type Field, flatten, type Shape, xmlElement } from "../../runtime/tables.ts";

/** A wildcard for the elements that a content model does not declare. */
export function extraField(name = "$any"): Field {
  return { name, type: xmlElement, any: [ALL_BUT], optional: true, repeated: true, extra: true };
}

/** Gives an object type, and each repeated group in it, a place for undeclared elements after all that it has. */
function addExtraElements(shape: Shape): void {
  shape.uses!.push(extras);
  if (shape.model) return;
  const pieces = shape.fields!();
  const fields = flatten(pieces);
  for (const field of fields.filter(({ group }) => group)) {
    addExtraElements(field.type);
    // A reader takes as much as it can into one repetition, so it may find fewer than the sender had.
    if (field.min && flatten(field.type.fields!()).some(({ repeated, extra }) => repeated && !extra)) delete field.min;
  }
  const last = pieces.at(-1);
  const endsInWildcard = last && !("choice" in last) && last.any && last.max === undefined;
  const wildcards = fields.filter(({ any }) => any).length;
  if (!endsInWildcard) pieces.push(extraField(wildcards ? `$any${wildcards + 1}` : "$any"));
}

/** Gives the type of an element a place for undeclared elements and attributes. */
export function addExtras(shape: Shape): void {
  addExtraElements(shape);
  if (!shape.anyAttribute) shape.extraAttributes = true;
}
