// Global names of WSDL and XML Schema, and what is said when a reference leads nowhere.
import { builtInTypes } from "../../runtime/features/built_in.ts";
import { addTo, entryOf } from "../../runtime/objects.ts";
import { expandedName, isNcName, SOAP12_ENCODING, SOAP_ENCODING, splitQName, XSD } from "../../runtime/xml/names.ts";
import { type Diagnostic, WsdlError } from "../diagnostics.ts";
import { type Documents, locationOf } from "../load/documents.ts";
import { attribute, isXsd } from "../load/namespaces.ts";
import { namespaceAt, positionOf, type XmlNode } from "../load/xml.ts";
import { suggestion } from "../suggest.ts";
import type { QName } from "./model.ts";

/** The settings of the schema or WSDL that an element is read in. One document can be read in several. */
export interface Context {
  ns: string;
  /** It has no namespace of its own and takes that of the schema that includes it. */
  chameleon?: boolean;
  qualifiedElements?: boolean;
  qualifiedAttributes?: boolean;
  standard?: boolean;
  /** It is for documents that stand alone, which are signed after they are written. */
  forDocuments?: boolean;
}

/** A global component. */
export interface Definition extends QName {
  node: XmlNode;
  context: Context;
  /** What it redefines. */
  original?: Definition | undefined;
}

/** Standards bodies, whose schemas a service often imports for a corner that it never uses. */
const STANDARDS = /^https?:\/\/([-\w]+\.)*(w3\.org|xmlsoap\.org|oasis-open\.org|ws-i\.org)\//;

/** Each suggestion compares a name with all others, so a WSDL with many faults gets only these first ones. */
const MAX_SUGGESTIONS = 20;

/** The `name` of a declaration. */
export function nameOf(node: XmlNode): string {
  return attribute(node, "name") ?? "";
}

/** The global components of a service, by kind and name. */
export class Symbols {
  readonly documents: Documents;
  #diagnostics: Diagnostic[];
  #said = new Set<string>();
  #suggested = new Map<string, string>();
  #exact = new Map<string, Definition>();
  #byLocal = new Map<string, Definition[]>();
  #byKind = new Map<string, Definition[]>();
  /** Unreadable imports, by the namespace that they would have defined. */
  #missing = new Map<string, XmlNode>();

  constructor(documents: Documents, diagnostics: Diagnostic[]) {
    this.documents = documents;
    this.#diagnostics = diagnostics;
  }

