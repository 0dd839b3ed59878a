// Closes the gaps in Deno's check of a server's certificates. Node and Bun need none of this.
//
// Where Deno's `node:tls` has authorities of the caller's and cannot parse a certificate of the chain, it compares only
// the issuers' names. Where that certificate is the server's own, Deno also skips the handshake's signature, so the
// server need not hold the key. Such certificates are refused here. Deno also takes any certificate in `ca` for an
// authority, and some of its parse errors cannot be seen from outside, so the signatures are followed here too.
import { fromBase64, toBase64 } from "../bytes/base64.ts";
import { textOf } from "../bytes/bytes.ts";
import { type Der, DER_TAG, dotted, membersIn, readDer } from "../bytes/der.ts";
import { entryOf } from "../objects.ts";

type NodeCrypto = typeof import("node:crypto");
type Certificate = import("node:crypto").X509Certificate;
type Peer = import("node:tls").DetailedPeerCertificate;

interface WithHttpClient {
  Deno: { createHttpClient(options: { caCerts: string[] }): { close(): void } };
}

const CERTIFICATE_IN_PEM = /(?<=CERTIFICATE-----)[^-]+(?=-----END)/g;
const UTC_TIME = 0x17;
const GENERALIZED_TIME = 0x18;
const KEY_USAGE = "2.5.29.15";
/** The bit `keyCertSign` in the first byte of a key usage (RFC 5280 section 4.2.1.3). */
const SIGNS_CERTIFICATES = 0x04;

function chainError(code: string, message: string): Error {
  return Object.assign(new Error(message), { code });
}

/** The server's certificate, followed by the other certificates that it sent. */
function presentedBy(peer: Peer): Uint8Array[] {
  const chain = new Set<Peer>();
  for (let link = peer; link?.raw && !chain.has(link); link = link.issuerCertificate) chain.add(link);
  return [...chain].map(({ raw }) => raw);
}

/** The fields of a certificate's signed part. */
function signedFieldsOf(der: Uint8Array): Der[] {
  return membersIn(membersIn(readDer(der))[0]);
}

/** Version 1 has no version field, so its first field is the serial number. */
function isVersion1(der: Uint8Array): boolean {
  return signedFieldsOf(der)[0]?.tag === DER_TAG.integer;
}

/** Asks the parser that Deno's TLS uses, which `createHttpClient` applies to its `caCerts`. Version 1 passes here. */
function isParsedByDeno(der: Uint8Array): boolean {
  const pem = `-----BEGIN CERTIFICATE-----\n${toBase64(der)}\n-----END CERTIFICATE-----\n`;
  try {
    (globalThis as unknown as WithHttpClient).Deno.createHttpClient({ caCerts: [pem] }).close();
    return true;
  } catch {
    return false;
  }
}

/** Whether a time has the one form that RFC 5280 allows (section 4.1.2.5), and exists. */
function isWellFormedTime({ tag, content }: Der): boolean {
  const text = textOf(content);
  const century = text < "50" ? "20" : "19";
  const whole = tag === UTC_TIME ? century + text : text;
  const iso = whole.replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)Z$/, "$1-$2-$3T$4:$5:$6.000Z");
  const isTime = tag === UTC_TIME || tag === GENERALIZED_TIME;
  return isTime && iso !== whole && iso >= "1970" && new Date(iso).toJSON() === iso;
}

/** Why Deno would skip its checks for a certificate, if it would. Deno reads the dates only while it builds a path. */
function flawOf(der: Uint8Array): string | undefined {
  if (!isParsedByDeno(der)) return "is not well-formed X.509 version 3";
  if (isVersion1(der)) return "is of X.509 version 1";
  const validity = membersIn(signedFieldsOf(der)[4]);
  return validity.length === 2 && validity.every(isWellFormedTime) ? undefined : "has a date that is not well-formed";
}

/** Throws for a certificate that makes Deno skip its checks. `which` names the certificate in the message. */
function checkForm(der: Uint8Array, which: string): void {
  const flaw = flawOf(der);
  if (flaw) throw chainError("ERR_TLS_CERT_FORM", `${which} ${flaw}, which Deno cannot check`);
}

