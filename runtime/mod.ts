/**
 * The runtime of generated clients. The errors, the plugins, the add-ons and the `Soap*` and `Xml*` types are for
 * people; the rest is what generated tables refer to.
 *
 * @module
 */
export type * from "./api.ts";
export type * from "./blobs.ts";
export type { XmlElement } from "./element.ts";
export { DecodeError, EncodeError, HttpError, SoapError, SoapFault } from "./errors.ts";
export { addressing, type AddressingOptions } from "./plugins/addressing.ts";
export { mtom, swa } from "./plugins/attachments.ts";
export { basicAuth, bearerAuth } from "./logins/auth.ts";
export { cookieJar } from "./plugins/cookie_jar.ts";
export { log, type LogOptions } from "./plugins/log.ts";
export { retry, type RetryOptions } from "./plugins/retry.ts";

export { readDataSet } from "./addons/data_set.ts";
export { digestAuth } from "./logins/digest_auth.ts";
export { fromXml, toXml } from "./addons/envelopes.ts";
export { parseXml } from "./addons/parse_xml.ts";
export { toPlain } from "./addons/plain.ts";

export * from "./security/wss/mod.ts";
export * from "./security/xmldsig/mod.ts";
export * from "./security/xmlenc/mod.ts";
export * from "./security/trust/mod.ts";
export * from "./json/mod.ts";
export * from "./documents/mod.ts";
export { clientFor, streamlessClientFor } from "./client.ts";
export { anyType } from "./features/any_type.ts";
export { attributes } from "./features/attributes.ts";
export { choices } from "./features/choices.ts";
export { typedDetail, typedHeaders } from "./features/declared_parts.ts";
export { encoded } from "./features/encoded.ts";
export { facets } from "./features/facets.ts";
export { leftOutTypes } from "./features/left_out.ts";
export { mandatory } from "./features/mandatory.ts";
export { mixed } from "./features/mixed.ts";
export { routing } from "./features/routing.ts";
export {
  asBigInt,
  asDate,
  asNumber,
  asString,
  asText,
  cdata,
  collapsed,
  list,
  restriction,
  union,
} from "./features/simple_types.ts";
export { soapArray } from "./features/soap_array.ts";
export { spelled } from "./features/spelled.ts";
export { subtypes } from "./features/subtypes.ts";
export { extras } from "./lossless/extras.ts";
export { exactAny, exactObject, exactText } from "./lossless/variants.ts";
export { handlerFor } from "./server.ts";
export { type Operation, type Service, type Shape, type Vocabulary, xmlElement } from "./tables.ts";
export { base64Binary, hexBinary, xop } from "./features/binary.ts";
export { date, dateTime, duration, gDay, gMonth, gMonthDay, gYear, gYearMonth, time } from "./types/dates.ts";
export {
  anyURI,
  boolean,
  byte,
  decimal,
  double,
  ENTITY,
  float,
  ID,
  IDREF,
  int,
  integer,
  language,
  long,
  Name,
  NCName,
  negativeInteger,
  NMTOKEN,
  nonNegativeInteger,
  nonPositiveInteger,
  normalizedString,
  positiveInteger,
  short,
  string,
  token,
  unsignedByte,
  unsignedInt,
  unsignedLong,
  unsignedShort,
} from "./types/primitives.ts";
export { QName } from "./types/qname.ts";
export type { $ClientInterceptor, $Each, $HandlerInterceptor, $Operations } from "./interceptors.ts";
export { requireBasicAuth, type RequireBasicAuthOptions } from "./server/basic_auth.ts";
export type { $HandlerPlugin } from "./http/served.ts";
export type { Passwords } from "./http/passwords.ts";
