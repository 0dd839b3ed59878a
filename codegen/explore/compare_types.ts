// What differs between two versions of one type, one level deep, and whether a client built for the old one breaks.
import { compareTexts } from "../../runtime/features/facets.ts";
import { list, subtypes, union } from "../../runtime/mod.ts";
import { ALL_BUT, type Facets, type Field, flatten, type Particle, type Shape } from "../../runtime/tables.ts";
import { expandedName } from "../../runtime/xml/names.ts";
import { constraintsOf, lineageOf } from "../lower/literals.ts";
import { alwaysPresent, lackTester, mismatch } from "./content_models.ts";

/** A difference. `text` takes the path of the type, already ending in a dot where it is not empty. */
export interface Finding {
  text(prefix: string): string;
  breaking: boolean;
}

/** The differences at one level, and the pairs of types below it. */
export interface Comparison {
  findings: Finding[];
  children: Array<[key: string, before: Shape, after: Shape]>;
}

/** Built-in types in the order in which each holds all values of those before it. */
const WIDENINGS = [
  "byte short int long integer decimal",
  "unsignedByte unsignedShort unsignedInt unsignedLong nonNegativeInteger integer decimal",
  "unsignedByte short int",
  "unsignedByte unsignedShort int",
  "unsignedByte unsignedShort unsignedInt long",
  "positiveInteger nonNegativeInteger integer decimal",
  "negativeInteger nonPositiveInteger integer decimal",
  "byte short int double",
  "unsignedByte unsignedShort unsignedInt double",
  "float double",
  "NCName Name NMTOKEN token normalizedString string",
].map((chain) => chain.split(" "));

function widens(from: string, to: string): boolean {
  return WIDENINGS.some((chain) => chain.includes(from) && chain.indexOf(to) > chain.indexOf(from));
}

function wireNameOf({ ns, name = "", local = name }: Shape | Field): string {
  return expandedName(ns, local);
}

function code(prefix: string, key: string): string {
  const path = (prefix + key).replace(/\.$/, "");
  return path ? `\`${path}\`` : "itself";
}

function kindOf(shape: Shape): string {
  if (shape.model) return "mixed content";
  if (shape.fields) return shape.base ? "text with attributes" : "an object";
  const root = lineageOf(shape).at(-1)!;
  if (root.uses?.includes(list)) return "a list";
  return root.uses?.includes(union) ? `a union of ${root.members!().length}` : root.name ?? "XML";
}

/** The members of a union, or the item type of a list. */
function partsOf({ base, members, uses }: Shape): Shape[] {
  if (uses?.includes(union)) return members!();
  return base ? [base()] : [];
}

/** Whether a facet that has changed is known to allow all that it did. */
function isLooser(name: keyof Facets, was: unknown, is: unknown): boolean {
  if (is === undefined) return true;
  if (was === undefined || name === "patterns") return false;
  const order = compareTexts(`${is}`, `${was}`);
  return name.startsWith("min") ? order <= 0 : order >= 0;
}

class Comparer implements Comparison {
  findings: Finding[] = [];
  children: Comparison["children"] = [];
  /** The client writes this type, rather than reads it. */
  #sent: boolean;

  constructor(sent: boolean) {
    this.#sent = sent;
  }

  /** In SOAP encoding, a type's name is on the wire. */
  names(before: Shape, after: Shape): void {
    if (!before.ns || !after.ns || wireNameOf(before) === wireNameOf(after)) return;
    this.#say("", `changes its type's name from ${wireNameOf(before)} to ${wireNameOf(after)}`, this.#sent);
  }