/** The value of a certificate's extension. The extensions are the last signed field. */
function extensionIn({ raw }: Certificate, identifier: string): Der | undefined {
  const last = signedFieldsOf(raw).at(-1)!;
  if (last.tag !== DER_TAG.extensions) return undefined;
  const extensions = membersIn(membersIn(last)[0]).map((extension) => membersIn(extension));
  const value = extensions.find(([name]) => dotted(name) === identifier)?.at(-1);
  return value && readDer(value.content);
}

/** Whether a certificate may issue others. A root of version 1 has no extension in which to say so. */
function isAuthority(certificate: Certificate): boolean {
  if (isVersion1(certificate.raw)) return certificate.issuer === certificate.subject;
  const usage = extensionIn(certificate, KEY_USAGE);
  if (usage && !(usage.content[1]! & SIGNS_CERTIFICATES)) return false;
  return certificate.ca;
}

function isCurrent({ validFrom, validTo }: Certificate): boolean {
  return Date.parse(validFrom) <= Date.now() && Date.now() <= Date.parse(validTo);
}

/** Deno's `X509Certificate.verify` knows neither RSA-PSS nor P-521, so the signature is tried in each form that TLS has. */
function isIssuedBy(certificate: Certificate, issuer: Certificate, { constants, verify }: NodeCrypto): boolean {
  if (certificate.issuer !== issuer.subject || !isAuthority(issuer)) return false;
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

/** The certificates in the option `ca`. A system's store may hold one that cannot be parsed, which vouches for nothing. */
function certificatesIn(ca: unknown, { X509Certificate }: NodeCrypto): Certificate[] {
  const texts = [ca].flat().map((pem) => typeof pem === "string" ? pem : textOf(pem as Uint8Array));
  return (texts.join("").match(CERTIFICATE_IN_PEM) ?? []).flatMap((base64) => {
    try {
      // In a TRUSTED CERTIFICATE, OpenSSL's own notes follow the DER.
      return [new X509Certificate(readDer(fromBase64(base64)).whole)];
    } catch {
      return [];
    }
  });
}

const parsedDefaults = /* @__PURE__ */ new WeakMap<object, Certificate[]>();

/** The process's authorities. Once a program has set them, Deno is as lax with them as with `ca`. */
async function defaultAuthorities(crypto: NodeCrypto): Promise<Certificate[]> {
  const tls = (await import("node:tls")).default as { getCACertificates?(type: "default"): string[] };
  const list = tls.getCACertificates?.("default") ?? [];
  return entryOf(parsedDefaults, list, () => certificatesIn(list, crypto));
}

/** Throws unless Deno has checked the handshake, and signatures lead from the server's certificate to an authority. */
export async function checkChain(peer: Peer, ca: unknown): Promise<void> {
  const presented = presentedBy(peer);
  checkForm(presented[0] ?? new Uint8Array(), "the server's certificate");

  const crypto = await import("node:crypto");
  const chain = presented.map((der) => new crypto.X509Certificate(der));
  const authorities = ca ? certificatesIn(ca, crypto) : await defaultAuthorities(crypto);
  const subjects = new Set(authorities.map(({ subject }) => subject));
  // Deno has then found an authority that no list shows, such as that of DENO_CERT. With those it is always strict.
  if (!ca && !chain.some(({ issuer }) => subjects.has(issuer))) return;

  const fingerprints = new Set(authorities.map(({ fingerprint256 }) => fingerprint256));
  const isListed = ({ fingerprint256 }: Certificate): boolean => fingerprints.has(fingerprint256);
  const others = chain.slice(1).filter((other) => !isListed(other));
  // Some public servers still send a retired root of version 1, which no path needs.
  const intermediates = ca ? others : others.filter(({ raw }) => !flawOf(raw));
  for (const { raw } of intermediates) checkForm(raw, "a certificate in the server's chain");

  // The loop also visits the issuers that it adds to the set.
  const issuers = [...authorities, ...intermediates];
  const reached = new Set(chain.slice(0, 1));
  for (const certificate of reached) {
    if (!isCurrent(certificate)) continue;
    if (isListed(certificate)) return;
    for (const issuer of issuers) {
      if (!reached.has(issuer) && isIssuedBy(certificate, issuer, crypto)) reached.add(issuer);
    }
  }
  const message = "the server's certificate is out of date, or not signed by a trusted authority";
  throw chainError("UNABLE_TO_VERIFY_LEAF_SIGNATURE", message);
}
