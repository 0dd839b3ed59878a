import type { Construct } from "../../fixtures/constructs.ts";
import { echoWsdl } from "./wsdl.ts";

/** The WSDL whose `Op` takes and gives a construct. */
export function wsdlFor({ content, globals = "", attributes, other }: Omit<Construct, "samples">): string {
  const schemas = other && `<schema targetNamespace="urn:o" elementFormDefault="qualified">${other}</schema>`;
  return echoWsdl(content, (other ? '<import namespace="urn:o"/>' : "") + globals, { attributes, schemas });
}