  #say(key: string, what: string, breaking: boolean): void {
    this.findings.push({ text: (prefix) => `${code(prefix, key)} ${what}`, breaking });
  }

  /** A change that allows more values, or fewer. Fewer breaks a writer, more breaks a reader. */
  #range(key: string, what: string, more: boolean): void {
    this.#say(key, what, more !== this.#sent);
  }

  compare(before: Shape, after: Shape): void {
    const [was, is] = [kindOf(before), kindOf(after)];
    if (was !== is) this.#say("", `changes from ${was} to ${is}`, !(this.#sent ? widens(was, is) : widens(is, was)));
    else if (before.fields) this.#structs(before, after);
    else this.#texts(before, after);
    this.#subtypes(before, after);
  }

  #subtypes(before: Shape, after: Shape): void {
    const [old, now] = [before, after].map((shape) =>
      new Map(shape.uses?.includes(subtypes) ? shape.members!().map((member) => [wireNameOf(member), member]) : [])
    );
    for (const [name, member] of old!) {
      if (now!.has(name)) this.children.push([`(${member.name})`, member, now!.get(name)!]);
      else this.#say("", `loses subtype ${name}`, this.#sent);
    }
    for (const name of now!.keys()) if (!old!.has(name)) this.#say("", `gains subtype ${name}`, false);
    if (!before.abstract && after.abstract) this.#say("", "becomes abstract", this.#sent);
  }

  #texts(before: Shape, after: Shape): void {
    const [old, now] = [constraintsOf(before), constraintsOf(after)];
    partsOf(old.root).forEach((shape, i) => this.children.push(["", shape, partsOf(now.root)[i]!]));

    // A reader passes an unlisted value through, so only a writer can break.
    if (old.values && now.values) {
      const [was, is] = [new Set(old.values), new Set(now.values)];
      for (const value of was) if (!is.has(value)) this.#say("", `loses the value "${value}"`, this.#sent);
      for (const value of is) if (!was.has(value)) this.#say("", `gains the value "${value}"`, false);
    } else if (old.values || now.values) {
      this.#say(
        "",
        now.values ? "becomes an enumeration" : "is no longer an enumeration",
        this.#sent && !!now.values,
      );
    }

    for (const name of Object.keys({ ...old.facets, ...now.facets }) as Array<keyof Facets>) {
      const [was, is] = [old.facets[name], now.facets[name]];
      if (name === "unit" || `${was}` === `${is}`) continue;
      this.#say("", `changes ${name} from ${was ?? "none"} to ${is ?? "none"}`, this.#sent && !isLooser(name, was, is));
    }
  }

  #structs(before: Shape, after: Shape): void {
    const [oldModel, newModel] = [before, after].map((shape) => (shape.model ?? shape.fields!)()) as [
      Particle[],
      Particle[],
    ];
    const fieldsOf = (shape: Shape, model: Particle[]): Map<string, Field> =>
      new Map([...flatten(model), ...shape.attributes?.() ?? []].map((field) => [field.name, field]));
    const [old, now] = [fieldsOf(before, oldModel), fieldsOf(after, newModel)];
    const presentIn = (shape: Shape, model: Particle[]): Set<string> =>
      new Set([
        ...alwaysPresent(model),
        ...shape.attributes?.().filter((field) => !field.optional).map(({ name }) => name) ?? [],
      ]);
    const [wasPresent, isPresent] = [presentIn(before, oldModel), presentIn(after, newModel)];
    const oldNames = new Set(old.keys());
    const elements = new Set(flatten([...oldModel, ...newModel]));

    for (const [name, field] of old) {
      const next = now.get(name);
      if (!next) this.findings.push({ text: (prefix) => `loses ${code(prefix, name)}`, breaking: true });
      else {
        // Within a choice, an element may be required by its branch and yet not always be present.
        const changesOptional = !field.optional !== !next.optional;
        if (changesOptional || wasPresent.has(name) !== isPresent.has(name)) {
          const becomesRequired = !wasPresent.has(name) && (isPresent.has(name) || (changesOptional && !next.optional));
          this.#range(name, becomesRequired ? "becomes required" : "becomes optional", !becomesRequired);
        }
        this.#fields(field, next, elements.has(field) !== elements.has(next));
      }
    }
    const canLack = lackTester(newModel, oldNames);
    for (const [name, field] of now) {
      if (old.has(name)) continue;
      const required = !canLack(field);
      this.findings.push({
        text: (prefix) => `gains ${required ? "required" : "optional"} ${code(prefix, name)}`,
        breaking: required && this.#sent,
      });
    }

    const shared = new Set([...oldNames].filter((name) => now.has(name)));
    const { refused, reordered } = this.#sent
      ? mismatch(oldModel, newModel, shared)
      : mismatch(newModel, oldModel, shared);
    if (!after.unordered && (reordered || before.unordered)) {
      this.#say("", "has its elements in a new order", this.#sent);
    }
    if (refused && !this.findings.some(({ breaking }) => breaking)) {
      const keys = refused.length ? `just ${refused.map((key) => `\`${key}\``).join(", ")}` : "no elements";
      this.#say("", this.#sent ? `can no longer have ${keys}` : `can now have ${keys}`, true);
    }
    if (before.anyAttribute && !after.anyAttribute) this.#say("", "no longer takes other attributes", this.#sent);
    if (before.base) this.children.push(["$value", before.base(), after.base!()]);
  }

  #fields(before: Field, after: Field, changesKind: boolean): void {
    const { name } = before;
    const [was, is] = [before, after].map(wireNameOf);
    if (changesKind) this.#say(name, "changes between element and attribute", true);
    else if (was !== is) this.#say(name, `changes its XML name from ${was} to ${is}`, true);
    if (!before.repeated !== !after.repeated) {
      this.#say(name, after.repeated ? "becomes an array" : "is no longer an array", true);
    } else if (before.min !== after.min || before.max !== after.max) {
      const fewer = (after.min ?? 1) > (before.min ?? 1) || (after.max ?? Infinity) < (before.max ?? Infinity);
      this.#say(
        name,
        `now takes ${after.min ?? (after.optional ? 0 : 1)} to ${after.max ?? "any number of"} items`,
        fewer && this.#sent,
      );
    }
    if (!before.nillable !== !after.nillable) {
      this.#range(name, after.nillable ? "becomes nillable" : "is no longer nillable", !!after.nillable);
    }
    if (before.default !== after.default) this.#say(name, `changes its default to ${after.default ?? "none"}`, false);
    if (`${before.any}` !== `${after.any}`) {
      const allowsAll = after.any?.length === 1 && after.any[0] === ALL_BUT;
      this.#say(name, "allows other namespaces than before", this.#sent && !allowsAll);
    }
    this.children.push([name, before.type, after.type]);
  }
}

/** Compares two versions of a type that the client writes (`sent`) or reads. */
export function compareTypes(before: Shape, after: Shape, sent: boolean, encoded: boolean): Comparison {
  const comparer = new Comparer(sent);
  comparer.compare(before, after);
  if (encoded) comparer.names(before, after);
  return comparer;
}
