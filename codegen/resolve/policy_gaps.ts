// The demands of a policy that no plugin meets.
import { type Assertion, isWithin } from "./policy.ts";
import { encryptedPartsOf, encryptedReplyPartsOf } from "./policy_encryption.ts";
import { isIssued, type SecurityPolicy } from "./policy_security.ts";

const CONVERSATION_TOKENS = /^(SecureConversation|SecurityContext|SpnegoContext|SslContext)Token$/;
const DERIVED_KEYS = /^Require(Explicit|Implied)?DerivedKeys$/;

/** The assertions of a security policy that the plugins meet, that ask nothing of a client, or that `GAPS` judges. */
const KNOWN_ASSERTIONS = [
  /^(Transport|Asymmetric)Binding$/,
  /^(Transport|Initiator|Recipient)(Signature|Encryption)?Token$/,
  /^(Signed)?(Endorsing)?(Encrypted)?SupportingTokens$/,
  /^(Https|X509|Username|Saml|Issued)Token$/,
  /^(Signed|Encrypted|ContentEncrypted|Required)(Parts|Elements)$/,
  /^(AlgorithmSuite|(Basic(128|192|256)|TripleDes)(GCM)?(Sha(256|384|512))?(Rsa15)?)$/,
  /^(InclusiveC14N|STRTransform10|XPath10|XPathFilter20|AbsXPath)$/,
  /^(Layout|Strict|Lax|LaxTsFirst|LaxTsLast|IncludeTimestamp|OnlySignEntireHeadersAndBody)$/,
  /^(ProtectTokens|EncryptSignature|EncryptBeforeSigning|SignBeforeEncrypting)$/,
  /^Wss(X509\w+|UsernameToken|SamlV\d+Token)1[01]$/,
  /^Require(KeyIdentifier|IssuerSerial|Thumbprint|Internal|External)Reference$/,
  /^(NoPassword|HashPassword|Created|Nonce|RequireClientCertificate|Http(Basic|Digest)Authentication)$/,
  /^(Wss1[01]|Trust1[03]|RequestSecurityTokenTemplate|IssuerName|Claims|KeyType|(Using)?Addressing)$/,
  DERIVED_KEYS,
];
/** What stands within these asks nothing of the plugins, or is judged together with them. */
const JUDGED_WHOLE = /^(Wss1[01]|Trust1[03]|RequestSecurityTokenTemplate|Claims|\w+(Parts|Elements))$/;
/** The assertions that are never supported, with all that stands within them. */
const UNSUPPORTED_WHOLE: Array<[assertion: RegExp, description: string]> = [
  [/^SymmetricBinding$/, "encryption by a symmetric binding"],
  [CONVERSATION_TOKENS, "secure conversation"],
  [/^KerberosToken$/, "a Kerberos token"],
  [/^RMAssertion$/, "reliable messaging"],
  [/^BinaryEncoding$/, "binary encoding"],
];

function listsAttachments({ request, overTls }: SecurityPolicy, parts: string): boolean {
  return !overTls && request.some(({ name, outer }) => name === "Attachments" && outer?.name === parts);
}

/** The tokens beside the one that signs. */
function otherTokens({ ownTokens, signingToken }: SecurityPolicy): Assertion[] {
  return ownTokens.filter((token) => token.node !== signingToken?.node);
}

function needsDerivedKeys(policy: SecurityPolicy): boolean {
  const isEncrypted = encryptedPartsOf(policy).length > 0;
  return policy.tokenHas(policy.signingToken, DERIVED_KEYS) ||
    (isEncrypted && policy.tokenHas(policy.recipientToken, DERIVED_KEYS));
}

function protectsUnsentCertificate(policy: SecurityPolicy): boolean {
  const token = policy.signingToken;
  return policy.has(/^ProtectTokens$/) && !isIssued(token) && policy.keyReferenceOf(token) !== "token";
}

function signsOtherIssuedToken(policy: SecurityPolicy): boolean {
  if (policy.overTls || isIssued(policy.signingToken)) return false;
  return policy.ownTokens.some((token) => isIssued(token) && isWithin(token, /^Signed\w*SupportingTokens$/));
}

function encryptsOnlyReplyHeaders(policy: SecurityPolicy): boolean {
  const parts = encryptedReplyPartsOf(policy);
  return parts.length > 0 && !parts.includes("Body");
}

/** Demands that depend on the rest of the policy, each with its test. */
const GAPS: Array<[description: string, isDemanded: (policy: SecurityPolicy) => boolean]> = [
  ["an endorsing signature", (policy) => otherTokens(policy).some((token) => isWithin(token, /Endorsing/))],
  [
    "a second certificate",
    (policy) => otherTokens(policy).some((token) => token.name === "X509Token" && !isWithin(token, /Endorsing/)),
  ],
  ["derived keys", needsDerivedKeys],
  ["a certificate path", (policy) => policy.tokenHas(policy.signingToken, /^WssX509(PkiPath|Pkcs7)/)],
  ["a signature over a certificate that is not sent", protectsUnsentCertificate],
  ["a signature over a supporting issued token", signsOtherIssuedToken],
  [
    "the Timestamp last in the Security header",
    (policy) => policy.has(/^LaxTsLast$/) && policy.has(/^IncludeTimestamp$/),
  ],
  ["signed attachments", (policy) => listsAttachments(policy, "SignedParts")],
  ["encrypted attachments as in AS4", (policy) => listsAttachments(policy, "EncryptedParts")],
  [
    "encryption before signing",
    (policy) => policy.has(/^EncryptBeforeSigning$/) && encryptedPartsOf(policy).length > 0,
  ],
  ["replies that are encrypted only outside their Body", encryptsOnlyReplyHeaders],
];

function isUnknown({ name, node, unread }: Assertion): boolean {
  return !unread && /security\/?policy/i.test(node.ns) && !KNOWN_ASSERTIONS.some((known) => known.test(name));
}

/** Whether an assertion of a security policy is not known here, and nothing that is said already covers it. */
function isUnreported(assertion: Assertion): boolean {
  if (!isUnknown(assertion) || isWithin(assertion, JUDGED_WHOLE)) return false;
  for (let at = assertion.outer; at; at = at.outer) if (isUnknown(at)) return false;
  return !UNSUPPORTED_WHOLE.some(([name]) => name.test(assertion.name));
}

/** What a policy asks for that is not supported, each as a noun phrase. */
export function unsupportedIn(policy: SecurityPolicy): string[] {
  const whole = UNSUPPORTED_WHOLE.filter(([name]) => policy.has(name));
  const gaps = policy.isSymmetric ? [] : GAPS.filter(([, isDemanded]) => isDemanded(policy));
  const unknown = new Set(policy.request.filter(isUnreported).map(({ name }) => `the assertion ${name}`));
  return [...whole.map(([, description]) => description), ...gaps.map(([description]) => description), ...unknown];
}
