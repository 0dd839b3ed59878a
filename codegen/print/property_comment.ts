// The comment on a property: its documentation, and what its schema says that its TypeScript type does not.
import { lineageOf } from "../../runtime/json/layout.ts";
import { scalarOf } from "../../runtime/json/scalars.ts";
import { asBigInt, asDate, asNumber } from "../../runtime/mod.ts";
import { readablePattern } from "../../runtime/patterns/syntax.ts";
import type { Facets, Field } from "../../runtime/tables.ts";
import type { Notes } from "../lower/shapes.ts";
import { patternsIn, primitiveOf } from "../resolve/facets.ts";
import { type Declaration, isTextType, type TextType, type Type } from "../resolve/model.ts";

function allFacetsOf(type: TextType): Facets {
  if (type.kind !== "simple" || type.derivation !== "restriction") return {};
  return { ...allFacetsOf(type.from[0]!), ...type.facets };
}

function span(name: string, min: unknown, max: unknown): string[] {
  if (min === undefined) return max === undefined ? [] : [`${name}: at most ${max}.`];
  if (max === undefined) return [`${name}: at least ${min}.`];
  return [`${name}: ${min === max ? min : `${min} to ${max}`}.`];
}

/** What kind of text a string stands for, unless `--map` has made something else of it. */
function kindSentences(field: Field, primitive: string, { fractionDigits }: Facets): string[] {
  const converts = [asBigInt, asDate, asNumber];
  const isMapped = lineageOf(field.type).some(({ uses }) => uses?.some((use) => converts.includes(use as never)));
  if (isMapped || primitive === "list" || primitive === "union") return [];
  if (primitive === "decimal") {
    return [`A ${fractionDigits === 0 ? "whole " : ""}decimal as a string; convert it before you compare or add.`];
  }
  if (primitive === "QName") return ['A QName, as "{namespace}local".'];
  const { form } = scalarOf(field.type).root;
  return form ? [`A ${primitive}${form}.`] : [];
}

function facetSentences(type: TextType, facets: Facets): string[] {
  return [
    ...patternsIn(type).map((pattern) => `Pattern: \`${readablePattern(pattern)}\`.`),
    ...span("Length", facets.minLength || undefined, facets.maxLength),
    ...span("Value", facets.minInclusive, facets.maxInclusive),
    ...facets.minExclusive === undefined ? [] : [`Above ${facets.minExclusive}.`],
    ...facets.maxExclusive === undefined ? [] : [`Below ${facets.maxExclusive}.`],
    ...span("Digits", undefined, facets.totalDigits),
    ...span("Fraction digits", undefined, facets.fractionDigits || undefined),
  ];
}

/** The text of the comment, which may be empty. */
export function commentOn(field: Field, { docs, sources }: Pick<Notes, "docs" | "sources">): string {
  const source = sources.get(field) as Declaration & { type: Type } | undefined;
  const type = source && (isTextType(source.type) ? source.type : source.type.kind === "complex" && source.type.text);
  const facets = type ? allFacetsOf(type) : {};
  const sentences = [
    ...type ? [...kindSentences(field, primitiveOf(type), facets), ...facetSentences(type, facets)] : [],
    ...source?.default === undefined ? [] : [`Default: ${JSON.stringify(source.default)}.`],
  ];
  return [docs.get(field)?.trim(), sentences.join(" ")].filter(Boolean).join("\n\n");
}
