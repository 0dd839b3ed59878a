// Follows imports from a WSDL to all of its documents. The caller supplies the reading.
import { SOAP_ENCODING } from "../../runtime/xml/names.ts";
import { type Diagnostic, startOf, WsdlError } from "../diagnostics.ts";
import type { DocumentLimits } from "../options.ts";
import { withoutSecrets } from "../source_name.ts";
import { attribute, childrenOf, isSchema, wsdlVersion } from "./namespaces.ts";
import { APACHE_SOAP, isStandard } from "./standard_schemas.ts";
import { checkIsXml, decodeDocument } from "./text.ts";
import { parseXml, positionOf, type XmlNode } from "./xml.ts";

const READ_AT_ONCE = 8;

/** A document's bytes, and where they were found. */
export interface Resource {
  /** Its identity, and the base of its locations. */
  url: string;
  /** Its name in diagnostics. */
  file: string;
  bytes: Uint8Array;
  charset?: string | undefined;
}

/** A document cannot be had. With `fatal`, that is an error even where nothing depends on it. */
export class Unreadable extends Error {
  readonly fatal: boolean;

  constructor(message: string, fatal = false) {
    super(message);
    this.fatal = fatal;
  }
}

/** Reads the document at a location that the document at `base` names, or the user does. Throws `Unreadable`. */
export type Read = (location: string, base?: string) => Promise<Resource>;

/** Parsed documents by URL, kept between runs so that only changed ones are parsed again. */
export type ParseCache = Map<string, XmlNode>;

/** A WSDL with everything that it imports. */
export interface Documents {
  entry: XmlNode;
  /** The root that each import or include element leads to. */
  targets: Map<XmlNode, XmlNode>;
  /** Imports that could not be read, with the reason. */
  failures: Map<XmlNode, string>;
}

const LINKS = ["import", "include", "redefine", "override"];

/** The elements of a document that refer to another. */
export function linksOf(node: XmlNode): XmlNode[] {
  return node.children.flatMap((child) => {
    if (LINKS.includes(child.local)) return [child];
    return child.local === "types" || isSchema(child) ? linksOf(child) : [];
  });
}

/** The location that an import or include names. */
export function locationOf(link: XmlNode): string | undefined {
  return attribute(link, "schemaLocation") || attribute(link, "location") || undefined;
}

/** What a document is that is no WSDL, and what to do. */
function describeOther(root: XmlNode): string {
  if (isSchema(root)) return "is an XML Schema (XSD), not a WSDL; name the WSDL that imports it";
  if (root.local === "Envelope") return "is a SOAP message, not a WSDL; check the address (often it ends in ?wsdl)";
  const namespace = root.ns ? `"${root.ns}"` : "no namespace";
  return `is not a WSDL: its root is <${root.local}> in ${namespace}; name the service's WSDL`;
}

function checkIsWsdl(root: XmlNode): void {
  if (!wsdlVersion(root)) throw new WsdlError(describeOther(root), positionOf(root));
}

/** Reads and parses a WSDL and all that it imports. */
export async function loadDocuments(
  wsdl: string,
  read: Read,
  context: { limits: DocumentLimits; diagnostics: Diagnostic[]; cache: ParseCache },
): Promise<Documents> {
  const { limits, diagnostics, cache } = context;
  const roots = new Map<string, XmlNode>();
  const queue: XmlNode[] = [];

  function parse({ url, file, bytes, charset }: Resource): XmlNode {
    if (roots.has(url)) return roots.get(url)!;
    if (roots.size >= limits.documents) {
      throw new WsdlError(
        `is one more than limits.documents (${limits.documents}); raise it in the config`,
        startOf(file),
      );
    }
    const text = decodeDocument(bytes, file, charset, diagnostics);
    let root = cache.get(url);
    if (root?.source.original !== text) {
      checkIsXml(text, file);
      root = parseXml({ file, url, text }, limits.nesting);
      cache.set(url, root);
    }
    roots.set(url, root!);
    for (const link of linksOf(root!)) {
      const ns = attribute(link, "namespace") ?? "";
      // The generator knows these itself. A schema's own copy of SOAP encoding would only hide its meaning.
      const known = ns === SOAP_ENCODING ||
        isStandard(ns) && ns !== APACHE_SOAP && /^https?:/i.test(locationOf(link) ?? "");
      if (locationOf(link) && !known) queue.push(link);
    }
    return root!;
  }

  const entry = parse(
    await read(wsdl).catch((error) => {
      throw error instanceof Unreadable ? new WsdlError(error.message, startOf(wsdl)) : error;
    }),
  );
  checkIsWsdl(entry);
  const documents: Documents = { entry, targets: new Map(), failures: new Map() };
  // A few are read at once, and taken in order so that the result does not depend on timing.
  for (let at = 0; at < queue.length;) {
    const links = queue.slice(at, at + READ_AT_ONCE);
    at += links.length;
    const results = await Promise.allSettled(links.map((link) => read(locationOf(link)!, link.source.url)));
    for (const [i, result] of results.entries()) {
      const link = links[i]!;
      if (result.status === "fulfilled") {
        documents.targets.set(link, parse(result.value));
        continue;
      }
      if (!(result.reason instanceof Unreadable)) throw result.reason;
      const message = `"${withoutSecrets(locationOf(link)!)}" ${result.reason.message}`;
      if (result.reason.fatal) throw new WsdlError(message, positionOf(link));
      documents.failures.set(link, message);
    }
  }
  return documents;
}

/** The roots that the entry leads to through WSDL imports, itself first. Schemas may be among them. */
export function wsdlRoots({ entry, targets }: Documents): XmlNode[] {
  const roots = new Set([entry]);
  for (const root of roots) {
    if (!wsdlVersion(root)) continue;
    for (const link of [...childrenOf(root, "import"), ...childrenOf(root, "include")]) {
      if (targets.has(link)) roots.add(targets.get(link)!);
    }
  }
  return [...roots];
}
