// Content models, attribute uses and derivation (XML Schema part 1, sections 3.4 to 3.10).
import { memo } from "../../runtime/objects.ts";
import { DS } from "../../runtime/security/xmldsig/algorithms.ts";
import { ALL_BUT } from "../../runtime/tables.ts";
import { expandedName, SOAP12_ENCODING, SOAP_ENCODING, splitQName } from "../../runtime/xml/names.ts";
import { attribute, childrenOf, documentationOf, extensionAttribute, flag } from "../load/namespaces.ts";
import { namespaceAt, type XmlNode } from "../load/xml.ts";
import { simpleTypeOf, STRING } from "./built_in.ts";
import type { Components } from "./components.ts";
import { readFacets } from "./facets.ts";
import { type Attribute, type ComplexType, isNamed, type Particle, type Type } from "./model.ts";
import { type Place, placeBelow, placeIn } from "./place.ts";
import { type Definition, nameOf } from "./symbols.ts";

/** The attributes of a type under construction, by expanded name. */
interface Uses {
  byName: Map<string, Attribute>;
  wildcard: boolean;
  groups: Set<Definition>;
}

const ANYTHING: Particle = { kind: "any", namespaces: [ALL_BUT], strict: true, min: 0, max: Infinity };

/** A named group is read once, so that the anonymous types in it are the same wherever it is used. */
const groupOf = memo((_: Definition): { particle?: Particle | undefined } => ({}));

function occursOf(node: XmlNode): { min: number; max: number } {
  const count = (name: string): number => {
    const text = attribute(node, name) || "1";
    if (/^unbounded$|^\*$/i.test(text)) return Infinity;
    return /^\+?\d+$/.test(text) ? Number(text) : 1;
  };
  const max = count("maxOccurs");
  return { min: Math.min(count("minOccurs"), max), max };
}

/** How often a Signature or a wildcard occurs. A document is signed after it is written, so there it may be absent. */
function laterOccursOf(node: XmlNode, { context }: Place): { min: number; max: number } {
  return { ...occursOf(node), ...context.forDocuments && context.ns !== DS && { min: 0 } };
}

/** The references to a group share its list of particles, which is therefore looked at once. */
const holdNothing: (particles: Particle[]) => boolean = memo((particles) =>
  particles.every((particle) => "particles" in particle && holdNothing(particle.particles))
);

function isQualified(node: XmlNode, byDefault: boolean | undefined): boolean {
  return attribute(node, "form") ? attribute(node, "form") === "qualified" : !!byDefault;
}

function namespacesOf(node: XmlNode, ns: string): string[] {
  const text = attribute(node, "namespace") ?? "##any";
  if (text === "##any") return [ALL_BUT];
  if (text === "##other") return [ALL_BUT, ...new Set([ns, ""])];
  const keywords = new Map([["##targetNamespace", ns], ["##local", ""]]);
  return text.split(/\s+/).map((item) => keywords.get(item) ?? item);
}

function particlesIn(schema: Components, node: XmlNode, place: Place): Particle[] {
  return node.children.flatMap((child) => particleOf(schema, child, place) ?? []);
}

