import { entryOf } from "../../runtime/objects.ts";
import { DS } from "../../runtime/security/xmldsig/algorithms.ts";
import { isNcName } from "../../runtime/xml/names.ts";
import { attribute } from "../load/namespaces.ts";
import type { XmlNode } from "../load/xml.ts";

/** These say nothing of a namespace, or are XML's and XML Schema's own. */
const UNTELLING = /^(tns|this|self|xsd?|xsi|xml.*|ns\d*)$/i;

/** The prefix that schemas use most for each of their namespaces. No two namespaces get the same. */
export function prefixesIn(roots: XmlNode[]): Record<string, string> {
  const namespaces = new Set([DS, ...roots.map((root) => attribute(root, "targetNamespace"))]);
  const uses = new Map<string, { prefix: string; ns: string; count: number }>();
  for (const [prefix, ns] of roots.flatMap(({ declared }) => [...declared ?? []])) {
    if (!ns || !namespaces.has(ns) || !isNcName(prefix) || UNTELLING.test(prefix)) continue;
    entryOf(uses, `${prefix} ${ns}`, () => ({ prefix, ns, count: 0 })).count++;
  }
  const [prefixes, taken] = [new Map<string, string>(), new Set<string>()];
  for (const { prefix, ns } of [...[...uses.values()].sort((a, b) => b.count - a.count), { prefix: "ds", ns: DS }]) {
    if (prefixes.has(ns) || taken.has(prefix)) continue;
    prefixes.set(ns, prefix);
    taken.add(prefix);
  }
  return Object.fromEntries(prefixes);
}
