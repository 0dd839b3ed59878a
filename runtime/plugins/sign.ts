import type { SoapPlugin, SoapRequest } from "../api.ts";
import { toBase64 } from "../bytes/base64.ts";
import { bytesOf } from "../bytes/bytes.ts";
import { webCrypto } from "../bytes/hashes.ts";
import { attributeOf } from "../xml/events.ts";
import { lookUp, WSA } from "../xml/names.ts";
import { escapeXml } from "../xml/text.ts";
import { canonicalize } from "./canonical.ts";
import { readPem, readPrivateKey } from "./pem.ts";
import { type Block, blocksOf } from "./request.ts";
import { BASE64, freshId, isOwnSecurity, withSecurity, withTimestamp, WSSE, WSU } from "./security.ts";

const DS = "http://www.w3.org/2000/09/xmldsig#";
const EXCLUSIVE = "http://www.w3.org/2001/10/xml-exc-c14n#";
const X509 = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-x509-token-profile-1.0#X509v3";
const RSA = "RSASSA-PKCS1-v1_5";
const METHODS: Record<string, [signature: string, digest: string]> = {
  "SHA-256": ["http://www.w3.org/2001/04/xmldsig-more#rsa-sha256", "http://www.w3.org/2001/04/xmlenc#sha256"],
  "SHA-1": ["http://www.w3.org/2000/09/xmldsig#rsa-sha1", "http://www.w3.org/2000/09/xmldsig#sha1"],
};

/** An element's XML with a `wsu:Id`. */
function withId(xml: string, { tag, values }: Block): string {
  if (attributeOf(tag, values, `{${WSU}}Id`) !== undefined) return xml;
  let prefix = "wsu";
  while ((lookUp(tag.scope, prefix) ?? WSU) !== WSU) prefix += "_";
  const declaration = lookUp(tag.scope, prefix) ? "" : ` xmlns:${prefix}="${WSU}"`;
  return xml.replace(/<[^\s/>]+/, (start) => `${start}${declaration} ${prefix}:Id="${freshId()}"`);
}

/** The canonical Body, Timestamp and addressing headers, by their ids. */
function signedParts(request: SoapRequest): Map<string, string> {
  return canonicalize(request, ({ ns, local, attributes }, values, depth) => {
    const signed = depth === 2
      ? local === "Body"
      : depth === 3
      ? ns === WSA
      : depth === 4 && ns === WSU && local === "Timestamp";
    return signed ? values.find((_, i) => attributes[i]!.ns === WSU && attributes[i]!.local === "Id") : undefined;
  });
}

/** The request with an id on everything to be signed, and a Timestamp if it had none. */
function identify(request: SoapRequest): SoapRequest {
  const blocks = blocksOf(request);
  const soapHeaders = request.soapHeaders.map((xml, i) => blocks[i]!.tag.ns === WSA ? withId(xml, blocks[i]!) : xml);
  const stamped = soapHeaders.some((xml, i) => isOwnSecurity(blocks[i]!) && /[<:]Timestamp[\s>]/.test(xml));
  const identified = { ...request, soapHeaders, soapBody: withId(request.soapBody, blocks.at(-1)!) };
  return stamped ? identified : withTimestamp(identified);
}

/** An element with an Algorithm, in canonical form. */
function method(name: string, algorithm: string): string {
  return `<ds:${name} Algorithm="${algorithm}"></ds:${name}>`;
}

/**
 * Signs the Body, the Timestamp and any addressing headers with an X.509 key (exclusive canonicalization, RSA).
 * It adds a Timestamp where no other plugin has. It does not check the reply's signature.
 */
export function sign(options: {
  /** PEM in PKCS#8 or PKCS#1 form, or a key for RSASSA-PKCS1-v1_5. */
  privateKey: string | Parameters<typeof crypto.subtle.sign>[1];
  /** PEM. Of a chain, the first is sent. */
  certificate: string;
  /** Default: a `CryptoKey`'s own hash, else SHA-256. */
  hash?: "SHA-256" | "SHA-1";
}): SoapPlugin {
  const { privateKey } = options;
  const algorithm = typeof privateKey === "string"
    ? undefined
    : privateKey.algorithm as { name: string; hash?: { name: string } };
  const hash = options.hash ?? algorithm?.hash?.name ?? "SHA-256";
  if (!Object.hasOwn(METHODS, hash) || algorithm && (algorithm.name !== RSA || algorithm.hash?.name !== hash)) {
    throw new TypeError(`The key must be for ${RSA} with ${options.hash ?? "SHA-256 or SHA-1"}`);
  }
  const [signatureMethod, digestMethod] = METHODS[hash]!;
  const certificate = toBase64(readPem(options.certificate, "CERTIFICATE")[1]);
  const der = typeof privateKey === "string" ? readPrivateKey(privateKey) : undefined;
  let key = typeof privateKey === "string" ? undefined : privateKey;

  return {
    order: 100,
    async send(unsigned, next): Promise<Response> {
      key ??= await webCrypto().importKey("pkcs8", der!, { name: RSA, hash }, false, ["sign"]).catch(() => {
        throw new TypeError("The private key is not an RSA key");
      });
      const request = identify(unsigned);
      let references = "";
      for (const [id, xml] of signedParts(request)) {
        const digest = toBase64(new Uint8Array(await webCrypto().digest(hash, bytesOf(xml))));
        references += `<ds:Reference URI="#${escapeXml(id, true)}"><ds:Transforms>${method("Transform", EXCLUSIVE)}` +
          `</ds:Transforms>${
            method("DigestMethod", digestMethod)
          }<ds:DigestValue>${digest}</ds:DigestValue></ds:Reference>`;
      }
      // Written in canonical form, so that these are the very bytes to sign.
      const signedInfo = `<ds:SignedInfo xmlns:ds="${DS}">${method("CanonicalizationMethod", EXCLUSIVE)}` +
        `${method("SignatureMethod", signatureMethod)}${references}</ds:SignedInfo>`;
      const signature = toBase64(new Uint8Array(await webCrypto().sign(RSA, key, bytesOf(signedInfo))));
      const tokenId = freshId();
      return next(withSecurity(
        request,
        `<wsse:BinarySecurityToken xmlns:wsse="${WSSE}" xmlns:wsu="${WSU}" wsu:Id="${tokenId}" ` +
          `EncodingType="${BASE64}" ValueType="${X509}">${certificate}</wsse:BinarySecurityToken>` +
          `<ds:Signature xmlns:ds="${DS}">${signedInfo}<ds:SignatureValue>${signature}</ds:SignatureValue>` +
          `<ds:KeyInfo><wsse:SecurityTokenReference xmlns:wsse="${WSSE}">` +
          `<wsse:Reference URI="#${tokenId}" ValueType="${X509}"/></wsse:SecurityTokenReference></ds:KeyInfo></ds:Signature>`,
      ));
    },
  };
}
