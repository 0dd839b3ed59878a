import type { SoapRequest } from "../api.ts";
import { SOAP11, SOAP12 } from "../xml/names.ts";

/** The envelope's namespace in a SOAP version. */
export function envelopeNamespace(version: SoapRequest["version"]): string {
  return version === "1.2" ? SOAP12 : SOAP11;
}

/** The Content-Type of an envelope. */
export function mediaType(version: SoapRequest["version"]): string {
  return `${version === "1.2" ? "application/soap+xml" : "text/xml"}; charset=utf-8`;
}

/** Whether a namespace is that of the envelope, in either version: a 1.2 port may answer with a 1.1 fault. */
export function isSoap(ns: string): boolean {
  return ns === SOAP11 || ns === SOAP12;
}
