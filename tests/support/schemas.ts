// Small schemas that stand alone.
import { moduleOf } from "./project.ts";
import { PREFIXES } from "./wsdl.ts";

export const schemaOf = (content: string, ns = "urn:t", more = "") =>
  `<schema ${PREFIXES} ${more} targetNamespace="${ns}" elementFormDefault="qualified">${content}</schema>`;

/** A global element with this content in its type. */
export const rootOf = (name: string, content: string) =>
  `<element name="${name}"><complexType>${content}</complexType></element>`;

/** Generates and imports the module of a schema, which may import `others` by their file names. */
export function documentsOf(schema: string, options = {}, others = {}) {
  return moduleOf({ "service.wsdl": schema, ...others }, options);
}
