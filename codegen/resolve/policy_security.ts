// What the assertions of WS-SecurityPolicy 1.2 come to: the binding, its algorithms, and the role of each token.
import { extensionAttribute } from "../load/namespaces.ts";
import { type Assertion, assertionsIn, findAssertion, isWithin } from "./policy.ts";

const KEY_REFERENCE_BY_ASSERTION: Array<[RegExp, string]> = [
  [/^RequireThumbprintReference$/, "thumbprint"],
  [/^RequireIssuerSerialReference$/, "issuerSerial"],
  [/^RequireKeyIdentifierReference$/, "subjectKeyIdentifier"],
];

/** Whether a token is a SAML assertion or another that a token service issues. */
export function isIssued(token: Assertion | undefined): boolean {
  return /^(Issued|Saml)Token$/.test(token?.name ?? "");
}

/** A list of names as it is written in an option. */
export function listText(names: Iterable<string>): string {
  return `[${[...new Set(names)].map((name) => JSON.stringify(name)).join(", ")}]`;
}

/** The policy of a port. */
export class SecurityPolicy {
  /** What is required of requests, and of replies. */
  readonly request: Assertion[];
  readonly reply: Assertion[];
  /** Under a transport binding, TLS signs and encrypts the message, whatever else the policy lists. */
  readonly overTls: boolean;
  readonly isSymmetric: boolean;
  /** The name of the algorithm suite, such as `Basic256`. */
  readonly suite: string | undefined;
  /** The token whose key signs: the initiator's, or under a transport binding an endorsing one. */
  readonly signingToken: Assertion | undefined;
  /** The service's token, for which requests are encrypted. */
  readonly recipientToken: Assertion | undefined;
  /** Every token that the client presents. */
  readonly ownTokens: Assertion[];

  constructor(assertions: Assertion[]) {
    this.request = assertions.filter(({ direction }) => direction === "input");
    this.reply = assertions.filter(({ direction }) => direction === "output");
    this.overTls = this.has(/^TransportBinding$/);
    this.isSymmetric = this.has(/^SymmetricBinding$/);
    const suiteParts = assertionsIn(findAssertion(this.request, /^AlgorithmSuite$/), this.request);
    this.suite = findAssertion(suiteParts, /^(Basic\d+|TripleDes)/)?.name;

    const tokens = this.request.filter(({ name }) => /^(X509|Issued|Saml|Username)Token$/.test(name));
    this.recipientToken = tokens.find((token) => isWithin(token, /^Recipient(Encryption)?Token$/));
    this.ownTokens = tokens.filter((token) =>
      !isWithin(token, /^(Recipient\w*|Protection|\w*Encryption|Signature)Token$/)
    );
    const keys = this.ownTokens.filter(({ name }) => name !== "UsernameToken");
    this.signingToken = keys.find((token) => isWithin(token, /^Initiator(Signature)?Token$/)) ??
      keys.find((token) => isWithin(token, /Endorsing/)) ??
      keys.find((token) => token.name === "X509Token");
  }

  /** Whether requests must meet an assertion whose name matches. */
  has(name: RegExp): boolean {
    return !!findAssertion(this.request, name);
  }

  /** Whether a token has an assertion of its own whose name matches. */
  tokenHas(token: Assertion | undefined, name: RegExp): boolean {
    return !!findAssertion(assertionsIn(token, this.request), name);
  }

  /** The option `keyReference` for a certificate. It is `"token"` where the certificate is sent in a request. */
  keyReferenceOf(token: Assertion | undefined): string {
    if (!/\/(Never|AlwaysToInitiator)$/.test(extensionAttribute(token?.node, "IncludeToken") ?? "")) return "token";
    const required = KEY_REFERENCE_BY_ASSERTION.find(([name]) => this.tokenHas(token, name));
    if (required) return required[1];
    return this.has(/^MustSupportRefIssuerSerial$/) ? "issuerSerial" : "subjectKeyIdentifier";
  }
}
