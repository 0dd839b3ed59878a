// Checks a server's chain of certificates again, on Deno. Where a chain has one of X.509 version 1, Deno's `node:tls`
// compares only the issuers' names with those in `ca`, and neither signatures nor dates nor constraints.
import { textOf } from "../bytes/bytes.ts";
import { fromBase64 } from "../bytes/base64.ts";
import { type Der, DER_TAG, dotted, membersIn, readDer } from "../bytes/der.ts";

type NodeCrypto = typeof import("node:crypto");
type Certificate = import("node:crypto").X509Certificate;
type Peer = import("node:tls").DetailedPeerCertificate;

const CERTIFICATE_IN_PEM = /(?<=CERTIFICATE-----)[^-]+(?=-----END)/g;
const NAME_CONSTRAINTS = "2.5.29.30";
const BASIC_CONSTRAINTS = "2.5.29.19";

/** The server's certificate, and then those that came with it. */
function presentedBy(peer: Peer): Uint8Array[] {
  const chain = new Set<Peer>();
  for (let link = peer; link?.raw && !chain.has(link); link = link.issuerCertificate) chain.add(link);
  return [...chain].map(({ raw }) => raw);
}

/** Later versions state theirs, before the serial number. */
function isVersion1({ raw }: Certificate): boolean {
  return membersIn(membersIn(readDer(raw))[0])[0]?.tag === DER_TAG.integer;
}

/** The value of one of a certificate's extensions, which come last in it. */
function extensionIn({ raw }: Certificate, identifier: string): Der | undefined {
  const last = membersIn(membersIn(readDer(raw))[0]).at(-1)!;
  const extensions = last.tag === DER_TAG.extensions
    ? membersIn(membersIn(last)[0]).map((each) => membersIn(each))
    : [];
  const value = extensions.find(([name]) => dotted(name) === identifier)?.at(-1);
  return value && readDer(value.content);
}

/** Whether an issuer allows so many further ones below it, and any name. Its own list of names is not read here. */
function isUnconstrained(issuer: Certificate, issuersBelow: number): boolean {
  const basics = extensionIn(issuer, BASIC_CONSTRAINTS);
  const pathLength = basics && membersIn(basics).find(({ tag }) => tag === DER_TAG.integer)?.content[0];
  return issuersBelow <= (pathLength ?? Infinity) && !extensionIn(issuer, NAME_CONSTRAINTS);
}

function isCurrent({ validFrom, validTo }: Certificate): boolean {
  return Date.parse(validFrom) <= Date.now() && Date.now() <= Date.parse(validTo);
}

/** Deno's `X509Certificate.verify` knows neither RSA-PSS nor P-521, so the signature is tried in each form that TLS has. */
function isIssuedBy(certificate: Certificate, issuer: Certificate, { constants, verify }: NodeCrypto): boolean {
  if (certificate.issuer !== issuer.subject) return false;
  const [signed, , bits] = membersIn(readDer(certificate.raw));
  const key = issuer.publicKey;
  const holds = (hash: string | null, options?: object): boolean => {
    try {
      return verify(hash, signed!.whole, { key, ...options }, bits!.content.subarray(1));
    } catch {
      return false;
    }
  };
  if (key.asymmetricKeyType === "ed25519") return holds(null);
  const padding = constants.RSA_PKCS1_PSS_PADDING;
  return [256, 384, 512].some((size) => holds(`sha${size}`) || holds(`sha${size}`, { padding, saltLength: size / 8 }));
}

/** The DER of each certificate in the option `ca`. Under one label of PEM, OpenSSL's own notes follow it. */
function certificatesIn(ca: unknown): Uint8Array[] {
  const texts = [ca].flat().map((pem) => typeof pem === "string" ? pem : textOf(pem as Uint8Array));
  return texts.join("").match(CERTIFICATE_IN_PEM)?.map((base64) => readDer(fromBase64(base64)).whole) ?? [];
}

function isVouchedFor(chain: Certificate[], authorities: Certificate[], crypto: NodeCrypto): boolean {
  const isListed = ({ fingerprint256 }: Certificate): boolean =>
    authorities.some((authority) => authority.fingerprint256 === fingerprint256);
  const hasSkippedConstraints = chain.some((certificate) => isVersion1(certificate) && !isListed(certificate));
  const isAuthority = (listed: Certificate): boolean =>
    (listed.ca || isVersion1(listed) && listed.issuer === listed.subject) && isCurrent(listed);
  /** The certificates that signatures lead to from the server's, each with the number of steps. */
  const reached = new Map(chain.slice(0, 1).map((own) => [own, 0]));
  for (const [certificate, steps] of reached) {
    if (!isCurrent(certificate)) continue;
    const hasIssued = (issuer: Certificate): boolean =>
      isIssuedBy(certificate, issuer, crypto) && (!hasSkippedConstraints || isUnconstrained(issuer, steps));
    if (isListed(certificate) || authorities.filter(hasIssued).some(isAuthority)) return true;
    for (const issuer of chain) {
      if (!reached.has(issuer) && issuer.ca && hasIssued(issuer)) reached.set(issuer, steps + 1);
    }
  }
  return false;
}

/**
 * Throws unless signatures lead from a server's certificate to one in `ca`, which is the option of `tls.connect`.
 * Without that, the authorities cannot be seen, and any certificate of version 1 is refused.
 */
export async function checkChain(peer: Peer, ca: unknown): Promise<void> {
  const crypto = await import("node:crypto");
  const parse = (der: Uint8Array): Certificate => new crypto.X509Certificate(der);
  const chain = presentedBy(peer).map(parse);
  if (ca ? isVouchedFor(chain, certificatesIn(ca).map(parse), crypto) : chain.length && !chain.some(isVersion1)) return;
  const error = new Error("the server's certificate is out of date, or not signed by an authority in `ca`");
  throw Object.assign(error, { code: "UNABLE_TO_VERIFY_LEAF_SIGNATURE" });
}
