// The format of generated tables. A folder generated with `--runtime` meets later releases of this runtime,
// so the format only ever gains optional properties.
import type { SoapPlugin, XmlElement } from "./api.ts";
import type { Decoder } from "./codec/decoder.ts";
import type { Encoder } from "./codec/encoder.ts";
import type { Codec } from "./codec/link.ts";
import type { MessageReader } from "./soap/envelope.ts";
import type { XmlHandler } from "./xml/events.ts";

/** Teaches a codec one construct. Tables name the features they need, so a bundle holds no others. */
export type Feature = (codec: Codec) => void;

/** Converts between text and a value. Both directions give `undefined` for what is not of the type. */
export interface Simple {
  read(text: string, decoder: Decoder): unknown;
  write(value: unknown, encoder: Encoder): string | undefined;
  /** Says which facet `text` breaks, if any. */
  check?(text: string): string | undefined;
  /** Its text never needs escaping. */
  safe?: boolean;
}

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
export interface Shape extends Partial<Simple> {
  /** The name in TypeScript and in `$type`. An anonymous type has none. */
  name?: string;
  /** The name in XML, where it differs. */
  local?: string;
  /** The type's namespace. Default: XML Schema's. */
  ns?: string;
  uses?: Feature[];
  /** Child elements, in schema order. Its presence makes the value an object. */
  fields?: () => Particle[];
  /** The children may come in any order (`xsd:all`). */
  unordered?: boolean;
  attributes?: () => Field[];
  anyAttribute?: boolean;
  /** The simple type that is restricted, listed or mapped, or that of simple content. */
  base?: () => Shape;
  /** A union's members, the types derived from this one, or all that `anyType` knows. */
  members?: () => Shape[];
  abstract?: boolean;
  /** An enumeration, as written in the schema. */
  values?: string[];
  facets?: Facets;
  /** Refuse to write a value outside `values` and `facets`. */
  enforced?: boolean;
  /** The order of elements that mixed content must keep. */
  model?: () => Particle[];
  /** The dimensions of a SOAP-encoded array, where more than one. */
  rank?: number;
}

/** An element, attribute, wildcard or repeated group, and the property that holds it. */
export interface Field {
  /** The property. `""` stands for the whole value. */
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
  /** A wildcard: the namespaces it allows or, after a first `"!"`, those it excludes. */
  any?: string[];
  /** No element of its own: each item is one repetition of `type`'s fields. */
  group?: boolean;
}

/** Alternatives whose fields are properties of the same object. An optional sequence is a choice of one. */
export interface Choice {
  choice: Particle[][];
  optional?: boolean;
}

/** A piece of a content model. */
export type Particle = Field | Choice;

/**
 * SOAP encoding (SOAP 1.1 section 5).
 * @ignore
 */
export interface Encoding {
  /** Wraps a decoder so that it sees references resolved. */
  read(decoder: Decoder, message: Message): XmlHandler;
  /** Makes an encoder write `xsi:type` everywhere, and `encodingStyle`. */
  write(encoder: Encoder, envelopeNamespace: string): void;
}

/**
 * Turns header blocks into `soapHeaders`.
 * @ignore
 */
export type HeaderReader = (reader: MessageReader, blocks: XmlElement[], declared: Field[]) => Record<string, unknown>;

/**
 * Finds a declared fault among the entries of a detail.
 * @ignore
 */
export type DetailReader = (
  reader: MessageReader,
  entries: XmlElement[],
  declared: Field[],
) => { faultName: string; detail: unknown } | undefined;

/** One direction of an operation. */
export interface Message {
  /** The children of Body. */
  parts: Field[];
  headers?: Field[];
  readHeaders?: HeaderReader;
  /** The value is `void`. */
  empty?: boolean;
  encoding?: Encoding;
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
  input: Message;
  /** Absent for a one-way operation. */
  output?: Message;
  faults?: Field[];
  readDetail?: DetailReader;
  /** Makes the plugin that sends the MIME parts in `mimeParts`. */
  mime?: (parts: Array<[name: string, contentType: string]>) => SoapPlugin;
  mimeParts?: Array<[name: string, contentType: string]>;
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
}
