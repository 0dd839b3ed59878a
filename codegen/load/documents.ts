// Follows imports from a WSDL to all of its documents. The caller supplies the reading.
import { DS } from "../../runtime/security/xmldsig/algorithms.ts";
import { SOAP_ENCODING } from "../../runtime/xml/names.ts";
import { type Diagnostic, startOf, WsdlError } from "../diagnostics.ts";
import type { DocumentLimits, SourceOptions } from "../options.ts";
import { isUrl, withoutSecrets } from "../source_name.ts";
import { holdsMetadata, sectionsOf } from "./metadata.ts";
import { attribute, childrenOf, isSchema, isXsd, wsdlVersion } from "./namespaces.ts";
import { APACHE_SOAP, isStandard } from "./standard_schemas.ts";
import { checkIsXml, decodeDocument, wantedAt, withoutBrowserText } from "./text.ts";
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
  /** What to say of the location that has led here. */
  warning?: string;
}

/** A document cannot be had. With `fatal`, that is an error even where nothing depends on it. */
export class Unreadable extends Error {
  readonly fatal: boolean;

  constructor(message: string, fatal = false) {
    super(message);
    this.fatal = fatal;
  }
}

/** Gets documents. Each method throws `Unreadable`. */
export interface Reader {
  /** The document at a location that the document at `base` names, or the user does. */
  read(location: string, base?: string): Promise<Resource>;
  /** The document that the catalog gives for a namespace, unless it lists the import's `location` too. */
  readNamespace(ns: string, location: string | undefined): Promise<Resource> | undefined;
}

/** Parsed documents by URL, kept between runs so that only changed ones are parsed again. */
export type ParseCache = Map<string, XmlNode>;

/** A WSDL or a schema, with everything that it imports. */
export interface Documents {
  entry: XmlNode;
  /** The schemas that the user has named, the entry first where it is one. */
  schemas: XmlNode[];
  /** The documents that came with the entry, in an answer of WS-MetadataExchange. */
  sections: XmlNode[];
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

/** The namespace that a link imports. An include has none. */
function importedNamespaceOf(link: XmlNode): string | undefined {
  return link.local === "import" ? attribute(link, "namespace") : undefined;
}

function haveOneFileName(url: string, location: string): boolean {
  const fileNameOf = (path: string): string => path.replaceAll("%20", " ").replace(/.*[/\\]/, "").toLowerCase();
  return fileNameOf(url) === fileNameOf(location);
}

/** What a document is that is no WSDL, and what to do. */
function describeOther(root: XmlNode): string {
  if (root.local === "Envelope") return "is a SOAP message, not a WSDL; check the address (often it ends in ?wsdl)";
  if (root.local === "definitions" && !root.ns) {
    return 'is not a WSDL: its <definitions> is in no namespace; add xmlns="http://schemas.xmlsoap.org/wsdl/" to it';
  }
  const namespace = root.ns ? `"${root.ns}"` : "no namespace";
  const { file } = root.source;
  const kind = /\.xsd$/i.test(file) ? "an XML Schema" : "a WSDL";
  return `is not ${kind}: its root is <${root.local}> in ${namespace}; name ${wantedAt(file)}`;
}

/** Reads and parses a WSDL or a schema, the further schemas, and all that it imports. */
export async function loadDocuments(
  { wsdl, schemas: given = [] }: Pick<SourceOptions, "wsdl" | "schemas">,
  reader: Reader,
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
    const text = withoutBrowserText(decodeDocument(bytes, file, charset, diagnostics), file, diagnostics);
    let root = cache.get(url);
    if (root?.source.loaded !== text) {
      checkIsXml(text, file);
      root = parseXml({ file, url, text }, limits.nesting);
      cache.set(url, root);
    }
    roots.set(url, root!);
    return withLinksQueued(root!);
  }

  function withLinksQueued(root: XmlNode): XmlNode {
    for (const link of linksOf(root)) {
      const ns = attribute(link, "namespace") ?? "";
      // The generator knows these itself. A schema's own copy of SOAP encoding would only hide its meaning.
      const known = ns === SOAP_ENCODING ||
        isStandard(ns) && ns !== APACHE_SOAP && /^https?:/i.test(locationOf(link) ?? "");
      if (!known) queue.push(link);
    }
    return root;
  }

