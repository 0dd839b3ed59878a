// Builds values that are valid for a service's schemas. The same tables always give the same values.
import { link } from "../../runtime/codec/link.ts";
import { EncodeError } from "../../runtime/errors.ts";
import { allows } from "../../runtime/features/routing.ts";
import { anyType, soapArray, subtypes } from "../../runtime/mod.ts";
import { entryOf, memo, put, type Struct } from "../../runtime/objects.ts";
import { ALL_BUT, type Field, type Message, type Particle, type Shape, WHOLE_VALUE } from "../../runtime/tables.ts";
import type { XmlElement } from "../../runtime/element.ts";
import { expandedName } from "../../runtime/xml/names.ts";
import { leavesOf } from "../lower/content.ts";
import { declaredShape, lineageOf, readText } from "../lower/literals.ts";
import type { Tables } from "../lower/mod.ts";
import type { Identity } from "../resolve/identity.ts";
import { sampleText } from "./sample_text.ts";

/** A nil counts as higher than any real value, so that it is chosen only where no finite value will do. */
const HEIGHT_OF_NIL = 1000;
/** A value that has to nest this deep is taken to have no end. */
const ENDLESS_DEPTH = 400;
/** No array gets more items, whatever its minOccurs. */
const MAX_ITEMS = 10_000;

/** `minimal` has only what is required. `full` has every optional part too, the first time that its type occurs. */
export type Extent = "minimal" | "full";

/** Below this depth nothing optional is added, which keeps a sample well inside any reader's limit. */
const MAX_DEPTH = 24;

/** Whether a simple type's facets leave it any value that can be found. */
const hasValue = memo((shape: Shape): boolean => {
  const isRestricted = lineageOf(shape).some(({ facets }) => facets);
  if (!isRestricted) return true;
  const text = sampleText(shape, "sample");
  return readText(shape, text) !== undefined && !link(shape).simple!.check?.(text);
});

/** The least nesting that a value of each type needs, which tells how to end a recursion. */
class Heights {
  #heights = new Map<Shape, number>();

  #tables: Tables;

  constructor(tables: Tables) {
    this.#tables = tables;
    const shapes = [...tables.ids.keys()];
    for (const shape of shapes) this.#heights.set(shape, Infinity);
    for (let changed = true; changed;) {
      changed = false;
      // A height passes along a whole chain of types in one round only where that goes the chain's way.
      for (const shape of shapes.reverse()) {
        const height = this.#measure(shape);
        changed ||= height < this.#heights.get(shape)!;
        this.#heights.set(shape, height);
      }
    }
  }

  #measure(shape: Shape): number {
    const type = this.#tables.types.get(shape);
    // The tables let an abstract type that has no subtype be used, but no server does.
    if (type?.kind === "complex" && type.abstract && !type.array) return Infinity;
    if (!shape.fields) return hasValue(shape) ? 0 : Infinity;
    const texts = [
      ...shape.attributes?.().filter(({ optional }) => !optional).map(({ type }) => type) ?? [],
      ...shape.base ? [shape.base()] : [],
    ];
    return texts.every(hasValue) ? 1 + this.ofParticles((shape.model ?? shape.fields)()) : Infinity;
  }

  ofType(shape: Shape): number {
    return this.#heights.get(shape) ?? this.#measure(shape);
  }

  /** The type to build where `shape` is declared: itself where it can be, else its simplest subtype. */
  concrete(shape: Shape): Shape {
    const usable = (each: Shape): boolean => !each.abstract && this.ofType(each) < Infinity;
    if (usable(shape) || !shape.uses?.includes(subtypes)) return shape;
    const members = shape.members!();
    return members.filter(usable).sort((a, b) => this.ofType(a) - this.ofType(b))[0] ??
      (shape.abstract ? members.find(({ abstract }) => !abstract) : undefined) ?? shape;
  }

  /** The height of a field that is present. */
  ofField(field: Field): number {
    if (!field.any && this.#tables.strict.has(field)) return Infinity;
    const shape = this.concrete(declaredShape(field.type));
    return shape.abstract ? Infinity : this.ofType(shape);
  }

  ofParticles(particles: Particle[]): number {
    return particles.reduce((height, particle) => {
      if (particle.optional) return height;
      if ("choice" in particle) {
        return Math.max(
          height,
          Math.min(...particle.choice.map((branch) => this.ofParticles(branch))),
        );
      }
      return particle.min === 0
        ? height
        : Math.max(height, Math.min(this.ofField(particle), particle.nillable ? HEIGHT_OF_NIL : Infinity));
    }, 0);
  }
}

const heightsOf = memo((tables: Tables) => new Heights(tables));

/** The property of each element in mixed content, by its expanded name. */
function branchNames(shape: Shape): Map<string, string> {
  return new Map(leavesOf(shape.fields!()).map(({ name, local = name, ns }) => [expandedName(ns, local), name]));
}

class Sampler {
  #tables: Tables;
  #heights: Heights;
  #extent: Extent;
  #expanded = new Set<Shape>();
  /** The values given so far under each identity constraint. */
  #used = new Map<Identity, Set<string>>();
  #ids = 0;
  #depth = 0;

  constructor(tables: Tables, extent: Extent) {
    this.#tables = tables;
    this.#heights = heightsOf(tables);
    this.#extent = extent;
  }

  /** An object for a content model. */
  struct(particles: Particle[], full: boolean): Struct {
    const struct: Struct = {};
    for (const field of this.#pick(particles, full)) {
      const value = this.#property(field);
      if (value !== undefined) put(struct, field.name, value);
    }
    return struct;
  }

