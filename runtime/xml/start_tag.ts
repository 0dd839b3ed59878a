// Reads a start tag that the reader has no shortcut for, and resolves its names (Namespaces in XML 1.0).
import type { SoapLimits } from "../api.ts";
import { bound } from "../limits.ts";
import { declaredPrefixOf, type Leniency, type Tag, type XmlName } from "./events.ts";
import { expandedName, isNcName, lookUp, type Scope, splitQName, XML, XMLNS } from "./names.ts";
import { detached, malformed } from "./text.ts";

const TAG_NAME = /[^ \t\n/>]*/y;
const ATTRIBUTE_OR_END = /[ \t\n]*\/?>|[ \t\n]+([^ \t\n=>]+)[ \t\n]*=[ \t\n]*(["'])/y;
const DECLARING = /^xmlns(:|$)/;
/** Attributes that say what an element is, rather than hold its data. */
const DESCRIPTIVE = /:(type|nil|null)$/;

/** A start tag as it was written. */
export interface WrittenTag {
  qname: string;
  names: string[];
  /** Not yet unescaped. */
  values: string[];
  /** Which of the values are data, and so may differ between tags of one form. */
  dataIndexes: number[];
  /** Its text after the `<`, with a `<`, which no value can hold, in place of each value that is data. */
  form: string;
  /** The offset after it. */
  end: number;
}

/** Reads the start tag at `start`; `undefined` where it is not all here yet. */
export function scanStartTag(source: string, start: number, limits: SoapLimits): WrittenTag | undefined {
  TAG_NAME.lastIndex = start + 1;
  const qname = TAG_NAME.exec(source)![0];
  bound(limits, "nameLength", qname.length);
  const tag: WrittenTag = { qname, names: [], values: [], dataIndexes: [], form: qname, end: TAG_NAME.lastIndex };
  while (true) {
    ATTRIBUTE_OR_END.lastIndex = tag.end;
    const match = ATTRIBUTE_OR_END.exec(source);
    if (!match) return source.includes(">", tag.end) ? malformed(`bad tag <${qname}>`) : undefined;
    const { 0: lead, 1: name, 2: quote } = match;
    tag.end += lead.length;
    tag.form += lead;
    if (!name) return tag;

    const valueEnd = source.indexOf(quote!, tag.end);
    if (valueEnd < 0) return undefined;
    const value = source.slice(tag.end, valueEnd);
    const isDeclaration = DECLARING.test(name);
    bound(limits, "nameLength", Math.max(name.length, isDeclaration ? value.length : 0));
    const isData = !isDeclaration && !DESCRIPTIVE.test(name);
    if (isData) tag.dataIndexes.push(tag.names.length);
    tag.form += (isData ? "<" : value) + quote;
    tag.end = valueEnd + 1;
    tag.names.push(name);
    tag.values.push(value);
    bound(limits, "attributes", tag.names.length);
  }
}

function checkedName(written: string): XmlName {
  const qname = detached(written);
  const [prefix, local] = splitQName(qname);
  if (!isNcName(local) || local !== qname && !isNcName(prefix)) malformed("bad name");
  return { qname, prefix, local, ns: "", expanded: local, value: undefined };
}

function withDeclaration(outer: Scope, name: XmlName, uri: string): Scope {
  const prefix = declaredPrefixOf(name);
  const misusesReserved = prefix === "xmlns" || uri === XMLNS || (prefix === "xml") !== (uri === XML);
  if (misusesReserved || prefix && !uri) malformed(`bad ${name.qname}`);
  return lookUp(outer, prefix) === uri ? outer : { prefix, uri, outer, size: outer.size + 1 };
}

/** The names of a start tag within `scope`. `values` are its attributes' values, unescaped. */
export function resolveTag(written: WrittenTag, values: string[], scope: Scope, leniency: Leniency | undefined): Tag {
  const element = checkedName(written.qname);
  const attributes = written.names.map(checkedName);
  attributes.forEach((name, i) => {
    name.value = values[i];
    if ((name.prefix || name.local) !== "xmlns") return;
    scope = withDeclaration(scope, name, values[i]!);
    name.ns = XMLNS;
    name.expanded = expandedName(XMLNS, name.qname);
  });
  for (const name of [element, ...attributes]) {
    // An attribute is never in the default namespace.
    if (name.ns || !name.prefix && name !== element) continue;
    name.ns = lookUp(scope, name.prefix) ?? leniency?.namespace(name) ?? malformed(`undeclared prefix ${name.prefix}`);
    name.expanded = expandedName(name.ns, name.local);
  }
  if (attributes.length > 1 && new Set(attributes.map((name) => name.expanded)).size < attributes.length) {
    malformed("repeated attribute");
  }
  const { qname, prefix, local, ns, expanded } = element;
  return { qname, prefix, local, ns, expanded, attributes, scope, empty: written.form.endsWith("/>"), memo: undefined };
}
