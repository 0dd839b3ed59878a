// Tells which options satisfy a port's policy, and what no option can. Nothing is switched on by itself.
import { attribute, isTrue } from "../load/namespaces.ts";
import type { Binding } from "./model.ts";
import { type Assertion, findAssertion, isWithin } from "./policy.ts";
import { signCallFor, signingTokenOf } from "./policy_signature.ts";

const NOT_SUPPORTED: Array<[assertion: RegExp, name: string]> = [
  [/^(SymmetricBinding|(Content)?EncryptedElements|EncryptedParts)$/, "encryption"],
  [/^(SecureConversation|SecurityContext|SpnegoContext|SslContext)Token$/, "secure conversation"],
  [/^KerberosToken$/, "a Kerberos token"],
  [/^RMAssertion$/, "reliable messaging"],
  [/^BinaryEncoding$/, "binary encoding"],
];

function unsupportedIn(assertions: Assertion[]): string[] {
  // TLS does the encrypting under a transport binding, whatever else the policy lists.
  const overTls = !!findAssertion(assertions, /^TransportBinding$/);
  return NOT_SUPPORTED.filter(([pattern, name]) =>
    findAssertion(assertions, pattern) && !(overTls && name === "encryption")
  )
    .map(([, name]) => name);
}

/** Whether a client can do all that some assertions require. */
export function canBeMet(assertions: Assertion[]): boolean {
  return !unsupportedIn(assertions).length;
}

function pluginsFor(assertions: Assertion[], binding: Binding): string[] {
  const has = (name: RegExp): boolean => !!findAssertion(assertions, name);
  const addressed = findAssertion(assertions, /^(Using)?Addressing$/);
  const signCall = signCallFor(assertions, binding, !!addressed);
  const calls = [
    has(/^(Http)?BasicAuthentication$/) && "basicAuth({ username, password })",
    has(/^(Http)?DigestAuthentication$/) && "digestAuth({ username, password })",
    has(/^UsernameToken$/) && `usernameToken({ username, password${has(/^HashPassword$/) ? ", digest: true" : ""} })`,
    has(/^IncludeTimestamp$/) && !signCall && "timestamp()",
    addressed && `addressing(${addressed.node.ns.includes("/2004/08/") ? '{ version: "2004/08" }' : ""})`,
    signCall,
    has(/^OptimizedMimeSerialization$/) && "mtom()",
  ];
  return calls.filter((call) => typeof call === "string");
}

function needsClientCertificate({ name, node }: Assertion): boolean {
  return name === "RequireClientCertificate" || isTrue(attribute(node, "RequireClientCertificate"));
}

/** What a port's policy asks for, as the end of a sentence. It is empty where the policy asks for nothing. */
export function policyAdvice(assertions: Assertion[], binding: Binding): string {
  const plugins = pluginsFor(assertions, binding);
  const unsupported = unsupportedIn(assertions);
  const signing = signingTokenOf(assertions);
  const hasBearerToken = assertions.some((each) =>
    /^(Issued|Saml)Token$/.test(each.name) && each !== signing && !isWithin(each, /^SymmetricBinding$/)
  );
  const demands = [
    plugins.length && `plugins: [${plugins.join(", ")}]`,
    plugins.some((call) => call.startsWith("digestAuth")) && "--with digest",
    findAssertion(assertions, /^(Ntlm|Negotiate)Authentication$/) &&
    "fetch: ntlmFetch({ username, password }) from --with ntlm",
    assertions.some(needsClientCertificate) && "a client certificate, which the option `fetch` must present",
    hasBearerToken && "an issued token in a Security header, which a plugin of your own must add",
    unsupported.length && `${unsupported.join(" and ")}, which ${unsupported.length > 1 ? "are" : "is"} not supported`,
  ];
  return demands.filter(Boolean).join("; and for ");
}
