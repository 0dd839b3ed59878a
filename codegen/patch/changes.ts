// What one entry of a patch does to one type.
import { Automaton } from "../../runtime/patterns/automaton.ts";
import { isBuildable } from "../../runtime/patterns/syntax.ts";
import type { PatchChange } from "../options.ts";
import { simpleTypeOf } from "../resolve/built_in.ts";
import { hasSpellings, patternsIn } from "../resolve/facets.ts";
import {
  type Attribute,
  type ComplexType,
  type Declaration,
  type Element,
  isTextType,
  type SimpleType,
  type TextType,
  type Type,
} from "../resolve/model.ts";
import { translatePattern } from "../resolve/pattern.ts";
import { changeLeaves, type Leaf, leafParticles, withSubstitutes } from "./particles.ts";
import type { Property } from "./targets.ts";

/** An entry cannot apply to a property. Its message says why. */
export class Inapplicable extends Error {}

/** An entry's change, with the type that it names. */
export type Edit = Omit<PatchChange, "type"> & { type?: Type | undefined };

/** The declaration that each changed one started as, by which later entries know it. */
const originals = new WeakMap<Declaration, Declaration>();

function originalOf(declaration: Declaration): Declaration {
  return originals.get(declaration) ?? declaration;
}

function restrictionOf(base: TextType): SimpleType {
  return simpleTypeOf({ kind: "attribute", ns: "", local: "", path: [] }, [base]);
}

/** A patch's pattern as the tables hold it. Throws `Inapplicable`. */
export function checkedPattern(pattern: string): string {
  const translated = translatePattern(pattern);
  if (translated === undefined) throw new Inapplicable(`"${pattern}" is not a pattern of XML Schema`);
  if (!isBuildable(translated)) throw new Inapplicable(`"${pattern}" has a repeat count too large to build`);
  return translated;
}

function isBoolean(type: TextType): boolean {
  return type.kind === "builtIn"
    ? type.name === "boolean"
    : type.derivation === "restriction" && isBoolean(type.from[0]!);
}

/** A type whose values are spelled by `pattern` alone. */
function withPattern(type: Type, pattern: string): Type {
  if (!isTextType(type) || !hasSpellings(type)) throw new Inapplicable('"pattern" is for a number or a boolean');
  const translated = checkedPattern(pattern);
  if (isBoolean(type) && !["true", "false", "1", "0"].some((text) => new Automaton([translated]).matches(text))) {
    throw new Inapplicable('a boolean is true, false, 1 or 0; for any other text, use "type": "string"');
  }
  if (patternsIn(type).join() === translated) return type;
  const withoutPatterns = (each: TextType): TextType => {
    if (each.kind === "builtIn" || !patternsIn(each).length) return each;
    const { patterns: _patterns, ...facets } = each.facets;
    return { ...restrictionOf(withoutPatterns(each.from[0]!)), values: each.values, facets };
  };
  return { ...restrictionOf(withoutPatterns(type)), facets: { patterns: [translated] } };
}

function withCdata(type: Type, cdata: boolean): Type {
  if (!isTextType(type)) throw new Inapplicable('"cdata" is for text; for a type with attributes, patch its $value');
  if (type.kind === "simple" && type.cdata) return cdata ? type : type.from[0]!;
  return cdata ? { ...restrictionOf(type), cdata } : type;
}

function changedType(type: Type, edit: Edit): Type {
  let changed = edit.type ?? type;
  if (edit.pattern !== undefined) changed = withPattern(changed, edit.pattern);
  return edit.cdata === undefined ? changed : withCdata(changed, edit.cdata);
}

function changedText(type: TextType, edit: Edit): TextType {
  const changed = changedType(type, edit);
  if (!isTextType(changed)) throw new Inapplicable("it holds only text, so its type must be a simple one");
  return changed;
}

/** The declaration with these values and the edit's `name`, `namespace` and `fixed`; itself where that changes nothing. */
function changedDeclaration<T extends Declaration>(declaration: T, edit: Edit, values: Partial<T>): T {
  const changed: T = { ...declaration, ...values, ns: edit.namespace ?? declaration.ns };
  if (edit.name) changed.wireName = edit.name === declaration.local ? undefined : edit.name;
  // The value that was fixed is still the one to send where the caller gives none.
  if (edit.fixed === false && declaration.fixed !== undefined) {
    Object.assign(changed, { fixed: undefined, default: declaration.fixed });
  }
  if ((Object.keys(changed) as Array<keyof T>).every((key) => changed[key] === declaration[key])) return declaration;
  originals.set(changed, originalOf(declaration));
  return changed;
}

function changedElement(element: Element, isMeant: (element: Element) => boolean, edit: Edit): Element {
  const substitutes = element.substitutes.map((substitute) => changedElement(substitute, isMeant, edit));
  const values = substitutes.some((substitute, i) => substitute !== element.substitutes[i]) ? { substitutes } : {};
  if (!isMeant(element)) return changedDeclaration(element, {}, values);
  const nillable = edit.nillable ?? element.nillable;
  return changedDeclaration(element, edit, { ...values, nillable, type: changedType(element.type, edit) });
}

