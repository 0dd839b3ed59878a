// The TypeScript type of a table's values.
import { propertiesOf } from "../../runtime/json/layout.ts";
import { type Field, flatten, type Particle, type Shape } from "../../runtime/tables.ts";
import { isBuiltIn } from "../../runtime/types/simple.ts";
import { readText } from "../lower/literals.ts";
import type { Notes } from "../lower/shapes.ts";
import { commentOn } from "./property_comment.ts";
import { block, jsDoc, propertyKey, quote } from "./syntax.ts";
import * as runtime from "../../runtime/mod.ts";

/** TypeScript multiplies out the choices of one type. Past this many combinations, only the encoder checks the rest. */
const MAX_COMBINATIONS = 256;
/** A single choice costs less, so it may have more. */
const MAX_BRANCHES = 1024;
const INHERITED = [
  "constructor",
  "toString",
  "toLocaleString",
  "valueOf",
  "hasOwnProperty",
  "isPrototypeOf",
  "propertyIsEnumerable",
];

function builtInText(name: string): string {
  if (/^(unsigned)?(byte|short|int)$|^(float|double)$/i.test(name)) return "number";
  if (/(long|integer)$/i.test(name)) return "bigint";
  if (name.endsWith("Binary")) return "Uint8Array";
  return name === "boolean" ? name : "string";
}

/** An enumeration's value as a literal type, where TypeScript has one for it. */
export function literalOf(shape: Shape, text: string): string | undefined {
  const value = readText(shape, text);
  if (typeof value === "string") return quote(value);
  if (typeof value === "bigint") return `${value}n`;
  return typeof value === "boolean" || Number.isFinite(value) ? `${value}` : undefined;
}

function arrayOf(item: string): string {
  return /^[\p{ID_Continue}$]+(\[\])*$/u.test(item) ? `${item}[]` : `Array<${item}>`;
}

function combinations(particles: Particle[]): number {
  const count = (particle: Particle): number =>
    "choice" in particle
      ? particle.choice.reduce((sum, branch) => sum + combinations(branch), particle.optional ? 1 : 0)
      : 1;
  return particles.reduce((product, particle) => product * count(particle), 1);
}

/** Writes types, and remembers the names that they mention. */
export class TypeText {
  /** Names declared in types.ts. */
  readonly declared: Set<string> = new Set();
  /** Names that the runtime exports. */
  readonly imported: Set<string> = new Set();
  #notes: Notes;

  constructor(notes: Notes) {
    this.#notes = notes;
  }

  /** Mentions a type of the runtime. */
  runtime(name: string): string {
    this.imported.add(name);
    return name;
  }

  /** The type of a value that is declared to be of `shape`, subtypes included. */
  of(shape: Shape): string {
    const id = this.#notes.ids.get(shape);
    if (!id || id[0] === "$") return this.definition(shape);
    const name = shape.uses?.includes(runtime.subtypes) ? `${id}$Any` : id;
    this.declared.add(name);
    return name;
  }

  /** The type of a field's property. */
  field(field: Field): string {
    const item = this.of(field.type) + (field.nillable ? this.#nil(field.type) : "");
    return field.repeated ? arrayOf(item) : item;
  }

  /** What a nil element adds to a type. */
  #nil(shape: Shape): string {
    const uses = shape.uses ?? [];
    if (uses.includes(runtime.exactObject)) return ` | null | ${this.#helper("$Nil")}<${this.of(shape)}>`;
    const isExact = uses.includes(runtime.exactText) || uses.includes(runtime.exactAny);
    return isExact ? ` | null | ${this.#helper("$NilText")}` : " | null";
  }

