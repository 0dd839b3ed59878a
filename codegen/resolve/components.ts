import type { XmlNode } from "../load/xml.ts";
import type { ComplexType, Declaration, Element, Origin, QName, TextType, Type } from "./model.ts";
import type { Place } from "./place.ts";
import type { Context, Definition, Symbols } from "./symbols.ts";

/** The schema, as a complex type that is being filled in sees it. `Schema` documents each member. */
export interface Components {
  readonly symbols: Symbols;
  guard<T>(component: object, node: XmlNode, read: () => T): T;
  lookUp(kind: Origin["kind"], name: QName, node: XmlNode, place: Place, cost: string): Definition | undefined;
  typeNamed(text: string, node: XmlNode, place: Place): Type;
  typeOf(node: XmlNode, name: string, place: Place): Type | undefined;
  inlineTypeOf(node: XmlNode, place: Place): Type | undefined;
  textOf(type: Type | undefined): TextType;
  filled(type: ComplexType): ComplexType;
  valuesOf(node: XmlNode, type: Type, context: Context): Pick<Declaration, "default" | "fixed">;
  declareElement(node: XmlNode, ns: string, place: Place): Element;
  elementNamed(node: XmlNode, attributeName: string, context: Context): Element;
}
