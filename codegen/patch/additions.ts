// The entries of a patch that add a property.
import { isNcName } from "../../runtime/xml/names.ts";
import { firstFree } from "../lower/names.ts";
import type { PatchChange } from "../options.ts";
import { STRING } from "../resolve/built_in.ts";
import type { Attribute, Particle } from "../resolve/model.ts";
import { elementOf } from "../resolve/schema.ts";
import { unknownName } from "../suggest.ts";
import { Inapplicable, lastProperty, leafMatcher } from "./changes.ts";
import { insertParticle } from "./particles.ts";
import { familyOf, type Property, type Target } from "./targets.ts";

/** The namespace of a type's elements: that of the nearest one to the new element, else the type's own. */
function siblingNamespace({ type, properties }: Target, anchor: Property | undefined): string {
  const sibling = [anchor, ...[...properties.values()].reverse()].find((property) => property?.kind === "element");
  return sibling ? sibling.elements[0]!.ns : type.elementNamespace;
}

function addElement(target: Target, name: string, { after, before, namespace }: PatchChange): Property {
  const contents = [...target.properties].filter(([, { kind }]) => kind === "element" || kind === "wildcard");
  const anchorName = after ?? before;
  const anchor = anchorName ? contents.find(([key]) => key === anchorName)?.[1] : lastProperty(target.type);
  if (anchorName && !anchor) throw new Inapplicable(unknownName("element", anchorName, contents.map(([key]) => key)));
  if (target.type.text) throw new Inapplicable("the type holds text, so it can have no element");

  const element = elementOf({ ns: namespace ?? siblingNamespace(target, anchor), local: name }, STRING);
  const particle: Particle = { kind: "element", element, doc: "", min: 0, max: 1 };
  const property: Property = { kind: "element", elements: [element] };
  for (const { type, properties } of familyOf(target)) {
    if (properties.get(name)?.kind === "element" || type.text) continue;
    type.content = insertParticle(type.content, particle, leafMatcher(type, anchor), before ? "before" : "after");
    // An attribute makes way for an element of its name.
    if (properties.has(name)) properties.set(`@${name}`, properties.get(name)!);
    properties.set(name, property);
  }
  return property;
}

function addAttribute(target: Target, local: string, { namespace = "" }: PatchChange): Property {
  if (target.message) throw new Inapplicable("the element of an rpc message can have no attribute");
  const attribute: Attribute = { ns: namespace, local, doc: "", type: STRING, required: false };
  const property: Property = { kind: "attribute", attribute };
  for (const { type, properties } of familyOf(target)) {
    if (type.attributes.some((use) => use.local === local && use.ns === namespace)) continue;
    type.attributes = [...type.attributes, attribute];
    const name = properties.get(local)?.kind === "element" ? `@${local}` : local;
    properties.set(firstFree(name, (key) => properties.has(key)), property);
  }
  return property;
}

/** Adds an optional string property, unless the type has it already. Throws `Inapplicable`. */
export function addProperty(target: Target, name: string, change: PatchChange): Property | undefined {
  const local = change.add === "attribute" ? name.replace(/^@/, "") : name;
  if (!isNcName(local)) throw new Inapplicable(`"${local}" is not a valid XML name`);
  if (target.type.array) throw new Inapplicable("an encoded array has only its items");
  if (change.add === "element") {
    return target.properties.get(name)?.kind === "element" ? undefined : addElement(target, name, change);
  }
  const exists = target.type.attributes.some((use) => use.local === local && use.ns === (change.namespace ?? use.ns));
  return exists ? undefined : addAttribute(target, local, change);
}
