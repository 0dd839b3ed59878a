// Lowers the model's types to the runtime's tables.
import { entryOf, memo } from "../../runtime/objects.ts";
import {
  ALL_BUT,
  type Facets,
  type Feature,
  type Field,
  flatten,
  type Particle as Piece,
  type Shape,
  WHOLE_VALUE,
} from "../../runtime/tables.ts";
import { builtInTypes } from "../../runtime/features/built_in.ts";
import { startOf, WsdlError } from "../diagnostics.ts";
import { type GenerateOptions, type TypeMap, typeMapOf } from "../options.ts";
import { unknownName } from "../suggest.ts";
import { ANY_SIMPLE, BUILT_IN_TYPES } from "../resolve/built_in.ts";
import { hasSpellings, patternsIn, primitiveOf } from "../resolve/facets.ts";
import {
  ANY,
  type ComplexType,
  type Declaration,
  type Element,
  isNamed,
  isTextType,
  type Model,
  type SimpleType,
  type TextType,
  type Type,
} from "../resolve/model.ts";
import { type ContentHost, isUnordered, leavesOf, lowerContent, repetitionOf, structOf } from "./content.ts";
import { descendantsOf, linkKeptSubtypes } from "./left_out.ts";
import { declaredShape } from "./literals.ts";
import { addExtras, extraField } from "./lossless.ts";
import { firstFree, Names } from "./names.ts";
import * as runtime from "../../runtime/mod.ts";

/** What printing and sampling need to know beyond the tables. */
export interface Notes {
  /** The tables that are declared under a name, with that name. */
  ids: Map<Shape, string>;
  /** The types of those that the schema declares, and the declarations of the fields. */
  types: Map<Shape, Type>;
  sources: Map<Field, Declaration>;
  /** Documentation of tables, fields, operations and ports. */
  docs: Map<object, string>;
  /** Documentation of an enumeration's values. */
  valueDocs: Map<Shape, string[]>;
  /** Types that can be named in `$type` because they derive from another, or another from them. */
  related: Set<Shape>;
  /** Fields that only an element declared elsewhere can fill: strict wildcards, and abstract elements with no substitute. */
  strict: Set<Field>;
}

const MAX_PARTICLES = 100_000;
const MAX_TRIALS = 100_000;
const BUILT_IN = new Map(builtInTypes.map((shape) => [shape.name!, shape]));
const MAPPERS: Record<string, Feature> = {
  bigint: runtime.asBigInt,
  number: runtime.asNumber,
  string: runtime.asString,
  Date: runtime.asDate,
};
const UNITS: Record<string, Facets["unit"]> = { list: "items", base64Binary: "base64", hexBinary: "hex" };

function mapKeyOf(name: string): keyof TypeMap {
  if (/long$/i.test(name)) return "long";
  return /integer$/i.test(name) ? "integer" : name as keyof TypeMap;
}

/** How many times a value may be tried against a member. Each union both reads and checks each of its own. */
const trialsOf: (type: TextType) => number = memo((type) => {
  if (type.kind === "builtIn") return 1;
  const trials = type.from.reduce((sum, each) => sum + trialsOf(each), 0);
  return type.derivation === "union" ? 2 * trials : trials;
});

function hasAttributes(type: ComplexType): boolean {
  return type.attributes.length > 0 || type.anyAttribute;
}

/** Builds the table of each type when it is first asked for. */
export class Shapes {
  readonly notes: Notes = {
    ids: new Map(),
    types: new Map(),
    sources: new Map(),
    docs: new Map(),
    valueDocs: new Map(),
    related: new Set(),
    strict: new Set(),
  };
  #options: GenerateOptions;
  #names: Names;
  #shapes = new Map<Type, Shape>();
  /** Union members need their facets to tell which one fits, so they have tables of their own. */
  #members = new Map<Type, Shape>();
  /** The tables that allow one fixed value. */
  #fixed = new Set<Shape>();
  #exacts = new Map<object, Shape>();
  #unfilled: ComplexType[] = [];
  /** The types with a table that have subtypes. */
  #bases: ComplexType[] = [];
  #known: Shape[] = [];

  constructor(model: Model, options: GenerateOptions) {
    this.#options = options;
    this.#names = new Names(model);
  }

  /** Whether types have a place for all that a message can hold. */
  get lossless(): boolean {
    return !!this.#options.lossless;
  }

