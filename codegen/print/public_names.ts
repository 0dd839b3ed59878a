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
