// The algorithms of XML Signature that are known here.
import { toBase64 } from "../../bytes/base64.ts";
import type { Bytes } from "../../bytes/bytes.ts";
import { webCrypto } from "../../bytes/hashes.ts";
import type { HashName } from "../keys/options.ts";
import type { SignatureScheme } from "../keys/schemes.ts";

export const DS = "http://www.w3.org/2000/09/xmldsig#";
export const ENVELOPED = "http://www.w3.org/2000/09/xmldsig#enveloped-signature";
export const EXCLUSIVE = "http://www.w3.org/2001/10/xml-exc-c14n#";
export const INCLUSIVE = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315";

/** The URIs that use each hash (XML Signature 1.1 section 6.1, and RFC 9231 section 2). */
export const HASH_URIS: Record<HashName, Record<SignatureScheme["family"] | "digest", string>> = {
  "SHA-1": {
    rsa: "http://www.w3.org/2000/09/xmldsig#rsa-sha1",
    pss: "http://www.w3.org/2007/05/xmldsig-more#sha1-rsa-MGF1",
    ecdsa: "http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha1",
    hmac: "http://www.w3.org/2000/09/xmldsig#hmac-sha1",
    digest: "http://www.w3.org/2000/09/xmldsig#sha1",
  },
  "SHA-256": {
    rsa: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256",
    pss: "http://www.w3.org/2007/05/xmldsig-more#sha256-rsa-MGF1",
    ecdsa: "http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha256",
    hmac: "http://www.w3.org/2001/04/xmldsig-more#hmac-sha256",
    digest: "http://www.w3.org/2001/04/xmlenc#sha256",
  },
  "SHA-384": {
    rsa: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha384",
    pss: "http://www.w3.org/2007/05/xmldsig-more#sha384-rsa-MGF1",
    ecdsa: "http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha384",
    hmac: "http://www.w3.org/2001/04/xmldsig-more#hmac-sha384",
    digest: "http://www.w3.org/2001/04/xmldsig-more#sha384",
  },
  "SHA-512": {
    rsa: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha512",
    pss: "http://www.w3.org/2007/05/xmldsig-more#sha512-rsa-MGF1",
    ecdsa: "http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha512",
    hmac: "http://www.w3.org/2001/04/xmldsig-more#hmac-sha512",
    digest: "http://www.w3.org/2001/04/xmlenc#sha512",
  },
};

/** A way to canonicalize. */
export interface Canonicalization {
  uri: string;
  exclusive?: boolean;
  comments?: boolean;
  /** In version 1.1, an element inherits only `xml:lang`, `xml:space` and `xml:base`. */
  isVersion11?: boolean;
}

/** Each way, by the name that options have for it. */
export const CANONICALIZATIONS = {
  "inclusive": { uri: INCLUSIVE },
  "inclusive-with-comments": { uri: "http://www.w3.org/TR/2001/REC-xml-c14n-20010315#WithComments", comments: true },
  "exclusive": { uri: EXCLUSIVE, exclusive: true },
  "exclusive-with-comments": {
    uri: "http://www.w3.org/2001/10/xml-exc-c14n#WithComments",
    exclusive: true,
    comments: true,
  },
  "inclusive-1.1": { uri: "http://www.w3.org/2006/12/xml-c14n11", isVersion11: true },
  "inclusive-1.1-with-comments": {
    uri: "http://www.w3.org/2006/12/xml-c14n11#WithComments",
    isVersion11: true,
    comments: true,
  },
} satisfies Record<string, Canonicalization>;

/** A DigestValue. */
export async function digestOf(hash: string, bytes: Bytes): Promise<string> {
  return toBase64(new Uint8Array(await webCrypto().digest(hash, bytes)));
}

/** Whether a namespace is that of XAdES, in any version. */
export function isXades(ns: string): boolean {
  return ns.startsWith("http://uri.etsi.org/01903/");
}