  /** The table of a type. That of a complex type is empty until `finish`. */
  of(type: Type): Shape {
    let shape = this.#shapes.get(type);
    if (shape) return shape;
    if (type.kind === "any") {
      const uses = [runtime.anyType, ...this.lossless ? [runtime.exactAny] : []];
      shape = { name: "anyType", uses, members: () => this.#known };
      this.notes.ids.set(shape, "$anyType");
    } else if (type.kind === "builtIn") shape = this.#builtIn(type.name);
    else if (type.kind === "simple") shape = this.#declare(type, this.#simple(type, false));
    else {
      shape = this.#declare(type, {});
      this.#unfilled.push(type);
    }
    this.#shapes.set(type, shape);
    return shape;
  }

  /** Makes the tables of the types that `--subtypes` names, by their generated names or those in the schema. */
  keepSubtypes(wanted: string[], types: Type[]): void {
    const complex = types.filter((type) => type.kind === "complex");
    const namesOf = (type: ComplexType): string[] => [this.#names.of(type), type.origin.local];
    for (const name of wanted) {
      const named = complex.filter((type) => namesOf(type).includes(name));
      if (!named.length) {
        throw new WsdlError(unknownName("subtype", name, complex.flatMap(namesOf)), startOf(this.#options.wsdl));
      }
      for (const type of named) this.of(type);
    }
  }

  #fillPending(): void {
    while (this.#unfilled.length) {
      const type = this.#unfilled.pop()!;
      this.#fill(type, this.#shapes.get(type)!);
    }
  }

  /** Completes all tables. `anyType` knows the named types among them, the mapped ones, and `extra`. */
  finish(extra: Type[]): void {
    // Whether `anyType` is used at all is known only once the others are filled.
    this.#fillPending();
    if (this.#shapes.has(ANY)) { for (const type of [...extra, ...BUILT_IN_TYPES]) this.of(type); }
    this.#fillPending();
    if (this.#options.subtypes) {
      for (const type of this.#bases) linkKeptSubtypes(type, (each) => this.#shapes.get(each));
    }
    this.#known = [...this.notes.ids].filter(([shape]) =>
      shape.name && shape.name !== "anyType" || shape.ns !== undefined
    )
      .sort((a, b) => a[1] < b[1] ? -1 : 1).map(([shape]) => shape);
  }

  /** The field for one occurrence of an element or attribute. */
  fieldOf(
    declaration: Declaration & { type: Type; nillable?: boolean },
    doc: string,
    name: string = declaration.local,
  ): Field {
    const { ns, type, fixed, nillable } = declaration;
    const local = declaration.wireName ?? declaration.local;
    const base = this.of(type);
    const field: Field = { name, ...name !== local && { local }, ...ns && { ns }, type: base };
    if (fixed !== undefined && isTextType(type)) {
      field.type = {
        uses: this.#textFeatures(type, [runtime.restriction]),
        base: () => base,
        values: [fixed],
        enforced: true,
      };
      this.#fixed.add(field.type);
    }
    if (this.lossless && "substitutes" in declaration) field.type = this.#exact(type, field.type);
    if (nillable) field.nillable = true;
    if (declaration.mediaType) field.mediaType = declaration.mediaType;
    const fallback = fixed ?? declaration.default;
    if (fallback !== undefined) field.default = fallback;
    if (doc) this.notes.docs.set(field, doc);
    this.notes.sources.set(field, declaration);
    return field;
  }

  /** The table for an element under `--lossless`. That of a simple type gets one around it, for what text cannot hold. */
  #exact(type: Type, shape: Shape): Shape {
    const isText = isTextType(type) || type.kind === "complex" && !!type.text && !hasAttributes(type);
    if (!isText) return shape;
    const wrap = (): Shape => {
      const known = [this.of(ANY)];
      const isAnySimple = type === ANY_SIMPLE;
      const exact = {
        uses: [runtime.exactText],
        base: () => shape,
        members: () => known,
        ...isAnySimple && { abstract: true },
      };
      const name = isAnySimple ? "anySimpleType" : this.notes.ids.get(shape) ?? shape.name;
      if (name && !this.#fixed.has(shape)) {
        this.notes.ids.set(exact, `$exact$${shape.ns === undefined ? "xsd$" : ""}${name}`);
      }
      return exact;
    };
    return entryOf(this.#exacts, type === ANY_SIMPLE && !this.#fixed.has(shape) ? type : shape, wrap);
  }

  /** Gives a table its names, where it is declared on its own. */
  #declare(type: SimpleType | ComplexType, content: Shape): Shape {
    if (!isNamed(type) && type.kind === "simple") return content;
    const name = this.#names.of(type);
    const { ns, local } = type.origin;
    const shape = isNamed(type) ? { name, ...name !== local && { local }, ns, ...content } : { patchKey: name };
    this.notes.ids.set(shape, name);
    this.notes.types.set(shape, type);
    if (type.doc) this.notes.docs.set(shape, type.doc);
    if (type.kind === "simple" && type.values.some(({ doc }) => doc)) {
      this.notes.valueDocs.set(
        shape,
        type.values.map(({ doc }) => doc),
      );
    }
    return shape;
  }

  #builtIn(name: string): Shape {
    const base = BUILT_IN.get(name)!;
    const target = typeMapOf(this.#options.map)[mapKeyOf(name)];
    if (!target) return base;
    const mapper = name.endsWith("Binary") ? runtime.asText : MAPPERS[target]!;
    const shape: Shape = { name, uses: [mapper, ...base.uses ?? []], base: () => base };
    this.notes.ids.set(shape, `$${name}`);
    return shape;
  }

  #textFeatures(type: TextType, uses: Feature[]): Feature[] {
    return primitiveOf(type) === "base64Binary" ? [...uses, runtime.xop] : uses;
  }

  #member(type: TextType): Shape {
    if (type.kind === "builtIn" || this.#options.validate) return this.of(type);
    return entryOf(this.#members, type, () => this.#simple(type, true));
  }

  #simple(type: SimpleType, inUnion: boolean): Shape {
    const { validate } = this.#options;
    if (trialsOf(type) > MAX_TRIALS) {
      const message =
        `the unions in type "${type.origin.local}" nest too deeply or have too many members; flatten them`;
      throw new WsdlError(message, startOf(this.#options.wsdl));
    }
    const from = type.from.map((each) => inUnion || type.derivation === "union" ? this.#member(each) : this.of(each));
    const primitive = primitiveOf(type);
    const whole = typeMapOf(this.#options.map).wholeDecimal;
    if (whole && primitive === "decimal" && type.facets.fractionDigits === 0) {
      const decimal = from[0]!;
      from[0] = { uses: [MAPPERS[whole]!], base: () => decimal };
    }
    const uses = [{ restriction: runtime.restriction, list: runtime.list, union: runtime.union }[type.derivation]];
    const shape: Shape = type.derivation === "union" ? { uses, members: () => from } : { uses, base: () => from[0]! };
    if (type.collapse && ["string", "normalizedString"].includes(primitive)) uses.unshift(runtime.collapsed);
    if (type.facets.patterns && hasSpellings(type)) {
      shape.spellings = patternsIn(type);
      uses.push(runtime.spelled);
    }
    if (type.cdata) uses.push(runtime.cdata);
    if (type.values.length) shape.values = type.values.map(({ value }) => value);
    if ((validate || inUnion) && Object.keys(type.facets).length && primitive !== "QName") {
      const unit = UNITS[primitive];
      shape.facets = { ...type.facets, ...unit && { unit } };
      uses.push(runtime.facets);
    }
    if (validate && (shape.values || shape.facets || shape.members)) shape.enforced = true;
    const addsNothing = uses.length === 1 && type.derivation === "restriction" && !shape.values;
    if (addsNothing && (inUnion || !isNamed(type))) return from[0]!;
    shape.uses = this.#textFeatures(type, uses);
    return shape;
  }

  #fill(type: ComplexType, shape: Shape): void {
    if (type.array) {
      const { item, itemName, rank, nillable } = type.array;
      const field = {
        ...this.fieldOf({ ns: itemName.ns, local: itemName.local, doc: "", type: item, nillable }, "", WHOLE_VALUE),
        optional: true,
        repeated: true,
      };
      shape.uses = [runtime.soapArray];
      shape.fields = () => [field];
      if (rank > 1) shape.rank = rank;
      if (type.array.isSoap12) shape.soap12 = true;
      return;
    }
    const isAttributed = hasAttributes(type);
    const uses: Feature[] = [];
    shape.uses = uses;
    let pieces: Piece[] = [];
    if (type.text) {
      const base = this.of(type.text);
      shape.base = () => base;
      if (isAttributed) shape.fields = () => pieces;
      uses.push(...this.#textFeatures(type.text, [isAttributed ? runtime.attributes : runtime.restriction]));
    } else {
      pieces = lowerContent(type.content, this.#hostFor(type));
      const struct = structOf(type.mixed ? [this.#mixedItems(pieces)] : pieces);
      shape.fields = struct.fields!;
      uses.push(...struct.uses, ...type.mixed ? [runtime.mixed] : [], ...isAttributed ? [runtime.attributes] : []);
      if (type.mixed) shape.model = () => pieces;
      if (isUnordered(type.content)) shape.unordered = true;
    }
    if (isAttributed) this.#addAttributes(type, shape, pieces);
    this.#addPatchKeys([...shape.fields?.() ?? [], ...shape.attributes?.() ?? []], this.notes.ids.get(shape)!);

    const descendants = descendantsOf(type);
    if (descendants.length) {
      uses.push(runtime.subtypes);
      const members = this.#options.subtypes ? [] : descendants.map((derived) => this.of(derived));
      shape.members = () => members;
      this.#bases.push(type);
    }
    if (this.lossless && shape.fields) {
      addExtras(shape);
      uses.push(runtime.exactObject);
    }
    // With nothing to stand in for it, an abstract type is only usable as it is.
    if (type.abstract && (type.base || descendants.some((derived) => !derived.abstract))) shape.abstract = true;
    if (isNamed(type) && (descendants.length || type.base)) this.notes.related.add(shape);
  }

  /** Names the tables within a type that have no name of their own, so that an error can name its patch. */
  #addPatchKeys(pieces: Piece[], typeName: string): void {
    for (const { name, type, group } of flatten(pieces)) {
      const own = declaredShape(type);
      if (this.#fixed.has(own)) own.patchKey = `${typeName}.${name}`;
      if (!group) continue;
      type.patchKey = typeName;
      this.#addPatchKeys(type.fields!(), typeName);
    }
  }

  #hostFor({ origin }: ComplexType): ContentHost {
    let count = 0;
    return {
      fieldOf: (element: Element, doc) => {
        const field = this.fieldOf(element, doc);
        if (element.abstract) this.notes.strict.add(field);
        return field;
      },
      markStrict: (field) => this.notes.strict.add(field),
      spend: () => {
        count++;
        if (count <= MAX_PARTICLES) return;
        const message =
          `the groups of type "${origin.local}" expand to more than ${MAX_PARTICLES} particles, the limit for one type`;
        throw new WsdlError(message, startOf(this.#options.wsdl));
      },
    };
  }

  /** `$items` for mixed content: any one of its elements at a time. */
  #mixedItems(pieces: Piece[]): Field {
    const branches = new Map<string, Field>();
    for (const leaf of leavesOf(pieces)) {
      const { optional: _optional, repeated: _repeated, min: _min, max: _max, ...single } = leaf;
      const local = leaf.local ?? leaf.name;
      const name = firstFree(
        leaf.any ? "$any" : local,
        (key) => !leaf.any && branches.has(key) && branches.get(key)!.ns !== leaf.ns,
      );
      branches.set(
        name,
        leaf.any
          ? { ...single, name, any: [ALL_BUT], repeated: true, max: 1 }
          : { ...single, name, ...name !== local && { local } },
      );
    }
    if (this.lossless && !branches.has("$any")) {
      const { optional: _optional, ...single } = extraField();
      branches.set("$any", { ...single, max: 1 });
    }
    const choice = [...branches.values()].map((field) => [field]);
    return {
      name: "$items",
      type: repetitionOf(choice.length ? [{ choice }] : []),
      group: true,
      optional: true,
      repeated: true,
    };
  }

  #addAttributes(type: ComplexType, shape: Shape, pieces: Piece[]): void {
    const elements = new Set(flatten(pieces).map((field) => field.name));
    const taken = new Set<string>();
    const fields = type.attributes.map((use) => {
      const name = firstFree(elements.has(use.local) ? `@${use.local}` : use.local, (key) => taken.has(key));
      taken.add(name);
      const field = this.fieldOf(use, use.doc, name);
      if (!use.required) field.optional = true;
      return field;
    });
    if (fields.length) shape.attributes = () => fields;
    if (type.anyAttribute) shape.anyAttribute = true;
  }
}
