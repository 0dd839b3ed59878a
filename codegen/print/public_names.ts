// What a generated entry takes from the runtime, beside the types of runtime/api.ts.

/** The plugins that an entry exports, unless `keepPlugins` names fewer. */
export const PLUGINS: string[] = [
  "addressing",
  "basicAuth",
  "bearerAuth",
  "cookieJar",
  "log",
  "mtom",
  "retry",
  "sign",
  "timestamp",
  "usernameToken",
];

/** The values that an entry exports from the runtime. */
export const PUBLIC_VALUES: string[] = [
  ...PLUGINS,
  "DecodeError",
  "EncodeError",
  "HttpError",
  "SoapError",
  "SoapFault",
];

/** All that an entry from a schema alone exports from the runtime. It has nothing of HTTP and SOAP. */
export const FOR_SCHEMAS: string[] = [
  "DecodeError",
  "EncodeError",
  "SoapChoice",
  "SoapCodecOptions",
  "SoapError",
  "SoapLimits",
  "SoapRecord",
  "XmlElement",
  "XmlValue",
];

/** The types that an entry's own declarations mention, and that it does not pass on. Each name starts with `$`. */
export const INNER_TYPES: string[] = [
  "$BlobClient",
  "$ClientInterceptor",
  "$HandlerInterceptor",
  "$HandlerPlugin",
  "$TakesBlobs",
];
