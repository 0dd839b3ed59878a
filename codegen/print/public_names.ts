import type { Addon } from "../options.ts";

/** The values that a generated entry exports from the runtime. */
export const PUBLIC_VALUES: string[] = [
  "addressing",
  "basicAuth",
  "bearerAuth",
  "cookieJar",
  "DecodeError",
  "EncodeError",
  "HttpError",
  "log",
  "mtom",
  "retry",
  "sign",
  "SoapError",
  "SoapFault",
  "timestamp",
  "usernameToken",
];

/** The types that a generated entry takes from the runtime, and does not pass on. */
export const INNER_TYPES: string[] = ["$BlobCalls", "$BlobClient", "$BlobOptions", "$TakesBlobs", "$WithBlobs"];

/** The types that the add-ons for JSON take from the runtime. */
export const JSON_TYPES: string[] = ["$GatewayOptions", "$Schema"];

/** The values that each add-on exports from the runtime. */
export const ADDON_VALUES: Record<Addon, string[]> = {
  enums: [],
  xml: ["fromXml", "parseXml", "readDataSet", "toPlain", "toXml", "xmlText"],
  digest: ["digestAuth"],
  ntlm: ["ntlmFetch"],
  verify: ["SignatureError", "verifyReply"],
  xmldsig: ["SignatureError", "signBody", "signXml", "verifyBody", "verifyXml"],
  node: ["nodeFetch"],
  schema: [],
  gateway: [],
};

/** These have their own copy of what they need, so that no other module imports anything of Node's. */
export const STANDING_ALONE: Addon[] = ["ntlm", "node"];

/** Those of all these names, and of the runtime's types, that make sense without a service. */
const FOR_SCHEMAS = new Set(
  `DecodeError EncodeError SoapError SoapChoice SoapCodecOptions SoapLimits SoapRecord XmlElement XmlValue
  parseXml readDataSet toPlain xmlText SignatureError signXml verifyXml`.split(/\s+/),
);

/** The names that a folder exports of a list. One from a schema alone has nothing of HTTP and SOAP. */
export function exportedOf(names: string[], hasService: boolean): string[] {
  return hasService ? names : names.filter((name) => FOR_SCHEMAS.has(name));
}