  /** Reports something, once. */
  say(severity: Diagnostic["severity"], node: XmlNode, message: string): void {
    const key = `${node.source.url} ${node.ordinal} ${message}`;
    if (!this.#said.has(key)) this.#diagnostics.push({ severity, message, ...positionOf(node) });
    this.#said.add(key);
  }

  /** Whether XML can carry a name. Where it cannot, this says that what has the name is left out. */
  isWritable(node: XmlNode, name: string = nameOf(node)): boolean {
    if (!isNcName(name)) {
      this.say("warning", node, `"${name}" is not a valid XML name, so this ${node.local} is left out; correct it`);
    }
    return isNcName(name);
  }

  /** The root that a link leads to. Where it could not be read, what is then missing from `ns` is put down to that. */
  follow(link: XmlNode, ns: string): XmlNode | undefined {
    const failure = this.documents.failures.get(link);
    if (failure) {
      this.#missing.set(attribute(link, "namespace") ?? ns, link);
      this.say("warning", link, failure);
    }
    return this.documents.targets.get(link);
  }

  /** Adds a component. The first of a name stays, unless `replace` is set. */
  define(kind: string, node: XmlNode, context: Context, replace = false): void {
    const definition: Definition = { ns: context.ns, local: attribute(node, "name") ?? "", node, context };
    const key = `${kind} ${expandedName(definition.ns, definition.local)}`;
    const existing = this.#exact.get(key);
    if (existing) {
      if (replace) Object.assign(existing, definition, { original: { ...existing } });
      return;
    }
    this.#exact.set(key, definition);
    if (context.standard) return;
    for (const [map, key] of [[this.#byLocal, `${kind} ${definition.local}`], [this.#byKind, kind]] as const) {
      addTo(map, key, definition);
    }
  }

  /** The service's own components of a kind, in the order of their documents. */
  all(kind: string): Definition[] {
    return this.#byKind.get(kind) ?? [];
  }

  /** The name that a QName at `node` stands for. */
  nameAt(node: XmlNode, text: string, context: Context): QName {
    const [prefix, local] = splitQName(text);
    let ns = namespaceAt(node, prefix);
    if (ns === undefined) {
      this.say("warning", node, `the prefix of "${text}" is not declared; add xmlns:${prefix}`);
      ns = /^(xsd?|s)$/.test(prefix) ? XSD : context.ns;
    }
    if (isXsd(ns)) return { ns: XSD, local };
    if (ns === SOAP12_ENCODING && /^(Array|itemType|arraySize)$/.test(local)) return { ns: SOAP_ENCODING, local };
    return { ns: !ns && context.chameleon ? context.ns : ns, local };
  }

  /** The component of exactly this name. */
  get(kind: string, { ns, local }: QName): Definition | undefined {
    return this.#exact.get(`${kind} ${expandedName(ns, local)}`);
  }

  /** The component of this name, else the only one of its local name; `cost` says what follows where there is none. */
  find(kind: string, name: QName, node: XmlNode, cost: string): Definition | undefined {
    const exact = this.get(kind, name);
    if (exact) return exact;
    const wanted = `${kind} "${expandedName(name.ns, name.local)}"`;
    const link = this.#missing.get(name.ns);
    if (link && !STANDARDS.test(locationOf(link) ?? "")) {
      const failure = this.documents.failures.get(link);
      // The error takes the place of the warning.
      this.#diagnostics.splice(this.#diagnostics.findLastIndex(({ message }) => message === failure), 1);
      throw new WsdlError(`${failure} (it is needed for ${wanted})`, positionOf(link));
    }
    const alike = link ? [] : this.#byLocal.get(`${kind} ${name.local}`) ?? [];
    if (alike.length === 1) {
      this.say(
        "warning",
        node,
        `${wanted} is not defined, so the one in "${alike[0]!.ns}" is used; correct the prefix`,
      );
      return alike[0];
    }
    const candidates = (): string[] => link ? [] : this.#namesFor(kind, name.ns);
    const advice = this.suggest(node, name.local, candidates, "define it or import its document");
    this.say("warning", node, `${wanted} is not defined, so ${cost}; ${advice}`);
    return undefined;
  }

  /** The names that a misspelt one may have meant. */
  #namesFor(kind: string, ns: string): string[] {
    if (kind === "type" && ns === XSD) return builtInTypes.map(({ name }) => name!);
    return this.all(kind).map(({ local }) => local);
  }

  /** The advice `otherwise`, after "did you mean" where one of `names` is like the name that was typed. */
  suggest(
    node: XmlNode,
    typed: string | undefined,
    names: () => Iterable<string | undefined>,
    otherwise: string,
  ): string {
    // A place that is read again gets the same words, so that `say` knows the repeat.
    const key = `${node.source.url} ${node.ordinal} ${typed}`;
    const maySuggest = this.#suggested.has(key) || this.#suggested.size < MAX_SUGGESTIONS;
    if (!maySuggest) return otherwise;
    return entryOf(this.#suggested, key, () => suggestion(typed, names(), otherwise));
  }

  /** The component that an attribute of `node` names. */
  reference(kind: string, node: XmlNode, name: string, context: Context, cost: string): Definition | undefined {
    const text = attribute(node, name);
    if (text) return this.find(kind, this.nameAt(node, text, context), node, cost);
    this.say(
      "warning",
      node,
      `this ${node.local} has no "${name}" attribute, so ${cost}; add one that names its ${kind}`,
    );
    return undefined;
  }
}
