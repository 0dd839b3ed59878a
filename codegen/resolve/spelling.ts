// Finds the misspelt names in a schema, each of which would otherwise be passed over in silence.
import { closest } from "../../runtime/features/suggest.ts";
import { XSD } from "../../runtime/xml/names.ts";
import type { XmlNode } from "../load/xml.ts";
import type { Symbols } from "./symbols.ts";

/** The elements and attributes of XML Schema 1.0 and 1.1. */
const KNOWN = {
  element: new Set(
    `all alternative annotation any anyAttribute appinfo assert assertion attribute attributeGroup choice complexContent
    complexType defaultOpenContent documentation element enumeration explicitTimezone extension field fractionDigits group
    import include key keyref length list maxExclusive maxInclusive maxLength minExclusive minInclusive minLength notation
    openContent override pattern redefine restriction schema selector sequence simpleContent simpleType totalDigits union
    unique whiteSpace`.split(/\s+/),
  ),
  attribute: new Set(
    `abstract appliesToEmpty arrayType attributeFormDefault base block blockDefault default defaultAttributes
    defaultAttributesApply elementFormDefault final finalDefault fixed form id inheritable itemType maxOccurs memberTypes
    minOccurs mixed mode name namespace nillable notNamespace notQName processContents public ref refer schemaLocation
    source substitutionGroup system targetNamespace test type use value version xpath xpathDefaultNamespace`.split(
      /\s+/,
    ),
  ),
};

/** Warns once of each name in a schema that XML Schema does not have. The drafts had others, and are left alone. */
export function checkSpelling(symbols: Symbols, schema: XmlNode): void {
  const reported = new Set<string>();
  const check = (kind: keyof typeof KNOWN, name: string, node: XmlNode): void => {
    if (KNOWN[kind].has(name) || reported.has(`${kind} ${name}`)) return;
    reported.add(`${kind} ${name}`);
    const guess = closest(name, [...KNOWN[kind]]);
    const advice = guess ? `did you mean "${guess}"?` : "remove it";
    symbols.say("warning", node, `XML Schema has no ${kind} "${name}", so it is ignored; ${advice}`);
  };
  const visit = (node: XmlNode): void => {
    if (node.ns !== XSD || node.local === "annotation") return;
    check("element", node.local, node);
    for (const name of node.attributes.keys()) if (!name.includes(":")) check("attribute", name, node);
    node.children.forEach(visit);
  };
  visit(schema);
}