function particleOf(schema: Components, node: XmlNode, place: Place): Particle | undefined {
  const { context } = place;
  switch (node.local) {
    case "element": {
      const ns = isQualified(node, context.qualifiedElements) ? context.ns : "";
      if (!attribute(node, "ref") && !schema.symbols.isWritable(node)) return undefined;
      const declared = attribute(node, "ref")
        ? schema.elementNamed(node, "ref", context)
        : schema.declareElement(node, ns, placeBelow(place, nameOf(node)));
      if (!schema.symbols.isWritable(node, declared.local)) return undefined;
      // A reference may not say nillable, but some do, and their servers mean it.
      const element = flag(node, "nillable") && !declared.nillable ? { ...declared, nillable: true } : declared;
      const occurs = element.ns === DS && element.local === "Signature" ? laterOccursOf(node, place) : occursOf(node);
      return { kind: "element", element, doc: documentationOf(node) || element.doc, ...occurs };
    }
    case "any": {
      const strict = !/lax|skip/.test(attribute(node, "processContents") ?? "");
      return { kind: "any", namespaces: namespacesOf(node, context.ns), strict, ...laterOccursOf(node, place) };
    }
    case "sequence":
    case "choice":
    case "all":
      return { kind: node.local, particles: particlesIn(schema, node, place), ...occursOf(node) };
    case "group": {
      const name = schema.symbols.nameAt(node, attribute(node, "ref") ?? "", context);
      const definition = schema.lookUp("group", name, node, place, "its elements are kept in $any");
      if (!definition) return ANYTHING;
      const particle = groupOf(definition).particle ??= schema.guard(
        definition,
        definition.node,
        () => particlesIn(schema, definition.node, placeIn("group", definition))[0],
      );
      return particle && { ...particle, ...occursOf(node) };
    }
  }
  return undefined;
}

function attributeOf(schema: Components, node: XmlNode, place: Place): Attribute {
  const { symbols } = schema;
  const reference = attribute(node, "ref");
  const name = reference
    ? symbols.nameAt(node, reference, place.context)
    : { ns: isQualified(node, place.context.qualifiedAttributes) ? place.context.ns : "", local: nameOf(node) };
  const global = reference ? symbols.find("attribute", name, node, "its value is a string") : undefined;
  const inner = global ? placeIn("attribute", global) : placeBelow(place, name.local);
  const type = schema.textOf(schema.typeOf(global?.node ?? node, "type", inner));
  const own = schema.valuesOf(node, type, place.context);
  const values = global && (own.default ?? own.fixed) === undefined
    ? schema.valuesOf(global.node, type, global.context)
    : own;
  return {
    ns: global?.ns ?? name.ns,
    local: name.local,
    doc: documentationOf(node) || documentationOf(global?.node),
    type,
    required: attribute(node, "use") === "required",
    ...values,
  };
}

function readAttributes(schema: Components, parent: XmlNode, place: Place, uses: Uses): void {
  for (const node of parent.children) {
    if (node.local === "anyAttribute") uses.wildcard = true;
    else if (node.local === "attribute") {
      const use = attributeOf(schema, node, place);
      if (!schema.symbols.isWritable(node, use.local)) continue;
      // A group has only the attributes that it allows, so it cannot take one away (section 3.6.2).
      if (attribute(node, "use") !== "prohibited") uses.byName.set(expandedName(use.ns, use.local), use);
      else if (parent.local !== "attributeGroup") uses.byName.delete(expandedName(use.ns, use.local));
    } else if (node.local === "attributeGroup") {
      const name = schema.symbols.nameAt(node, attribute(node, "ref") ?? "", place.context);
      const group = schema.lookUp("attributeGroup", name, node, place, "its attributes are kept in $attributes");
      if (!group) uses.wildcard = true;
      else if (!uses.groups.has(group)) {
        uses.groups.add(group);
        schema.guard(
          group,
          group.node,
          () => readAttributes(schema, group.node, placeIn("attributeGroup", group), uses),
        );
      }
    }
  }
}

