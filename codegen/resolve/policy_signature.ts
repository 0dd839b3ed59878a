// The call of `sign` that a policy asks for (WS-SecurityPolicy 1.2, sections 4 to 8).
import { attribute } from "../load/namespaces.ts";
import type { XmlNode } from "../load/xml.ts";
import type { Binding } from "./model.ts";
import { type Assertion, isWithin } from "./policy.ts";
import { isIssued, listText, type SecurityPolicy } from "./policy_security.ts";

/** The headers that `addressing` sends. A policy names others too, which are signed only where they are sent. */
const ADDRESSING_HEADERS = ["Action", "MessageID", "ReplyTo", "To"];

function textWithin(node: XmlNode): string {
  return node.text + node.children.map(textWithin).join("");
}

function keyOptionsOf(token: Assertion | undefined): string[] {
  if (!token || token.name === "X509Token") return ["privateKey", "certificate"];
  // WS-Trust issues a symmetric key unless it is asked for a public one.
  const hasPublicKey = token.name === "SamlToken" || /PublicKey/.test(textWithin(token.node)) ||
    isWithin(token, /^AsymmetricBinding$/);
  return ["token", hasPublicKey ? "privateKey" : "secret"];
}

/** What SignedParts name: that which each request has, and the declared headers, which only some may have. */
function namedParts(signedParts: Assertion[], binding: Binding, isAddressed: boolean): [string[], string[]] {
  const declared = binding.operations.flatMap(({ input }) => input.headers.map(({ element }) => element));
  const [parts, headers] = [new Set<string>(), new Set<string>()];
  for (const { node } of signedParts) {
    // With no children, it stands for the Body and every header.
    const isEverything = !node.children.length;
    const listed = node.children.filter(({ local }) => local === "Header");
    const covers = (local: string, isIn: (ns: string) => boolean): boolean => {
      const alike = listed.filter((each) => (attribute(each, "Name") ?? local) === local);
      return isEverything || alike.some((each) => isIn(attribute(each, "Namespace") ?? ""));
    };
    for (const local of isAddressed ? ADDRESSING_HEADERS : []) {
      if (covers(local, (ns) => ns.endsWith("/addressing"))) parts.add(local);
    }
    for (const { ns, local } of declared) if (covers(local, (each) => each === ns)) headers.add(local);
    for (const each of listed) {
      const name = attribute(each, "Name");
      if (name && !attribute(each, "Namespace")?.endsWith("/addressing")) headers.add(name);
    }
    if (isEverything || node.children.some(({ local }) => local === "Body")) parts.add("Body");
  }
  return [[...parts], [...headers].filter((name) => !parts.has(name))];
}

/** WCF declares a namespace of Microsoft's on every WSDL that it writes. */
function isOfWcf({ request }: SecurityPolicy): boolean {
  let root = request[0]!.node;
  while (root.parent) root = root.parent;
  const namespaces = [...root.declared?.values() ?? [], ...request.map(({ node }) => node.ns)];
  return namespaces.some((ns) => ns.startsWith("http://schemas.microsoft.com/"));
}

/** The hash that a suite names for digests, if that is not SHA-1. */
function longHashOf({ suite }: SecurityPolicy): string | undefined {
  const bits = /Sha(256|384|512)/.exec(suite ?? "")?.[1];
  return bits && `SHA-${bits}`;
}

/** Every suite signs with SHA-1 (section 6.1), whatever hash it names for digests. WCF signs with that hash instead. */
function hashOptionsOf(policy: SecurityPolicy): string[] {
  if (!policy.suite) return [];
  const longHash = longHashOf(policy);
  if (!longHash) return ['hash: "SHA-1"'];
  return isOfWcf(policy) ? [`hash: "${longHash}"`] : ['hash: "SHA-1"', `referenceHash: "${longHash}"`];
}

/** What to try where a service does not sign as its suite is specified. */
export function hashRemarkFor(policy: SecurityPolicy): string | undefined {
  const longHash = longHashOf(policy);
  if (!longHash || isOfWcf(policy)) return undefined;
  return `${policy.suite} specifies SHA-1 for the signature, but some services want hash: "${longHash}"`;
}

/** The Timestamp and the tokens that the signature covers. */
function signedTokensOf(policy: SecurityPolicy, hasTimestamp: boolean): string[] {
  const token = policy.signingToken;
  const supporting = policy.ownTokens.filter((each) =>
    !policy.overTls && isWithin(each, /^Signed\w*SupportingTokens$/)
  );
  const isProtected = policy.has(/^ProtectTokens$/);
  const names = hasTimestamp ? ["Timestamp"] : [];
  if (supporting.some(({ name }) => name === "UsernameToken")) names.push("UsernameToken");
  if (isIssued(token)) {
    if (isProtected || supporting.some(isIssued)) names.push("Assertion");
  } else if (policy.keyReferenceOf(token) === "token") {
    if (isProtected || supporting.includes(token!)) names.push("BinarySecurityToken");
  }
  return names;
}

/** The call, if the policy asks for a signature. */
export function signCallFor(policy: SecurityPolicy, binding: Binding, isAddressed: boolean): string | undefined {
  const { signingToken: token, overTls } = policy;
  const signsParts = !overTls && !policy.isSymmetric && policy.has(/^Signed(Parts|Elements)$/);
  if (!token && !signsParts && !policy.has(/^AsymmetricBinding$/)) return undefined;

  // Under a transport binding, TLS protects the message, and a token signs only what its own policy names.
  const signedParts = policy.request.filter(({ name }) => name === "SignedParts")
    .filter((each) => !overTls || isWithin(each, /SupportingTokens$/));
  const [named, headers] = namedParts(signedParts, binding, isAddressed);
  const hasTimestamp = overTls || policy.has(/^IncludeTimestamp$/);
  const parts = [...signedTokensOf(policy, hasTimestamp), ...named];
  const namesNoParts = !signedParts.length && !overTls;
  if (namesNoParts || !parts.length) parts.push("Body");

  const options = [...keyOptionsOf(token), `parts: ${listText(parts)}`];
  if (headers.length) options.push(`headers: ${listText(headers)}`);
  options.push(...hashOptionsOf(policy));
  if (policy.has(/^InclusiveC14N$/)) options.push('canonicalization: "inclusive"');
  if (!isIssued(token)) options.push(`keyReference: "${policy.keyReferenceOf(token)}"`);
  if (!hasTimestamp) options.push("timestamp: false");
  return `sign({ ${options.join(", ")} })`;
}
