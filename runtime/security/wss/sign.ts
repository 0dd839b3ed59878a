import type { SoapPlugin, SoapRequest } from "../../api.ts";
import { toBase64 } from "../../bytes/base64.ts";
import { bytesOf } from "../../bytes/bytes.ts";
import { sha1, webCrypto } from "../../bytes/hashes.ts";
import { limitsOf } from "../../limits.ts";
import { digestOf, DS, EXCLUSIVE, RSA, SIGNATURE_METHODS } from "../xmldsig/algorithms.ts";
import { canonicalize } from "../xmldsig/canonical.ts";
import { issuerOf, serialOf, subjectKeyIdentifierOf } from "../keys/certificate.ts";
import { NodeBuilder, nodesIn, type SignableNode } from "../xmldsig/nodes.ts";
import { readPem, readPrivateKey } from "../keys/pem.ts";
import { attributeOf } from "../../xml/events.ts";
import { lookUp, WSA } from "../../xml/names.ts";
import { escapeXml } from "../../xml/text.ts";
import { PLUGIN_ORDER } from "../../plugins/order.ts";
import { type Block, readOwn, withEmptyBody } from "../../plugins/request.ts";
import {
  BASE64,
  freshId,
  isOwnSecurity,
  isTimestamp,
  withSecurity,
  withTimestamp,
  WSSE,
  WSU,
  WSU_ID,
} from "./tokens.ts";

const X509 = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-x509-token-profile-1.0#X509v3";

/** An element's XML with a `wsu:Id` on the given start tag, which is its own or a child's. */
function withId(xml: string, { tag, values }: Block): string {
  if (attributeOf(tag, values, WSU_ID) !== undefined) return xml;
  let prefix = "wsu";
  while ((lookUp(tag.scope, prefix) ?? WSU) !== WSU) prefix += "_";
  const declaration = lookUp(tag.scope, prefix) ? "" : ` xmlns:${prefix}="${WSU}"`;
  const start = [...xml.matchAll(/<([^\s/>]+)[^>]*/g)].find(([all, qname]) =>
    qname === tag.qname && !all.includes(` ${prefix}:Id=`)
  );
  const at = start!.index + start![0].replace(/\/$/, "").length;
  return `${xml.slice(0, at)}${declaration} ${prefix}:Id="${freshId()}"${xml.slice(at)}`;
}

/** The request's header blocks and, last, its Body. */
function sectionsOf(request: SoapRequest): SignableNode[] {
  const builder = new NodeBuilder(request.attachments, limitsOf({ keptElements: Infinity, replyBytes: Infinity }));
  readOwn(request.envelope(), builder);
  return nodesIn(builder.root).flatMap((node) => node.tag.local === "Body" ? node : nodesIn(node));
}

/** What is to be signed of a header block: all of it, or some tokens of the Security header, or nothing. */
function signedIn(block: SignableNode, names: readonly string[]): SignableNode[] {
  const isNamed = ({ tag }: SignableNode): boolean => names.includes(tag.local);
  if (isOwnSecurity(block)) return nodesIn(block).filter((token) => isTimestamp(token) || isNamed(token));
  return block.tag.ns === WSA || isNamed(block) ? [block] : [];
}

/** The request with an id on everything to be signed, and a Timestamp if it had none. */
function identify(request: SoapRequest, names: readonly string[]): SoapRequest {
  const blocks = sectionsOf(withEmptyBody(request));
  if (!nodesIn(blocks.find(isOwnSecurity)).some(isTimestamp)) return identify(withTimestamp(request), names);
  return {
    ...request,
    soapHeaders: request.soapHeaders.map((xml, i) => signedIn(blocks[i]!, names).reduce(withId, xml)),
    soapBody: withId(request.soapBody, blocks.at(-1)!),
  };
}

/** An element with an Algorithm, in canonical form. */
function algorithmElement(name: string, algorithm: string): string {
  return `<ds:${name} Algorithm="${algorithm}"></ds:${name}>`;
}

/** The SignedInfo for a request. It is written in canonical form, so that these are the very bytes to sign. */
async function signedInfoOf(request: SoapRequest, names: readonly string[], hash: string): Promise<string> {
  const methods = SIGNATURE_METHODS.find((each) => each.hash === hash)!;
  const blocks = sectionsOf(request);
  const body = blocks.pop()!;
  let xml = algorithmElement("CanonicalizationMethod", EXCLUSIVE) +
    algorithmElement("SignatureMethod", methods.signature);
  for (const node of [...blocks.flatMap((block) => signedIn(block, names)), body]) {
    xml += `<ds:Reference URI="#${escapeXml(attributeOf(node.tag, node.values, WSU_ID)!, true)}">` +
      `<ds:Transforms>${algorithmElement("Transform", EXCLUSIVE)}</ds:Transforms>` +
      algorithmElement("DigestMethod", methods.digest) +
      `<ds:DigestValue>${await digestOf(hash, canonicalize(node))}</ds:DigestValue></ds:Reference>`;
  }
  return `<ds:SignedInfo xmlns:ds="${DS}">${xml}</ds:SignedInfo>`;
}