  /** The fields to give values to. */
  #pick(particles: Particle[], full: boolean): Field[] {
    return particles.flatMap((particle): Field[] => {
      if (!("choice" in particle)) {
        if (particle.extra) return [];
        const possible = particle.any ? !!this.#wildcard(particle) : this.#heights.ofField(particle) < Infinity;
        const isKey = !particle.type.fields && this.#identityOf(particle)?.isKey;
        return !particle.optional || (full || isKey) && possible ? [particle] : [];
      }
      const heights = particle.choice.map((branch) => this.#heights.ofParticles(branch));
      const least = Math.min(...heights);
      if (particle.optional && (!full || least === Infinity)) return [];
      return this.#pick(particle.choice[full && heights[0]! < Infinity ? 0 : heights.indexOf(least)]!, full);
    });
  }

  #property(field: Field): unknown {
    if (!field.repeated) return this.#item(field);
    const items = Array.from({ length: Math.min(field.min || 1, MAX_ITEMS) }, () => this.#item(field));
    // A repetition with nothing in it leaves no trace on the wire.
    const kept = field.group ? items.filter((item) => Object.keys(item as Struct).length) : items;
    return kept.length || !field.optional ? kept : undefined;
  }

  #item(field: Field): unknown {
    if (field.any) return this.#wildcard(field) ?? this.#undeclared(field.any);
    if (field.group) return this.#nested(() => this.struct(field.type.fields!(), this.#expand(field.type)));
    if (field.nillable && this.#heights.ofField(field) > HEIGHT_OF_NIL) return null;
    return this.#nested(() => this.#value(declaredShape(field.type), field));
  }

  #nested(build: () => unknown): unknown {
    this.#depth++;
    if (this.#depth > ENDLESS_DEPTH) throw new EncodeError("the schema allows no value of finite size");
    const value = build();
    this.#depth--;
    return value;
  }

  #expand(shape: Shape): boolean {
    const full = this.#extent === "full" && this.#depth < MAX_DEPTH && !this.#expanded.has(shape);
    this.#expanded.add(shape);
    return full;
  }

  /** An element for a wildcard; `undefined` where it must be a declared one and none will do. */
  #wildcard(field: Field): XmlElement | undefined {
    if (!this.#tables.strict.has(field)) return this.#undeclared(field.any!);
    const filler = this.#tables.fillers.find(({ ns }) => allows(field.any!, ns));
    return filler && { name: filler.local, ...filler.ns && { namespace: filler.ns }, children: [] };
  }

  #undeclared(any: string[]): XmlElement {
    const namespace = ["urn:example:extension", ...any].find((ns) => ns !== ALL_BUT && allows(any, ns));
    return { name: "extension", ...namespace && { namespace }, children: ["sample"] };
  }

  #text(shape: Shape, field: Field): unknown {
    const isId = lineageOf(shape).at(-1)!.name === "ID";
    const word = /^[A-Za-z]\w*$/.test(field.local ?? field.name) ? field.local ?? field.name : "sample";
    const identity = this.#identityOf(field);
    const preset = field.default === undefined || isId || identity ? undefined : readText(shape, field.default);
    const used = identity && entryOf(this.#used, identity, () => new Set<string>());
    return preset ?? readText(shape, sampleText(shape, isId ? `id${++this.#ids}` : word, used));
  }

  #identityOf({ name, local = name }: Field): Identity | undefined {
    return this.#tables.identities.get(local);
  }

  #value(declared: Shape, field: Field): unknown {
    const shape = this.#heights.concrete(declared);
    if (shape.uses?.includes(anyType)) return "sample";
    if (!shape.fields) {
      return shape === declared ? this.#text(shape, field) : { $type: shape.name, $value: this.#text(shape, field) };
    }
    const full = this.#expand(shape);
    if (shape.uses?.includes(soapArray)) {
      let items = this.struct(shape.fields(), full)[WHOLE_VALUE];
      if (!items) return [];
      for (let rank = 1; rank < (shape.rank ?? 1); rank++) items = [items];
      return items;
    }
    const struct: Struct = shape === declared ? {} : { $type: shape.name };
    if (shape.base) struct["$value"] = this.#text(shape.base(), field);
    if (shape.model) {
      const items = [...full ? ["text"] : [], ...this.#inOrder(shape.model(), full, branchNames(shape))];
      if (items.length) struct["$items"] = items;
    } else for (const [key, value] of Object.entries(this.struct(shape.fields(), full))) put(struct, key, value);
    for (const attribute of shape.attributes?.() ?? []) {
      if (
        full && hasValue(attribute.type) || !attribute.optional || attribute.default !== undefined ||
        this.#identityOf(attribute)?.isKey
      ) {
        put(struct, attribute.name, this.#text(attribute.type, attribute));
      }
    }
    return struct;
  }

  /** The elements of mixed content, an object each. */
  #inOrder(particles: Particle[], full: boolean, branches: Map<string, string>): Struct[] {
    return this.#pick(particles, full).flatMap((field) =>
      Array.from({ length: field.min || 1 }, () => {
        if (field.group) return this.#inOrder(field.type.fields!(), full, branches);
        const branch = branches.get(expandedName(field.ns, field.local ?? field.name));
        return [field.any ? { $any: [this.#item(field)] } : { [branch!]: this.#item(field) }];
      }).flat()
    );
  }
}

/** A value for a message's body. */
export function sampleBody(tables: Tables, message: Message, extent: Extent): unknown {
  if (message.empty) return undefined;
  const struct = new Sampler(tables, extent).struct(message.parts, true);
  return message.parts[0]!.name === WHOLE_VALUE ? struct[WHOLE_VALUE] : struct;
}

/** A value for all the headers that a message declares. */
export function sampleHeaders(tables: Tables, message: Message): Struct {
  return new Sampler(tables, "minimal").struct(message.headers ?? [], false);
}
