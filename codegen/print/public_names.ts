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

/** The values that each add-on exports from the runtime. */
export const ADDON_VALUES: Record<Addon, string[]> = {
  enums: [],
  xml: ["fromXml", "parseXml", "readDataSet", "toPlain", "toXml", "xmlText"],
  digest: ["digestAuth"],
  ntlm: ["ntlmFetch"],
  verify: ["SignatureError", "verifyReply"],
  xmldsig: ["SignatureError", "signBody", "signXml", "verifyBody", "verifyXml"],
};