function keyIdentifier(type: string, bytes: Uint8Array): string {
  return `<wsse:KeyIdentifier EncodingType="${BASE64}" ValueType="${type}">${toBase64(bytes)}</wsse:KeyIdentifier>`;
}

/** How a signature names a certificate that the receiver has (X.509 Token Profile 1.1, section 3.2). */
function referenceTo(certificate: Uint8Array, kind: string): string {
  if (kind === "thumbprint") {
    return keyIdentifier(
      "http://docs.oasis-open.org/wss/oasis-wss-soap-message-security-1.1#ThumbprintSHA1",
      sha1(certificate),
    );
  }
  if (kind === "subjectKeyIdentifier") {
    return keyIdentifier(X509.replace("X509v3", "X509SubjectKeyIdentifier"), subjectKeyIdentifierOf(certificate));
  }
  if (kind !== "issuerSerial") {
    throw new TypeError('`keyReference` must be "token", "issuerSerial", "subjectKeyIdentifier" or "thumbprint"');
  }
  return `<ds:X509Data><ds:X509IssuerSerial><ds:X509IssuerName>${
    escapeXml(issuerOf(certificate))
  }</ds:X509IssuerName>` +
    `<ds:X509SerialNumber>${serialOf(certificate)}</ds:X509SerialNumber></ds:X509IssuerSerial></ds:X509Data>`;
}

/** The request with the certificate in it, and how a signature names that. */
function withToken(request: SoapRequest, certificate: Uint8Array): [SoapRequest, reference: string] {
  const id = freshId();
  const token = `<wsse:BinarySecurityToken xmlns:wsse="${WSSE}" xmlns:wsu="${WSU}" wsu:Id="${id}" ` +
    `EncodingType="${BASE64}" ValueType="${X509}">${toBase64(certificate)}</wsse:BinarySecurityToken>`;
  return [withSecurity(request, token), `<wsse:Reference URI="#${id}" ValueType="${X509}"/>`];
}

/**
 * Signs the Body, the Timestamp and any addressing headers with an X.509 key (exclusive canonicalization, RSA).
 * It adds a Timestamp where no other plugin has. The reply's signature is for the add-on `verify` to check.
 */
export function sign(options: {
  /** PEM in PKCS#8 or PKCS#1 form, or a key for RSASSA-PKCS1-v1_5. */
  privateKey: string | Parameters<typeof crypto.subtle.sign>[1];
  /** PEM. Of a chain, the first is used. */
  certificate: string;
  /** Default: a `CryptoKey`'s own hash, else SHA-256. */
  hash?: "SHA-256" | "SHA-1";
  /** How the signature names the certificate. Default: `"token"`, the only one that sends it along. */
  keyReference?: "token" | "issuerSerial" | "subjectKeyIdentifier" | "thumbprint";
  /** The local names of further header blocks or security tokens to sign, where a call has them. */
  headers?: readonly string[];
}): SoapPlugin {
  const { privateKey, keyReference = "token", headers = [] } = options;
  if (!privateKey) throw new TypeError("`privateKey` is not set");
  const algorithm = typeof privateKey === "string"
    ? undefined
    : privateKey.algorithm as { name: string; hash?: { name: string } };
  const hash = options.hash ?? algorithm?.hash?.name ?? "SHA-256";
  if (!/^SHA-(1|256)$/.test(hash) || algorithm && (algorithm.name !== RSA || algorithm.hash?.name !== hash)) {
    throw new TypeError(`The key must be for ${RSA} with ${options.hash ?? "SHA-256 or SHA-1"}`);
  }
  const [, certificate] = readPem(options.certificate, "CERTIFICATE");
  const fixedReference = keyReference === "token" ? undefined : referenceTo(certificate, keyReference);
  const der = typeof privateKey === "string" ? readPrivateKey(privateKey) : undefined;
  let key = typeof privateKey === "string" ? undefined : privateKey;

  return {
    order: PLUGIN_ORDER.sign,
    async send(unsigned, next): Promise<Response> {
      key ??= await webCrypto().importKey("pkcs8", der!, { name: RSA, hash }, false, ["sign"]).catch(() => {
        throw new TypeError("The private key is not an RSA key");
      });
      const [referring, reference] = fixedReference ? [unsigned, fixedReference] : withToken(unsigned, certificate);
      const request = identify(referring, headers);
      const signedInfo = await signedInfoOf(request, headers, hash);
      const signature = toBase64(new Uint8Array(await webCrypto().sign(RSA, key, bytesOf(signedInfo))));
      return next(withSecurity(
        request,
        `<ds:Signature xmlns:ds="${DS}">${signedInfo}<ds:SignatureValue>${signature}</ds:SignatureValue><ds:KeyInfo>` +
          `<wsse:SecurityTokenReference xmlns:wsse="${WSSE}">${reference}</wsse:SecurityTokenReference>` +
          "</ds:KeyInfo></ds:Signature>",
      ));
    },
  };
}
