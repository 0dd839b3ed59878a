// Describes the JSON of the tables' types in JSON Schema. It uses only keywords that draft 7 and 2020-12 share.
import { isEmptiable } from "../features/choices.ts";
import { exactObject } from "../lossless/variants.ts";
import { entryOf, type Struct } from "../objects.ts";
import { ALL_BUT, type Choice, type Field, flatten, type Particle, type Shape, xmlElement } from "../tables.ts";
import { jsonKindOf, lineageOf, propertiesOf, requiredKeysOf, standInsOf } from "./layout.ts";
import { defined, facetsOf, scalarSchema } from "./scalar_schema.ts";
import { jsonOfText } from "./scalars.ts";
import { toolRoot } from "./tool_root.ts";

const TEXT_TABLE = { type: "object", additionalProperties: { type: "string" } };

/** A schema for what any of several schemas allows. */
export function anyOfSchemas(schemas: Struct[]): Struct {
  const distinct = [...new Map(schemas.map((schema) => [JSON.stringify(schema), schema])).values()];
  if (!distinct.length) return { not: {} };
  return distinct.length === 1 ? distinct[0]! : { anyOf: distinct };
}

/** An object that has this property, of that schema. */
function having(key: string, schema: Struct = {}): Struct {
  return { type: "object", properties: Object.fromEntries([[key, schema]]), required: [key] };
}

/** An object that has an element. An empty array is as good as none. */
function givenSchema({ name, repeated }: Field): Struct {
  return having(name, repeated ? { type: "array", minItems: 1 } : {});
}

function noneOf(fields: Field[]): Struct[] {
  return fields.length ? [{ not: anyOfSchemas(fields.map(givenSchema)) }] : [];
}

/** The schema of an element that a wildcard allows. */
function withNamespaces(element: Struct, listed: string[]): Struct {
  const isNegated = listed[0] === ALL_BUT;
  const namespaces = [...new Set(listed.slice(isNegated ? 1 : 0))];
  if (!namespaces.length) return element;
  const { required, ...inOne } = having("namespace", { enum: namespaces });
  const rule = namespaces.includes("") ? inOne : { ...inOne, required };
  return { allOf: [element, isNegated ? { not: rule } : rule] };
}

/** What an object must keep to where it has taken a branch. */
function branchRules(branch: Particle[]): Struct[] {
  return branch.flatMap((particle) =>
    "choice" in particle ? [choiceRule(particle)] : isEmptiable([particle]) ? [] : [givenSchema(particle)]
  );
}

function choiceRule(choice: Choice): Struct {
  const all = flatten([choice]);
  const empty = isEmptiable([choice]) ? noneOf(all) : [];
  const isPlain = choice.choice.every(([first, other]) => first && !other && !("choice" in first)) &&
    new Set(all.map(({ name }) => name)).size === all.length;
  if (isPlain) return { oneOf: [...all.map(givenSchema), ...empty] };
  const branches = choice.choice.map((branch) => {
    const own = new Set(flatten(branch).map(({ name }) => name));
    const rules = [...branchRules(branch), ...noneOf(all.filter(({ name }) => !own.has(name)))];
    return rules.length > 1 ? { allOf: rules } : rules[0] ?? {};
  });
  return anyOfSchemas([...branches, ...empty]);
}

/** A name as OpenAPI allows it. A letter of another script is spelled by its code, so that names stay apart and stable. */
export function asciiName(name: string): string {
  const spelled = name.replace(/[^\0-\x7f]/gu, (letter) => `_u${letter.codePointAt(0)!.toString(16).padStart(4, "0")}`);
  return spelled.replace(/[^-.\w]/g, "_");
}

/** Makes schemas, and collects the named ones that they refer to. */
export class SchemaWriter {
  readonly #pointer: string;
  readonly #ownNames = new Map<Shape, string>();
  readonly #familyNames = new Map<Shape, string>();
  /** How to make each definition. Making one may add others. */
  readonly #makers = new Map<string, () => Struct>();

  /** `pointer` leads to where the definitions will stand. */
  constructor(pointer: string) {
    this.#pointer = pointer;
  }

