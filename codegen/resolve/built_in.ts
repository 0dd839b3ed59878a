import { builtInTypes } from "../../runtime/features/built_in.ts";
import { SOAP_ENCODING, XSD } from "../../runtime/xml/names.ts";
import { ANY, type BuiltInType, type QName, type SimpleType, type TextType, type Type } from "./model.ts";

const TYPES = new Map<string, Type>(builtInTypes.map(({ name }) => [name!, { kind: "builtIn", name: name! }]));

/** The types that have a table of their own. */
export const BUILT_IN_TYPES: Type[] = [...TYPES.values()];

/** `xsd:string` */
export const STRING = TYPES.get("string") as BuiltInType;

/** `xsd:anySimpleType`, whose values are strings. */
export const ANY_SIMPLE: BuiltInType = { ...STRING };

/** A simple type with nothing said about it yet. */
export function simpleTypeOf(origin: SimpleType["origin"], from: TextType[] = [STRING]): SimpleType {
  return { kind: "simple", origin, doc: "", derivation: "restriction", from, values: [], facets: {}, collapse: false };
}

for (const [name, item] of [["NMTOKENS", "NMTOKEN"], ["IDREFS", "IDREF"], ["ENTITIES", "ENTITY"]] as const) {
  const list = simpleTypeOf({ kind: "attribute", ns: XSD, local: name, path: [] }, [TYPES.get(item) as BuiltInType]);
  TYPES.set(name, { ...list, derivation: "list", facets: { minLength: 1 } });
}

// Types with no table of their own, from XML Schema 1.0, 1.1 and the drafts, and from SOAP encoding.
const ALIASES = {
  NOTATION: "QName",
  dateTimeStamp: "dateTime",
  dayTimeDuration: "duration",
  yearMonthDuration: "duration",
  timeInstant: "dateTime",
  timeDuration: "duration",
  uriReference: "anyURI",
  base64: "base64Binary",
};
for (const [alias, name] of Object.entries(ALIASES)) TYPES.set(alias, TYPES.get(name)!);
for (const name of ["anySimpleType", "anyAtomicType"]) TYPES.set(name, ANY_SIMPLE);
for (const name of ["anyType", "ur-type", "Struct"]) TYPES.set(name, ANY);

/** The built-in type of a name. */
export function builtInType({ ns, local }: QName): Type | undefined {
  return ns === XSD || ns === SOAP_ENCODING ? TYPES.get(local) : undefined;
}
