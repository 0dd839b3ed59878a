// Tells which plugins a WSDL's policies ask for. Nothing is switched on by itself.
import { memo } from "../../runtime/objects.ts";
import { attribute, extensionAttribute, isTrue } from "../load/namespaces.ts";
import type { XmlNode } from "../load/xml.ts";

const ADVICE: Array<[assertion: RegExp, advice: string]> = [
  [/^(Http)?BasicAuthentication$/, "basicAuth()"],
  [/^(Http)?DigestAuthentication$/, "digestAuth() from --with digest"],
  [/^(Ntlm|Negotiate)Authentication$/, "ntlmFetch() from --with ntlm"],
  [/^UsernameToken$/, "usernameToken()"],
  [/^HashPassword$/, "usernameToken({ digest: true })"],
  [/^IncludeTimestamp$/, "timestamp()"],
  [/^(X509Token|AsymmetricBinding)$/, "sign()"],
  [/^(Using)?Addressing$/, "addressing()"],
  [/^Addressing2004$/, "WS-Addressing of 2004/08 (not supported; send its headers in `$any`)"],
  [/^OptimizedMimeSerialization$/, "mtom()"],
  [/^(EncryptedParts|SymmetricBinding)$/, "encryption (not supported)"],
  [/^(IssuedToken|SamlToken|SecureConversationToken)$/, "an issued token (write a plugin)"],
];

/** Gives the names of the assertions that the policies in an element, or referred to by it, require. */
type PolicyReader = (subject: XmlNode) => string[];

/** The reader of policies for a WSDL's documents. It remembers, since many ports may have one binding. */
export function policyReader(roots: XmlNode[]): PolicyReader {
  const policies = new Map<string | undefined, XmlNode>();
  for (const policy of roots.flatMap((root) => root.children.filter(({ local }) => local === "Policy"))) {
    const id = extensionAttribute(policy, "Id") ?? extensionAttribute(policy, "id") ?? attribute(policy, "Id");
    policies.set(`#${id}`, policy).set(attribute(policy, "Name"), policy);
  }
  return memo((subject: XmlNode) => {
    const nodes = new Set([subject]);
    const names = new Set<string>();
    for (const node of nodes) {
      if (isTrue(extensionAttribute(node, "Optional"))) continue;
      names.add(
        /\/2004\/08\/addressing/.test(node.ns) ? node.local.replace("UsingAddressing", "Addressing2004") : node.local,
      );
      for (const child of node.children) nodes.add(child);
      const uris = node.local === "PolicyReference" ? attribute(node, "URI") : extensionAttribute(node, "PolicyURIs");
      for (const uri of uris?.split(/\s+/) ?? []) {
        const policy = policies.get(uri) ?? policies.get(uri.replace(/^[^#]*/, ""));
        if (policy) nodes.add(policy);
      }
    }
    return [...names];
  });
}

/** What the policies of `subjects` ask for. */
export function policyAdvice(subjects: XmlNode[], policiesOf: PolicyReader): string[] {
  const names = new Set(subjects.flatMap(policiesOf));
  if (names.has("HashPassword")) names.delete("UsernameToken");
  return ADVICE.filter(([assertion]) => [...names].some((name) => assertion.test(name))).map(([, advice]) => advice);
}
