// Resolves XML Schema's components (part 1, section 3) into the model.
import { SOAP_ENCODING, XSD } from "../../runtime/xml/names.ts";
import { WsdlError } from "../diagnostics.ts";
import { attribute, childrenOf, documentationOf, extensionAttribute, flag } from "../load/namespaces.ts";
import { positionOf, type XmlNode } from "../load/xml.ts";
import { builtInType, simpleTypeOf, STRING } from "./built_in.ts";
import { fillComplexType } from "./complex_type.ts";
import type { Components } from "./components.ts";
import { readFacets, schemaValueOf } from "./facets.ts";
import { type Identity, readIdentities } from "./identity.ts";
import {
  ANY,
  type ComplexType,
  complexTypeOf,
  type Declaration,
  type Element,
  isTextType,
  type Origin,
  type QName,
  type SimpleType,
  type TextType,
  type Type,
} from "./model.ts";
import { type Place, placeBelow, placeIn } from "./place.ts";
import { type Context, type Definition, nameOf, type Symbols } from "./symbols.ts";

/** The media type that a declaration expects, unless it names several or a range. */
function expectedMediaType(node: XmlNode): string | undefined {
  return /^[-+.\w]+\/[-+.\w]+$/.exec(extensionAttribute(node, "expectedContentTypes") ?? "")?.[0];
}

/** Builds types and elements on demand. A complex type is filled in later, so types may refer to each other. */
export class Schema implements Components {
  readonly symbols: Symbols;
  readonly identities: Map<string, Identity> = new Map();
  #nesting: number;
  #types = new Map<Definition, Type>();
  #elements = new Map<Definition, Element>();
  #unfilled = new Map<ComplexType, [XmlNode, Place]>();
  #mediaTypes = new Map<Type, string | undefined>();
  #active = new Set<object>();

  constructor(symbols: Symbols, nesting: number) {
    this.symbols = symbols;
    this.#nesting = nesting;
  }

  /** Runs `read` for a component that must not contain itself. */
  guard<T>(component: object, node: XmlNode, read: () => T): T {
    if (this.#active.has(component)) {
      throw new WsdlError(`this ${node.local} is defined in terms of itself; break the cycle`, positionOf(node));
    }
    this.#active.add(component);
    if (this.#active.size > this.#nesting) {
      throw new WsdlError(
        `definitions nest deeper than limits.nesting (${this.#nesting}); raise it in the config`,
        positionOf(node),
      );
    }
    const result = read();
    this.#active.delete(component);
    return result;
  }

  /** The component that `node` refers to. Inside a redefinition, its own name means the original (section 4.2.2). */
  lookUp(kind: Origin["kind"], name: QName, node: XmlNode, place: Place, cost: string): Definition | undefined {
    const found = this.symbols.find(kind, name, node, cost);
    const { definition, origin } = place;
    const itself = definition?.original && found?.ns === origin.ns && found.local === origin.local &&
      definition.node.local === found.node.local && !origin.path.length && node.local !== "element";
    return itself ? definition.original : found;
  }

  /** The type that a QName at `node` names. */
  typeNamed(text: string, node: XmlNode, place: Place): Type {
    const name = this.symbols.nameAt(node, text, place.context);
    const builtIn = builtInType(name);
    if (builtIn) return builtIn;
    const mayLackPrefix = !text.includes(":") && !this.symbols.get("type", name);
    const unprefixed = mayLackPrefix ? builtInType({ ...name, ns: XSD }) : undefined;
    if (unprefixed) {
      this.symbols.say("warning", node, `type "${text}" is taken as XML Schema's; give it that namespace's prefix`);
      return unprefixed;
    }
    const definition = this.lookUp("type", name, node, place, "its values are untyped");
    if (definition && this.#active.has(definition)) {
      this.symbols.say(
        "warning",
        node,
        `type "${text}" is defined in terms of itself, so a built-in type is assumed; break the cycle`,
      );
      return builtInType({ ...name, ns: XSD }) ?? STRING;
    }
    return definition ? this.type(definition) : ANY;
  }