  async function parseNamed(location: string): Promise<XmlNode> {
    const resource = await reader.read(location).catch((error) => {
      throw error instanceof Unreadable ? new WsdlError(error.message, startOf(location)) : error;
    });
    return parse(resource);
  }

  const named = await parseNamed(wsdl);
  const sections = holdsMetadata(named) ? sectionsOf(named, limits.nesting).map(withLinksQueued) : [];
  const entry = sections[0] ?? named;
  if (!wsdlVersion(entry) && !isSchema(entry)) throw new WsdlError(describeOther(entry), positionOf(entry));
  const schemas = isSchema(entry) ? [entry] : [];
  for (const location of given) {
    const root = await parseNamed(location);
    if (!isSchema(root)) throw new WsdlError("is not an XML Schema; --schema takes an XSD", positionOf(root));
    if (!schemas.includes(root)) schemas.push(root);
  }
  const isGiven = (ns: string | undefined): boolean =>
    !!ns && schemas.some((root) => attribute(root, "targetNamespace") === ns);

  /** What a link leads to. It needs nothing where it has no location, or a URL for a namespace that is at hand. */
  function readLink(link: XmlNode): Promise<Resource> | undefined {
    const [ns, location] = [importedNamespaceOf(link), locationOf(link)];
    const section = sections.find((root) =>
      root.source !== link.source && isSchema(root) === isXsd(link.ns) && attribute(root, "targetNamespace") === ns
    );
    if (section && link.local === "import") return void documents.targets.set(link, section);
    const listed = ns ? reader.readNamespace(ns, location) : undefined;
    if (listed || !location) return listed;
    return isUrl(location) && isGiven(ns) ? undefined : reader.read(location, link.source.url);
  }

  const documents: Documents = { entry, schemas, sections, targets: new Map(), failures: new Map() };
  // A few are read at once, and taken in order so that the result does not depend on timing.
  for (let at = 0; at < queue.length;) {
    const links = queue.slice(at, at + READ_AT_ONCE);
    at += links.length;
    const results = await Promise.allSettled(links.map(readLink));
    for (const [i, result] of results.entries()) {
      const link = links[i]!;
      if (result.status === "fulfilled") {
        const warning = result.value?.warning;
        if (warning) {
          diagnostics.push({
            severity: "warning",
            message: `"${withoutSecrets(locationOf(link)!)}" ${warning}`,
            ...positionOf(link),
          });
        }
        if (result.value) documents.targets.set(link, parse(result.value));
        continue;
      }
      if (!(result.reason instanceof Unreadable)) throw result.reason;
      const message = `"${withoutSecrets(locationOf(link) ?? importedNamespaceOf(link)!)}" ${result.reason.message}`;
      if (result.reason.fatal) throw new WsdlError(message, positionOf(link));
      const ns = importedNamespaceOf(link);
      if (ns === DS) continue;
      if (!isGiven(ns)) documents.failures.set(link, message);
      else if (!schemas.some((root) => haveOneFileName(root.source.url, locationOf(link) ?? ""))) {
        const instead = `${message}; only what --schema gives for its namespace is known`;
        diagnostics.push({ severity: "warning", message: instead, ...positionOf(link) });
      }
    }
  }
  return documents;
}

/** The roots that the entry leads to through WSDL imports, itself first. Schemas may be among them. */
export function wsdlRoots({ entry, sections, targets }: Documents): XmlNode[] {
  const roots = new Set([entry, ...sections]);
  for (const root of roots) {
    if (!wsdlVersion(root)) continue;
    for (const link of [...childrenOf(root, "import"), ...childrenOf(root, "include")]) {
      if (targets.has(link)) roots.add(targets.get(link)!);
    }
  }
  return [...roots];
}

/** The named schemas, and all that they lead to. */
export function schemaRoots({ schemas, targets }: Documents): Set<XmlNode> {
  const roots = new Set(schemas);
  for (const root of roots) for (const link of linksOf(root)) if (targets.has(link)) roots.add(targets.get(link)!);
  return roots;
}
