// A service with every reference resolved. It says nothing of TypeScript.
import type { Facets } from "../../runtime/tables.ts";
import type { XmlNode } from "../load/xml.ts";
import type { Identity } from "./identity.ts";

/** A name in a namespace. */
export interface QName {
  ns: string;
  local: string;
}

/** Where a type is declared: in a global component, and for an anonymous type under these local elements. */
export interface Origin extends QName {
  kind: "type" | "element" | "group" | "attribute" | "attributeGroup";
  path: string[];
}

/** One of XML Schema's own simple types. */
export interface BuiltInType {
  kind: "builtIn";
  name: string;
}

export interface SimpleType {
  kind: "simple";
  origin: Origin;
  doc: string;
  derivation: "restriction" | "list" | "union";
  /** The base, the item type or the members. */
  from: TextType[];
  values: Array<{ value: string; doc: string }>;
  facets: Facets;
  collapse: boolean;
  /** A patch asks for its text in a CDATA section. */
  cdata?: boolean;
}

export interface ComplexType {
  kind: "complex";
  origin: Origin;
  doc: string;
  abstract: boolean;
  mixed: boolean;
  base?: ComplexType;
  /** The named types that derive directly from it. */
  derived: ComplexType[];
  /** With what is inherited, as are the attributes. */
  content?: Particle | undefined;
  attributes: Attribute[];
  anyAttribute: boolean;
  /** The namespace that its schema gives to local elements. */
  elementNamespace: string;
  /** The type of simple content. */
  text?: TextType | undefined;
  /** Set for a SOAP-encoded array. */
  array?: { item: Type; itemName: QName; rank: number; nillable: boolean; isSoap12?: boolean };
}

/** `xsd:anyType`, which also stands in for a type that is never defined. */
export interface AnyType {
  kind: "any";
}

export type TextType = BuiltInType | SimpleType;
export type Type = TextType | ComplexType | AnyType;

export const ANY: AnyType = { kind: "any" };

/** What elements and attributes share. */
export interface Declaration extends QName {
  doc: string;
  default?: string | undefined;
  fixed?: string | undefined;
  /** What a patch calls it on the wire, in place of `local`. */
  wireName?: string | undefined;
  /** The one media type that `xmime:expectedContentTypes` names. */
  mediaType?: string | undefined;
}

export interface Element extends Declaration {
  type: Type;
  nillable: boolean;
  abstract: boolean;
  /** The elements that name it as their substitution group. */
  substitutes: Element[];
}

export interface Attribute extends Declaration {
  type: TextType;
  required: boolean;
}

export type Particle =
  & { min: number; max: number }
  & (
    | { kind: "element"; element: Element; doc: string }
    | { kind: "any"; namespaces: string[]; strict: boolean }
    | { kind: "sequence" | "choice" | "all"; particles: Particle[] }
  );

/** A message part. One that was declared by type has an element of the part's name, in no namespace. */
export interface Part {
  name: string;
  element: Element;
  /** Set by a patch. A WSDL's own parts occur once. */
  occurs?: { min: number; max: number };
  /** A header that is sent with that attribute. */
  mustUnderstand?: boolean;
  /** A fault's WS-Addressing action. */
  action?: string;
}

export interface BoundMessage {
  parts: Part[];
  headers: Part[];
  /** The element around the parts, in rpc style. */
  wrapper?: QName & Pick<Declaration, "wireName"> | undefined;
  encoded: boolean;
  /** The Body holds whatever elements the caller likes. */
  open?: boolean;
  mimeParts: Array<[name: string, contentType: string]>;
}

export interface BoundOperation {
  name: string;
  doc: string;
  action: string;
  addressingAction: string;
  replyAction: string | undefined;
  /** The name of the part of an encoded result that is the return value, rather than a parameter. */
  returnPart?: string | undefined;
  input: BoundMessage;
  output?: BoundMessage | undefined;
  faults: Part[];
}

export interface Binding {
  doc: string;
  /** Its transport is one that fetch can use. */
  overHttp: boolean;
  version: "1.1" | "1.2";
  operations: BoundOperation[];
}

export interface BoundPort {
  /** Empty for a binding that no service uses. */
  service: string;
  name: string;
  address?: string | undefined;
  /** The element that declares it. */
  node: XmlNode;
  binding: Binding;
}

export interface Model {
  ports: BoundPort[];
  /** The named types of the service's own schemas. */
  types: Array<SimpleType | ComplexType>;
  /** Their global elements. */
  elements: Element[];
  /** Set where schemas are named for documents: the prefixes that they use, by namespace. */
  documentPrefixes: Record<string, string> | undefined;
  /** The names of their model groups. */
  groups: QName[];
  /** The types that `anyType` knows where SOAP encoding is used. */
  encodingTypes: ComplexType[];
  /** The identity constraints, by the local names of their fields. */
  identities: Map<string, Identity>;
}

/** The names of the outermost elements that an operation's messages have. */
export function elementNamesOf({ input, output, faults }: BoundOperation): string[] {
  const inMessages = [input, ...output ? [output] : []].flatMap((
    { parts, headers, wrapper },
  ) => [...[...parts, ...headers].map(({ element }) => element), ...wrapper ? [wrapper] : []]);
  return [...inMessages, ...faults.map(({ element }) => element)].map(({ local }) => local);
}

/** Whether a type has a name of its own. */
export function isNamed({ origin }: SimpleType | ComplexType): boolean {
  return origin.kind === "type" && !origin.path.length;
}

/** Whether a type's values are only text. */
export function isTextType(type: Type): type is TextType {
  return type.kind === "simple" || type.kind === "builtIn";
}

/** A complex type with nothing said about it yet. */
export function complexTypeOf(origin: Origin): ComplexType {
  return {
    kind: "complex",
    origin,
    doc: "",
    abstract: false,
    mixed: false,
    derived: [],
    attributes: [],
    anyAttribute: false,
    elementNamespace: "",
  };
}
