// Checks a server's chain of certificates again, on Deno. Where a chain has one of X.509 version 1, Deno's `node:tls`
// compares only the issuers' names with those in `ca`, and neither signatures nor dates.
import { textOf } from "../bytes/bytes.ts";
import { membersIn, readDer } from "../bytes/der.ts";

type NodeCrypto = typeof import("node:crypto");
type Certificate = import("node:crypto").X509Certificate;
type Peer = import("node:tls").DetailedPeerCertificate;

const CERTIFICATE_IN_PEM = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

/** The server's certificate, and then those that came with it. */
function presentedBy(peer: Peer): Uint8Array[] {
  const chain = new Set<Peer>();
  for (let link = peer; link?.raw && !chain.has(link); link = link.issuerCertificate) chain.add(link);
  return [...chain].map(({ raw }) => raw);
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

/** Throws unless signatures lead from a server's certificate to one in `ca`, which is the option of `tls.connect`. */
export async function checkChain(peer: Peer, ca: unknown): Promise<void> {
  const crypto = await import("node:crypto");
  const parse = (certificate: string | Uint8Array): Certificate => new crypto.X509Certificate(certificate);
  const texts = [ca].flat().map((pem) => typeof pem === "string" ? pem : textOf(pem as Uint8Array));
  const authorities = texts.join("").match(CERTIFICATE_IN_PEM)?.map(parse) ?? [];

  function leadsToAuthority(certificate: Certificate, others: Certificate[]): boolean {
    if (!isCurrent(certificate)) return false;
    const vouches = (authority: Certificate): boolean =>
      authority.fingerprint256 === certificate.fingerprint256 || isIssuedBy(certificate, authority, crypto);
    if (authorities.some(vouches)) return true;
    const issuer = others.find((other) => other.ca && isIssuedBy(certificate, other, crypto));
    return !!issuer && leadsToAuthority(issuer, others.filter((other) => other !== issuer));
  }

  const [own, ...others] = presentedBy(peer).map(parse);
  if (own && leadsToAuthority(own, others)) return;
  const error = new Error("the server's certificate is out of date, or not signed by an authority in `ca`");
  throw Object.assign(error, { code: "UNABLE_TO_VERIFY_LEAF_SIGNATURE" });
}