function changedOccurrences({ min, max }: Leaf, { optional, repeated }: Edit): { min: number; max: number } {
  if (optional !== undefined) min = optional ? 0 : Math.max(min, 1);
  if (repeated !== undefined) max = repeated ? Infinity : 1;
  return { min: Math.min(min, max), max };
}

/** Tells the declarations of a property in a type: the very same where it inherits them, else those it restates. */
function matcherFor<T extends Declaration>(declared: T[], candidates: T[]): (candidate: T) => boolean {
  const isSame = (candidate: T): boolean => declared.includes(originalOf(candidate) as T);
  const isAlike = ({ ns, local }: T): boolean => ns === declared[0]!.ns && local === declared[0]!.local;
  return candidates.some(isSame) ? isSame : isAlike;
}

function elementsIn(leaf: Leaf): Element[] {
  return leaf.kind === "element" ? withSubstitutes(leaf.element) : [];
}

function elementMatcher(type: ComplexType, property: Property | undefined): (element: Element) => boolean {
  if (property?.kind !== "element") return () => false;
  return matcherFor(property.elements, leafParticles(type.content).flatMap(elementsIn));
}

/** Tells the leaves of a type's content that hold a property. */
export function leafMatcher(type: ComplexType, property: Property | undefined): (leaf: Leaf) => boolean {
  if (property?.kind === "wildcard") return (leaf) => leaf.kind === "any" && leaf.namespaces === property.namespaces;
  const isMeant = elementMatcher(type, property);
  return (leaf) => elementsIn(leaf).some(isMeant);
}

/** The property that a type's content ends with. */
export function lastProperty({ content }: ComplexType): Property | undefined {
  const leaf = leafParticles(content).at(-1);
  if (leaf?.kind === "any") return { kind: "wildcard", namespaces: leaf.namespaces };
  return leaf && { kind: "element", elements: [originalOf(leaf.element) as Element] };
}

function changeContent(type: ComplexType, property: Property, edit: Edit): boolean {
  const isMeant = elementMatcher(type, property);
  let hasChanged = false;
  type.content &&= changeLeaves(type.content, leafMatcher(type, property), (leaf) => {
    const { min, max } = changedOccurrences(leaf, edit);
    hasChanged ||= min !== leaf.min || max !== leaf.max;
    if (leaf.kind === "any") return { ...leaf, min, max };
    const element = changedElement(leaf.element, isMeant, edit);
    hasChanged ||= element !== leaf.element;
    return { ...leaf, element, min, max };
  });
  return hasChanged;
}

function changeAttribute(type: ComplexType, attribute: Attribute, edit: Edit): boolean {
  const before = type.attributes;
  const isMeant = matcherFor([attribute], before);
  type.attributes = before.map((use) => {
    const required = edit.optional === undefined ? use.required : !edit.optional;
    return isMeant(use) ? changedDeclaration(use, edit, { required, type: changedText(use.type, edit) }) : use;
  });
  return type.attributes.some((use, i) => use !== before[i]);
}

function changeValue(type: ComplexType, edit: Edit): boolean {
  const before = type.text!;
  type.text = changedText(before, edit);
  return type.text !== before;
}

function changeItems(type: ComplexType, edit: Edit): boolean {
  const before = type.array!;
  type.array = { ...before, item: changedType(before.item, edit), nillable: edit.nillable ?? before.nillable };
  return type.array.item !== before.item || type.array.nillable !== before.nillable;
}

/** What each kind of property is called, and the changes that it takes. */
const KINDS: Record<Property["kind"], [noun: string, changes: Array<keyof Edit>]> = {
  element: ["an element", [
    "optional",
    "repeated",
    "nillable",
    "type",
    "name",
    "namespace",
    "fixed",
    "pattern",
    "cdata",
  ]],
  attribute: ["an attribute", ["optional", "type", "name", "namespace", "fixed", "pattern"]],
  wildcard: ["a wildcard", ["optional", "repeated"]],
  value: ["simple content", ["type", "pattern", "cdata"]],
  item: ["an encoded array's item", ["nillable", "type", "pattern", "cdata"]],
};

/** Changes a property of a type, and tells whether that made a difference. Throws `Inapplicable`. */
export function changeProperty(type: ComplexType, property: Property, edit: Edit): boolean {
  const [noun, changes] = KINDS[property.kind];
  const unfit = (Object.keys(edit) as Array<keyof Edit>).find((key) =>
    edit[key] !== undefined && !changes.includes(key)
  );
  if (unfit) throw new Inapplicable(`"${unfit}" does not apply to ${noun}`);
  if (property.kind === "attribute") return changeAttribute(type, property.attribute, edit);
  if (property.kind === "value") return !!type.text && changeValue(type, edit);
  return property.kind === "item" ? changeItems(type, edit) : changeContent(type, property, edit);
}
