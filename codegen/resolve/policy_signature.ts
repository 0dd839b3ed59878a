// The call of `sign` that a policy asks for (WS-SecurityPolicy 1.2, sections 4 to 8).
import { attribute, extensionAttribute } from "../load/namespaces.ts";
import type { XmlNode } from "../load/xml.ts";
import type { Binding } from "./model.ts";
import { type Assertion, findAssertion, isWithin } from "./policy.ts";

/** The headers that `addressing` sends. A policy names others too, which are signed only where they are sent. */
const ADDRESSING_HEADERS = ["Action", "MessageID", "ReplyTo", "To"];

const KEY_REFERENCE_BY_ASSERTION: Array<[RegExp, string]> = [
  [/^RequireThumbprintReference$/, "thumbprint"],
  [/^RequireIssuerSerialReference$/, "issuerSerial"],
  [/^RequireKeyIdentifierReference$/, "subjectKeyIdentifier"],
];

/** The token whose key signs: the initiator's, or under a transport binding an endorsing one. */
export function signingTokenOf(assertions: Assertion[]): Assertion | undefined {
  const tokens = assertions.filter(({ name }) => /^(X509|Issued|Saml)Token$/.test(name));
  return tokens.find((token) => isWithin(token, /^Initiator(Signature)?Token$/)) ??
    tokens.find((token) => isWithin(token, /Endorsing/)) ??
    tokens.find((token) => token.name === "X509Token" && !isWithin(token, /^(Protection|\w*Encryption)Token$/));
}

function keyReferenceOf(token: Assertion | undefined, assertions: Assertion[]): string {
  if (!/\/(Never|AlwaysToInitiator)$/.test(extensionAttribute(token?.node, "IncludeToken") ?? "")) return "token";
  const demands = assertions.filter(({ outer }) => outer === token);
  return KEY_REFERENCE_BY_ASSERTION.find(([name]) => findAssertion(demands, name))?.[1] ??
    (findAssertion(assertions, /^MustSupportRefIssuerSerial$/) ? "issuerSerial" : "subjectKeyIdentifier");
}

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
    const covers = (local: string, isIn: (ns: string) => boolean): boolean =>
      isEverything ||
      listed.some((each) => (attribute(each, "Name") ?? local) === local && isIn(attribute(each, "Namespace") ?? ""));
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

function listText(names: string[]): string {
  return `[${names.map((name) => JSON.stringify(name)).join(", ")}]`;
}

/** The call, if the policy asks for a signature. */
export function signCallFor(assertions: Assertion[], binding: Binding, isAddressed: boolean): string | undefined {
  const has = (name: RegExp): boolean => !!findAssertion(assertions, name);
  const token = signingTokenOf(assertions);
  if (!token && !has(/^AsymmetricBinding$/)) return undefined;

  // Under a transport binding, TLS protects the message, and a token signs only what its own policy names.
  const overTls = has(/^TransportBinding$/);
  const signedParts = assertions.filter((each) =>
    each.name === "SignedParts" && (!overTls || isWithin(each, /SupportingTokens$/))
  );
  const [named, headers] = namedParts(signedParts, binding, isAddressed);
  const hasTimestamp = overTls || has(/^IncludeTimestamp$/);
  const keyReference = keyReferenceOf(token, assertions);
  const isIssued = !!token && token.name !== "X509Token";
  const signsUsername = !overTls &&
    assertions.some((each) => each.name === "UsernameToken" && isWithin(each, /^Signed\w*SupportingTokens$/));
  const parts = [
    ...hasTimestamp ? ["Timestamp"] : [],
    ...signsUsername ? ["UsernameToken"] : [],
    ...has(/^ProtectTokens$/) && keyReference === "token" ? [isIssued ? "Assertion" : "BinarySecurityToken"] : [],
    ...signedParts.length || overTls ? named : ["Body"],
  ];
  const suite = assertions.find(({ outer }) => outer?.name === "AlgorithmSuite")?.name;
  const options = [
    ...keyOptionsOf(token),
    `parts: ${listText(parts.length ? parts : ["Body"])}`,
    headers.length && `headers: ${listText(headers)}`,
    suite && `hash: "SHA-${/Sha(256|384|512)/.exec(suite)?.[1] ?? 1}"`,
    !isIssued && `keyReference: "${keyReference}"`,
    !hasTimestamp && "timestamp: false",
  ];
  return `sign({ ${options.filter(Boolean).join(", ")} })`;
}
