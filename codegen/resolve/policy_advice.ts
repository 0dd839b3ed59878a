// Tells which options satisfy a port's policy, and what no option can. Nothing is switched on by itself.
import { attribute, isTrue } from "../load/namespaces.ts";
import type { Binding } from "./model.ts";
import { type Assertion, findAssertion, isWithin } from "./policy.ts";
import { encryptionCallsFor } from "./policy_encryption.ts";
import { unsupportedIn } from "./policy_gaps.ts";
import { isIssued, SecurityPolicy } from "./policy_security.ts";
import { hashRemarkFor, signCallFor } from "./policy_signature.ts";

/** The add-on of each plugin that the generated mod.ts lacks. */
const ADDON_BY_PLUGIN: Record<string, string> = {
  digestAuth: "--with digest",
  signWithToken: "an issued token, which `requestToken` of --with tokens fetches",
  encrypt: "encryption, from --with xmlenc",
  decryptReply: "encryption, from --with xmlenc",
};

/** Whether a client can do all that some assertions require. */
export function canBeMet(assertions: Assertion[]): boolean {
  return !assertions.some(({ unread }) => unread) && !unsupportedIn(new SecurityPolicy(assertions)).length;
}

function usernameCallFor(policy: SecurityPolicy): string {
  if (policy.has(/^NoPassword$/)) return "usernameToken({ username, noPassword: true })";
  return `usernameToken({ username, password${policy.has(/^HashPassword$/) ? ", digest: true" : ""} })`;
}

function pluginsFor(policy: SecurityPolicy, binding: Binding): string[] {
  const addressed = findAssertion(policy.request, /^(Using)?Addressing$/);
  const signCall = signCallFor(policy, binding, !!addressed);
  const calls: string[] = [];
  if (policy.has(/^(Http)?BasicAuthentication$/)) calls.push("basicAuth({ username, password })");
  if (policy.has(/^(Http)?DigestAuthentication$/)) calls.push("digestAuth({ username, password })");
  if (policy.has(/^UsernameToken$/)) calls.push(usernameCallFor(policy));
  if (policy.has(/^IncludeTimestamp$/) && !signCall) calls.push("timestamp()");
  if (addressed) calls.push(`addressing(${addressed.node.ns.includes("/2004/08/") ? '{ version: "2004/08" }' : ""})`);
  // An issued token that signs is sent by `sign`. Any other is a bearer token.
  if (policy.ownTokens.some(isIssued) && !isIssued(policy.signingToken)) calls.push("signWithToken(getToken)");
  if (signCall) calls.push(signCall);
  calls.push(...encryptionCallsFor(policy));
  if (policy.has(/^OptimizedMimeSerialization$/)) calls.push("mtom()");
  return calls;
}

function needsClientCertificate({ name, node }: Assertion): boolean {
  return name === "RequireClientCertificate" || isTrue(attribute(node, "RequireClientCertificate"));
}

/** What the caller must see to, beside the plugins. */
function otherDemandsOf(policy: SecurityPolicy): string[] {
  const { request, overTls } = policy;
  const demands: string[] = [];
  if (policy.has(/^(Ntlm|Negotiate)Authentication$/)) {
    demands.push("fetch: ntlmFetch({ username, password }) from --with ntlm");
  }
  if (request.some(needsClientCertificate)) demands.push("a client certificate, which the option `fetch` must present");
  const signedElements = request.filter(({ name }) => name === "SignedElements");
  if (signedElements.some((each) => !overTls || isWithin(each, /SupportingTokens$/))) {
    demands.push("signed elements that an XPath selects, whose names you must add to the `parts` of `sign`");
  }
  if (!overTls && policy.has(/^(Content)?EncryptedElements$/)) {
    demands.push("encrypted elements that an XPath selects, whose names `encrypt` of --with xmlenc takes as `parts`");
  }
  if (policy.has(/^Required(Parts|Elements)$/)) demands.push("header blocks that it names, which each call must have");
  return demands;
}

/** What a port's policy asks for, as the end of a sentence. It is empty where the policy asks for nothing. */
export function policyAdvice(assertions: Assertion[], binding: Binding): string {
  const policy = new SecurityPolicy(assertions);
  const plugins = pluginsFor(policy, binding);
  const addons = new Set(plugins.flatMap((call) => ADDON_BY_PLUGIN[call.split("(")[0]!] ?? []));
  const demands = [...addons, ...otherDemandsOf(policy)];
  if (plugins.length) {
    const remark = plugins.some((call) => call.startsWith("sign(")) && hashRemarkFor(policy);
    demands.unshift(`plugins: [${plugins.join(", ")}]${remark ? ` (${remark})` : ""}`);
  }
  const unsupported = unsupportedIn(policy);
  if (unsupported.length) {
    const isPlural = unsupported.length > 1 || /keys|attachments|replies/.test(unsupported[0]!);
    demands.push(`${unsupported.join(" and ")}, which ${isPlural ? "are" : "is"} not supported`);
  }
  const unread = new Set(policy.request.flatMap(({ unread }) => unread ?? []));
  if (unread.size) demands.push(`whatever is in ${[...unread].join(" and ")}, which was not read`);
  return demands.join("; and for ");
}
