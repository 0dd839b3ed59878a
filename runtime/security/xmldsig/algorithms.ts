// The algorithms of XML Signature that are known here.
import { toBase64 } from "../../bytes/base64.ts";
import type { Bytes } from "../../bytes/bytes.ts";
import { webCrypto } from "../../bytes/hashes.ts";

export const DS = "http://www.w3.org/2000/09/xmldsig#";
export const ENVELOPED = "http://www.w3.org/2000/09/xmldsig#enveloped-signature";
export const EXCLUSIVE = "http://www.w3.org/2001/10/xml-exc-c14n#";
export const INCLUSIVE = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315";

/** The URIs that use each hash, by WebCrypto's name for it. */
export const HASH_URIS: Record<string, Record<"rsa" | "hmac" | "digest", string>> = {
  "SHA-1": {
    rsa: "http://www.w3.org/2000/09/xmldsig#rsa-sha1",
    hmac: "http://www.w3.org/2000/09/xmldsig#hmac-sha1",
    digest: "http://www.w3.org/2000/09/xmldsig#sha1",
  },
  "SHA-256": {
    rsa: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256",
    hmac: "http://www.w3.org/2001/04/xmldsig-more#hmac-sha256",
    digest: "http://www.w3.org/2001/04/xmlenc#sha256",
  },
  "SHA-384": {
    rsa: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha384",
    hmac: "http://www.w3.org/2001/04/xmldsig-more#hmac-sha384",
    digest: "http://www.w3.org/2001/04/xmldsig-more#sha384",
  },
  "SHA-512": {
    rsa: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha512",
    hmac: "http://www.w3.org/2001/04/xmldsig-more#hmac-sha512",
    digest: "http://www.w3.org/2001/04/xmlenc#sha512",
  },
};

/** A way to canonicalize. */
export interface Canonicalization {
  uri: string;
  exclusive?: boolean;
  comments?: boolean;
  /** In version 1.1, an element does not take its ancestors' `xml:id`. */
  leavesId?: boolean;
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
  "inclusive-1.1": { uri: "http://www.w3.org/2006/12/xml-c14n11", leavesId: true },
  "inclusive-1.1-with-comments": {
    uri: "http://www.w3.org/2006/12/xml-c14n11#WithComments",
    leavesId: true,
    comments: true,
  },
} satisfies Record<string, Canonicalization>;

/** A DigestValue. */
export async function digestOf(hash: string, bytes: Bytes): Promise<string> {
  return toBase64(new Uint8Array(await webCrypto().digest(hash, bytes)));
}