  /** A global type. */
  type(definition: Definition): Type {
    let type = this.#types.get(definition);
    if (!type) {
      const place = placeIn("type", definition);
      // What a redefinition replaces lives on only as its base, and has no name.
      if (this.symbols.get("type", definition) !== definition) place.origin.kind = "group";
      type = this.guard(definition, definition.node, () => this.#declare(definition.node, place));
      this.#types.set(definition, type);
      this.#mediaTypes.set(type, expectedMediaType(definition.node));
    }
    return type;
  }

  /** The type in an attribute of `node`, or the one declared inside it. */
  typeOf(node: XmlNode, name: string, place: Place): Type | undefined {
    const text = attribute(node, name);
    return text ? this.typeNamed(text, node, place) : this.inlineTypeOf(node, place);
  }

  /** The type that is declared inside `node`. */
  inlineTypeOf(node: XmlNode, place: Place): Type | undefined {
    const inline = node.children.find(({ local }) => local === "simpleType" || local === "complexType");
    return inline && this.#declare(inline, place);
  }

  /** A type as text: itself, its simple content, or else a string. */
  textOf(type: Type | undefined): TextType {
    if (type?.kind === "complex") return this.filled(type).text ?? STRING;
    return !type || type.kind === "any" ? STRING : type;
  }

  #declare(node: XmlNode, place: Place): Type {
    if (node.local === "simpleType") return this.#simpleType(node, place);
    const type: ComplexType = {
      ...complexTypeOf(place.origin),
      doc: documentationOf(node),
      abstract: flag(node, "abstract"),
      mixed: flag(node, "mixed"),
      elementNamespace: place.context.qualifiedElements ? place.context.ns : "",
    };
    if (place.origin.ns === SOAP_ENCODING && place.origin.local === "Array") {
      type.array = { item: ANY, itemName: { ns: "", local: "item" }, rank: 1, nillable: true };
    } else this.#unfilled.set(type, [node, place]);
    return type;
  }

  #simpleType(node: XmlNode, place: Place): SimpleType {
    const type = { ...simpleTypeOf(place.origin), doc: documentationOf(node) };
    const inner = (text: string | undefined, child: XmlNode): TextType =>
      this.textOf(text ? this.typeNamed(text, child, place) : this.#declare(child, placeBelow(place, "item")));
    for (const child of node.children) {
      if (child.local !== "restriction" && child.local !== "list" && child.local !== "union") continue;
      const names = attribute(child, { restriction: "base", list: "itemType", union: "memberTypes" }[child.local]);
      const from = [
        ...names?.split(/\s+/).filter(Boolean).map((name) => inner(name, child)) ?? [],
        ...childrenOf(child, "simpleType").map((member) => inner(undefined, member)),
      ];
      type.derivation = child.local;
      if (from.length) type.from = from;
      if (child.local === "restriction") readFacets(this.symbols, child, type, place.context);
    }
    return type;
  }

  /** A complex type with its content. */
  filled(type: ComplexType): ComplexType {
    const pending = this.#unfilled.get(type);
    if (pending) this.guard(type, pending[0], () => fillComplexType(this, type, ...pending));
    this.#unfilled.delete(type);
    return type;
  }

  /** Fills in every complex type met so far, and those that they lead to. */
  fillAll(): void {
    for (const type of this.#unfilled.keys()) this.filled(type);
  }

  /** The default and fixed values of an element or attribute. */
  valuesOf(node: XmlNode, type: Type, context: Context): Pick<Declaration, "default" | "fixed"> {
    const [fallback, fixed] = ["default", "fixed"].map((name) => {
      const text = node.attributes.get(name);
      return text && isTextType(type) ? schemaValueOf(this.symbols, node, text, type, context) : text;
    });
    return { default: fallback, fixed };
  }

  /** An element declared at `node`. */
  declareElement(node: XmlNode, ns: string, place: Place, inherited: Type = ANY): Element {
    const type = this.typeOf(node, "type", place) ?? inherited;
    const doc = documentationOf(node);
    readIdentities(node, this.identities);
    if (type.kind === "complex" && !attribute(node, "type")) type.doc ||= doc;
    return {
      ns,
      local: nameOf(node),
      doc,
      type,
      nillable: flag(node, "nillable"),
      abstract: flag(node, "abstract"),
      substitutes: [],
      mediaType: expectedMediaType(node) ?? this.#mediaTypes.get(type),
      ...this.valuesOf(node, type, place.context),
    };
  }

  /** A global element. */
  element(definition: Definition): Element {
    const { node, context } = definition;
    return this.#elements.get(definition) ?? this.guard(definition, node, () => {
      const heads = (attribute(node, "substitutionGroup")?.split(/\s+/) ?? []).flatMap((text) => {
        const head = this.symbols.find(
          "element",
          this.symbols.nameAt(node, text, context),
          node,
          "this one stands alone",
        );
        return head ? [this.element(head)] : [];
      });
      const element = this.declareElement(node, definition.ns, placeIn("element", definition), heads[0]?.type);
      if (this.symbols.isWritable(node)) { for (const head of heads) head.substitutes.push(element); }
      this.#elements.set(definition, element);
      return element;
    });
  }

  /** The global element that an attribute of `node` names; an untyped one where it is never defined. */
  elementNamed(node: XmlNode, attributeName: string, context: Context): Element {
    const name = this.symbols.nameAt(node, attribute(node, attributeName) ?? "", context);
    const definition = this.symbols.find("element", name, node, "its content is untyped");
    return definition ? this.element(definition) : elementOf(name, ANY);
  }
}

/** An element that no schema declares. */
export function elementOf(name: QName, type: Type): Element {
  return { ...name, doc: "", type, nillable: false, abstract: false, substitutes: [] };
}
