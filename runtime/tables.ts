// The format of generated tables. A folder generated with `--runtime` meets later releases of this runtime,
// so the format only ever gains optional properties.

/**
 * A function that the runtime exports for tables to name. The format says where it stands, and the runtime what it
 * takes. Since tables name only those that they need, a bundle holds no others.
 * @ignore
 */
export type Routine = (...args: never[]) => unknown;

/** The name of a field that is no property, but the whole value. */
export const WHOLE_VALUE = "";

/** As the first of a wildcard's namespaces, it makes the others the ones that are excluded. */
export const ALL_BUT = "!";

/** Teaches a codec one construct. */
export type Feature = Routine;

/** Constraints on a simple type's text. */
export interface Facets {
  /** Regular expressions, for the `v` flag, that must all match. */
  patterns?: string[];
  minLength?: number;
  maxLength?: number;
  /** What a length counts, where it is not characters. */
  unit?: "items" | "base64" | "hex";
  minInclusive?: string;
  maxInclusive?: string;
  minExclusive?: string;
  maxExclusive?: string;
  totalDigits?: number;
  fractionDigits?: number;
}

/**
 * A type's table. Links to other tables are functions, so that types can refer to each other.
 * @ignore
 */
export interface Shape {
  /** The name in TypeScript and in `$type`. An anonymous type has none. */
  name?: string;
  /** The name in XML, where it differs. */
  local?: string;
  /** What a patch calls it, where `name` does not tell: an anonymous type, or the property that has a fixed value. */
  patchKey?: string;
  /** The type's namespace. Default: XML Schema's. */
  ns?: string;
  uses?: Feature[];
  /** Child elements, in schema order. Its presence makes the value an object. */
  fields?: () => Particle[];
  /** The children may come in any order (`xsd:all`). */
  unordered?: boolean;
  attributes?: () => Field[];
  anyAttribute?: boolean;
  /** It keeps undeclared attributes though the schema allows none (`--lossless`). */
  extraAttributes?: boolean;
  /** The simple type that is restricted, listed or mapped, or that of simple content. */
  base?: () => Shape;
  /** A union's members, the types derived from this one, or all that `anyType` knows. */
  members?: () => Shape[];
  abstract?: boolean;
  /**
   * Set on the nearest kept base of subtypes that `--subtypes` has left out. It lists the expanded names of those that
   * would otherwise be read as another type.
   */
  standsFor?: string[];
  /** An enumeration, as written in the schema. */
  values?: string[];
  facets?: Facets;
  /** Patterns that decide how a number or a boolean is written. */
  spellings?: string[];
  /** Refuse to write a value outside `values` and `facets`. */
  enforced?: boolean;
  /** The order of elements that mixed content must keep. */
  model?: () => Particle[];
  /** The dimensions of a SOAP-encoded array, where more than one. */
  rank?: number;
  /** Such an array is that of SOAP 1.2's encoding. */
  soap12?: boolean;
  /** Its documentation, and whether `$type` may name it. Only the tables for JSON have these. */
  doc?: string;
  related?: boolean;
}

/** An element, attribute, wildcard or repeated group, and the property that holds it. */
export interface Field {
  /** The property, or `WHOLE_VALUE`. */
  name: string;
  /** The name in XML, where it differs. */
  local?: string;
  ns?: string;
  type: Shape;
  optional?: boolean;
  /** The property is an array. */
  repeated?: boolean;
  /** Bounds on the array's length. Default: 1 (0 where optional) and none. */
  min?: number;
  max?: number;
  nillable?: boolean;
  default?: string;
  /** The one media type that the schema expects of its bytes. */
  mediaType?: string;
  /** A wildcard: the namespaces it allows or, after `ALL_BUT`, those it excludes. */
  any?: string[];
  /** A wildcard that the schema lacks, for what it does not declare (`--lossless`). */
  extra?: boolean;
  /** No element of its own: each item is one repetition of `type`'s fields. */
  group?: boolean;
  /** Adds SOAP's own attributes to a header block's XML. */
  mark?: Routine;
  /** Its documentation, in the tables for JSON. */
  doc?: string;
}

/** Alternatives whose fields are properties of the same object. An optional sequence is a choice of one. */
export interface Choice {
  choice: Particle[][];
  optional?: boolean;
}

/** A piece of a content model. */
export type Particle = Field | Choice;

/** One direction of an operation. */
export interface Message {
  /** The children of Body. */
  parts: Field[];
  headers?: Field[];
  readHeaders?: Routine;
  /** The value is `void`. */
  empty?: boolean;
  /** Set for SOAP encoding (SOAP 1.1 section 5), to the runtime's `encoded`. */
  encoding?: object;
}

/**
 * An operation's table.
 * @ignore
 */
export interface Operation {
  /** The method's name. */
  name: string;
  action: string;
  /** The WS-Addressing action, where it is not `action`. */
  addressingAction?: string;
  /** The WS-Addressing actions of the result, and of each of `faults`. Only a handler's tables have them. */
  replyAction?: string;
  faultActions?: string[];
  /** The XML name of an encoded result's return value, for SOAP 1.2's `rpc:result`. Only a handler's tables have it. */
  returnPart?: string;
  input: Message;
  /** Absent for a one-way operation. */
  output?: Message;
  faults?: Field[];
  readDetail?: Routine;
  /** Makes the plugin that sends the MIME parts in `mimeParts`. */
  mime?: Routine;
  mimeParts?: Array<[name: string, contentType: string]>;
  /** Its documentation, in the tables for JSON. */
  doc?: string;
}

/** A port's table. */
export interface Port {
  name: string;
  version: "1.1" | "1.2";
  address?: string;
  operations: Operation[];
}

/**
 * The root of the tables.
 * @ignore
 */
export interface Service {
  /** The version of this format. */
  format: 1;
  /** The first is the default. */
  ports: Port[];
  /** The names of the results of the operations that `--operations` has left out. */
  leftOut?: string[];
}

/**
 * The root of the tables for documents that stand alone.
 * @ignore
 */
export interface Vocabulary {
  /** The global elements, each as a field whose name is `WHOLE_VALUE`. */
  elements: Field[];
  /** The prefixes that the schemas use, by namespace. */
  prefixes: Record<string, string>;
}

/** The table of an element that is kept as it is, in an `XmlElement`. */
export const xmlElement: Shape = {};

/** Every field of a content model, in schema order. */
export function flatten(particles: Particle[], into: Field[] = []): Field[] {
  for (const particle of particles) {
    if ("choice" in particle) { for (const branch of particle.choice) flatten(branch, into); }
    else into.push(particle);
  }
  return into;
}
