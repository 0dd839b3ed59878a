import type { SoapRequest } from "../api.ts";
import { isUndeclared, type XmlName } from "../xml/events.ts";
import { SOAP11, SOAP12 } from "../xml/names.ts";

/** The envelope's namespace in a SOAP version. */
export function envelopeNamespace(version: SoapRequest["version"]): string {
  return version === "1.2" ? SOAP12 : SOAP11;
}

/** The media type of an envelope, without parameters. */
export function bareMediaType(version: SoapRequest["version"]): string {
  return version === "1.2" ? "application/soap+xml" : "text/xml";
}

/** The Content-Type of an envelope. */
export function mediaType(version: SoapRequest["version"]): string {
  return `${bareMediaType(version)}; charset=utf-8`;
}

/** Whether a name may be one of the envelope's, in either version: a 1.2 port may answer with a 1.1 fault. */
export function isSoap(name: XmlName): boolean {
  return name.ns === SOAP11 || name.ns === SOAP12 || isUndeclared(name);
}
