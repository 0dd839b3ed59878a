export const XML = "http://www.w3.org/XML/1998/namespace";
export const XMLNS = "http://www.w3.org/2000/xmlns/";
export const XSD = "http://www.w3.org/2001/XMLSchema";
export const XSI = "http://www.w3.org/2001/XMLSchema-instance";
export const SOAP11 = "http://schemas.xmlsoap.org/soap/envelope/";
export const SOAP12 = "http://www.w3.org/2003/05/soap-envelope";
export const SOAP_ENCODING = "http://schemas.xmlsoap.org/soap/encoding/";
export const SOAP12_ENCODING = "http://www.w3.org/2003/05/soap-encoding";
export const WSA = "http://www.w3.org/2005/08/addressing";
export const WSA_2004 = "http://schemas.xmlsoap.org/ws/2004/08/addressing";
export const XOP = "http://www.w3.org/2004/08/xop/include";

/** NameChar of XML 1.0 section 2.3 without the colon; the look-ahead leaves NameStartChar for the first. */
const NCNAME =
  /^(?![-.\d\xb7\u0300-\u036f\u203f\u2040])[-.\w\xb7\xc0-\xd6\xd8-\xf6\xf8-\u037d\u037f-\u1fff\u200c-\u200d\u203f\u2040\u2070-\u218f\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\u{10000}-\u{effff}]+$/u;

/** Whether text is an XML name with no colon. The full pattern is slow to compile, and seldom needed. */
export function isNcName(text: string): boolean {
  return /^[A-Za-z_][-.\w]*$/.test(text) || NCNAME.test(text);
}

/** The namespace declarations in force, innermost first. */
export interface Scope {
  prefix: string;
  uri: string;
  outer: Scope | undefined;
  size: number;
}

/** What is declared outside any element. */
export const ROOT_SCOPE: Scope = { prefix: "xml", uri: XML, outer: undefined, size: 0 };

/** The URI that a prefix stands for. */
export function lookUp(scope: Scope | undefined, prefix: string): string | undefined {
  while (scope && scope.prefix !== prefix) scope = scope.outer;
  if (scope) return scope.uri;
  // Without a declaration, a name with no prefix is in no namespace.
  return prefix ? undefined : "";
}

/** `"{namespace}local"`, or `"local"` in no namespace. */
export function expandedName(ns: string | undefined, local: string): string {
  return ns ? `{${ns}}${local}` : local;
}

/** The namespace and local name of an expanded name. */
export function splitName(name: string): [ns: string, local: string] {
  const end = name.lastIndexOf("}");
  return name[0] === "{" && end > 0 ? [name.slice(1, end), name.slice(end + 1)] : ["", name];
}

/** The prefix and local name of a qualified name. */
export function splitQName(name: string): [prefix: string, local: string] {
  const colon = name.indexOf(":");
  return colon < 0 ? ["", name] : [name.slice(0, colon), name.slice(colon + 1)];
}

/** Expands `prefix:local`; `undefined` where the prefix is not declared. Tables and kept XML hold it expanded. */
export function resolveName(text: string, scope: Scope | undefined): string | undefined {
  const name = text.trim();
  if (name[0] === "{") return name;
  const [prefix, local] = splitQName(name);
  const ns = lookUp(scope, prefix);
  return ns === undefined ? ns : expandedName(ns, local);
}

/** Whether a namespace is that of `xsi:`, in its 2001 form or the drafts that old servers still send. */
export function isXsi(ns: string): boolean {
  return ns.endsWith("/XMLSchema-instance");
}

/** Whether a namespace is that of an envelope, in either version. */
export function isEnveloping(ns: string): boolean {
  return /\/soap[-/]envelope\/?$/.test(ns);
}

/** Whether a namespace is that of SOAP encoding, in either version. */
export function isEncoding(ns: string): boolean {
  return /\/soap[-/]encoding\/?$/.test(ns);
}
