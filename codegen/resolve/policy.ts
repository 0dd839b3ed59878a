// Reads the assertions that WS-Policy attaches to the parts of a WSDL.
import { memo } from "../../runtime/objects.ts";
import { attribute, extensionAttribute, isTrue } from "../load/namespaces.ts";
import type { XmlNode } from "../load/xml.ts";

/** One thing that a policy requires, and the assertion that it stands within. */
export interface Assertion {
  name: string;
  node: XmlNode;
  outer: Assertion | undefined;
}

/** Gives every assertion that the policies in an element, or referred to by it, require of a request. */
export type PolicyReader = (subject: XmlNode) => Assertion[];

/** These say what a reply, a token service or another party must do. */
const NOT_OF_REQUESTS = /^(output|fault|outfault|BootstrapPolicy|Issuer|Recipient\w*Token|documentation)$/;

/** The reader of policies for a WSDL's documents. Of several alternatives it takes the first that `isMet` throughout. */
export function policyReader(roots: XmlNode[], isMet: (assertions: Assertion[]) => boolean): PolicyReader {
  const policies = new Map<string | undefined, XmlNode>();
  const holders = roots.flatMap((root) => [root, ...root.children.filter(({ local }) => local === "types")]);
  for (const policy of holders.flatMap(({ children }) => children.filter(({ local }) => local === "Policy"))) {
    const id = extensionAttribute(policy, "Id") ?? extensionAttribute(policy, "id") ?? attribute(policy, "Id");
    policies.set(`#${id}`, policy).set(attribute(policy, "Name"), policy);
  }

  function referredBy(node: XmlNode): XmlNode[] {
    const uris = node.local === "PolicyReference" ? attribute(node, "URI") : extensionAttribute(node, "PolicyURIs");
    return uris?.split(/\s+/).flatMap((uri) => policies.get(uri) ?? policies.get(uri.replace(/^[^#]*/, "")) ?? []) ??
      [];
  }

  /** `seen` keeps a policy that is referred to many times, or by itself, from being read again. */
  function assertionsFrom(start: XmlNode, around: Assertion | undefined, seen: Set<XmlNode>): Assertion[] {
    const assertions: Assertion[] = [];
    const pending: Array<[XmlNode, Assertion | undefined]> = [[start, around]];
    for (const [node, outer] of pending) {
      if (seen.has(node) || NOT_OF_REQUESTS.test(node.local) || isTrue(extensionAttribute(node, "Optional"))) continue;
      seen.add(node);
      if (node.local === "ExactlyOne") {
        const alternatives = node.children.map((child) => assertionsFrom(child, outer, seen));
        for (const each of alternatives.find(isMet) ?? alternatives[0] ?? []) assertions.push(each);
        continue;
      }
      const isOperator = /^(Policy|All|PolicyReference)$/.test(node.local);
      const assertion = isOperator ? outer : { name: node.local, node, outer };
      if (!isOperator) assertions.push(assertion!);
      for (const inner of [...node.children, ...referredBy(node)]) pending.push([inner, assertion]);
    }
    return assertions;
  }

  // Many ports may have one binding.
  return memo((subject: XmlNode) => assertionsFrom(subject, undefined, new Set()));
}

/** Whether an assertion stands within one whose name matches. */
export function isWithin({ outer }: Assertion, name: RegExp): boolean {
  for (let at = outer; at; at = at.outer) if (name.test(at.name)) return true;
  return false;
}

/** The first assertion whose name matches. */
export function findAssertion(assertions: Assertion[], name: RegExp): Assertion | undefined {
  return assertions.find((assertion) => name.test(assertion.name));
}
