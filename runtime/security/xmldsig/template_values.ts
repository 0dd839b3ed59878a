// Fills the empty elements of a template that describe the signer: its certificate, its key, and the time.
import { toBase64 } from "../../bytes/base64.ts";
import type { Bytes } from "../../bytes/bytes.ts";
import { replaceContent, setText } from "../../xml/editing.ts";
import { declaredAt, type ElementNode, isEmptyNode, nodesIn } from "../../xml/nodes.ts";
import {
  issuerOf,
  issuerSerialDerOf,
  publicKeyOf,
  serialOf,
  subjectKeyIdentifierOf,
  subjectOf,
} from "../keys/certificate.ts";
import { curveIdentifierOf, keyTypeOf, publicValueOf, rsaNumbersOf } from "../keys/key_algorithms.ts";
import type { HashName } from "../keys/options.ts";
import { digestOf, DS, HASH_URIS, isXades } from "./algorithms.ts";
import { onlyChild } from "./distrust.ts";
import { isSignature } from "./ids.ts";
import { digestHashOf } from "./methods.ts";

const DS11 = "http://www.w3.org/2009/xmldsig11#";

/** What a template is filled with. */
export interface SignerFacts {
  /** The signer's own certificate, and then the others that were given. */
  chain: Bytes[];
  /** The hash for a certificate's digest, where the template names none. */
  hash: HashName;
  time(): Date;
}

/** An element to add: its namespace, its local name, and any attributes as XML. */
type BlankElement = [ns: string, local: string, attributes?: string];

/** The elements that may be filled, and all within them. What a template says of other certificates stays as it is. */
function describesSigner({ tag }: ElementNode): boolean {
  if (tag.ns === DS) return tag.local === "KeyInfo";
  return isXades(tag.ns) && /^Signing(Time|Certificate(V2)?)$/.test(tag.local);
}

function keyOfType(type: string, certificate: Bytes, { tag }: ElementNode): Bytes {
  const key = publicKeyOf(certificate);
  if (keyTypeOf(key) === type) return key;
  throw new TypeError(`\`template\` has an empty ${tag.local}, but the certificate has no ${type} key`);
}

/** The elements that an empty one gets, which are then filled in turn. */
function childrenFor(node: ElementNode, certificate: Bytes, hash: HashName): BlankElement[] | undefined {
  const { ns, local } = node.tag;
  switch (local) {
    case "KeyInfo":
      return [[DS, "X509Data"]];
    case "X509Data":
      return [[DS, "X509Certificate"]];
    case "X509IssuerSerial":
    case "IssuerSerial":
      return [[DS, "X509IssuerName"], [DS, "X509SerialNumber"]];
    case "KeyValue":
      return [keyTypeOf(publicKeyOf(certificate)) === "RSA" ? [DS, "RSAKeyValue"] : [DS11, "ECKeyValue"]];
    case "RSAKeyValue":
      return [[DS, "Modulus"], [DS, "Exponent"]];
    case "ECKeyValue": {
      const curve = curveIdentifierOf(keyOfType("EC", certificate, node));
      if (!curve) throw new TypeError("The certificate's curve has no name, which a KeyValue needs");
      return [[DS11, "NamedCurve", ` URI="urn:oid:${curve}"`], [DS11, "PublicKey"]];
    }
    case "SigningCertificate":
    case "SigningCertificateV2":
      return [[ns, "Cert"]];
    case "Cert":
      return [[ns, "CertDigest"], [ns, node.parent!.tag.local.endsWith("V2") ? "IssuerSerialV2" : "IssuerSerial"]];
    case "CertDigest":
      return [[DS, "DigestMethod", ` Algorithm="${HASH_URIS[hash].digest}"`], [DS, "DigestValue"]];
    default:
      return undefined;
  }
}

/** The text that an empty element gets. */
async function textFor(node: ElementNode, certificate: Bytes, facts: SignerFacts): Promise<string | undefined> {
  switch (node.tag.local) {
    case "X509Certificate":
      return toBase64(certificate);
    case "X509SubjectName":
    case "KeyName":
      return subjectOf(certificate);
    case "X509IssuerName":
      return issuerOf(certificate);
    case "X509SerialNumber":
      return serialOf(certificate);
    case "X509SKI":
      return toBase64(subjectKeyIdentifierOf(certificate));
    case "X509Digest":
      return await digestOf(digestHashOf(node), certificate);
    case "Modulus":
      return toBase64(rsaNumbersOf(keyOfType("RSA", certificate, node))[0]);
    case "Exponent":
      return toBase64(rsaNumbersOf(keyOfType("RSA", certificate, node))[1]);
    case "PublicKey":
      return toBase64(publicValueOf(keyOfType("EC", certificate, node)));
    case "DEREncodedKeyValue":
      return toBase64(publicKeyOf(certificate));
    case "DigestValue":
      return await digestOf(digestHashOf(onlyChild(node.parent!, "DigestMethod", DS)), certificate);
    case "IssuerSerialV2":
      return toBase64(issuerSerialDerOf(certificate));
    case "SigningTime":
      return facts.time().toISOString().replace(/\.\d+/, "");
    default:
      return undefined;
  }
}

/** An empty element, with a prefix that is in scope for its namespace, or else with a declaration of its own. */
function childXml(parent: ElementNode, [ns, local, attributes = ""]: BlankElement): string {
  const prefix = ns === parent.tag.ns ? parent.tag.prefix : prefixFor(ns, parent);
  if (prefix === undefined) return `<${local} xmlns="${ns}"${attributes}></${local}>`;
  const name = prefix ? `${prefix}:${local}` : local;
  return `<${name}${attributes}></${name}>`;
}

function prefixFor(ns: string, node: ElementNode): string | undefined {
  return [...declaredAt(node)].find(([, uri]) => uri === ns)?.[0];
}

/** The certificate that an element describes. The second X509Certificate or Cert in a row is the chain's second. */
function certificateFor(node: ElementNode, { chain }: SignerFacts): Bytes {
  let described = node;
  while (!/^(X509Certificate|Cert)$/.test(described.tag.local)) {
    if (describesSigner(described)) return chain[0]!;
    described = described.parent!;
  }
  const { ns, local } = described.tag;
  const certificate = chain[nodesIn(described.parent, ns, local).indexOf(described)];
  if (certificate) return certificate;
  throw new TypeError(`\`template\` has more ${local} elements to fill than \`certificate\` has certificates`);
}

async function fillDescription(node: ElementNode, facts: SignerFacts): Promise<void> {
  const { ns, local } = node.tag;
  const isKnown = ns === DS || ns === DS11 || isXades(ns);
  if (isKnown && local !== "DigestMethod" && isEmptyNode(node)) {
    const certificate = certificateFor(node, facts);
    const children = childrenFor(node, certificate, facts.hash);
    if (children) replaceContent(node, children.map((child) => childXml(node, child)).join(""));
    const text = await textFor(node, certificate, facts);
    if (text !== undefined) setText(node, text);
  }
  for (const child of nodesIn(node)) await fillDescription(child, facts);
}

/** Fills what is empty in a Signature's KeyInfo and in its XAdES properties. */
export async function fillSignerValues(parent: ElementNode, facts: SignerFacts): Promise<void> {
  for (const node of nodesIn(parent)) {
    if (describesSigner(node)) await fillDescription(node, facts);
    else if (node.tag.local !== "SignedInfo" && !isSignature(node)) await fillSignerValues(node, facts);
  }
}
