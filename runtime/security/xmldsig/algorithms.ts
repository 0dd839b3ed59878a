// The algorithms of XML Signature that are known here.
import { toBase64 } from "../../bytes/base64.ts";
import { bytesOf } from "../../bytes/bytes.ts";
import { webCrypto } from "../../bytes/hashes.ts";

export const DS = "http://www.w3.org/2000/09/xmldsig#";
export const EXCLUSIVE = "http://www.w3.org/2001/10/xml-exc-c14n#";
export const RSA = "RSASSA-PKCS1-v1_5";

/** Each hash by WebCrypto's name, with the URIs of an RSA signature and of a digest that use it. */
export const SIGNATURE_METHODS: Array<Record<"hash" | "signature" | "digest", string>> = [
  {
    hash: "SHA-1",
    signature: "http://www.w3.org/2000/09/xmldsig#rsa-sha1",
    digest: "http://www.w3.org/2000/09/xmldsig#sha1",
  },
  {
    hash: "SHA-256",
    signature: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256",
    digest: "http://www.w3.org/2001/04/xmlenc#sha256",
  },
  {
    hash: "SHA-384",
    signature: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha384",
    digest: "http://www.w3.org/2001/04/xmldsig-more#sha384",
  },
  {
    hash: "SHA-512",
    signature: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha512",
    digest: "http://www.w3.org/2001/04/xmlenc#sha512",
  },
];

/** The DigestValue of canonical XML. */
export async function digestOf(hash: string, xml: string): Promise<string> {
  return toBase64(new Uint8Array(await webCrypto().digest(hash, bytesOf(xml))));
}
