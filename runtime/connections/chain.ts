// Checks a server's chain of certificates again, on Deno. Where a chain has one of X.509 version 1, Deno's `node:tls`
// compares only the issuers' names with those in `ca`, and neither signatures nor dates nor constraints.
import { binaryOf, textOf } from "../bytes/bytes.ts";
import { fromBase64 } from "../bytes/base64.ts";
import { DER_TAG, membersIn, readDer } from "../bytes/der.ts";

type NodeCrypto = typeof import("node:crypto");
type Certificate = import("node:crypto").X509Certificate;
type Peer = import("node:tls").DetailedPeerCertificate;

const CERTIFICATE_IN_PEM = /(?<=CERTIFICATE-----)[^-]+(?=-----END)/g;
/** The identifier of the extension that limits an authority to some names, in DER. */
const NAME_CONSTRAINTS = "\x06\x03\x55\x1d\x1e";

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
  // Constraints are not checked here. Where Deno has skipped them, there must be no way for any to apply.
  const isListed = ({ fingerprint256 }: Certificate): boolean =>
    authorities.some((authority) => authority.fingerprint256 === fingerprint256);
  const isUnchecked = chain.some((certificate) => isVersion1(certificate) && !isListed(certificate));
  const mayVouch = (authority: Certificate): boolean =>
    (authority.ca || isVersion1(authority) && authority.issuer === authority.subject) && isCurrent(authority) &&
    !(isUnchecked && binaryOf(authority.raw).includes(NAME_CONSTRAINTS));
  const reached = new Set(chain.slice(0, 1));
  for (const certificate of reached) {
    if (!isCurrent(certificate)) continue;
    const hasIssued = (issuer: Certificate): boolean => isIssuedBy(certificate, issuer, crypto);
    if (isListed(certificate) || authorities.filter(hasIssued).some(mayVouch)) return true;
    for (const issuer of chain) if (!isUnchecked && issuer.ca && hasIssued(issuer)) reached.add(issuer);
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
