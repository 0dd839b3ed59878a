// Checks the JSON of an `XmlElement` and of `$attributes`, of which the tables say little.
import { limitsOf } from "../limits.ts";
import type { Struct } from "../objects.ts";
import { expandedName, isXsi, splitName, XML, XMLNS } from "../xml/names.ts";
import { WrittenNumber } from "./scalars.ts";

const ELEMENT_KEYS = ["name", "namespace", "attributes", "children", "prefixes"];

/** Whether some JSON is an object. A Map, a Date or a Promise has no keys, and must not pass for an empty object. */
export function isJsonObject(json: unknown): json is Struct {
  return Object.prototype.toString.call(json) === "[object Object]" && !(json instanceof WrittenNumber);
}

/** Whether some JSON is an object of strings. */
export function isTextTable(json: unknown): json is Record<string, string> {
  return isJsonObject(json) && Object.values(json).every((item) => typeof item === "string");
}

/** Whether an attribute would change how its element is read by naming its type, or saying that it is nil. */
export function isDirective(name: string): boolean {
  return isXsi(splitName(name)[0]);
}

/** What is wrong with an element itself, if anything. `declared` is how many prefixes those around it have. */
export function elementFlaw(json: unknown, declared: number): string | undefined {
  const element = isJsonObject(json) ? json : {};
  const { name, namespace = "", attributes = {}, prefixes = {} } = element;
  const isElement = typeof name === "string" && typeof namespace === "string" && isTextTable(attributes) &&
    isTextTable(prefixes) && Object.keys(element).every((key) => ELEMENT_KEYS.includes(key));
  if (!isElement) return "must be an XML element, as { name, namespace, attributes, children }";
  const declarations = Object.entries(prefixes);
  if (declared + declarations.length > limitsOf().attributes) return "has too many prefixes";
  const isSound = Object.keys(attributes).every((key) => key === expandedName(...splitName(key))) &&
    declarations.every(([prefix, uri]) => prefix !== "xml" && (uri || !prefix) && uri !== XML && uri !== XMLNS) &&
    namespace !== XMLNS && !Object.keys(attributes).some((key) => splitName(key)[0] === XMLNS);
  return isSound ? undefined : "has an attribute or a prefix that is no XML name";
}