/** An array of SOAP encoding, from its `wsdl:arrayType` or else its one element (WSDL 1.1 section 2.2). */
function readArray(schema: Components, type: ComplexType, base: ComplexType, node: XmlNode, place: Place): void {
  const [content] = particlesIn(schema, node, place);
  const only = content && "particles" in content && content.particles[0]?.kind === "element"
    ? content.particles[0].element
    : undefined;
  const array = { ...base.array!, ...only && { item: only.type, itemName: only, nillable: only.nillable } };
  const arrayTypeOf = (child?: XmlNode): string =>
    extensionAttribute(child, "arrayType") ?? attribute(child, "arrayType") ?? "";
  const declaration = childrenOf(node, "attribute").find(arrayTypeOf);
  const [, name, dimensions = ""] = /^([^[]+)(.*)$/.exec(arrayTypeOf(declaration)) ?? [];
  if (name) {
    const ranks = (dimensions.match(/\[[^\]]*\]/g) ?? ["[]"]).map((brackets) => brackets.split(",").length);
    array.rank = ranks.pop()!;
    array.item = ranks.reduce(
      (item: Type, rank): Type => ({
        ...type,
        origin: placeBelow(place, "item").origin,
        array: { ...array, item, rank },
      }),
      schema.typeNamed(name.trim(), declaration!, place),
    );
  }
  const [basePrefix] = splitQName(attribute(node, "base") ?? "");
  if (namespaceAt(node, basePrefix) === SOAP12_ENCODING) array.isSoap12 = true;
  for (const child of childrenOf(node, "attribute")) {
    const [itemType, size] = [extensionAttribute(child, "itemType"), extensionAttribute(child, "arraySize")];
    if (itemType) array.item = schema.typeNamed(itemType.trim(), child, place);
    if (size) array.rank = size.trim().split(/\s+/).length;
  }
  // Any item may be null on the wire, but `T | null` everywhere would be a burden where the schema does not ask for it.
  type.array = { ...array, nillable: array.item.kind === "any" || !!only?.nillable };
}

/** Fills in a complex type from its element. */
export function fillComplexType(schema: Components, type: ComplexType, node: XmlNode, place: Place): void {
  const wrapper = node.children.find(({ local }) => local === "simpleContent" || local === "complexContent");
  const step = (wrapper ?? node).children.find(({ local }) => local === "extension" || local === "restriction");
  const body = step ?? wrapper ?? node;
  const extending = step?.local === "extension";
  const named = step && attribute(step, "base") ? schema.typeOf(step, "base", place) : undefined;
  const base = named?.kind === "complex" ? schema.filled(named) : undefined;
  if (base?.array) return readArray(schema, type, base, body, place);

  // A redefinition derives from its nameless original, and so from what that did.
  const ancestor = base && isNamed(base) ? base : base?.base;
  if (ancestor) {
    type.base = ancestor;
    if (isNamed(type)) ancestor.derived.push(type);
  }
  const inherited = base?.attributes.map((use) => [expandedName(use.ns, use.local), use] as const);
  const uses: Uses = { byName: new Map(inherited), wildcard: extending && !!base?.anyAttribute, groups: new Set() };
  readAttributes(schema, body, place, uses);
  type.attributes = [...uses.byName.values()].filter((use) => use.ns !== SOAP_ENCODING);
  type.anyAttribute = uses.wildcard;

  const own = particlesIn(schema, body, place);
  const isText = named?.kind === "builtIn" || named?.kind === "simple" || base?.text;
  if (wrapper?.local === "simpleContent" || isText && !own.length) {
    type.text = named ? schema.textOf(named) : STRING;
    if (step && !extending) {
      const inner = placeBelow(place, "value");
      type.text = simpleTypeOf(inner.origin, [schema.textOf(schema.inlineTypeOf(step, inner) ?? type.text)]);
      readFacets(schema.symbols, step, type.text, place.context);
    }
    type.mixed = false;
    return;
  }
  type.mixed ||= !!wrapper && flag(wrapper, "mixed") || extending && !!base?.mixed;
  // What a base that is never defined would have brought is kept too. So is anyType's content, unless elements are
  // added to it, which no valid schema can mean.
  if (extending && named?.kind === "any") {
    const baseName = attribute(step, "base")!.replace(/.*:/, "");
    const isOpen = baseName === "anyType" && holdNothing(own);
    const isUndefined = !["anyType", "Struct", ""].includes(baseName);
    if (isOpen) type.mixed = type.anyAttribute = true;
    if (isOpen || isUndefined) own.unshift(ANYTHING);
  }
  if (extending && base?.content) own.unshift(base.content);
  type.content = own.length > 1 ? { kind: "sequence", particles: own, min: 1, max: 1 } : own[0];
}
