// The calls of `encrypt` and `decryptReply` that a policy asks for (WS-SecurityPolicy 1.2, sections 4.2, 6 and 8).
import { attribute } from "../load/namespaces.ts";
import { type Assertion, isWithin } from "./policy.ts";
import { isIssued, listText, type SecurityPolicy } from "./policy_security.ts";

const IN_EVERY_REQUEST = ["Body", "Signature", "UsernameToken", "BinarySecurityToken", "Assertion"];

/** The local names of what is encrypted in one direction. */
function encryptedNamesIn(assertions: Assertion[]): string[] {
  const names: string[] = [];
  for (const { name, node } of assertions) {
    if (name === "EncryptSignature") names.push("Signature");
    if (name !== "EncryptedParts") continue;
    // With no children, it stands for the Body.
    if (!node.children.length) names.push("Body");
    for (const child of node.children) {
      const part = child.local === "Body" ? "Body" : attribute(child, "Name");
      if (part) names.push(part);
    }
  }
  return names;
}

/** Under a transport binding nothing needs encrypting, and a symmetric binding is beyond `encrypt`. */
function mayEncrypt({ overTls, isSymmetric }: SecurityPolicy): boolean {
  return !overTls && !isSymmetric;
}

/** The local names of what is encrypted in a request. */
export function encryptedPartsOf(policy: SecurityPolicy): string[] {
  if (!mayEncrypt(policy)) return [];
  const tokens = policy.ownTokens.filter((token) => isWithin(token, /Encrypted\w*SupportingTokens$/));
  const tokenNames = tokens.map((token) => {
    if (isIssued(token)) return "Assertion";
    return token.name === "X509Token" ? "BinarySecurityToken" : token.name;
  });
  return [...encryptedNamesIn(policy.request), ...tokenNames];
}

/** The local names of what is encrypted in a reply. */
export function encryptedReplyPartsOf(policy: SecurityPolicy): string[] {
  return mayEncrypt(policy) ? encryptedNamesIn(policy.reply) : [];
}

/** Whether the suite sends keys by RSAES-PKCS1-v1_5. */
function usesRsa15({ suite }: SecurityPolicy): boolean {
  return !!suite?.endsWith("Rsa15");
}

/** The option `cipher` for a suite. The suites of the specification all use CBC, and Apache CXF adds some with GCM. */
function cipherOptionsOf({ suite }: SecurityPolicy): string[] {
  if (!suite) return [];
  const bits = /^Basic(\d+)/.exec(suite)?.[1];
  if (!bits) return ['cipher: "tripledes-cbc"'];
  return [`cipher: "aes${bits}-${suite.includes("GCM") ? "gcm" : "cbc"}"`];
}

/** A header block that a policy names is encrypted where a call has it, unless nothing else is to be encrypted. */
function partOptionsOf(names: string[]): string[] {
  const parts = names.filter((name) => IN_EVERY_REQUEST.includes(name));
  const headers = names.filter((name) => !IN_EVERY_REQUEST.includes(name));
  if (!parts.length || !headers.length) return [`parts: ${listText(names)}`];
  return [`parts: ${listText(parts)}`, `headers: ${listText(headers)}`];
}

/** The calls from the add-on `xmlenc`. */
export function encryptionCallsFor(policy: SecurityPolicy): string[] {
  const calls: string[] = [];
  const parts = encryptedPartsOf(policy);
  if (parts.length) {
    const options = ["certificate: serviceCertificate", ...partOptionsOf(parts), ...cipherOptionsOf(policy)];
    if (usesRsa15(policy)) options.push('keyTransport: "rsa-1_5"');
    if (policy.recipientToken) options.push(`keyReference: "${policy.keyReferenceOf(policy.recipientToken)}"`);
    calls.push(`encrypt({ ${options.join(", ")} })`);
  }
  // `decryptReply` refuses a Body that is not encrypted.
  if (encryptedReplyPartsOf(policy).includes("Body")) {
    const key = usesRsa15(policy) ? "unwrapKey" : "privateKey";
    calls.push(`decryptReply({ ${[key, ...cipherOptionsOf(policy)].join(", ")} })`);
  }
  return calls;
}
