// What the keys of a patch can name: the generated types and their properties.
import { addTo } from "../../runtime/objects.ts";
import type { Shape } from "../../runtime/tables.ts";
import { leavesOf } from "../lower/content.ts";
import { lowerModel } from "../lower/mod.ts";
import type { Notes } from "../lower/shapes.ts";
import {
  type Attribute,
  type BoundMessage,
  type ComplexType,
  complexTypeOf,
  type Element,
  type Model,
  type Particle,
  type Type,
} from "../resolve/model.ts";

/** A property, as the model has it. Branches of a choice may each declare the element of one property. */
export type Property =
  | { kind: "element"; elements: Element[] }
  | { kind: "attribute"; attribute: Attribute }
  | { kind: "wildcard"; namespaces: string[] }
  | { kind: "value" | "item" };

/** A complex type, or the parts of an rpc message. */
export interface Target {
  type: ComplexType;
  properties: Map<string, Property>;
  /** Those that derive directly from it. */
  heirs: Target[];
  /** Set for an rpc message, whose parts `type` only stands for. */
  message?: BoundMessage;
}

/** All that a patch can name. */
export interface Targets {
  /** An rpc message has its element's name, which a type or another message may have too. */
  byName: Map<string, Target[]>;
  types: Map<string, Type>;
}

function propertiesOf(type: ComplexType, shape: Shape, { sources }: Notes): Map<string, Property> {
  const properties = new Map<string, Property>();
  if (type.array) return properties.set(type.array.itemName.local, { kind: "item" });
  if (type.text) properties.set("$value", { kind: "value" });
  for (const field of leavesOf((shape.model ?? shape.fields)?.() ?? [])) {
    const known = properties.get(field.name);
    const elements = [...known?.kind === "element" ? known.elements : [], sources.get(field) as Element];
    properties.set(field.name, field.any ? { kind: "wildcard", namespaces: field.any } : { kind: "element", elements });
  }
  for (const field of shape.attributes?.() ?? []) {
    properties.set(field.name, { kind: "attribute", attribute: sources.get(field) as Attribute });
  }
  return properties;
}

function messageTarget(message: BoundMessage): Target {
  const particles = message.parts.map(({ element }): Particle => ({
    kind: "element",
    element,
    doc: "",
    min: 1,
    max: 1,
  }));
  const type = complexTypeOf({ ...message.wrapper!, kind: "element", path: [] });
  type.content = { kind: "sequence", particles, min: 1, max: 1 };
  const properties = message.parts.map((
    { name, element },
  ): [string, Property] => [name, { kind: "element", elements: [element] }]);
  return { type, properties: new Map(properties), heirs: [], message };
}

/** The targets of a model. Keys are generated names, so this lowers the model as it is to learn them. */
export function targetsOf(model: Model, wsdl: string): Targets {
  const tables = lowerModel(model, { wsdl });
  const targets: Targets = { byName: new Map(), types: new Map() };
  const byType = new Map<ComplexType | undefined, Target>();
  for (const [shape, type] of tables.types) {
    const name = tables.ids.get(shape)!;
    targets.types.set(name, type);
    if (type.kind !== "complex") continue;
    byType.set(type, { type, properties: propertiesOf(type, shape, tables), heirs: [] });
    targets.byName.set(name, [byType.get(type)!]);
  }
  for (const target of byType.values()) byType.get(target.type.base)?.heirs.push(target);
  for (const { operations } of new Set(model.ports.map(({ binding }) => binding))) {
    for (const message of operations.flatMap(({ input, output }) => [input, output])) {
      if (message?.wrapper) addTo(targets.byName, message.wrapper.local, messageTarget(message));
    }
  }
  return targets;
}

/** A target and all that inherit from it. */
export function familyOf(target: Target): Target[] {
  return [target, ...target.heirs.flatMap(familyOf)];
}
