// Tells which plugins a WSDL's policies ask for. Nothing is switched on by itself.
import { attribute, extensionAttribute } from "../load/namespaces.ts";
import type { XmlNode } from "../load/xml.ts";

const ADVICE: Array<[assertion: RegExp, advice: string]> = [
  [/^(Http)?BasicAuthentication$/, "basicAuth()"],
  [/^UsernameToken$/, "usernameToken()"],
  [/^HashPassword$/, "usernameToken({ digest: true })"],
  [/^IncludeTimestamp$/, "timestamp()"],
  [/^(X509Token|AsymmetricBinding)$/, "sign()"],
  [/^(Using)?Addressing$/, "addressing()"],
  [/^OptimizedMimeSerialization$/, "mtom()"],
  [/^(EncryptedParts|SymmetricBinding)$/, "encryption (not supported)"],
  [/^(IssuedToken|SamlToken|SecureConversationToken)$/, "an issued token (write a plugin)"],
];

/** What the policies in or referred to by `subjects` ask for. `roots` are the WSDL's documents. */
export function policyAdvice(subjects: XmlNode[], roots: XmlNode[]): string[] {
  const policies = roots.flatMap((root) => root.children.filter(({ local }) => local === "Policy"));
  const nodes = new Set(subjects);
  const names = new Set<string>();
  for (const node of nodes) {
    if (/^(true|1)$/.test(extensionAttribute(node, "Optional") ?? "")) continue;
    names.add(node.local);
    for (const child of node.children) nodes.add(child);
    const uris = (node.local === "PolicyReference" ? attribute(node, "URI") : extensionAttribute(node, "PolicyURIs"))
      ?.split(/\s+/);
    for (const policy of uris ? policies : []) {
      const id = extensionAttribute(policy, "Id") ?? extensionAttribute(policy, "id") ?? attribute(policy, "Id");
      if (uris!.some((uri) => uri.endsWith(`#${id}`) || uri === attribute(policy, "Name"))) nodes.add(policy);
    }
  }
  if (names.has("HashPassword")) names.delete("UsernameToken");
  return ADVICE.filter(([assertion]) => [...names].some((name) => assertion.test(name))).map(([, advice]) => advice);
}
