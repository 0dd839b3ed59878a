// Reads the assertions that WS-Policy attaches to the parts of a WSDL (WS-Policy 1.5, and its Attachment section 4).
import { entryOf, memo } from "../../runtime/objects.ts";
import { splitQName } from "../../runtime/xml/names.ts";
import { attribute, childrenOf, extensionAttribute, isTrue } from "../load/namespaces.ts";
import { namespaceAt, type XmlNode } from "../load/xml.ts";

/** One thing that a policy requires, and the assertion that it stands within. */
export interface Assertion {
  name: string;
  node: XmlNode;
  outer: Assertion | undefined;
  /** Whether it is a demand on requests or on replies. One on both is listed twice. */
  direction: "input" | "output";
  /** For a policy that could not be read: where it is. Such an assertion has no name. */
  unread?: string;
}

/** Gives every assertion that applies to a port, with its service, or to a binding, with its port type. */
export type PolicyReader = (subject: XmlNode) => Assertion[];

/** These say what a Fault, a token service or another party must do. */
const NOT_OF_CALLS = /^(fault|infault|outfault|BootstrapPolicy|Issuer|documentation)$/;
const OPERATORS = /^(Policy|All|ExactlyOne|PolicyReference)$/;
/** Alternatives within more alternatives than this are not compared: the first is taken. */
const MAX_NESTED_CHOICES = 32;

/** The policies that have an id or a name, by the URI that refers to them. */
function namedPolicies(roots: XmlNode[]): Map<string, XmlNode> {
  const policies = new Map<string, XmlNode>();
  const pending = [...roots];
  for (const node of pending) {
    if (node.local !== "schema") node.children.forEach((child) => pending.push(child));
    if (node.local !== "Policy") continue;
    const id = extensionAttribute(node, "Id") ?? extensionAttribute(node, "id") ?? attribute(node, "Id");
    const name = attribute(node, "Name");
    if (id) policies.set(`#${id}`, node);
    if (name) policies.set(name, node);
  }
  return policies;
}

function policyUrisOf(node: XmlNode): string[] {
  const uris = node.local === "PolicyReference" ? attribute(node, "URI") : extensionAttribute(node, "PolicyURIs");
  return uris?.match(/\S+/g) ?? [];
}

class PolicyWalker {
  readonly #policies: Map<string, XmlNode>;
  readonly #isMet: (assertions: Assertion[]) => boolean;
  /** The alternative that is taken of each ExactlyOne. */
  readonly #choices = new Map<XmlNode, XmlNode[]>();
  #nestedChoices = 0;

  constructor(roots: XmlNode[], isMet: (assertions: Assertion[]) => boolean) {
    this.#policies = namedPolicies(roots);
    this.#isMet = isMet;
  }

  #chosen(choice: XmlNode, outer: Assertion | undefined): XmlNode[] {
    if (this.#choices.has(choice)) return this.#choices.get(choice)!;
    // An alternative that leads back to its own choice finds this.
    this.#choices.set(choice, choice.children.slice(0, 1));
    if (choice.children.length > 1 && this.#nestedChoices < MAX_NESTED_CHOICES) {
      this.#nestedChoices++;
      const met = choice.children.find((child) => this.#isMet(this.assertionsFrom([child], "input", outer)));
      this.#nestedChoices--;
      if (met) this.#choices.set(choice, [met]);
    }
    return this.#choices.get(choice)!;
  }

  assertionsFrom(starts: XmlNode[], direction: Assertion["direction"], around?: Assertion): Assertion[] {
    const assertions: Assertion[] = [];
    const otherDirection = direction === "input" ? "output" : "input";
    // A policy that is referred to many times, or by itself, is read once for each assertion that holds it.
    const seenWithin = new Map<XmlNode | undefined, Set<XmlNode>>();
    const pending = starts.map((node): [XmlNode, Assertion | undefined] => [node, around]);
    for (const [node, outer] of pending) {
      const seen = entryOf(seenWithin, outer?.node, () => new Set<XmlNode>());
      if (seen.has(node) || node.local === otherDirection || NOT_OF_CALLS.test(node.local)) continue;
      if (isTrue(extensionAttribute(node, "Optional"))) continue;
      seen.add(node);
      let holder = outer;
      if (!OPERATORS.test(node.local) && !isOfWsdl(node)) {
        holder = { name: node.local, node, outer, direction };
        assertions.push(holder);
      }
      const children = node.local === "ExactlyOne" ? this.#chosen(node, outer) : node.children;
      for (const child of children) pending.push([child, holder]);
      for (const uri of policyUrisOf(node)) {
        const policy = this.#policies.get(uri) ?? this.#policies.get(uri.replace(/^[^#]*/, ""));
        if (policy) pending.push([policy, holder]);
        else assertions.push({ name: "", node, outer, direction, unread: JSON.stringify(uri) });
      }
    }
    return assertions;
  }
}

function isOfWsdl({ local }: XmlNode): boolean {
  return /^(service|port|endpoint|binding|portType|interface|operation|input|output|message|part)$/.test(local);
}

/** Finds the definition of a kind that an attribute names. */
function definitionFinder(roots: XmlNode[]): (node: XmlNode, name: string, kind: string) => XmlNode[] {
  const definitions = new Map<string, XmlNode[]>();
  for (const root of roots) {
    const ns = attribute(root, "targetNamespace") ?? "";
    for (const node of root.children) definitions.set(`${node.local} ${attribute(node, "name")} ${ns}`, [node]);
  }
  return (node, name, kind) => {
    const [prefix, local] = splitQName(attribute(node, name) ?? "");
    return definitions.get(`${kind} ${local} ${namespaceAt(node, prefix) ?? ""}`) ?? [];
  };
}

/** The reader of policies for a WSDL's documents. Of several alternatives it takes the first that `isMet` throughout. */
export function policyReader(roots: XmlNode[], isMet: (assertions: Assertion[]) => boolean): PolicyReader {
  const walker = new PolicyWalker(roots, isMet);
  const find = definitionFinder(roots);
  const attachments = roots.flatMap(({ children }) => children.filter(({ local }) => local === "PolicyAttachment"));
  // A service's policy is for all its ports, but each port's is its own.
  const withoutPorts = memo((service: XmlNode): XmlNode => ({
    ...service,
    children: service.children.filter((child) => !isOfWsdl(child)),
  }));

  function subjectsOf(subject: XmlNode, direction: Assertion["direction"]): XmlNode[] {
    if (subject.local !== "binding") return [subject, withoutPorts(subject.parent!)];
    const portTypes = [...find(subject, "type", "portType"), ...find(subject, "interface", "interface")];
    const messages = portTypes.flatMap((portType) => childrenOf(portType, "operation"))
      .flatMap((operation) => childrenOf(operation, direction))
      .flatMap((use) => find(use, "message", "message"));
    return [subject, ...portTypes, ...messages];
  }

  // Many ports may have one binding.
  return memo((subject: XmlNode) => {
    const assertions = (["input", "output"] as const)
      .flatMap((direction) => walker.assertionsFrom(subjectsOf(subject, direction), direction));
    const [node] = attachments;
    if (node) assertions.push({ name: "", node, outer: undefined, direction: "input", unread: "a PolicyAttachment" });
    return assertions;
  });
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

/** The assertions that stand right within one. */
export function assertionsIn(outer: Assertion | undefined, assertions: Assertion[]): Assertion[] {
  return outer ? assertions.filter((assertion) => assertion.outer?.node === outer.node) : [];
}