  /** The schemas that have been referred to, by name. */
  definitions(): Struct {
    const made: Array<[string, Struct]> = [];
    for (const [name, make] of this.#makers) made.push([name, make()]);
    return Object.fromEntries(made);
  }

  #reference(names: Map<Shape, string>, shape: Shape, wanted: string, make: () => Struct): Struct {
    const name = entryOf(names, shape, () => {
      let free = asciiName(wanted);
      while (this.#makers.has(free)) free += "_";
      this.#makers.set(free, make);
      return free;
    });
    return { $ref: `${this.#pointer}/${name}` };
  }

  /** The schema of a field's property. With `isRoot`, its type is spelled out and not referred to. */
  property(field: Field, isRoot = false): Struct {
    const { type, optional, min = 1, max, doc } = field;
    const isSpelled = field.group || (isRoot && !(type.related && type.members));
    const own = isSpelled ? this.#definition(type) : this.#declared(type);
    const given = field.any ? withNamespaces(own, field.any) : own;
    const nils = [{ type: "null" }, ...type.uses?.includes(exactObject) ? [having("$value", { type: "null" })] : []];
    const items = field.nillable ? anyOfSchemas([given, ...nils]) : given;
    const minItems = optional || !min ? undefined : min;
    return defined({
      ...field.repeated ? { type: "array", items, minItems, maxItems: max } : items,
      ...doc && { description: doc },
    });
  }

  /** The schema of an operation's input, with a top that the APIs of language models take for a tool. */
  input(field: Field): Struct {
    const whole = this.property(field, true);
    if (field.repeated || jsonKindOf(field.type) !== "object") return whole;
    return whole["type"] === "object" ? toolRoot(whole) : toolRoot(this.#definition(field.type), whole);
  }

  /** The schema for where a type is declared, which its subtypes fit too. */
  #declared(shape: Shape): Struct {
    if (!shape.related || !shape.members) return this.#own(shape);
    const tagged = (member: Shape): Struct =>
      member.fields ? { allOf: [this.#own(member), having("$type")] } : {
        type: "object",
        properties: { $type: this.#typeKeys(member), $value: this.#own(member) },
        required: ["$type", "$value"],
        additionalProperties: false,
      };
    const family = (): Struct =>
      anyOfSchemas(standInsOf(shape).all.map((member) => member === shape ? this.#own(shape) : tagged(member)));
    return this.#reference(this.#familyNames, shape, `${shape.name}.Any`, family);
  }

  #own(shape: Shape): Struct {
    const kind = jsonKindOf(shape);
    const declaredName = shape.fields ? shape.name ?? shape.patchKey : shape.ns === undefined ? undefined : shape.name;
    const name = kind === "kept" ? "XmlElement" : kind === "any" ? "XmlValue" : declaredName;
    const make = (): Struct => this.#definition(shape);
    return name ? this.#reference(this.#ownNames, shape, name, make) : make();
  }

  #typeKeys({ name, local = name }: Shape): Struct {
    return { type: "string", enum: [...new Set([name, local])] };
  }

  #definition(shape: Shape): Struct {
    return { ...this.#content(shape), ...shape.doc && { description: shape.doc } };
  }

  #content(shape: Shape): Struct {
    const root = (): Shape => lineageOf(shape).at(-1)!;
    switch (jsonKindOf(shape)) {
      case "scalar":
        return scalarSchema(shape);
      case "union":
        return anyOfSchemas(root().members!().map((member) => this.#own(member)));
      case "list": {
        const { minLength: minItems, maxLength: maxItems } = facetsOf(shape);
        return defined({ type: "array", items: this.#own(root().base!()), minItems, maxItems });
      }
      case "array": {
        let schema = this.property({ ...shape.fields!()[0] as Field, nillable: true });
        for (let rank = shape.rank ?? 1; rank > 1; rank--) schema = { type: "array", items: schema };
        return schema;
      }
      case "exact":
        return { anyOf: [this.#declared(shape.base!()), having("$value"), having("$type")] };
      case "any": {
        const plain = ["string", "number", "boolean"].map((type) => ({ type }));
        const objects = [
          having("$type", { type: "string" }),
          having("$value", { type: "null" }),
          this.#own(xmlElement),
        ];
        return { anyOf: [...plain, { type: "array", items: {} }, ...objects] };
      }
      case "kept":
        return this.#element();
      case "object":
        return this.#object(shape);
    }
  }

  #element(): Struct {
    const text = { type: "string" };
    const children = { type: "array", items: { anyOf: [text, this.#own(xmlElement)] } };
    return {
      type: "object",
      properties: { name: text, namespace: text, attributes: TEXT_TABLE, children, prefixes: TEXT_TABLE },
      required: ["name", "children"],
      additionalProperties: false,
    };
  }

  #object(shape: Shape): Struct {
    const [particles, attributes] = [shape.fields!(), new Set(shape.attributes?.())];
    const choices = particles.filter((particle): particle is Choice => "choice" in particle);
    const inChoices = new Set(flatten(choices).map(({ name }) => name));
    const schemaOf = (field: Field): Struct => {
      const schema = this.property(inChoices.has(field.name) ? { ...field, optional: true } : field);
      if (shape.model && field.group) return { ...schema, items: { anyOf: [{ type: "string" }, schema["items"]] } };
      // An element's default is for when it is empty, and not for when it is absent.
      const hasDefault = attributes.has(field) && field.default !== undefined && jsonKindOf(field.type) === "scalar";
      return hasDefault ? defined({ ...schema, default: jsonOfText(field.type, field.default!) }) : schema;
    };
    const required = requiredKeysOf(shape);
    return defined({
      type: "object",
      properties: Object.fromEntries([
        ...shape.related ? [["$type", this.#typeKeys(shape)]] : [],
        ...[...propertiesOf(shape)].map(([key, fields]) => [key, anyOfSchemas(fields.map(schemaOf))]),
        ...shape.anyAttribute || shape.extraAttributes ? [["$attributes", TEXT_TABLE]] : [],
      ]),
      required: required.length ? [...required] : undefined,
      additionalProperties: false,
      allOf: choices.length ? choices.map(choiceRule) : undefined,
    });
  }
}