  #helper(name: string): string {
    this.declared.add(name);
    return name;
  }

  /** A property, with its documentation. */
  property(field: Field, optional: boolean = !!field.optional, type: string = this.field(field)): string {
    // Where such a property is absent, the one that every object inherits shows through, to the compiler too.
    const inherited = optional && INHERITED.includes(field.name)
      ? ` | (typeof Object.prototype)[${quote(field.name)}]`
      : "";
    return `${jsDoc(commentOn(field, this.#notes))}${propertyKey(field.name)}${
      optional ? "?" : ""
    }: ${type}${inherited};`;
  }

  /** The union of a type and its subtypes, told apart by `$type`. */
  family(shape: Shape): string {
    const inherited = [...propertiesOf(shape).keys()].filter((key) => !INHERITED.includes(key));
    const textOf = (member: Shape): string => {
      const { name, fields } = member;
      // What a restriction has taken away can still be read from the union.
      const lacking = inherited.filter((key) => !propertiesOf(member).has(key))
        .map((key) => `; ${propertyKey(key)}?: undefined`).join("");
      return fields
        ? `(${name} & { $type: ${quote(name!)}${lacking} })`
        : `{ $type: ${quote(name!)}; $value: ${name}${lacking} }`;
    };
    // A value of a subtype that was left out is read as its base, even an abstract one.
    const members = [shape, ...shape.members!()].filter((member) => !member.abstract || member.standsFor)
      .map((member) => member === shape ? member.name! : textOf(member));
    return members.map((member) => `\n  | ${member}`).join("") || "never";
  }

  /** What a type's name stands for. */
  definition(shape: Shape): string {
    const uses = shape.uses ?? [];
    if (shape === runtime.xmlElement) return this.runtime("XmlElement");
    if (isBuiltIn(shape)) return builtInText(shape.name);
    if (uses.includes(runtime.exactText)) return `${this.#helper("$Text")}<${this.of(shape.base!())}>`;
    if (uses.includes(runtime.anyType)) return this.runtime("XmlValue");
    if (uses.includes(runtime.asBigInt)) return "bigint";
    if (uses.includes(runtime.asNumber)) return "number";
    if (uses.includes(runtime.asString) || uses.includes(runtime.asText)) return "string";
    if (uses.includes(runtime.asDate)) return "Date";
    if (uses.includes(runtime.list)) return arrayOf(this.of(shape.base!()));
    if (uses.includes(runtime.union)) {
      return [...new Set(shape.members!().map((member) => this.of(member)))].join(" | ");
    }
    if (uses.includes(runtime.soapArray)) {
      return this.field(shape.fields!()[0] as Field) + "[]".repeat((shape.rank ?? 1) - 1);
    }
    return shape.fields ? this.#struct(shape) : this.#enumeration(shape) ?? this.of(shape.base!());
  }

  #enumeration(shape: Shape): string | undefined {
    const literals = shape.values?.map((text) => literalOf(shape, text));
    if (!literals || literals.includes(undefined)) return undefined;
    const docs = this.#notes.valueDocs.get(shape);
    if (!docs) return [...new Set(literals)].join(" | ");
    return literals.map((literal, i) => `\n${jsDoc(docs[i])}| ${literal}`).join("").replaceAll("\n", "\n  ");
  }

  #struct(shape: Shape): string {
    const before = this.#notes.related.has(shape) ? [`$type?: ${quote(shape.name!)};`] : [];
    if (shape.base) before.push(`$value: ${this.of(shape.base())};`);
    const after = (shape.attributes?.() ?? []).map((field) =>
      this.property(field, !!field.optional || field.default !== undefined)
    );
    if (shape.anyAttribute || shape.extraAttributes) after.push("$attributes?: Record<string, string>;");
    const pieces = shape.fields!();
    if (shape.model) {
      const items = pieces[0] as Field;
      before.push(
        this.property(items, true, arrayOf(items.type.fields!().length ? `string | ${this.of(items.type)}` : "string")),
      );
    } else if (!pieces.length && !before.length && !after.length) return "Record<string, never>";
    return this.#object(shape.model ? [] : pieces, before, after);
  }

  #object(particles: Particle[], before: string[] = [], after: string[] = []): string {
    const members = [...before];
    const choices: string[] = [];
    let total = 1;
    for (const particle of particles) {
      if (!("choice" in particle)) members.push(this.property(particle));
      else if (total * combinations([particle]) > (total > 1 ? MAX_COMBINATIONS : MAX_BRANCHES)) {
        const fields = new Map(flatten([particle]).map((field) => [field.name, field]));
        for (const field of fields.values()) members.push(this.property(field, true));
      } else {
        total *= combinations([particle]);
        const branches = [...particle.choice, ...particle.optional ? [[]] : []].map((branch) => this.#object(branch));
        choices.push(`${this.runtime("SoapChoice")}<${branches.join(" | ")}>`);
      }
    }
    members.push(...after);
    return [...members.length || !choices.length ? [block(members)] : [], ...choices].join(" & ");
  }
}
